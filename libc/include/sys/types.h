#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H 1

#include <cpds/base.h>
#include <cpds/thread-types.h>

typedef __ssize_t ssize_t;
typedef __off_t off_t, blkcnt_t;
typedef __file_count_t ino_t, fsblkcnt_t, fsfilcnt_t;
typedef __uint64_t dev_t;
typedef __SIZE_TYPE__ nlink_t;
typedef int pid_t, key_t, clockid_t;
typedef unsigned uid_t, gid_t, id_t, mode_t;
typedef long time_t, clock_t, blksize_t, suseconds_t, register_t;
typedef void *timer_t;
typedef __int8_t int8_t;
typedef __int16_t int16_t;
typedef __int32_t int32_t;
typedef __int64_t int64_t;
typedef __uint8_t u_int8_t;
typedef __uint16_t u_int16_t;
typedef __uint32_t u_int32_t;
typedef __uint64_t u_int64_t;
#define __BIT_TYPES_DEFINED__ 1

#ifdef __USE_XOPEN
typedef unsigned useconds_t;
#endif
#ifdef _LARGEFILE64_SOURCE
typedef __int64_t off64_t;
typedef __uint64_t ino64_t;
#endif

#ifdef __USE_MISC
#include <endian.h>
#include <sys/select.h>

typedef unsigned char u_char;
typedef unsigned short u_short, ushort;
typedef unsigned u_int, uint;
typedef unsigned long u_long, ulong;
typedef __int64_t quad_t, loff_t;
typedef __uint64_t u_quad_t;
typedef int daddr_t;
typedef char *caddr_t;
#endif

#endif
