#ifndef _UNISTD_H
#define _UNISTD_H 1

#include <cpds/base.h>
#include <cpds/getopt.h>
#include <cpds/null.h>
#include <cpds/seek.h>
#include <cpds/system-options.h>

typedef __ssize_t ssize_t;
typedef __off_t off_t;
typedef __INTPTR_TYPE__ intptr_t;
typedef int pid_t;
typedef unsigned uid_t, gid_t, useconds_t, socklen_t;

unsigned sleep(unsigned);
int usleep(useconds_t);
unsigned alarm(unsigned);
int pause(void);
long sysconf(int);
long pathconf(const char *, int);
long fpathconf(int, int);
size_t confstr(int, char *, size_t);
int gethostname(char *, size_t);

void _exit(int) __CPDS_NORETURN;
pid_t fork(void);
int execl(const char *, const char *, ...);
int execle(const char *, const char *, ...);
int execlp(const char *, const char *, ...);
int execv(const char *, char *const[]);
int execve(const char *, char *const[], char *const[]);
int execvp(const char *, char *const[]);
pid_t getpid(void);
pid_t getppid(void);
pid_t getpgrp(void);
pid_t getpgid(pid_t);
pid_t getsid(pid_t);
pid_t setsid(void);
int setpgid(pid_t, pid_t);
uid_t getuid(void);
uid_t geteuid(void);
gid_t getgid(void);
gid_t getegid(void);
int setuid(uid_t);
int seteuid(uid_t);
int setgid(gid_t);
int setegid(gid_t);
char *getlogin(void);

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
ssize_t pread(int, void *, size_t, off_t);
ssize_t pwrite(int, const void *, size_t, off_t);
off_t lseek(int, off_t, int);
int close(int);
int pipe(int[2]);
int dup(int);
int dup2(int, int);
int fsync(int);
int fdatasync(int);
int truncate(const char *, off_t);
int ftruncate(int, off_t);
int isatty(int);
char *ttyname(int);
int access(const char *, int);
int chdir(const char *);
int fchdir(int);
char *getcwd(char *, size_t);
int chown(const char *, uid_t, gid_t);
int fchown(int, uid_t, gid_t);
int link(const char *, const char *);
int symlink(const char *, const char *);
ssize_t readlink(const char *, char *, size_t);
int unlink(const char *);
int unlinkat(int, const char *, int);
int rmdir(const char *);

#if defined __USE_MISC || defined __USE_XOPEN
int nice(int);
void sync(void);
int lockf(int, int, off_t);
#endif
#ifdef __USE_MISC
long syscall(long, ...);
int getpagesize(void);
int getdtablesize(void);
int getentropy(void *, size_t);
useconds_t ualarm(useconds_t, useconds_t);
pid_t vfork(void);
int daemon(int, int);
int brk(void *);
void *sbrk(intptr_t);
#endif
#ifdef __USE_GNU
extern char **environ;

pid_t gettid(void);
int pipe2(int[2], int);
int dup3(int, int, int);

#define TEMP_FAILURE_RETRY(call) \
  ({ \
    long __outcome; \
    while ((__outcome = (long)(call)) == -1 && errno == EINTR) {} \
    __outcome; \
  })
#endif

#define F_OK 0
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define X_OK 1
#define STDERR_FILENO 2
#define W_OK 2
#define R_OK 4

#if defined __USE_MISC || defined __USE_XOPEN
#define F_ULOCK 0
#define F_LOCK 1
#define F_TLOCK 2
#define F_TEST 3
#endif

#ifdef __USE_GNU
#define CLOSE_RANGE_UNSHARE 2U
#define CLOSE_RANGE_CLOEXEC 4U
#endif

#ifdef __USE_MISC
#define L_SET 0
#define L_INCR 1
#define L_XTND 2
#endif

#endif
