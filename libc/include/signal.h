#ifndef _SIGNAL_H
#define _SIGNAL_H 1

#include <cpds/base.h>
#include <cpds/sigset.h>
#include <cpds/thread-types.h>
#include <cpds/timespec.h>

typedef int sig_atomic_t, pid_t;
typedef unsigned uid_t;
typedef void (*__sighandler_t)(int);

union sigval {
  int sival_int;
  void *sival_ptr;
};

typedef struct {
  int si_signo, si_errno, si_code;
  union {
    int __padding[sizeof(long) == 8 ? 28 : 29];
    struct {
      pid_t si_pid;
      uid_t si_uid;
      union {
        union sigval si_value;
        int si_int;
        void *si_ptr;
        struct { int si_status; long si_utime, si_stime; };
      };
    };
    struct { int si_timerid, si_overrun; };
    struct { long si_band; int si_fd; };
    void *si_addr;
  };
} siginfo_t;

struct sigaction {
  union {
    __sighandler_t sa_handler;
    void (*sa_sigaction)(int, siginfo_t *, void *);
  };
  sigset_t sa_mask;
  int sa_flags;
  void (*sa_restorer)(void);
};

typedef struct sigevent {
  union sigval sigev_value;
  int sigev_signo, sigev_notify;
  union {
    int __padding[sizeof(long) == 8 ? 12 : 13];
    struct {
      void (*sigev_notify_function)(union sigval);
      pthread_attr_t *sigev_notify_attributes;
    };
  };
} sigevent_t;

typedef struct {
  void *ss_sp;
  int ss_flags;
  size_t ss_size;
} stack_t;

// So that `#ifdef` sees these fields, as it does in glibc.
#define sa_handler sa_handler
#define sa_sigaction sa_sigaction
#define sigev_notify_attributes sigev_notify_attributes
#define sigev_notify_function sigev_notify_function
#define si_addr si_addr
#define si_band si_band
#define si_fd si_fd
#define si_int si_int
#define si_overrun si_overrun
#define si_pid si_pid
#define si_ptr si_ptr
#define si_status si_status
#define si_stime si_stime
#define si_timerid si_timerid
#define si_uid si_uid
#define si_utime si_utime
#define si_value si_value

#define SIG_ERR ((__sighandler_t)-1)
#define SIG_DFL ((__sighandler_t)0)
#define SIG_IGN ((__sighandler_t)1)
#define SIGRTMIN 34
#define SIGRTMAX 64
#define MINSIGSTKSZ 2048
#define SIGSTKSZ 8192

__sighandler_t signal(int, __sighandler_t);
int raise(int);
int kill(pid_t, int);
int killpg(pid_t, int);
int sigqueue(pid_t, int, union sigval);
int sigaction(int, const struct sigaction *, struct sigaction *);
int sigaltstack(const stack_t *, stack_t *);
int sigemptyset(sigset_t *);
int sigfillset(sigset_t *);
int sigaddset(sigset_t *, int);
int sigdelset(sigset_t *, int);
int sigismember(const sigset_t *, int);
int sigprocmask(int, const sigset_t *, sigset_t *);
int sigpending(sigset_t *);
int sigsuspend(const sigset_t *);
int sigwait(const sigset_t *, int *);
int sigwaitinfo(const sigset_t *, siginfo_t *);
int sigtimedwait(const sigset_t *, siginfo_t *, const struct timespec *);
void psignal(int, const char *);
int pthread_kill(pthread_t, int);
int pthread_sigmask(int, const sigset_t *, sigset_t *);

#ifdef __USE_MISC
typedef __sighandler_t sig_t;
#define sigmask(number) ((int)(1U << ((number) - 1)))
#endif
#ifdef __USE_XOPEN
#define SIG_HOLD ((__sighandler_t)2)
#endif
#ifdef __USE_GNU
#include <unistd.h>

typedef __sighandler_t sighandler_t;

