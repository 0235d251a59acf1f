#ifndef _LIMITS_H
#define _LIMITS_H 1

#include <cpds/posix-limits.h>

#define CHAR_BIT 8
#define SCHAR_MIN (-128)
#define SCHAR_MAX 127
#define UCHAR_MAX 255
#ifdef __CHAR_UNSIGNED__
#define CHAR_MIN 0
#define CHAR_MAX UCHAR_MAX
#else
#define CHAR_MIN SCHAR_MIN
#define CHAR_MAX SCHAR_MAX
#endif
#define SHRT_MIN (-32768)
#define SHRT_MAX 32767
#define USHRT_MAX 65535
#define INT_MIN (-INT_MAX - 1)
#define INT_MAX 2147483647
#define UINT_MAX 4294967295U
#define LONG_MIN (-LONG_MAX - 1)
#define LONG_MAX __LONG_MAX__
#define ULONG_MAX (LONG_MAX * 2UL + 1)
#define LLONG_MIN (-LLONG_MAX - 1)
#define LLONG_MAX 9223372036854775807LL
#define ULLONG_MAX 18446744073709551615ULL

#define MB_LEN_MAX 16
#define EXPR_NEST_MAX 32
#define COLL_WEIGHTS_MAX 255
#define CHARCLASS_NAME_MAX 2048
#define LINE_MAX 2048
#define RE_DUP_MAX 32767

#define BC_BASE_MAX 99
#define BC_SCALE_MAX 99
#define BC_STRING_MAX 1000
#define BC_DIM_MAX 2048

#define _POSIX2_BC_BASE_MAX 99
#define _POSIX2_BC_DIM_MAX 2048
#define _POSIX2_BC_SCALE_MAX 99
#define _POSIX2_BC_STRING_MAX 1000
#define _POSIX2_CHARCLASS_NAME_MAX 14
#define _POSIX2_COLL_WEIGHTS_MAX 2
#define _POSIX2_EXPR_NEST_MAX 32
#define _POSIX2_LINE_MAX 2048
#define _POSIX2_RE_DUP_MAX 255

#ifdef __USE_GNU
#define LONG_LONG_MIN (-9223372036854775807LL - 1)
#define BOOL_MAX 1
#define BOOL_WIDTH 1
#define CHAR_WIDTH 8
#define SCHAR_WIDTH 8
#define UCHAR_WIDTH 8
#define SHRT_WIDTH 16
#define USHRT_WIDTH 16
#define INT_WIDTH 32
#define UINT_WIDTH 32
#define LLONG_WIDTH 64
#define ULLONG_WIDTH 64
#define NL_NMAX 0x7fffffff
#define LONG_LONG_MAX 0x7fffffffffffffffLL
#define ULONG_LONG_MAX 0xffffffffffffffffULL

#ifdef __LP64__
#define LONG_WIDTH 64
#define ULONG_WIDTH 64
#else
#define LONG_WIDTH 32
#define ULONG_WIDTH 32
#endif
#endif

#ifdef __USE_XOPEN
#define NZERO 20
#define WORD_BIT 32
#define IOV_MAX 1024
#define _XOPEN_IOV_MAX 16
#define _XOPEN_LIM_H 1

#define NL_LANGMAX 2048
#define NL_ARGMAX 0x1000
#define NL_MSGMAX 0x7fffffff
#define NL_SETMAX 0x7fffffff
#define NL_TEXTMAX 0x7fffffff

#ifdef __LP64__
#define LONG_BIT 64
#else
#define LONG_BIT 32
#endif
#endif

#endif
