#ifndef _SYS_CDEFS_H
#define _SYS_CDEFS_H 1

#include <features.h>

#define __BEGIN_DECLS
#define __END_DECLS
#define __THROW
#define __THROWNL
#define __LEAF
#define __wur
#define __NTH(declarator) declarator
#define __P(parameters) parameters
#define __CONCAT(left, right) left##right
#define __STRING(text) #text
#define __ptr_t void *
#define __flexarr []
#define __nonnull(positions)
#define __attribute_const__
#define __attribute_deprecated__
#define __attribute_malloc__
#define __attribute_maybe_unused__
#define __attribute_noinline__
#define __attribute_pure__
#define __attribute_used__
#define __attribute_warn_unused_result__
#define __always_inline __inline __attribute__((__always_inline__))
#define __glibc_likely(condition) __builtin_expect((condition), 1)
#define __glibc_unlikely(condition) __builtin_expect((condition), 0)

#endif
