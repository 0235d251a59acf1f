/* The steps are in a header, and in an atomic function. */
#include "account.h"
void *client(void *unused) { withdraw(6); return 0; }
int main(void) {
  pthread_t t;
  pthread_create(&t, 0, client, 0);
  withdraw(7);
  pthread_join(t, 0);
  assert(balance >= 0);
}
