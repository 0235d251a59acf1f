#ifndef __CPDS_MBSTATE_H
#define __CPDS_MBSTATE_H 1

typedef struct {
  int __count, __value;
} __mbstate_t;

#endif
