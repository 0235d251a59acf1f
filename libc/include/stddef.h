#ifndef _STDDEF_H
#define _STDDEF_H 1

#include <cpds/null.h>

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
typedef struct {
  _Alignas(16) char __bytes[sizeof(long) == 8 ? 32 : 48];
} max_align_t;

#undef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)

#endif
