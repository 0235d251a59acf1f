// A fixed number of workers that take jobs from a queue.
#pragma once

struct pool;

struct pool *pool_create(int workers);
void pool_submit(struct pool *pool, void (*run)(void *), void *argument);
// Returns when every job that has been submitted is done.
void pool_wait(struct pool *pool);
void pool_destroy(struct pool *pool);
