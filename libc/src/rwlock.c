// Read-write locks. As in glibc, a writer that waits does not keep readers out.
#include "threading.h"

enum { WRITTEN = -1 };

struct rwlock {
  // How many read locks are held, or WRITTEN. A witness shows the first word.
  int holders;
  int state;
  struct thread *writer;
  // Where it was initialised or locked, which tells it from a copy and from fresh memory.
  struct rwlock *home;
  char unused[sizeof(void *) == 4 ? 8 : 24];
  unsigned char preference;
};

static void checkState(struct rwlock *lock) {
  MISUSE(__cpds_peek(&lock->state) == DESTROYED, "the read-write lock has been destroyed");
}

static void noteHome(struct rwlock *lock) {
  if (__cpds_is_used(pthread_rwlock_init) && FINDS_MISUSE) __cpds_poke(&lock->home, lock);
}

int pthread_rwlock_init(struct rwlock *lock, const void *attributes) {
  if (attributes) __cpds_read_bytes(attributes, sizeof(int));
  if (FINDS_MISUSE && !__cpds_is_unset(&lock->home) && LOAD(&lock->home) == lock)
    MISUSE(LOAD(&lock->holders) != 0, "the read-write lock is initialised while it is locked");
  noteHome(lock);
  STORE(&lock->writer, NULL);
  STORE(&lock->holders, 0);
  STORE(&lock->state, NORMAL);
  STORE(&lock->preference, 0);
  return 0;
}

int pthread_rwlock_destroy(struct rwlock *lock) {
  checkState(lock);
  MISUSE(LOAD(&lock->holders) != 0, "the read-write lock is destroyed while it is locked");
  STORE(&lock->state, DESTROYED);
  __cpds_poke(&lock->home, NULL);
  return 0;
}

static int isWriter(struct rwlock *lock) { return __cpds_peek(&lock->writer) == SELF; }

static int lockToRead(struct rwlock *lock, int waits) {
  checkState(lock);
  noteHome(lock);
  if (__cpds_peek(&lock->preference) == PREFERS_WRITERS)
    __cpds_cutoff("cpds does not model read-write locks that prefer writers");
  int old;
  if (waits) {
    if (isWriter(lock)) return EDEADLK;
    __cpds_await(&lock->holders, old, old != WRITTEN, old + 1, "the read-write lock");
  } else {
    __cpds_update(&lock->holders, old, old != WRITTEN, old + 1);
    if (old == WRITTEN) return EBUSY;
  }
  __cpds_poke(&SELF->readLocks, __cpds_peek(&SELF->readLocks) + 1);
  return 0;
}

static int lockToWrite(struct rwlock *lock, int waits) {
  checkState(lock);
  noteHome(lock);
  int old;
  if (waits) {
    if (isWriter(lock)) return EDEADLK;
    __cpds_await(&lock->holders, old, old == 0, WRITTEN, "the read-write lock");
  } else {
    __cpds_update(&lock->holders, old, old == 0, WRITTEN);
    if (old != 0) return EBUSY;
  }
  __cpds_poke(&lock->writer, SELF);
  return 0;
}

int pthread_rwlock_rdlock(struct rwlock *lock) { return lockToRead(lock, 1); }
int pthread_rwlock_tryrdlock(struct rwlock *lock) { return lockToRead(lock, 0); }
int pthread_rwlock_wrlock(struct rwlock *lock) { return lockToWrite(lock, 1); }
int pthread_rwlock_trywrlock(struct rwlock *lock) { return lockToWrite(lock, 0); }

static int giveUp(struct rwlock *lock, int isValid) {
  if (!isValid) return EINVAL;
  return isWriter(lock) ? EDEADLK : ETIMEDOUT;
}

int pthread_rwlock_timedrdlock(struct rwlock *lock, const struct timespec *deadline) {
  int isValid = IS_VALID_TIME(deadline);
  return lockToRead(lock, 0) ? giveUp(lock, isValid) : 0;
}

int pthread_rwlock_timedwrlock(struct rwlock *lock, const struct timespec *deadline) {
  int isValid = IS_VALID_TIME(deadline);
  return lockToWrite(lock, 0) ? giveUp(lock, isValid) : 0;
}

int pthread_rwlock_clockrdlock(struct rwlock *lock, int clock, const struct timespec *deadline) {
  return pthread_rwlock_timedrdlock(lock, deadline);
}

int pthread_rwlock_clockwrlock(struct rwlock *lock, int clock, const struct timespec *deadline) {
  return pthread_rwlock_timedwrlock(lock, deadline);
}

// A thread counts its read locks together. If it gives up another thread's, a later unlock shows that.
int pthread_rwlock_unlock(struct rwlock *lock) {
  checkState(lock);
  if (isWriter(lock)) {
    __cpds_poke(&lock->writer, NULL);
    STORE(&lock->holders, 0);
    return 0;
  }
  int held = __cpds_peek(&SELF->readLocks), old;
  if (held > 0) __cpds_poke(&SELF->readLocks, held - 1);
  __cpds_update(&lock->holders, old, old != 0, old == WRITTEN ? 0 : old - 1);
  MISUSE(held == 0 || old <= 0, "the thread does not hold the read-write lock");
  if (old == WRITTEN) __cpds_poke(&lock->writer, NULL);
  return 0;
}
