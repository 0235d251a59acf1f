// Condition variables. A thread that has woken does not touch the variable, which may be gone by then.
#include "threading.h"

#define CHECK_STATE(condition) \
  MISUSE(__cpds_peek(&(condition)->state) == DESTROYED, "the condition variable has been destroyed")

int pthread_cond_init(struct condition *condition, const void *attributes) {
  if (attributes) __cpds_read_bytes(attributes, sizeof(int));
  if (FINDS_MISUSE)
    MISUSE(__cpds_has_waiters(condition), "the condition variable is initialised while a thread waits on it");
  STORE(&condition->state, NORMAL);
  return 0;
}

int pthread_cond_destroy(struct condition *condition) {
  CHECK_STATE(condition);
  if (FINDS_MISUSE)
    MISUSE(__cpds_has_waiters(condition), "the condition variable is destroyed while a thread waits on it");
  STORE(&condition->state, DESTROYED);
  return 0;
}

int pthread_cond_signal(struct condition *condition) {
  CHECK_STATE(condition);
  if (FINDS_MISUSE) __cpds_unblock_waiters(condition, 0);
  __cpds_notify(condition, 0);
  return 0;
}

int pthread_cond_broadcast(struct condition *condition) {
  CHECK_STATE(condition);
  if (FINDS_MISUSE) __cpds_unblock_waiters(condition, 1);
  __cpds_notify(condition, 1);
  return 0;
}

static int block(struct condition *condition, struct mutex *mutex, int isTimed) {
  CHECK_STATE(condition);
  int kind = __cpds_peek(&mutex->kind);
  if (__cpds_peek(&mutex->owner) != SELF) {
    if (kind == RECURSIVE || kind == ERRORCHECK) return EPERM;
    MISUSE(1, "the thread waits without holding the mutex");
  }
  // A wait unlocks once, so a mutex that was locked twice stays locked.
  int staysLocked = kind == RECURSIVE && __cpds_peek(&mutex->depth) > 0;
  if (MAY_CANCEL) {
    __cpds_may_cancel_wait(staysLocked ? &SELF->noMutex : &mutex->owner);
    __cpds_begin_blocking();
  }
  int isCounted = FINDS_MISUSE;
  if (isCounted) __cpds_add_waiter(condition, mutex);
  if (staysLocked) __cpds_wait(condition, &SELF->noMutex);
  else __cpds_wait(condition, &mutex->owner);
  if (isTimed) __cpds_wake(1);
  else __cpds_wake(0);
  if (MAY_CANCEL) __cpds_end_blocking();
  if (!staysLocked) __cpds_lock(&mutex->owner);
  if (isCounted) __cpds_remove_waiter(condition);
  MISUSE(__cpds_peek(&mutex->kind) == DESTROYED, "the mutex has been destroyed");
  return 0;
}

int pthread_cond_wait(struct condition *condition, struct mutex *mutex) { return block(condition, mutex, 0); }

// The time can run out even as a signal arrives.
int pthread_cond_timedwait(struct condition *condition, struct mutex *mutex, const struct timespec *deadline) {
  if (!IS_VALID_TIME(deadline)) return EINVAL;
  int error = block(condition, mutex, 1);
  if (error) return error;
  return __VERIFIER_nondet_bool() ? ETIMEDOUT : 0;
}

int pthread_cond_clockwait(struct condition *condition, struct mutex *mutex, int clock,
                           const struct timespec *deadline) {
  return pthread_cond_timedwait(condition, mutex, deadline);
}
