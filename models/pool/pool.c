// With -D SIGNAL_ONE, pool_destroy wakes only one worker, and then waits for ever for the next.
#include "pool.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

struct job {
  void (*run)(void *);
  void *argument;
  struct job *next;
};

struct pool {
  pthread_mutex_t lock;
  pthread_cond_t has_work, is_idle;
  struct job *first, **end;
  int unfinished, workers;
  bool stops;
  pthread_t threads[];
};

static struct job *take(struct pool *pool) {
  pthread_mutex_lock(&pool->lock);
  while (!pool->first && !pool->stops) pthread_cond_wait(&pool->has_work, &pool->lock);
  struct job *job = pool->first;
  if (job && !(pool->first = job->next)) pool->end = &pool->first;
  pthread_mutex_unlock(&pool->lock);
  return job;
}

static void *work(void *argument) {
  struct pool *pool = argument;
  for (struct job *job; (job = take(pool));) {
    job->run(job->argument);
    free(job);
    pthread_mutex_lock(&pool->lock);
    if (--pool->unfinished == 0) pthread_cond_broadcast(&pool->is_idle);
    pthread_mutex_unlock(&pool->lock);
  }
  return NULL;
}

struct pool *pool_create(int workers) {
  struct pool *pool = calloc(1, sizeof *pool + workers * sizeof pool->threads[0]);
  pthread_mutex_init(&pool->lock, NULL);
  pthread_cond_init(&pool->has_work, NULL);
  pthread_cond_init(&pool->is_idle, NULL);
  pool->end = &pool->first;
  pool->workers = workers;
  for (int i = 0; i < workers; i++) pthread_create(&pool->threads[i], NULL, work, pool);
  return pool;
}

void pool_submit(struct pool *pool, void (*run)(void *), void *argument) {
  struct job *job = malloc(sizeof *job);
  *job = (struct job){.run = run, .argument = argument};
  pthread_mutex_lock(&pool->lock);
  *pool->end = job;
  pool->end = &job->next;
  pool->unfinished++;
  pthread_cond_signal(&pool->has_work);
  pthread_mutex_unlock(&pool->lock);
}

void pool_wait(struct pool *pool) {
  pthread_mutex_lock(&pool->lock);
  while (pool->unfinished > 0) pthread_cond_wait(&pool->is_idle, &pool->lock);
  pthread_mutex_unlock(&pool->lock);
}

void pool_destroy(struct pool *pool) {
  pthread_mutex_lock(&pool->lock);
  pool->stops = true;
#ifdef SIGNAL_ONE
  pthread_cond_signal(&pool->has_work);
#else
  pthread_cond_broadcast(&pool->has_work);
#endif
  pthread_mutex_unlock(&pool->lock);
  for (int i = 0; i < pool->workers; i++) pthread_join(pool->threads[i], NULL);
  pthread_cond_destroy(&pool->is_idle);
  pthread_cond_destroy(&pool->has_work);
  pthread_mutex_destroy(&pool->lock);
  free(pool);
}
