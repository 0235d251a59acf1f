// Thread-specific data. No key is used twice, so a new one starts as null in every thread.
#include "threading.h"

enum { MOST_KEYS = 32, DESTRUCTOR_ROUNDS = 4 };

static unsigned created;
static struct key {
  int exists;
  void (*destructor)(void *);
} keys[MOST_KEYS];

static _Thread_local void *values[MOST_KEYS];
// One more than the highest key that this thread has set.
static _Thread_local unsigned used;

int pthread_key_create(unsigned *key, void (*destructor)(void *)) {
  unsigned index = __atomic_fetch_add(&created, 1, __ATOMIC_SEQ_CST);
  if (index >= MOST_KEYS) __cpds_cutoff("cpds follows at most 32 keys of thread-specific data");
  __cpds_poke(&keys[index].destructor, destructor);
  STORE(&keys[index].exists, 1);
  *key = index;
  return 0;
}

static int exists(unsigned key) {
  int isKey = key < MOST_KEYS && __cpds_peek(&keys[key].exists);
  MISUSE(!isKey, "the key has not been created, or has been deleted");
  return isKey;
}

int pthread_key_delete(unsigned key) {
  if (!exists(key)) return EINVAL;
  STORE(&keys[key].exists, 0);
  return 0;
}

void *pthread_getspecific(unsigned key) { return exists(key) ? values[key] : NULL; }

int pthread_setspecific(unsigned key, const void *value) {
  if (!exists(key)) return EINVAL;
  values[key] = (void *)value;
  if (key >= used) used = key + 1;
  return 0;
}

void __cpds_run_key_destructors(void) {
  for (int round = 0; round < DESTRUCTOR_ROUNDS; round++) {
    for (unsigned key = 0; key < used; key++) {
      void *value = values[key];
      if (!value) continue;
      void (*destructor)(void *) = __cpds_peek(&keys[key].destructor);
      if (!destructor || !LOAD(&keys[key].exists)) continue;
      values[key] = NULL;
      destructor(value);
    }
  }
}
