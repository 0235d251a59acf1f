// What a process can learn about itself and its machine.
#include "text.h"

enum { CLOCK_TICKS = 2, PAGE_SIZE = 30, CONFIGURED_PROCESSORS = 83, ONLINE_PROCESSORS = 84 };

#define UNKNOWN() __cpds_guess("cpds does not know this setting of the system")

// Any number from 1, and the same each time.
static int settle(int *setting, int most) {
  int old = LOAD(setting);
  if (old != 0) return old;
  int chosen = __VERIFIER_nondet_int();
  __VERIFIER_assume(IS_BETWEEN(chosen, 1, most));
  __cpds_update(setting, old, old == 0, chosen);
  return old ? old : chosen;
}

static int process, processors, terminals[3];

int getpid(void) { return settle(&process, 1 << 22); }
int getppid(void) { return UNKNOWN() >> 42; }
int gettid(void) { return (UNKNOWN() >> 42) + 1; }
unsigned getuid(void) { return UNKNOWN(); }
unsigned geteuid(void) { return UNKNOWN(); }
unsigned getgid(void) { return UNKNOWN(); }
unsigned getegid(void) { return UNKNOWN(); }

int isatty(int descriptor) {
  return IS_BETWEEN(descriptor, 0, 2) ? settle(&terminals[descriptor], 2) - 1 : UNKNOWN() & 1;
}

int getpagesize(void) { return 4096; }
int get_nprocs(void) { return settle(&processors, 8192); }
int get_nprocs_conf(void) { return get_nprocs(); }

long sysconf(int name) {
  if (name == CLOCK_TICKS) return 100;
  if (name == PAGE_SIZE) return getpagesize();
  if (name == CONFIGURED_PROCESSORS || name == ONLINE_PROCESSORS) return get_nprocs();
  return (long)((unsigned long)UNKNOWN() >> 1) - 1;
}

// A struct rusage is 18 longs.
int getrusage(int who, long *usage) {
  if (!IS_BETWEEN(who, -1, 1)) return FAIL(EINVAL);
  for (int i = 0; i < 18; i++) usage[i] = (unsigned long)UNKNOWN() >> 1;
  return 0;
}

char *setlocale(int category, const char *name) {
  if (name && strcmp(name, "C") != 0 && strcmp(name, "POSIX") != 0) __cpds_cutoff("cpds models only the locale \"C\"");
  return "C";
}
