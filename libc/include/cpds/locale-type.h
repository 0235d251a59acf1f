#ifndef __CPDS_LOCALE_TYPE_H
#define __CPDS_LOCALE_TYPE_H 1

typedef struct __locale_struct *locale_t;

#endif
