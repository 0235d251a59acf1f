// What comes from outside the program. A comment names the kind of check that fails on its line, and no other fails.
#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
int __VERIFIER_nondet_int(void);

static void arguments(int which, int argc, char **argv) {
  assert(argc >= 1);
  assert(argc != 100); // assertions
  if (which == 0 && argc < 4) assert(!argv[argc]);
  if (which == 1 && argc < 4) assert(!argv[2] || argc > 2); // memory
  if (argc < 2) return;
  if (which == 2) assert(argv[1][0] != '-' || argv[1][1] != 'v'); // assertions
  if (which == 3) {
    int count = atoi(argv[1]);
    printf("%s\n", argv[1]);
    assert(atoi(argv[1]) == count);
    assert(atoi(argv[1]) != 7); // assertions
  }
  if (which == 4) {
    char *end;
    errno = 0;
    long count = strtol(argv[1], &end, 10);
    assert(end != argv[1] || count == 0);
    assert(errno == 0 || count == LONG_MAX || count == LONG_MIN);
    assert(errno == 0); // assertions
    assert(end == argv[1] || *end || count != -3); // assertions
  }
  if (which == 5) {
    int count = 0, read = sscanf(argv[1], "%d", &count);
    assert(read == 1 || count == 0);
    assert(read != 0); // assertions
    assert(count != 9); // assertions
  }
}

static void input(int which) {
  if (which == 0) {
    int c = getchar();
    assert(c >= EOF && c <= UCHAR_MAX && (c == EOF) == (feof(stdin) || ferror(stdin)));
    assert(c != EOF || getchar() == EOF);
    assert(c == EOF || (ungetc(c, stdin) == c && getchar() == c));
    assert(c != 200); // assertions
  } else if (which == 1) {
    int a = 0, b = 0, read = scanf("%d %2d", &a, &b);
    assert(read >= EOF && read <= 2 && b >= -9 && b <= 99 && (read == 2 || b == 0));
    assert(read != 1 || a != INT_MIN); // assertions
    assert(read != EOF); // assertions
  } else {
    FILE *file = fopen("data", "r");
    char bytes[2];
    assert(file); // assertions
    assert(fread(bytes, 1, 2, file) == 2 || feof(file) || ferror(file));
    assert(!feof(file)); // assertions
    fclose(file);
    fgetc(file); // memory
  }
}

static void report(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vfprintf(stderr, format, list);
  va_end(list);
}

static void machine(int which) {
  if (which == 2) {
    report("%ld %f %p\n", (long)clock(), clock() / 1e6, &which);
    assert(!"a run that only prints guesses is real"); // assertions
  } else if (which == 0) {
    int number = rand();
    assert(number >= 0);
    assert(number != RAND_MAX); // assertions
  } else if (which == 3) {
    unsigned seed = 1;
    while (rand_r(&seed) % 2) continue;
    assert(rand_r(&seed) % 2 == 0); // assertions
  } else if (which == 1) {
    struct timespec now;
    assert(clock_gettime(CLOCK_REALTIME, &now) == 0 && now.tv_sec >= 0 && now.tv_nsec < 1000000000);
    assert(now.tv_nsec + 1000 < 1000000000); // assertions
    assert(nanosleep(&now, NULL) == 0 && sleep(1) == 0);
  } else {
    assert(getenv("A") == getenv("A") && getpid() == getpid() && sysconf(_SC_NPROCESSORS_ONLN) >= 1);
    assert(getenv("A")); // assertions
    assert(atoi(getenv("A")) != 3); // assertions
  }
}

int main(int argc, char **argv) {
  int which = __VERIFIER_nondet_int();
  if (__VERIFIER_nondet_int()) arguments(which, argc, argv);
  else if (__VERIFIER_nondet_int()) input(which);
  else machine(which);
}
