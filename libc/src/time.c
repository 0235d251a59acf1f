// Clocks and sleep. The time of day can be set, so each reading is any time. A clock that never goes back gives
// guesses, since to remember its readings would keep states from repeating. Sleep orders nothing, and no signal
// interrupts it.
#include "text.h"

enum { REALTIME = 0, REALTIME_COARSE = 5, LAST_CLOCK = 11, TIME_UTC = 1 };

#define STEADY() __cpds_guess("cpds does not know how much time passes")
#define DATE() __cpds_guess("cpds does not know the local date")

static long below(unsigned long limit) {
  long number = __VERIFIER_nondet_long();
  __VERIFIER_assume((unsigned long)number < limit);
  return number;
}

// Linux counts nanoseconds in 63 bits.
static long secondsOfDay(void) { return below(sizeof(long) == 4 ? 0x80000000 : (unsigned long)9223372036); }

long time(long *copy) {
  long now = secondsOfDay();
  if (copy) *copy = now;
  return now;
}

int clock_gettime(unsigned clock, struct timespec *now) {
  if (clock > LAST_CLOCK) return FAIL(EINVAL);
  now->tv_sec = clock == REALTIME || clock == REALTIME_COARSE ? secondsOfDay() : (long)(STEADY() >> 33);
  now->tv_nsec = below(1000000000);
  return 0;
}

int clock_getres(unsigned clock, struct timespec *resolution) {
  if (clock > LAST_CLOCK) return FAIL(EINVAL);
  if (resolution) *resolution = (struct timespec){0, STEADY() % 10000000 + 1};
  return 0;
}

int timespec_get(struct timespec *now, int base) {
  if (base != TIME_UTC) return 0;
  clock_gettime(REALTIME, now);
  return base;
}

int gettimeofday(long *now, int *zone) {
  if (now) {
    now[0] = secondsOfDay();
    now[1] = below(1000000);
  }
  if (zone) {
    zone[0] = DATE();
    zone[1] = DATE();
  }
  return 0;
}

long clock(void) { return (unsigned long)STEADY() >> 1; }

double difftime(long end, long start) { return (long long)end - start; }

unsigned sleep(unsigned seconds) { return CANCEL_POINT(), 0; }
int usleep(unsigned microseconds) { return CANCEL_POINT(), 0; }

int clock_nanosleep(unsigned clock, int flags, const struct timespec *time, struct timespec *left) {
  CANCEL_POINT();
  return (clock <= LAST_CLOCK) & IS_VALID_TIME(time) & (time->tv_sec >= 0) ? 0 : EINVAL;
}

int nanosleep(const struct timespec *duration, struct timespec *left) {
  return clock_nanosleep(REALTIME, 0, duration, left) ? FAIL(EINVAL) : 0;
}

struct tm {
  int second, minute, hour, day, month, year, weekday, dayOfYear, isSummer;
  long offset;
  const char *zone;
};

struct tm *localtime_r(const long *time, struct tm *date) {
  __cpds_read_bytes(time, sizeof *time);
  *date = (struct tm){DATE() % 61, DATE() % 60, DATE() % 24,  DATE() % 31 + 1, DATE() % 12,         DATE(),
                      DATE() % 7,  DATE() % 366, DATE() % 2, DATE(),          (char *)(size_t)DATE()};
  return date;
}

struct tm *gmtime_r(const long *time, struct tm *date) { return localtime_r(time, date); }

// Threads that share them race, as they really do.
static struct tm localtime_result;
static char asctime_result;

struct tm *localtime(const long *time) { return localtime_r(time, &localtime_result); }
struct tm *gmtime(const long *time) { return localtime_r(time, &localtime_result); }

char *asctime(const struct tm *date) {
  asctime_result = 0;
  __cpds_read_bytes(date, 7 * sizeof(int));
  return __cpds_unknown_text();
}

char *ctime(const long *time) { return asctime(localtime(time)); }

size_t strftime(char *buffer, size_t size, const char *format, const struct tm *date) {
  __cpds_print_string(format, -1);
  __cpds_read_bytes(date, 9 * sizeof(int));
  if (size == 0) return 0;
  for (size_t i = 0; i < size - 1; i++) buffer[i] = DATE();
  buffer[size - 1] = 0;
  return (size_t)DATE() % size;
}

void tzset(void) {}
