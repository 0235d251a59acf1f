// Mutexes. Only a thread itself can become or cease to be the owner, so it may peek to see whether it is.
#include "threading.h"

#define CHECK_KIND(kind) MISUSE(kind == DESTROYED, "the mutex has been destroyed")

// Fresh memory can hold anything, also a copy of a locked mutex.
static int isLocked(struct mutex *mutex) {
  if (__cpds_is_unset(&mutex->owner) || __cpds_is_unset(&mutex->home)) return 0;
  if (!__cpds_is_thread(LOAD(&mutex->owner))) return 0;
  struct mutex *home = LOAD(&mutex->home);
  return !home || home == mutex;
}

void __cpds_initialise_mutex(struct mutex *mutex, int kind) {
  if (FINDS_MISUSE) {
    MISUSE(isLocked(mutex), "the mutex is initialised while it is locked");
    STORE(&mutex->home, mutex);
  }
  STORE(&mutex->owner, NULL);
  if (kind == RECURSIVE) STORE(&mutex->depth, 0);
  STORE(&mutex->kind, kind);
}

int pthread_mutex_init(struct mutex *mutex, const struct mutex_attributes *attributes) {
  int kind = NORMAL;
  if (attributes) {
    kind = __cpds_peek(&attributes->kind);
    MISUSE(kind > ADAPTIVE, "the mutex attributes have been destroyed");
  }
  __cpds_initialise_mutex(mutex, kind);
  return 0;
}

int pthread_mutex_destroy(struct mutex *mutex) {
  CHECK_KIND(__cpds_peek(&mutex->kind));
  struct thread *owner = LOAD(&mutex->owner);
  // Libraries often destroy a mutex under its own lock. That only fails, as POSIX recommends, and no other
  // thread is hurt.
  __cpds_check(owner == SELF, "threads", "defined", "the mutex is destroyed while it is locked");
  MISUSE(owner && owner != SELF, "the mutex is destroyed while another thread holds it");
  if (owner) return EBUSY;
  STORE(&mutex->kind, DESTROYED);
  return 0;
}

static int deepen(struct mutex *mutex) {
  __cpds_poke(&mutex->depth, __cpds_peek(&mutex->depth) + 1);
  return 0;
}

int pthread_mutex_lock(struct mutex *mutex) {
  int kind = __cpds_peek(&mutex->kind);
  CHECK_KIND(kind);
  if (__cpds_peek(&mutex->owner) == SELF) {
    if (kind == RECURSIVE) return deepen(mutex);
    if (kind == ERRORCHECK) return EDEADLK;
    MISUSE(1, "the thread already holds the mutex");
  }
  __cpds_lock(&mutex->owner);
  return 0;
}

int pthread_mutex_trylock(struct mutex *mutex) {
  int kind = __cpds_peek(&mutex->kind);
  CHECK_KIND(kind);
  if (kind == RECURSIVE && __cpds_peek(&mutex->owner) == SELF) return deepen(mutex);
  return __cpds_trylock(&mutex->owner) ? 0 : EBUSY;
}

// A call that waits and then gets the mutex is like one that comes later.
int pthread_mutex_timedlock(struct mutex *mutex, const struct timespec *deadline) {
  int isValid = IS_VALID_TIME(deadline);
  if (__cpds_peek(&mutex->kind) == ERRORCHECK && __cpds_peek(&mutex->owner) == SELF) return EDEADLK;
  if (pthread_mutex_trylock(mutex) == 0) return 0;
  return isValid ? ETIMEDOUT : EINVAL;
}

int pthread_mutex_clocklock(struct mutex *mutex, int clock, const struct timespec *deadline) {
  return pthread_mutex_timedlock(mutex, deadline);
}

int pthread_mutex_unlock(struct mutex *mutex) {
  int kind = __cpds_peek(&mutex->kind);
  CHECK_KIND(kind);
  if (__cpds_peek(&mutex->owner) != SELF) {
    if (kind == RECURSIVE || kind == ERRORCHECK) return EPERM;
    MISUSE(1, "the thread does not hold the mutex");
  } else if (kind == RECURSIVE) {
    unsigned depth = __cpds_peek(&mutex->depth);
    if (depth > 0) {
      __cpds_poke(&mutex->depth, depth - 1);
      return 0;
    }
  }
  __cpds_unlock(&mutex->owner);
  return 0;
}
