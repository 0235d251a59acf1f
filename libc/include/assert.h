// No guard: each inclusion looks at NDEBUG anew.
#include <features.h>

#define _ASSERT_H 1
#define static_assert _Static_assert

void __assert_fail(const char *, const char *, unsigned, const char *) __attribute__((__noreturn__));

#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition) ((condition) ? (void)0 : __assert_fail(#condition, __FILE__, __LINE__, __func__))
#endif

#ifdef __USE_GNU
#undef assert_perror
#define assert_perror(error) assert(!(error))
#endif
