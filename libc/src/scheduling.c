// Priorities, processors and names of threads. None of them limits which thread can move.
#include "threading.h"
#include "text.h"

enum { SCHED_FIFO = 1, SCHED_RR = 2, NAME_BYTES = 16, PR_SET_NAME = 15, PR_GET_NAME = 16 };

#define UNKNOWN() __cpds_guess("cpds does not model the settings of the scheduler")

static int isRealTime(int policy) { return policy == SCHED_FIFO || policy == SCHED_RR; }
static int isPolicy(int policy) { return (policy >= 0 && policy <= 3) || policy == 5 || policy == 6; }

int sched_get_priority_min(int policy) { return isPolicy(policy) ? isRealTime(policy) : FAIL(EINVAL); }
int sched_get_priority_max(int policy) { return isPolicy(policy) ? 99 * isRealTime(policy) : FAIL(EINVAL); }

// Whether the process has the privilege is up to the system.
int pthread_setschedparam(struct thread *thread, int policy, const int *priority) {
  if (!isPolicy(policy) || *priority < sched_get_priority_min(policy) || *priority > sched_get_priority_max(policy))
    return EINVAL;
  return isRealTime(policy) && __VERIFIER_nondet_bool() ? EPERM : 0;
}

int sched_setscheduler(int process, int policy, const int *priority) {
  int error = pthread_setschedparam(SELF, policy, priority);
  return error ? FAIL(error) : 0;
}

int pthread_getschedparam(struct thread *thread, int *policy, int *priority) {
  *policy = UNKNOWN() % 7;
  *priority = UNKNOWN() % 100;
  return 0;
}

// The machine may lack the processors that are asked for.
int pthread_setaffinity_np(struct thread *thread, size_t size, const void *set) {
  __cpds_read_bytes(set, size);
  return __VERIFIER_nondet_bool() ? EINVAL : 0;
}

int pthread_getaffinity_np(struct thread *thread, size_t size, unsigned char *set) {
  for (size_t i = 0; i < size; i++) set[i] = UNKNOWN();
  return 0;
}

int sched_setaffinity(int process, size_t size, const void *set) {
  return pthread_setaffinity_np(SELF, size, set) ? FAIL(EINVAL) : 0;
}

int sched_getaffinity(int process, size_t size, unsigned char *set) { return pthread_getaffinity_np(SELF, size, set); }
int sched_getcpu(void) { return __VERIFIER_nondet_uint() & 8191; }

int __sched_cpucount(size_t size, const unsigned char *set) {
  int count = 0;
  for (size_t i = 0; i < size; i++) count += __builtin_popcount(set[i]);
  return count;
}

int pthread_setconcurrency(int level) { return level < 0 ? EINVAL : 0; }
int pthread_getconcurrency(void) { return UNKNOWN() >> 33; }

// The handlers run only at a fork, which is not modelled.
int pthread_atfork(void (*before)(void), void (*inParent)(void), void (*inChild)(void)) { return 0; }

int pthread_setname_np(struct thread *thread, const char *name) {
  return strnlen(name, NAME_BYTES) < NAME_BYTES ? 0 : ERANGE;
}

int pthread_getname_np(struct thread *thread, char *name, size_t size) {
  if (size < NAME_BYTES) return ERANGE;
  for (int i = 0; i < NAME_BYTES - 1; i++) name[i] = __cpds_guess("cpds does not keep the names of threads");
  name[NAME_BYTES - 1] = 0;
  return 0;
}

int prctl(int option, ...) {
  if (option != PR_SET_NAME && option != PR_GET_NAME) __cpds_cutoff("cpds models prctl only for the names of threads");
  __builtin_va_list list;
  __builtin_va_start(list, option);
  char *name = __builtin_va_arg(list, char *);
  __builtin_va_end(list);
  if (option == PR_GET_NAME) return pthread_getname_np(SELF, name, NAME_BYTES);
  __cpds_print_string(name, NAME_BYTES - 1);
  return 0;
}
