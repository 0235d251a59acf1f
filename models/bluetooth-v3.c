// The Windows Bluetooth driver, third version: every request decrements once. Safe for every N.
// main is the Stop thread, and starts N Add threads (Kidd, section 4.6).
#include <assert.h>
#include <pthread.h>
#include <stdbool.h>

#ifndef N
#define N 2
#endif

void __VERIFIER_assume(int condition);
void __VERIFIER_atomic_begin(void);
void __VERIFIER_atomic_end(void);

int pending_io = 1;
bool stopping_flag, stopping_event, stopped;

void io_decrement(void) {
  __VERIFIER_atomic_begin();
  bool last = --pending_io == 0;
  __VERIFIER_atomic_end();
  if (last) stopping_event = true;
}

bool io_increment(void) {
  __VERIFIER_atomic_begin();
  pending_io++;
  __VERIFIER_atomic_end();
  return !stopping_flag;
}

void *add(void *unused) {
  if (io_increment()) assert(!stopped);
  io_decrement();
  return NULL;
}

int main(void) {
  pthread_t adders[N];
  for (int i = 0; i < N; i++) pthread_create(&adders[i], NULL, add, NULL);
  stopping_flag = true;
  io_decrement();
  __VERIFIER_assume(stopping_event);
  stopped = true;
  for (int i = 0; i < N; i++) pthread_join(adders[i], NULL);
  return 0;
}
