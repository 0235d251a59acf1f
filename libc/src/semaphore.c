// Unnamed semaphores. A thread that waits as one is destroyed could also have come later, and is found then.
#include "threading.h"

enum { MOST = 0x7fffffff };

struct semaphore {
  unsigned value;
  int exists;
};

static void checkState(struct semaphore *semaphore) {
  MISUSE(!__cpds_peek(&semaphore->exists), "the semaphore has not been initialised, or has been destroyed");
}

int sem_init(struct semaphore *semaphore, int isShared, unsigned value) {
  if (value > MOST) return FAIL(EINVAL);
  STORE(&semaphore->value, value);
  STORE(&semaphore->exists, 1);
  return 0;
}

int sem_destroy(struct semaphore *semaphore) {
  checkState(semaphore);
  STORE(&semaphore->exists, 0);
  return 0;
}

int sem_post(struct semaphore *semaphore) {
  checkState(semaphore);
  unsigned old;
  __cpds_update(&semaphore->value, old, old != MOST, old + 1);
  return old == MOST ? FAIL(EOVERFLOW) : 0;
}

int sem_wait(struct semaphore *semaphore) {
  checkState(semaphore);
  unsigned old;
  if (MAY_CANCEL) __cpds_begin_blocking();
  __cpds_await(&semaphore->value, old, old != 0, old - 1, "the semaphore");
  if (MAY_CANCEL) __cpds_end_blocking();
  return 0;
}

static int take(struct semaphore *semaphore) {
  checkState(semaphore);
  unsigned old;
  __cpds_update(&semaphore->value, old, old != 0, old - 1);
  return old != 0;
}

int sem_trywait(struct semaphore *semaphore) { return take(semaphore) ? 0 : FAIL(EAGAIN); }

int sem_timedwait(struct semaphore *semaphore, const struct timespec *deadline) {
  CANCEL_POINT();
  int isValid = IS_VALID_TIME(deadline);
  return take(semaphore) ? 0 : FAIL(isValid ? ETIMEDOUT : EINVAL);
}

int sem_clockwait(struct semaphore *semaphore, int clock, const struct timespec *deadline) {
  return sem_timedwait(semaphore, deadline);
}

int sem_getvalue(struct semaphore *semaphore, int *value) {
  checkState(semaphore);
  *value = LOAD(&semaphore->value);
  return 0;
}
