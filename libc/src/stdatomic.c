// What stdatomic.h offers as functions too. Memory is sequentially consistent.
#include "intrinsics.h"

void atomic_thread_fence(int order) {}
void atomic_signal_fence(int order) {}

_Bool atomic_flag_test_and_set(unsigned char *flag) { return __atomic_exchange_n(flag, 1, __ATOMIC_SEQ_CST); }
void atomic_flag_clear(unsigned char *flag) { STORE(flag, 0); }

_Bool atomic_flag_test_and_set_explicit(unsigned char *flag, int order) { return __atomic_exchange_n(flag, 1, order); }
void atomic_flag_clear_explicit(unsigned char *flag, int order) { __atomic_store_n(flag, 0, order); }
