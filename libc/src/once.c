#include "threading.h"

enum { NOT_BEGUN, RUNNING, DONE };

int pthread_once(int *control, void (*routine)(void)) {
  int old;
  __cpds_await(control, old, old != RUNNING, old == NOT_BEGUN ? RUNNING : old, "the routine of");
  if (old != NOT_BEGUN) return 0;
  if (MAY_CANCEL) __cpds_poke(&SELF->onces, __cpds_peek(&SELF->onces) + 1);
  routine();
  if (MAY_CANCEL) __cpds_poke(&SELF->onces, __cpds_peek(&SELF->onces) - 1);
  STORE(control, DONE);
  return 0;
}
