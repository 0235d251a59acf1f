#ifndef _SYS_PARAM_H
#define _SYS_PARAM_H 1

#include <cpds/null.h>
#include <endian.h>
#include <limits.h>
#include <signal.h>
#include <sys/types.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define howmany(amount, unit) (((amount) + ((unit) - 1)) / (unit))
#define roundup(amount, unit) (howmany(amount, unit) * (unit))
#define powerof2(number) (((number) & ((number) - 1)) == 0)
#define setbit(bytes, bit) ((bytes)[(bit) / 8] |= 1 << (bit) % 8)
#define clrbit(bytes, bit) ((bytes)[(bit) / 8] &= ~(1 << (bit) % 8))
#define isset(bytes, bit) ((bytes)[(bit) / 8] & 1 << (bit) % 8)
#define isclr(bytes, bit) (!isset(bytes, bit))

#define NOGROUP (-1)
#define NBBY 8
#define MAXSYMLINKS 20
#define MAXHOSTNAMELEN 64
#define HZ 100
#define CANBSIZ 255
#define NOFILE 256
#define DEV_BSIZE 512
#define EXEC_PAGESIZE 0x1000
#define MAXPATHLEN 0x1000
#define NGROUPS 0x10000
#define NCARGS 0x20000

#ifdef __LP64__
#define NODEV 0xffffffffffffffffUL
#else
#define X86_FXSR_MAGIC 0
#define NODEV 0xffffffffffffffffULL
#endif

#ifdef __USE_GNU
#ifndef __LP64__
#include <cpds/ilp32-options.h>
#endif
#endif

#endif
