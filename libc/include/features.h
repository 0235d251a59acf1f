// Which names the other headers declare. Like the rest of them, it follows glibc 2.36.
#ifndef _FEATURES_H
#define _FEATURES_H 1

#ifdef _GNU_SOURCE
#undef _XOPEN_SOURCE
#undef _POSIX_C_SOURCE
#undef _LARGEFILE64_SOURCE
#define _XOPEN_SOURCE 700
#define _XOPEN_SOURCE_EXTENDED 1
#define _LARGEFILE64_SOURCE 1
#define _ISOC99_SOURCE 1
#define _ISOC11_SOURCE 1
#define __USE_GNU 1
#endif

#if defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE || defined _SVID_SOURCE || \
    !(defined __STRICT_ANSI__ || defined _ISOC99_SOURCE || defined _ISOC11_SOURCE || defined _POSIX_SOURCE || \
      defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE)
#undef _DEFAULT_SOURCE
#undef _POSIX_C_SOURCE
#define _DEFAULT_SOURCE 1
#define _POSIX_C_SOURCE 200809L
#define __USE_MISC 1
#endif

#ifndef _POSIX_C_SOURCE
#if _XOPEN_SOURCE + 0 == 500
#define _POSIX_C_SOURCE 199506L
#elif _XOPEN_SOURCE + 0 == 600
#define _POSIX_C_SOURCE 200112L
#else
#define _POSIX_C_SOURCE 200809L
#endif
#endif
#undef _POSIX_SOURCE
#define _POSIX_SOURCE 1
#define __USE_POSIX 1
#define __USE_POSIX2 1
#define __USE_POSIX199309 1
#define __USE_POSIX199506 1
#define __USE_ISOC99 1
#define __USE_ISOC11 1
#if _POSIX_C_SOURCE + 0 >= 200112L
#define __USE_XOPEN2K 1
#endif
#if _POSIX_C_SOURCE + 0 >= 200809L
#define __USE_XOPEN2K8 1
#define _ATFILE_SOURCE 1
#endif
#ifdef _XOPEN_SOURCE
#define __USE_XOPEN 1
#if _XOPEN_SOURCE + 0 >= 500
#define __USE_UNIX98 1
#define _LARGEFILE_SOURCE 1
#endif
#endif

#if _TIME_BITS + 0 == 64 && !defined __LP64__
#error "cpds has a 64-bit time_t only with --data-model lp64"
#endif

#define __GNU_LIBRARY__ 6
#define __GLIBC__ 2
#define __GLIBC_MINOR__ 36
#define __GLIBC_PREREQ(major, minor) ((major) < 2 || ((major) == 2 && (minor) <= __GLIBC_MINOR__))
#define __GNUC_PREREQ(major, minor) ((major) < __GNUC__ || ((major) == __GNUC__ && (minor) <= __GNUC_MINOR__))
#ifdef __LP64__
#define __WORDSIZE 64
#else
#define __WORDSIZE 32
#endif
#define __TIMESIZE __WORDSIZE

#include <sys/cdefs.h>

#endif
