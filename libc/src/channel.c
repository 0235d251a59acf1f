// Rendezvous. The lowering turns the name of a channel into the address of its state.
#include "intrinsics.h"

enum { IDLE, OFFERED, TAKEN };

void __cpds_send(unsigned char *channel) {
  unsigned char old;
  __cpds_await(channel, old, old == IDLE, OFFERED, "a receiver");
  __cpds_await(channel, old, old == TAKEN, IDLE, "a receiver");
}

void __cpds_recv(unsigned char *channel) {
  unsigned char old;
  __cpds_await(channel, old, old == OFFERED, TAKEN, "a sender");
}
