// The attributes of threads and of synchronisation objects. Scheduling is free, so priorities are only remembered.
#include "threading.h"

enum { LEAST_STACK = 16384, PRIO_INHERIT = 1, PRIO_PROTECT = 2, SCOPE_PROCESS = 1, SCHED_RR = 2 };

#define IS_FLAG(value) ((unsigned)(value) <= 1)
#define SET(field, value, isValid) ((isValid) ? ((field) = (value), 0) : EINVAL)
#define GET(to, field) (*(to) = __cpds_peek(&(field)), 0)

typedef struct thread_attributes thread_t;

int pthread_attr_init(thread_t *attributes) {
  __cpds_fill(attributes, 0, sizeof *attributes);
  attributes->guardSize = 4096;
  return 0;
}

int pthread_attr_destroy(thread_t *attributes) {
  MISUSE(__cpds_peek(&attributes->detachState) == DESTROYED, "the thread attributes have been destroyed");
  attributes->detachState = DESTROYED;
  return 0;
}

int pthread_attr_setdetachstate(thread_t *a, int state) { return SET(a->detachState, state, IS_FLAG(state)); }
int pthread_attr_getdetachstate(const thread_t *a, int *state) { return GET(state, a->detachState); }
int pthread_attr_setinheritsched(thread_t *a, int how) { return SET(a->inheritsScheduling, how, IS_FLAG(how)); }
int pthread_attr_getinheritsched(const thread_t *a, int *how) { return GET(how, a->inheritsScheduling); }
int pthread_attr_setschedpolicy(thread_t *a, unsigned policy) { return SET(a->policy, policy, policy <= SCHED_RR); }
int pthread_attr_getschedpolicy(const thread_t *a, int *policy) { return GET(policy, a->policy); }
int pthread_attr_getschedparam(const thread_t *a, int *priority) { return GET(priority, a->priority); }
int pthread_attr_setguardsize(thread_t *a, size_t size) { return SET(a->guardSize, size, 1); }
int pthread_attr_getguardsize(const thread_t *a, size_t *size) { return GET(size, a->guardSize); }
int pthread_attr_setstacksize(thread_t *a, size_t size) { return SET(a->stackSize, size, size >= LEAST_STACK); }

int pthread_attr_setschedparam(thread_t *a, const int *priority) {
  return SET(a->priority, *priority, __cpds_peek(&a->policy) ? *priority >= 1 && *priority <= 99 : *priority == 0);
}

int pthread_attr_getstacksize(const thread_t *attributes, size_t *size) {
  size_t chosen = __cpds_peek(&attributes->stackSize);
  *size = chosen ? chosen : (__cpds_guess("cpds does not know the default size of a stack") >> 34) + LEAST_STACK;
  return 0;
}

int pthread_attr_setscope(thread_t *attributes, int scope) {
  return scope == 0 ? 0 : scope == SCOPE_PROCESS ? ENOTSUP : EINVAL;
}

int pthread_attr_getscope(const thread_t *attributes, int *scope) { return *scope = 0; }
int pthread_attr_setaffinity_np(thread_t *attributes, size_t size, const void *set) { return 0; }

typedef struct mutex_attributes mutex_t;

int pthread_mutexattr_init(mutex_t *attributes) {
  return attributes->kind = attributes->isShared = attributes->protocol = 0;
}

int pthread_mutexattr_destroy(mutex_t *attributes) {
  MISUSE(__cpds_peek(&attributes->kind) > ADAPTIVE, "the mutex attributes have been destroyed");
  attributes->kind = DESTROYED;
  return 0;
}

int pthread_mutexattr_settype(mutex_t *a, unsigned kind) { return SET(a->kind, kind, kind <= ADAPTIVE); }
int pthread_mutexattr_gettype(const mutex_t *a, int *kind) { return GET(kind, a->kind); }
int pthread_mutexattr_setpshared(mutex_t *a, int isShared) { return SET(a->isShared, isShared, IS_FLAG(isShared)); }
int pthread_mutexattr_getpshared(const mutex_t *a, int *isShared) { return GET(isShared, a->isShared); }
int pthread_mutexattr_getprotocol(const mutex_t *a, int *protocol) { return GET(protocol, a->protocol); }
int pthread_mutexattr_getrobust(const mutex_t *attributes, int *isRobust) { return *isRobust = 0; }

int pthread_mutexattr_setprotocol(mutex_t *attributes, unsigned protocol) {
  if (protocol == PRIO_PROTECT) __cpds_cutoff("cpds does not model priority ceilings");
  return SET(attributes->protocol, protocol, protocol <= PRIO_INHERIT);
}

int pthread_mutexattr_setrobust(mutex_t *attributes, int isRobust) {
  if (isRobust == 1) __cpds_cutoff("cpds does not model robust mutexes");
  return isRobust ? EINVAL : 0;
}

// Of a condition variable, a read-write lock or a barrier. There is one process, and a wait can time out on any clock.
typedef struct {
  unsigned char isShared, clock;
} other_t;

static int initialise(other_t *attributes) { return attributes->isShared = attributes->clock = 0; }
static int share(other_t *attributes, int isShared) { return SET(attributes->isShared, isShared, IS_FLAG(isShared)); }

int pthread_condattr_init(other_t *a) { return initialise(a); }
int pthread_condattr_destroy(other_t *a) { return initialise(a); }
int pthread_condattr_setpshared(other_t *a, int isShared) { return share(a, isShared); }
int pthread_condattr_getpshared(const other_t *a, int *isShared) { return GET(isShared, a->isShared); }
int pthread_condattr_setclock(other_t *a, int clock) { return SET(a->clock, clock, IS_FLAG(clock)); }
int pthread_condattr_getclock(const other_t *a, int *clock) { return GET(clock, a->clock); }

int pthread_rwlockattr_init(other_t *a) { return initialise(a); }
int pthread_rwlockattr_destroy(other_t *a) { return initialise(a); }
int pthread_rwlockattr_setpshared(other_t *a, int isShared) { return share(a, isShared); }
int pthread_rwlockattr_getpshared(const other_t *a, int *isShared) { return GET(isShared, a->isShared); }

int pthread_rwlockattr_setkind_np(other_t *attributes, int kind) {
  if (kind == PREFERS_WRITERS) __cpds_cutoff("cpds does not model read-write locks that prefer writers");
  return IS_FLAG(kind) ? 0 : EINVAL;
}

int pthread_barrierattr_init(other_t *a) { return initialise(a); }
int pthread_barrierattr_destroy(other_t *a) { return initialise(a); }
int pthread_barrierattr_setpshared(other_t *a, int isShared) { return share(a, isShared); }
int pthread_barrierattr_getpshared(const other_t *a, int *isShared) { return GET(isShared, a->isShared); }
