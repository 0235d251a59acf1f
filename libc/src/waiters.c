// How many threads are surely blocked on each condition variable. The counts are kept apart from the variable, which
// may be gone when a thread wakes.
#include "threading.h"

enum { MOST_AWAITED = 16 };

static struct awaited {
  struct condition *condition;
  struct mutex *mutex;
  // Signals have unblocked `woken` more, and could have picked any of them all.
  int blocked, woken;
} awaited[MOST_AWAITED];
static int count;

#define ADD(p, n) __cpds_poke(p, __cpds_peek(p) + (n))

static struct awaited *find(struct condition *condition) {
  for (int i = __cpds_peek(&count) - 1; i >= 0; i--)
    if (__cpds_peek(&awaited[i].condition) == condition) return &awaited[i];
  return NULL;
}

static void set(struct awaited *entry, struct condition *condition, struct mutex *mutex, int blocked, int woken) {
  __cpds_poke(&entry->condition, condition);
  __cpds_poke(&entry->mutex, mutex);
  __cpds_poke(&entry->blocked, blocked);
  __cpds_poke(&entry->woken, woken);
}

static void drop(struct awaited *entry) {
  ADD(&count, -1);
  struct awaited *last = &awaited[__cpds_peek(&count)];
  set(entry, __cpds_peek(&last->condition), __cpds_peek(&last->mutex), __cpds_peek(&last->blocked),
      __cpds_peek(&last->woken));
  set(last, NULL, NULL, 0, 0);
}

static void unblock(struct awaited *entry, int all) {
  if (all || __cpds_peek(&entry->blocked) == 1) drop(entry);
  else ADD(&entry->blocked, -1);
}

// The load orders the question among the other threads' steps.
int __cpds_has_waiters(struct condition *condition) { return LOAD(&count) > 0 && find(condition); }

// An earlier signal cannot have picked this thread, so those that it woke are forgotten.
void __cpds_add_waiter(struct condition *condition, struct mutex *mutex) {
  struct awaited *entry = find(condition);
  if (entry) {
    MISUSE(__cpds_peek(&entry->mutex) != mutex, "another thread waits on the condition variable with another mutex");
  } else {
    if (__cpds_peek(&count) == MOST_AWAITED) __cpds_cutoff("cpds checks waits on at most 16 condition variables at once");
    entry = &awaited[__cpds_peek(&count)];
    ADD(&count, 1);
  }
  set(entry, condition, mutex, __cpds_peek(&entry->blocked) + 1, 0);
}

void __cpds_remove_waiter(struct condition *condition) {
  struct awaited *entry = find(condition);
  if (!entry) return;
  if (__cpds_peek(&entry->woken) > 0) ADD(&entry->woken, -1);
  else unblock(entry, 0);
}

void __cpds_unblock_waiters(struct condition *condition, int all) {
  struct awaited *entry = find(condition);
  if (!entry) return;
  ADD(&entry->woken, 1);
  unblock(entry, all);
}
