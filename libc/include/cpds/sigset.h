#ifndef __CPDS_SIGSET_H
#define __CPDS_SIGSET_H 1

typedef struct {
  unsigned long __val[128 / sizeof(long)];
} sigset_t, __sigset_t;

#endif