int pthread_sigqueue(pthread_t, int, union sigval);
#endif

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGIOT 6
#define SIGBUS 7
#define SIGFPE 8
#define SIGKILL 9
#define SIGUSR1 10
#define SIGSEGV 11
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGSTKFLT 16
#define SIGCHLD 17
#define SIGCLD 17
#define SIGCONT 18
#define SIGSTOP 19
#define SIGTSTP 20
#define SIGTTIN 21
#define SIGTTOU 22
#define SIGURG 23
#define SIGXCPU 24
#define SIGXFSZ 25
#define SIGVTALRM 26
#define SIGPROF 27
#define SIGWINCH 28
#define SIGIO 29
#define SIGPOLL 29
#define SIGPWR 30
#define SIGSYS 31
#define _NSIG 65

#define BUS_ADRALN 1
#define BUS_ADRERR 2
#define BUS_OBJERR 3
#define BUS_MCEERR_AR 4
#define BUS_MCEERR_AO 5

#define CLD_EXITED 1
#define CLD_KILLED 2
#define CLD_DUMPED 3
#define CLD_TRAPPED 4
#define CLD_STOPPED 5
#define CLD_CONTINUED 6

#define FPE_INTDIV 1
#define FPE_INTOVF 2
#define FPE_FLTDIV 3
#define FPE_FLTOVF 4
#define FPE_FLTUND 5
#define FPE_FLTRES 6
#define FPE_FLTINV 7
#define FPE_FLTSUB 8
#define FPE_FLTUNK 14
#define FPE_CONDTRAP 15

#define ILL_ILLOPC 1
#define ILL_ILLOPN 2
#define ILL_ILLADR 3
#define ILL_ILLTRP 4
#define ILL_PRVOPC 5
#define ILL_PRVREG 6
#define ILL_COPROC 7
#define ILL_BADSTK 8
#define ILL_BADIADDR 9

#define POLL_IN 1
#define POLL_OUT 2
#define POLL_MSG 3
#define POLL_ERR 4
#define POLL_PRI 5
#define POLL_HUP 6

#define SA_NOCLDSTOP 1
#define SA_NOCLDWAIT 2
#define SA_SIGINFO 4
#define SA_RESTART 0x10000000
#define SA_NODEFER 0x40000000
#define SA_RESETHAND 0x80000000U

#define SEGV_MAPERR 1
#define SEGV_ACCERR 2
#define SEGV_BNDERR 3
#define SEGV_PKUERR 4
#define SEGV_ACCADI 5
#define SEGV_ADIDERR 6
#define SEGV_ADIPERR 7
#define SEGV_MTEAERR 8
#define SEGV_MTESERR 9

#define SIGEV_SIGNAL 0
#define SIGEV_NONE 1
#define SIGEV_THREAD 2
#define SIGEV_THREAD_ID 4

#define SIG_BLOCK 0
#define SIG_UNBLOCK 1
#define SIG_SETMASK 2

#define SI_ASYNCNL (-60)
#define SI_DETHREAD (-7)
#define SI_TKILL (-6)
#define SI_SIGIO (-5)
#define SI_ASYNCIO (-4)
#define SI_MESGQ (-3)
#define SI_TIMER (-2)
#define SI_QUEUE (-1)
#define SI_USER 0
#define SI_KERNEL 128

#ifndef __LP64__
#define X86_FXSR_MAGIC 0
#endif

#if defined __USE_MISC || defined __USE_XOPEN
#define SS_ONSTACK 1
#define SS_DISABLE 2
#define SA_ONSTACK 0x8000000
#endif

#ifdef __USE_GNU
#ifndef __LP64__
#include <cpds/ilp32-options.h>
#endif
#endif

#ifdef __USE_MISC
#define NSIG 65

#define SA_STACK 0x8000000
#define SA_INTERRUPT 0x20000000
#define SA_NOMASK 0x40000000
#define SA_ONESHOT 0x80000000U
#endif

#ifdef __USE_XOPEN
#define TRAP_BRKPT 1
#define TRAP_TRACE 2
#define TRAP_BRANCH 3
#define TRAP_HWBKPT 4
#define TRAP_UNK 5
#endif

#endif
