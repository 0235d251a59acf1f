#ifndef _SYS_SELECT_H
#define _SYS_SELECT_H 1

#include <cpds/base.h>
#include <cpds/sigset.h>
#include <cpds/timespec.h>
#include <cpds/timeval.h>

#define FD_SETSIZE 1024
#define __NFDBITS (8 * (int)sizeof(long))
#ifdef __USE_MISC
#define NFDBITS __NFDBITS
typedef long fd_mask;
#endif

typedef struct {
  long fds_bits[FD_SETSIZE / __NFDBITS];
} fd_set;

#define __FD_WORD(fd, set) ((set)->fds_bits[(fd) / __NFDBITS])
#define __FD_BIT(fd) ((long)(1UL << (fd) % __NFDBITS))
#define FD_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(fd_set)))
#define FD_SET(fd, set) ((void)(__FD_WORD(fd, set) |= __FD_BIT(fd)))
#define FD_CLR(fd, set) ((void)(__FD_WORD(fd, set) &= ~__FD_BIT(fd)))
#define FD_ISSET(fd, set) ((__FD_WORD(fd, set) & __FD_BIT(fd)) != 0)

int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);
int pselect(int, fd_set *, fd_set *, fd_set *, const struct timespec *, const sigset_t *);

#endif
