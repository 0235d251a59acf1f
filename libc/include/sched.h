#ifndef _SCHED_H
#define _SCHED_H 1

#include <cpds/base.h>
#include <cpds/null.h>
#include <cpds/timespec.h>

typedef int pid_t;

struct sched_param {
  int sched_priority;
};
#define sched_priority sched_priority

typedef struct {
  unsigned long __bits[128 / sizeof(long)];
} cpu_set_t;

int sched_yield(void);
int sched_get_priority_max(int);
int sched_get_priority_min(int);
int sched_getparam(pid_t, struct sched_param *);
int sched_setparam(pid_t, const struct sched_param *);
int sched_getscheduler(pid_t);
int sched_setscheduler(pid_t, int, const struct sched_param *);
int sched_rr_get_interval(pid_t, struct timespec *);

#ifdef __USE_GNU
int sched_getcpu(void);
int getcpu(unsigned *, unsigned *);
int sched_getaffinity(pid_t, size_t, cpu_set_t *);
int sched_setaffinity(pid_t, size_t, const cpu_set_t *);
int clone(int (*)(void *), void *, int, void *, ...);
int unshare(int);
int setns(int, int);

// The bytes of a set are in the order of its bits, since the machine is little-endian.
static inline int __cpu_access(size_t __cpu, size_t __size, const cpu_set_t *__set, int __change) {
  if (__cpu / 8 >= __size) return 0;
  unsigned char *__byte = (unsigned char *)__set + __cpu / 8;
  if (__change > 0) *__byte |= 1 << __cpu % 8;
  if (__change < 0) *__byte &= ~(1 << __cpu % 8);
  return *__byte >> __cpu % 8 & 1;
}

static inline int __cpu_count(size_t __size, const cpu_set_t *__set) {
  int __count = 0;
  for (size_t __i = 0; __i < __size / sizeof(long); __i++) __count += __builtin_popcountl(__set->__bits[__i]);
  return __count;
}

static inline cpu_set_t *__cpu_combine(size_t __size, cpu_set_t *__to, const cpu_set_t *__a, const cpu_set_t *__b,
                                       char __how) {
  for (size_t __i = 0; __i < __size / sizeof(long); __i++) {
    unsigned long __x = __a->__bits[__i], __y = __b->__bits[__i];
    __to->__bits[__i] = __how == '&' ? __x & __y : __how == '|' ? __x | __y : __x ^ __y;
  }
  return __to;
}

#define CPU_ALLOC_SIZE(count) (((count) + __WORDSIZE - 1) / __WORDSIZE * sizeof(long))
#define CPU_ALLOC(count) ((cpu_set_t *)__builtin_malloc(CPU_ALLOC_SIZE(count)))
#define CPU_FREE(set) __builtin_free(set)
#define CPU_ZERO_S(size, set) ((void)__builtin_memset(set, 0, size))
#define CPU_SET_S(cpu, size, set) __cpu_access(cpu, size, set, 1)
#define CPU_CLR_S(cpu, size, set) __cpu_access(cpu, size, set, -1)
#define CPU_ISSET_S(cpu, size, set) __cpu_access(cpu, size, set, 0)
#define CPU_COUNT_S(size, set) __cpu_count(size, set)
#define CPU_EQUAL_S(size, a, b) (__builtin_memcmp(a, b, size) == 0)
#define CPU_AND_S(size, to, a, b) __cpu_combine(size, to, a, b, '&')
#define CPU_OR_S(size, to, a, b) __cpu_combine(size, to, a, b, '|')
#define CPU_XOR_S(size, to, a, b) __cpu_combine(size, to, a, b, '^')
#define CPU_ZERO(set) CPU_ZERO_S(sizeof(cpu_set_t), set)
#define CPU_SET(cpu, set) CPU_SET_S(cpu, sizeof(cpu_set_t), set)
#define CPU_CLR(cpu, set) CPU_CLR_S(cpu, sizeof(cpu_set_t), set)
#define CPU_ISSET(cpu, set) CPU_ISSET_S(cpu, sizeof(cpu_set_t), set)
#define CPU_COUNT(set) CPU_COUNT_S(sizeof(cpu_set_t), set)
#define CPU_EQUAL(a, b) CPU_EQUAL_S(sizeof(cpu_set_t), a, b)
#define CPU_AND(to, a, b) CPU_AND_S(sizeof(cpu_set_t), to, a, b)
#define CPU_OR(to, a, b) CPU_OR_S(sizeof(cpu_set_t), to, a, b)
#define CPU_XOR(to, a, b) CPU_XOR_S(sizeof(cpu_set_t), to, a, b)
#endif

#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2

#ifdef __USE_GNU
#define CSIGNAL 255
#define CPU_SETSIZE 1024

#define CLONE_NEWTIME 128
#define CLONE_VM 256
#define CLONE_FS 512
#define CLONE_FILES 1024
#define CLONE_SIGHAND 2048
#define CLONE_PIDFD 0x1000
#define CLONE_PTRACE 0x2000
#define CLONE_VFORK 0x4000
#define CLONE_PARENT 0x8000
#define CLONE_THREAD 0x10000
#define CLONE_NEWNS 0x20000
#define CLONE_SYSVSEM 0x40000
#define CLONE_SETTLS 0x80000
#define CLONE_PARENT_SETTID 0x100000
#define CLONE_CHILD_CLEARTID 0x200000
#define CLONE_DETACHED 0x400000
#define CLONE_UNTRACED 0x800000
#define CLONE_CHILD_SETTID 0x1000000
#define CLONE_NEWCGROUP 0x2000000
#define CLONE_NEWUTS 0x4000000
#define CLONE_NEWIPC 0x8000000
#define CLONE_NEWUSER 0x10000000
#define CLONE_NEWPID 0x20000000
#define CLONE_NEWNET 0x40000000
#define CLONE_IO 0x80000000U

#define SCHED_BATCH 3
#define SCHED_ISO 4
#define SCHED_IDLE 5
#define SCHED_DEADLINE 6
#define SCHED_RESET_ON_FORK 0x40000000
#endif

#endif
