/* Threads from two loops, whose handles end up in plain integers, under every kind of lock. */
long owner;
int sum;
pthread_mutex_t mutex;
pthread_cond_t changed;
pthread_rwlock_t table;
void *add(void *amount) {
  pthread_mutex_lock(&mutex);
  owner = (long) pthread_self();
  sum += (long) amount;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  return 0;
}
int main(void) {
  pthread_t t;
  for (long i = 1; i <= 2; i++) pthread_create(&t, 0, add, (void *) i);
  for (long i = 8; i <= 8; i++) pthread_create(&t, 0, add, (void *) i);
  pthread_rwlock_wrlock(&table);
  pthread_mutex_lock(&mutex);
  pthread_cond_wait(&changed, &mutex);
  assert(sum != 10 || owner != t);
}
