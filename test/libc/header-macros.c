// What the macros of the headers compute. Only the last assertion fails.
#define _GNU_SOURCE
#include <assert.h>
#include <math.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/time.h>

struct node {
  int digit;
  SLIST_ENTRY(node) single;
  LIST_ENTRY(node) list;
  STAILQ_ENTRY(node) queue;
  TAILQ_ENTRY(node) tail;
  CIRCLEQ_ENTRY(node) circle;
} a = {1}, b = {2}, c = {3}, d = {4};

#define DIGITS(loop, ...) \
  ({ int all = 0; struct node *each; loop(each, __VA_ARGS__) all = 10 * all + each->digit; all; })

static void lists(void) {
  SLIST_HEAD(, node) single = SLIST_HEAD_INITIALIZER(single);
  SLIST_INSERT_HEAD(&single, &a, single);
  SLIST_INSERT_HEAD(&single, &b, single);
  SLIST_INSERT_AFTER(&a, &c, single);
  SLIST_REMOVE(&single, &a, node, single);
  assert(DIGITS(SLIST_FOREACH, &single, single) == 23);

  LIST_HEAD(, node) list = LIST_HEAD_INITIALIZER(list);
  LIST_INSERT_HEAD(&list, &a, list);
  LIST_INSERT_BEFORE(&a, &b, list);
  LIST_INSERT_AFTER(&a, &c, list);
  LIST_REMOVE(&b, list);
  assert(DIGITS(LIST_FOREACH, &list, list) == 13);

  STAILQ_HEAD(, node) queue = STAILQ_HEAD_INITIALIZER(queue);
  STAILQ_INSERT_TAIL(&queue, &a, queue);
  STAILQ_INSERT_HEAD(&queue, &b, queue);
  STAILQ_REMOVE(&queue, &a, node, queue);
  STAILQ_INSERT_TAIL(&queue, &c, queue);
  assert(DIGITS(STAILQ_FOREACH, &queue, queue) == 23);

  TAILQ_HEAD(head, node) tail = TAILQ_HEAD_INITIALIZER(tail);
  TAILQ_INSERT_TAIL(&tail, &a, tail);
  TAILQ_INSERT_HEAD(&tail, &b, tail);
  TAILQ_INSERT_BEFORE(&a, &c, tail);
  TAILQ_INSERT_AFTER(&tail, &a, &d, tail);
  TAILQ_REMOVE(&tail, &b, tail);
  assert(DIGITS(TAILQ_FOREACH_REVERSE, &tail, head, tail) == 413);

  CIRCLEQ_HEAD(, node) circle = CIRCLEQ_HEAD_INITIALIZER(circle);
  CIRCLEQ_INSERT_TAIL(&circle, &a, circle);
  CIRCLEQ_INSERT_HEAD(&circle, &b, circle);
  CIRCLEQ_INSERT_AFTER(&circle, &a, &c, circle);
  CIRCLEQ_REMOVE(&circle, &a, circle);
  assert(DIGITS(CIRCLEQ_FOREACH_REVERSE, &circle, circle) == 32);
}

struct pair { int left, right; };
_Atomic struct pair shared;
_Atomic double real;

static void atomics(void) {
  atomic_store(&real, 1.5);
  assert(atomic_exchange(&real, 2) == 1.5 && atomic_load(&real) == 2);
  double seen = 0.25;
  assert(!atomic_compare_exchange_strong(&real, &seen, 0.5) && seen == 2);
  assert(atomic_compare_exchange_strong(&real, &seen, 0.5) && real == 0.5);

  struct pair old = {1, 2}, next = {3, 4};
  atomic_init(&shared, old);
  assert(atomic_compare_exchange_strong(&shared, &old, next));
  assert(atomic_exchange(&shared, old).right == 4 && atomic_load(&shared).right == 2);

  atomic_flag flag = ATOMIC_FLAG_INIT;
  assert(!atomic_flag_test_and_set(&flag) && atomic_flag_test_and_set(&flag));
}

static void count(void *counter) { ++*(int *)counter; }

int main(void) {
  lists();
  atomics();

  int calls = 0;
  pthread_cleanup_push(count, &calls);
  pthread_cleanup_pop(1);
  assert(calls == 1);

  struct timeval early = {1, 900000}, late = {3, 200000}, result;
  timeradd(&early, &late, &result);
  assert(result.tv_sec == 5 && result.tv_usec == 100000);
  timersub(&late, &early, &late);
  assert(late.tv_sec == 1 && late.tv_usec == 300000 && timercmp(&late, &early, <));

  fd_set files;
  FD_ZERO(&files);
  FD_SET(65, &files);
  assert(FD_ISSET(65, &files) && !FD_ISSET(1, &files));
  cpu_set_t cpus;
  CPU_ZERO(&cpus);
  CPU_SET(70, &cpus);
  assert(CPU_ISSET(70, &cpus) && !CPU_ISSET(6, &cpus));

  assert(strcmp(strndupa("hello", 3), "hel") == 0 && be32toh(1) == 1 << 24);
  assert(isnan(NAN) && isinf(-HUGE_VAL) && fpclassify(0.0) == FP_ZERO && signbit(-1.0));
  assert(0);
}
