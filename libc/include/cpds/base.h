// What nearly every header needs. A program may define any other of the usual type names for itself.
#ifndef __CPDS_BASE_H
#define __CPDS_BASE_H 1

#include <features.h>

typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ __ssize_t;
typedef int __pid_t;
typedef long __time_t;
typedef __INT8_TYPE__ __int8_t;
typedef __INT16_TYPE__ __int16_t;
typedef __INT32_TYPE__ __int32_t;
typedef __INT64_TYPE__ __int64_t;
typedef __UINT8_TYPE__ __uint8_t;
typedef __UINT16_TYPE__ __uint16_t;
typedef __UINT32_TYPE__ __uint32_t;
typedef __UINT64_TYPE__ __uint64_t;

// The types that count a file's bytes and blocks.
#if _FILE_OFFSET_BITS + 0 == 64
typedef __int64_t __off_t;
typedef __uint64_t __file_count_t;
#else
typedef long __off_t;
typedef unsigned long __file_count_t;
#endif

#define __CPDS_NORETURN __attribute__((__noreturn__))

#endif
