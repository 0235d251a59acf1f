// Every job runs exactly once.
#include <assert.h>

#include "pool.h"

#ifndef WORKERS
#define WORKERS 2
#endif
#ifndef JOBS
#define JOBS 3
#endif

static void count(void *runs) { ++*(int *)runs; }

int main(void) {
  int runs[JOBS] = {0};
  struct pool *pool = pool_create(WORKERS);
  for (int i = 0; i < JOBS; i++) pool_submit(pool, count, &runs[i]);
  pool_wait(pool);
  for (int i = 0; i < JOBS; i++) assert(runs[i] == 1);
  pool_destroy(pool);
}
