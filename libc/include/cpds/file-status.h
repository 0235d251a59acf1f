#ifndef __CPDS_FILE_STATUS_H
#define __CPDS_FILE_STATUS_H 1

#include <cpds/base.h>
#include <cpds/timespec.h>

typedef __off_t off_t;
typedef unsigned mode_t;

struct stat {
  __uint64_t st_dev;
#ifdef __LP64__
  unsigned long st_ino, st_nlink;
  unsigned st_mode, st_uid, st_gid, __gap;
  __uint64_t st_rdev;
#else
  unsigned __gap;
#if _FILE_OFFSET_BITS + 0 == 64
  unsigned long __short_ino;
#else
  unsigned long st_ino;
#endif
  unsigned st_mode, st_nlink, st_uid, st_gid;
  __uint64_t st_rdev;
  unsigned __second_gap;
#endif
  off_t st_size;
  long st_blksize;
  off_t st_blocks;
  struct timespec st_atim, st_mtim, st_ctim;
#if !defined __LP64__ && _FILE_OFFSET_BITS + 0 == 64
  __uint64_t st_ino;
#else
  long __reserved[sizeof(long) == 8 ? 3 : 2];
#endif
};

#define st_atime st_atim.tv_sec
#define st_mtime st_mtim.tv_sec
#define st_ctime st_ctim.tv_sec

#define S_IFMT 0170000
#define S_IFIFO 010000
#define S_IFCHR 020000
#define S_IFDIR 040000
#define S_IFBLK 060000
#define S_IFREG 0100000
#define S_IFLNK 0120000
#define S_IFSOCK 0140000
#define S_ISUID 04000
#define S_ISGID 02000
#define S_ISVTX 01000
#define S_IRUSR 0400
#define S_IWUSR 0200
#define S_IXUSR 0100
#define S_IRWXU 0700
#define S_IRGRP 040
#define S_IWGRP 020
#define S_IXGRP 010
#define S_IRWXG 070
#define S_IROTH 04
#define S_IWOTH 02
#define S_IXOTH 01
#define S_IRWXO 07
#define UTIME_NOW 0x3fffffffL
#define UTIME_OMIT 0x3ffffffeL

#endif
