#ifndef _SYS_STAT_H
#define _SYS_STAT_H 1

#include <cpds/file-status.h>

typedef __uint64_t dev_t;
typedef __file_count_t ino_t;
typedef __SIZE_TYPE__ nlink_t;
typedef unsigned uid_t, gid_t;

#define S_ISDIR(mode) (((mode) & S_IFMT) == S_IFDIR)
#define S_ISCHR(mode) (((mode) & S_IFMT) == S_IFCHR)
#define S_ISBLK(mode) (((mode) & S_IFMT) == S_IFBLK)
#define S_ISREG(mode) (((mode) & S_IFMT) == S_IFREG)
#define S_ISFIFO(mode) (((mode) & S_IFMT) == S_IFIFO)
#define S_ISLNK(mode) (((mode) & S_IFMT) == S_IFLNK)
#define S_ISSOCK(mode) (((mode) & S_IFMT) == S_IFSOCK)
#define S_TYPEISMQ(status) 0
#define S_TYPEISSEM(status) 0
#define S_TYPEISSHM(status) 0

int stat(const char *, struct stat *);
int lstat(const char *, struct stat *);
int fstat(int, struct stat *);
int fstatat(int, const char *, struct stat *, int);
int chmod(const char *, mode_t);
int fchmod(int, mode_t);
mode_t umask(mode_t);
int mkdir(const char *, mode_t);
int mkdirat(int, const char *, mode_t);
int mkfifo(const char *, mode_t);
int futimens(int, const struct timespec[2]);
int utimensat(int, const char *, const struct timespec[2], int);

#ifdef __USE_MISC
#define DEFFILEMODE 438
#define ACCESSPERMS 511
#define ALLPERMS 4095

#define S_IEXEC 64
#define S_IWRITE 128
#define S_IREAD 256
#define S_BLKSIZE 512
#endif

#endif
