// Barriers. One fills and then drains, and nobody enters while it drains, so it needs no count of its rounds.
#include "threading.h"

enum { SERIAL_THREAD = -1 };

struct barrier {
  // How many threads are inside; negative while it drains.
  int inside;
  // 0 unless it exists.
  int size;
  // Where it was initialised, which tells it from fresh memory.
  struct barrier *home;
};

static int sizeOf(struct barrier *barrier) {
  int size = __cpds_peek(&barrier->size);
  FATAL_MISUSE(size == 0, "the barrier has not been initialised, or has been destroyed");
  return size;
}

int pthread_barrier_init(struct barrier *barrier, const void *attributes, int size) {
  if (attributes) __cpds_read_bytes(attributes, sizeof(int));
  if (size <= 0) return EINVAL;
  if (FINDS_MISUSE) {
    if (!__cpds_is_unset(&barrier->home) && LOAD(&barrier->home) == barrier && LOAD(&barrier->size) != 0)
      MISUSE(LOAD(&barrier->inside) > 0, "the barrier is initialised while a thread waits at it");
    STORE(&barrier->home, barrier);
  }
  STORE(&barrier->inside, 0);
  STORE(&barrier->size, size);
  return 0;
}

// Threads that have yet to leave are not blocked, so it is correct to destroy the barrier under them.
int pthread_barrier_destroy(struct barrier *barrier) {
  sizeOf(barrier);
  int old;
  __cpds_await(&barrier->inside, old, old >= 0, old, "the barrier");
  MISUSE(old > 0, "the barrier is destroyed while a thread waits at it");
  STORE(&barrier->size, 0);
  return 0;
}

// The first to leave is the serial thread, and that can be any.
int pthread_barrier_wait(struct barrier *barrier) {
  int size = sizeOf(barrier), old;
  __cpds_await(&barrier->inside, old, old >= 0, old + 1 == size ? -size : old + 1, "the barrier");
  __cpds_await(&barrier->inside, old, old < 0, old + 1, "the barrier");
  return old == -size ? SERIAL_THREAD : 0;
}
