// Correct uses of each primitive: no failure, no race and no deadlock. A run takes one of them.
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <threads.h>
int __VERIFIER_nondet_int(void);
void cpds_send(const char *), cpds_recv(const char *);

static int data, other;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static const struct timespec deadline = {1, 0};

static void both(void *(*routine)(void *)) {
  pthread_t thread;
  void *result;
  pthread_create(&thread, NULL, routine, &other);
  routine(NULL);
  assert(pthread_join(thread, &result) == 0 && result == &other && !pthread_equal(thread, pthread_self()));
}

static pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static void *nest(void *second) {
  assert(pthread_mutex_unlock(&recursive) == EPERM);
  pthread_mutex_lock(&recursive);
  assert(pthread_mutex_trylock(&recursive) == 0 && pthread_mutex_unlock(&recursive) == 0);
  data++;
  pthread_mutex_unlock(&recursive);
  return second;
}

static void errorChecking(void) {
  pthread_mutexattr_t attributes;
  pthread_mutex_t checked;
  pthread_mutexattr_init(&attributes);
  assert(pthread_mutexattr_settype(&attributes, 9) == EINVAL);
  pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_ERRORCHECK);
  pthread_mutex_init(&checked, &attributes);
  pthread_mutexattr_destroy(&attributes);
  assert(pthread_mutex_lock(&checked) == 0 && pthread_mutex_lock(&checked) == EDEADLK);
  assert(pthread_mutex_trylock(&checked) == EBUSY && pthread_mutex_unlock(&checked) == 0);
  assert(pthread_mutex_unlock(&checked) == EPERM && pthread_mutex_destroy(&checked) == 0);
  assert(pthread_mutex_lock(&mutex) == 0 && pthread_mutex_timedlock(&mutex, &deadline) == ETIMEDOUT);
}

// The condition variable is gone before the waiter wakes.
static pthread_cond_t *condition;
static void *await(void *second) {
  pthread_mutex_lock(&mutex);
  if (second) {
    while (!data) pthread_cond_wait(condition, &mutex);
  } else {
    data = 1;
    pthread_cond_broadcast(condition);
    pthread_cond_destroy(condition);
    free(condition);
  }
  pthread_mutex_unlock(&mutex);
  return second;
}

static void timeOut(void) {
  pthread_cond_t never = PTHREAD_COND_INITIALIZER;
  pthread_mutex_lock(&mutex);
  while (pthread_cond_timedwait(&never, &mutex, &deadline) != ETIMEDOUT) continue;
  assert(pthread_cond_timedwait(&never, &mutex, &(struct timespec){0, 1000000000}) == EINVAL);
  pthread_cond_destroy(&never);
}

static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static void *readAndWrite(void *second) {
  pthread_rwlock_wrlock(&rwlock);
  data++;
  assert(pthread_rwlock_rdlock(&rwlock) == EDEADLK && pthread_rwlock_tryrdlock(&rwlock) == EBUSY);
  pthread_rwlock_unlock(&rwlock);
  pthread_rwlock_rdlock(&rwlock);
  assert(data > 0 && pthread_rwlock_timedwrlock(&rwlock, &deadline) == ETIMEDOUT);
  pthread_rwlock_unlock(&rwlock);
  return second;
}

static pthread_spinlock_t spinlock;
static void *spin(void *second) {
  pthread_spin_lock(&spinlock);
  data++;
  assert(pthread_spin_trylock(&spinlock) == EBUSY);
  pthread_spin_unlock(&spinlock);
  return second;
}

static sem_t semaphore;
static void *handOver(void *second) {
  if (second) data = 1, sem_post(&semaphore);
  else assert(sem_wait(&semaphore) == 0 && data && sem_trywait(&semaphore) == -1 && errno == EAGAIN && !sem_destroy(&semaphore));
  return second;
}

static pthread_barrier_t barrier;
static void *meet(void *second) {
  for (int round = 1; round <= 2; round++) {
    if (pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD) data++;
    pthread_barrier_wait(&barrier);
    assert(data == round);
  }
  if (!second) pthread_barrier_destroy(&barrier);
  return second;
}

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_key_t key;
static void destroy(void *value) { ++*(int *)value; }
static void createKey(void) { pthread_key_create(&key, destroy), data++; }
static void *keep(void *second) {
  pthread_once(&once, createKey);
  assert(data == 1 && !pthread_getspecific(key) && !pthread_setspecific(key, second) && pthread_getspecific(key) == second);
  return second;
}

static void *talk(void *second) {
  if (second) cpds_recv("a"), data++, cpds_send("b");
  else data++, cpds_send("a"), cpds_recv("b"), assert(data == 2);
  return second;
}

static mtx_t standard;
static int count(void *unused) {
  assert(mtx_lock(&standard) == thrd_success && mtx_trylock(&standard) == thrd_busy);
  data++;
  mtx_unlock(&standard);
  return -5;
}

static void standardThreads(void) {
  thrd_t thread;
  int result;
  mtx_init(&standard, mtx_plain);
  thrd_create(&thread, count, NULL);
  count(NULL);
  assert(thrd_join(thread, &result) == thrd_success && result == -5 && data == 2);
}

int main(void) {
  switch (__VERIFIER_nondet_int()) {
  case 0: both(nest); break;
  case 1: errorChecking(); break;
  case 2: pthread_cond_init(condition = malloc(sizeof *condition), NULL), both(await); break;
  case 3: timeOut(); break;
  case 4: both(readAndWrite), pthread_rwlock_destroy(&rwlock); break;
  case 5: pthread_spin_init(&spinlock, 0), both(spin), pthread_spin_destroy(&spinlock); break;
  case 6: sem_init(&semaphore, 0, 0), both(handOver); break;
  case 7: pthread_barrier_init(&barrier, NULL, 2), both(meet); break;
  case 8: both(keep), assert(other == 1); break;
  case 9: both(talk); break;
  case 10: standardThreads(); break;
  }
}
