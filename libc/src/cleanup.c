// Cleanup handlers.
#include "threading.h"

struct cleanup {
  void (*routine)(void *);
  void *argument;
  struct cleanup *outer;
};

void _pthread_cleanup_push(struct cleanup *cleanup, void (*routine)(void *), void *argument) {
  cleanup->routine = routine;
  cleanup->argument = argument;
  cleanup->outer = __cpds_peek(&SELF->cleanups);
  __cpds_poke(&SELF->cleanups, cleanup);
}

void _pthread_cleanup_pop(struct cleanup *cleanup, int runs) {
  __cpds_poke(&SELF->cleanups, cleanup->outer);
  if (runs) cleanup->routine(cleanup->argument);
}

// glibc's macros keep the handler in variables of the caller, and get back to them with longjmp.
void __pthread_register_cancel(void *buffer) {
  __cpds_poke(&SELF->jumpingCleanups, __cpds_peek(&SELF->jumpingCleanups) + 1);
}

void __pthread_unregister_cancel(void *buffer) {
  __cpds_poke(&SELF->jumpingCleanups, __cpds_peek(&SELF->jumpingCleanups) - 1);
}

void __cpds_run_cleanups(void) {
  if (__cpds_peek(&SELF->jumpingCleanups) > 0)
    __cpds_cutoff("cpds does not model the end of a thread inside the pthread_cleanup_push of glibc's header");
  struct cleanup *cleanup;
  while ((cleanup = __cpds_peek(&SELF->cleanups))) _pthread_cleanup_pop(cleanup, 1);
}

// longjmp is not modelled, so these return only once.
int setjmp(void *buffer) { return 0; }
int _setjmp(void *buffer) { return 0; }
int sigsetjmp(void *buffer, int savesMask) { return 0; }
int __sigsetjmp(void *buffer, int savesMask) { return 0; }
int __sigsetjmp_cancel(void *buffer, int savesMask) { return 0; }
