// Spinlocks. One has no room for its owner's handle, so each thread lists those that it holds.
#include "threading.h"

enum { FREE, HELD, MOST_HELD = 8 };

static _Thread_local int *held[MOST_HELD];
static _Thread_local int count;

static int indexOf(int *lock) {
  int index = count - 1;
  while (index >= 0 && held[index] != lock) index--;
  return index;
}

static int hold(int *lock) {
  if (count == MOST_HELD) __cpds_cutoff("cpds follows a thread that holds at most 8 spinlocks");
  held[count++] = lock;
  return 0;
}

static void checkState(int *lock) { MISUSE(__cpds_peek(lock) == DESTROYED, "the spinlock has been destroyed"); }

int pthread_spin_init(int *lock, int isShared) {
  MISUSE(indexOf(lock) >= 0, "the spinlock is initialised while it is locked");
  STORE(lock, FREE);
  return 0;
}

int pthread_spin_destroy(int *lock) {
  checkState(lock);
  int old;
  __cpds_update(lock, old, old != HELD, DESTROYED);
  MISUSE(old == HELD, "the spinlock is destroyed while it is locked");
  return 0;
}

int pthread_spin_lock(int *lock) {
  checkState(lock);
  MISUSE(indexOf(lock) >= 0, "the thread already holds the spinlock");
  int old;
  __cpds_await(lock, old, old != HELD, HELD, "the spinlock");
  return hold(lock);
}

int pthread_spin_trylock(int *lock) {
  checkState(lock);
  int old;
  __cpds_update(lock, old, old != HELD, HELD);
  return old == HELD ? EBUSY : hold(lock);
}

int pthread_spin_unlock(int *lock) {
  int index = indexOf(lock);
  MISUSE(index < 0, "the thread does not hold the spinlock");
  if (index >= 0) {
    held[index] = held[--count];
    held[count] = NULL;
  }
  int old = __atomic_exchange_n(lock, FREE, __ATOMIC_SEQ_CST);
  MISUSE(index >= 0 && old != HELD, "the spinlock was initialised or unlocked while the thread held it");
  return 0;
}
