// Deferred cancellation. A thread that is cancelled while it is blocked could also have made its call later, so only
// the runs in which it does are followed.
#include "threading.h"

enum { ENABLED, DISABLED };
enum { NONE, BLOCKING, REQUESTED };

int pthread_cancel(struct thread *thread) {
  FATAL_MISUSE(!__cpds_is_thread(thread), "the handle stands for no thread");
  int old;
  __cpds_update(&thread->cancelRequest, old, old == NONE, REQUESTED);
  __VERIFIER_assume(old != BLOCKING);
  MISUSE(LOAD(&thread->isGone), "the thread has already been joined");
  return 0;
}

static int isEnabled(void) { return __cpds_peek(&SELF->cancelState) == ENABLED; }

static void act(void) {
  if (__cpds_peek(&SELF->onces) > 0) __cpds_cutoff("cpds does not model cancellation inside pthread_once");
  pthread_exit((void *)-1);
}

void pthread_testcancel(void) {
  if (MAY_CANCEL && isEnabled() && LOAD(&SELF->cancelRequest) == REQUESTED) act();
}

void __cpds_may_test_cancel(void) {
  if (isEnabled() && LOAD(&SELF->cancelRequest) == REQUESTED && __VERIFIER_nondet_bool()) act();
}

void __cpds_begin_blocking(void) {
  if (!isEnabled()) return;
  int old;
  __cpds_update(&SELF->cancelRequest, old, old == NONE, BLOCKING);
  if (old == REQUESTED) act();
}

void __cpds_end_blocking(void) {
  if (isEnabled()) STORE(&SELF->cancelRequest, NONE);
}

// A wait on a condition variable cannot come later, as it unlocks. One that will be cancelled takes no signal.
void __cpds_may_cancel_wait(struct thread **owner) {
  if (!isEnabled() || !__VERIFIER_nondet_bool()) return;
  __cpds_unlock(owner);
  __VERIFIER_assume(LOAD(&SELF->cancelRequest) == REQUESTED);
  __cpds_lock(owner);
  act();
}

static int exchange(int *setting, int value, int *old) {
  if (value != 0 && value != 1) return EINVAL;
  if (old) *old = __cpds_peek(setting);
  __cpds_poke(setting, value);
  return 0;
}

int pthread_setcancelstate(int state, int *old) { return exchange(&SELF->cancelState, state, old); }

int pthread_setcanceltype(int type, int *old) {
  if (MAY_CANCEL && type == 1) __cpds_cutoff("cpds does not model asynchronous cancellation");
  return exchange(&SELF->cancelType, type, old);
}
