/* The writer must run between the two reads of one line, twice. */
int x, torn;
void *writer(void *unused) { for (int i = 1; i <= 2; i++) x = i; return 0; }
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, writer, 0);
  for (int i = 0; i < 2; i++) if (x != x) torn++;
  assert(torn < 2);
}
