// threads.h, on POSIX threads.
#include "threading.h"

enum { THRD_SUCCESS, THRD_BUSY, THRD_ERROR, THRD_NOMEM, THRD_TIMEDOUT };
enum { MTX_RECURSIVE = 1 };

static int statusOf(int error) {
  return error == 0 ? THRD_SUCCESS : error == EBUSY ? THRD_BUSY : error == ETIMEDOUT ? THRD_TIMEDOUT : THRD_ERROR;
}

// A call extends the routine's int to a pointer.
int thrd_create(struct thread **handle, void *(*routine)(void *), void *argument) {
  return pthread_create(handle, NULL, routine, argument);
}

int thrd_join(struct thread *thread, int *result) {
  if (!result) return statusOf(pthread_join(thread, NULL));
  void *value;
  if (pthread_join(thread, &value)) return THRD_ERROR;
  *result = (int)(size_t)value;
  return THRD_SUCCESS;
}

void thrd_exit(int result) { pthread_exit((void *)(size_t)result); }
int thrd_detach(struct thread *thread) { return statusOf(pthread_detach(thread)); }
struct thread *thrd_current(void) { return SELF; }
int thrd_equal(struct thread *a, struct thread *b) { return a == b; }
void thrd_yield(void) {}

int thrd_sleep(const struct timespec *duration, struct timespec *left) {
  CANCEL_POINT();
  return IS_VALID_TIME(duration) && duration->tv_sec >= 0 ? 0 : -2;
}

int mtx_init(struct mutex *mutex, int type) {
  __cpds_initialise_mutex(mutex, type & MTX_RECURSIVE ? RECURSIVE : NORMAL);
  return THRD_SUCCESS;
}

void mtx_destroy(struct mutex *mutex) { pthread_mutex_destroy(mutex); }
int mtx_lock(struct mutex *mutex) { return statusOf(pthread_mutex_lock(mutex)); }
int mtx_trylock(struct mutex *mutex) { return statusOf(pthread_mutex_trylock(mutex)); }
int mtx_unlock(struct mutex *mutex) { return statusOf(pthread_mutex_unlock(mutex)); }

int mtx_timedlock(struct mutex *mutex, const struct timespec *deadline) {
  return statusOf(pthread_mutex_timedlock(mutex, deadline));
}

int cnd_init(struct condition *condition) { return pthread_cond_init(condition, NULL); }
void cnd_destroy(struct condition *condition) { pthread_cond_destroy(condition); }
int cnd_signal(struct condition *condition) { return pthread_cond_signal(condition); }
int cnd_broadcast(struct condition *condition) { return pthread_cond_broadcast(condition); }
int cnd_wait(struct condition *condition, struct mutex *mutex) { return statusOf(pthread_cond_wait(condition, mutex)); }

int cnd_timedwait(struct condition *condition, struct mutex *mutex, const struct timespec *deadline) {
  return statusOf(pthread_cond_timedwait(condition, mutex, deadline));
}

void call_once(int *flag, void (*routine)(void)) { pthread_once(flag, routine); }

int tss_create(unsigned *key, void (*destructor)(void *)) { return pthread_key_create(key, destructor); }
void tss_delete(unsigned key) { pthread_key_delete(key); }
void *tss_get(unsigned key) { return pthread_getspecific(key); }
int tss_set(unsigned key, void *value) { return statusOf(pthread_setspecific(key, value)); }
