// The life of a thread.
#include "threading.h"

#define MAY_DETACH \
  (__cpds_is_used(pthread_detach) || __cpds_is_used(thrd_detach) || __cpds_is_used(pthread_attr_setdetachstate))

// How many threads are alive, less one.
static int others;

static void finish(void *result) {
  if (MAY_CANCEL) __cpds_poke(&SELF->cancelState, 1);
  if (__cpds_is_used(pthread_key_create) || __cpds_is_used(tss_create)) __cpds_run_key_destructors();
  if (COUNTS_THREADS) {
    if (__atomic_fetch_sub(&others, 1, __ATOMIC_SEQ_CST) == 0) exit(0);
  }
  __cpds_end(result);
}

static void start(void *(*routine)(void *), void *argument) { finish(routine(argument)); }

// The thread may run before its handle is stored, as POSIX allows.
int pthread_create(struct thread **handle, const struct thread_attributes *attributes, void *(*routine)(void *),
                   void *argument) {
  int state = JOINABLE;
  if (attributes) {
    state = __cpds_peek(&attributes->detachState);
    MISUSE(state == DESTROYED, "the thread attributes have been destroyed");
  }
  if (COUNTS_THREADS) __atomic_fetch_add(&others, 1, __ATOMIC_SEQ_CST);
  struct thread *thread = __cpds_spawn(start, routine, argument);
  if (MAY_DETACH) {
    if (state == DETACHED) pthread_detach(thread);
  }
  *handle = thread;
  return 0;
}

void pthread_exit(void *result) {
  if (MAY_CANCEL) __cpds_poke(&SELF->cancelState, 1);
  if (__cpds_is_used(_pthread_cleanup_push) || __cpds_is_used(__pthread_register_cancel)) __cpds_run_cleanups();
  finish(result);
}

// Only one call may join or detach a thread. Whichever comes second is the misuse, so their order does not matter.
static int claim(struct thread *thread, int state) {
  int old = __cpds_peek(&thread->state);
  MISUSE(old == JOINED, "the thread has already been joined");
  MISUSE(old == DETACHED, "the thread is detached");
  if (old == DETACHED) return EINVAL;
  __cpds_poke(&thread->state, state);
  return 0;
}

int pthread_join(struct thread *thread, void **result) {
  MISUSE(thread == SELF, "the thread joins itself");
  if (thread == SELF) return EDEADLK;
  if (MAY_CANCEL) __cpds_begin_blocking();
  if (MAY_DETACH) {
    FATAL_MISUSE(!thread, "the handle stands for no thread");
    if (claim(thread, JOINED)) {
      if (MAY_CANCEL) __cpds_end_blocking();
      return EINVAL;
    }
  }
  void *value = __cpds_join(thread);
  // Or the handle would keep a block from counting as lost.
  if (value) __cpds_poke(&thread->result, NULL);
  if (MAY_CANCEL) __cpds_end_blocking(), STORE(&thread->isGone, 1);
  if (!MAY_DETACH) claim(thread, JOINED);
  if (result) *result = value;
  return 0;
}

int pthread_detach(struct thread *thread) {
  FATAL_MISUSE(!thread, "the handle stands for no thread");
  return claim(thread, DETACHED);
}

struct thread *pthread_self(void) { return SELF; }

int pthread_equal(struct thread *a, struct thread *b) { return a == b; }

int sched_yield(void) { return 0; }
int pthread_yield(void) { return 0; }
