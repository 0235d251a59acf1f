// Faulty uses. A comment names the kind of check that fails on its line, and no other fails. A run takes one case.
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int __VERIFIER_nondet_int(void);

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spinlock;
static pthread_barrier_t barrier;
static sem_t semaphore;
static pthread_key_t key;
static pthread_t thread;
static const struct timespec deadline = {1, 0};
static int data;

static void start(void *(*routine)(void *)) { pthread_create(&thread, NULL, routine, NULL); }
static void *nothing(void *unused) { return NULL; }

static void *waitOnce(void *unused) {
  pthread_mutex_lock(&mutex);
  data = 1;
  pthread_cond_wait(&condition, &mutex);
  assert(data == 2); // assertions
  return NULL;
}

static void *readLock(void *unused) { return pthread_rwlock_rdlock(&rwlock), NULL; }
static void *meet(void *unused) { return pthread_barrier_wait(&barrier), NULL; } // threads

static void mutexes(int which) {
  if (which == 0) pthread_mutex_unlock(&mutex); // threads
  if (which == 1) pthread_mutex_lock(malloc(sizeof mutex)); // threads
  if (which == 2) pthread_cond_wait(&condition, &mutex); // threads
  if (which <= 2) return;
  if (which == 3) pthread_mutex_destroy(&mutex);
  pthread_mutex_lock(&mutex); // threads
  if (which == 4) pthread_mutex_lock(&mutex); // threads
  if (which == 5) pthread_mutex_destroy(&mutex); // threads
  if (which == 6) assert(pthread_cond_timedwait(&condition, &mutex, &deadline) == 0); // assertions
  if (which == 7) assert(pthread_cond_timedwait(&condition, &mutex, &deadline) != 0); // assertions
}

static void conditions(int which) {
  if (which == 0) {
    start(waitOnce);
    pthread_mutex_lock(&mutex);
    if (data) pthread_cond_destroy(&condition); // threads
  } else {
    pthread_cond_destroy(&condition);
    pthread_cond_signal(&condition); // threads
  }
}

static void *waitWith(void *lock) {
  pthread_mutex_lock(lock);
  __sync_fetch_and_add(&data, 1);
  pthread_cond_wait(&condition, lock); // threads
  return pthread_mutex_unlock(lock), NULL;
}

static void *waitUntilDone(void *unused) {
  pthread_mutex_lock(&mutex);
  data++;
  while (data < 9) pthread_cond_wait(&condition, &mutex);
  return pthread_mutex_unlock(&mutex), NULL;
}

static void severalWaiters(int which) {
  static pthread_mutex_t other = PTHREAD_MUTEX_INITIALIZER;
  if (which == 0) pthread_create(&thread, NULL, waitWith, &other), waitWith(&mutex);
  if (which == 0) return;
  start(waitUntilDone), start(waitUntilDone);
  pthread_mutex_lock(&mutex);
  if (data < 2) return;
  data = 9;
  pthread_cond_signal(&condition);
  if (which == 1) pthread_cond_destroy(&condition); // threads
  else pthread_cond_init(&condition, NULL); // threads
}

static void *lockAndEnd(void *unused) { return pthread_mutex_lock(&mutex), NULL; }

static void initialisations(int which) {
  start(which == 0 ? lockAndEnd : readLock);
  pthread_join(thread, NULL);
  pthread_mutex_t copy;
  if (which == 0) pthread_mutex_init(&mutex, NULL); // threads
  if (which == 1) pthread_rwlock_init(&rwlock, NULL); // threads
  if (which == 2) pthread_spin_lock(&spinlock), pthread_spin_init(&spinlock, 0); // threads
  if (which != 3) return;
  memset(&copy, 1, sizeof copy), pthread_mutex_init(&copy, NULL), pthread_mutex_lock(&copy);
  pthread_mutex_t clone = copy;
  pthread_mutex_init(&clone, NULL);
}

