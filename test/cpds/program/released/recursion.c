/* Each frame holds a value that it read before the call. */
int level;
int sum(int n) { return n ? level + sum(n - 1) : 0; }
void *raise(void *unused) { level = 1; level = 10; level = 100; }
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, raise, 0);
  assert(sum(3) != 110);
}
