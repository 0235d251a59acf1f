#ifndef _SYS_TIME_H
#define _SYS_TIME_H 1

#include <sys/select.h>

struct timezone {
  int tz_minuteswest, tz_dsttime;
};

struct itimerval {
  struct timeval it_interval, it_value;
};

int gettimeofday(struct timeval *, void *);
int settimeofday(const struct timeval *, const struct timezone *);
int getitimer(int, struct itimerval *);
int setitimer(int, const struct itimerval *, struct itimerval *);
int utimes(const char *, const struct timeval[2]);

#ifdef __USE_MISC
#define timerisset(time) ((time)->tv_sec != 0 || (time)->tv_usec != 0)
#define timerclear(time) ((time)->tv_usec = 0, (time)->tv_sec = 0)
#define timercmp(a, b, is) ((a)->tv_sec != (b)->tv_sec ? (a)->tv_sec is (b)->tv_sec : (a)->tv_usec is (b)->tv_usec)
#define __TIMER_COMBINE(a, b, result, sign, carries) \
  do { \
    long __micros = (a)->tv_usec sign (b)->tv_usec, __carry = __micros carries; \
    (result)->tv_sec = (a)->tv_sec sign (b)->tv_sec sign __carry; \
    (result)->tv_usec = __micros - (sign __carry) * 1000000; \
  } while (0)
#define timeradd(a, b, result) __TIMER_COMBINE(a, b, result, +, >= 1000000)
#define timersub(a, b, result) __TIMER_COMBINE(a, b, result, -, < 0)
#endif

#ifdef __USE_GNU
#define TIMEVAL_TO_TIMESPEC(from, to) { (to)->tv_nsec = 1000 * (from)->tv_usec, (to)->tv_sec = (from)->tv_sec; }
#define TIMESPEC_TO_TIMEVAL(to, from) { (to)->tv_usec = (from)->tv_nsec / 1000, (to)->tv_sec = (from)->tv_sec; }
#endif

#define ITIMER_REAL 0
#define ITIMER_VIRTUAL 1
#define ITIMER_PROF 2

#endif