static void otherLocks(int which) {
  pthread_spin_init(&spinlock, 0);
  if (which == 0) pthread_spin_unlock(&spinlock); // threads
  if (which == 1) pthread_spin_lock(&spinlock), pthread_spin_destroy(&spinlock); // threads
  if (which <= 1) return;
  start(readLock);
  if (which == 2) assert(pthread_rwlock_trywrlock(&rwlock) == 0); // assertions
  pthread_join(thread, NULL);
  if (which == 3) pthread_rwlock_unlock(&rwlock); // threads
  if (which == 4) pthread_rwlock_destroy(&rwlock); // threads
}

static void waits(int which) {
  if (which == 0) sem_post(&semaphore); // threads
  if (which == 1) pthread_getspecific(key); // threads
  if (which <= 1) return;
  pthread_barrier_init(&barrier, NULL, 2);
  start(meet);
  if (which == 2) pthread_barrier_destroy(&barrier); // threads
  if (which == 5) pthread_barrier_init(&barrier, NULL, 2); // threads
  if (which == 3) assert(pthread_barrier_wait(&barrier) == 0); // assertions
  if (which == 4) assert(pthread_barrier_wait(&barrier) != 0); // assertions
}

static void joins(int which) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  if (which == 0) pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_create(&thread, &attributes, nothing, NULL);
  if (which == 0) pthread_join(thread, NULL); // threads
  if (which == 1) pthread_join(pthread_self(), NULL); // threads
  if (which <= 1) return;
  pthread_join(thread, NULL);
  if (which == 2) pthread_join(thread, NULL); // threads
  if (which == 3) pthread_detach(thread); // threads
}

static void memory(int which) {
  char text[4] = "abc", *block = malloc(2), unterminated[2] = "ab";
  if (which == 0) memcpy(text + 1, text, 2); // memory
  if (which == 1) strcpy(block, text); // memory
  if (which == 2) printf("%s", unterminated); // memory
  if (which == 3) sprintf(text, "%d", 1000); // memory
  if (which == 4) scanf("%s", text); // memory
  if (which == 5) scanf("%3s", text), snprintf(text, sizeof text, "%d", 1000), fgets(text, sizeof text, stdin);
  if (which == 6) fgets(text, 5, stdin); // memory
  if (which == 7) free(realloc(block, 3)), free(block); // memory
  if (which == 8) sprintf(text, "%s", text); // memory
  if (which == 9) text[1] = 0, sprintf(text + 1, "%s", text); // memory
  if (which == 10) data = isalpha(256); // memory
  if (which == 11) data = isalpha(-128) + isspace(255) + isascii(256);
  if (which == 12) text[read(0, text, 1)] = 0; // memory
  if (which == 13) assert(strcmp("a", "c") != -1); // assertions
  if (which == 14) assert(strcmp("a", "c") == strncmp("a", "c", 1)); // assertions
  if (which == 15) assert(memcmp("c", "a", 1) != 2); // assertions
}

static void members(int which) {
  struct {
    char name[4], last[2];
  } both[2] = {{"ab"}}, *one = both;
  if (which == 0) strcpy(one->name, "abcd"); // memory
  if (which == 1) strcat(one->name, "cd"); // memory
  if (which == 2) sprintf(one->name + 1, "%d", 100); // memory
  if (which == 3) strncpy(&one->name[2], "a", 3); // memory
  if (which == 4) snprintf(one->name, 5, "%d", 1000); // memory
  if (which == 5) strcat(one->name, "c"), snprintf(one->name, 4, "%d", 1000), strcpy(one->last, "abc");
}

int main(void) {
  void (*const cases[])(int) = {mutexes, conditions, severalWaiters, initialisations, otherLocks, waits, joins, memory,
                                members};
  for (int i = 0; i < 9; i++)
    if (__VERIFIER_nondet_int()) return cases[i](__VERIFIER_nondet_int()), 0;
}
