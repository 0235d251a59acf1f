// Calls whose results are fixed. The assertions hold with the system's library too.
#define _GNU_SOURCE
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define SAME(a, b) assert(strcmp(a, b) == 0)

static void bytes(void) {
  char b[12] = "abcdef";
  assert(memmove(b + 1, b, 5) == b + 1 && memcmp(b, "aabcde", 7) == 0);
  assert(memset(b, 'x', 2) == b && memcpy(b + 2, b, 2) == b + 2 && mempcpy(b, "y", 1) == b + 1);
  SAME(b, "yxxxde");
  assert(memcmp("a\x80", "a\x01", 2) > 0 && memcmp("a", "b", 0) == 0);
  assert(memchr(b, 'x', 6) == b + 1 && memrchr(b, 'x', 6) == b + 3 && !memchr(b, 'e', 5));
  assert(memmem(b, 6, "xd", 2) == b + 3 && !memmem(b, 4, "xd", 2));
  assert(memccpy(b, "1:2", ':', 3) == b + 2 && !memccpy(b, "12", ':', 2));
}

static void strings(void) {
  char b[12];
  assert(strlen("") == 0 && strnlen("abc", 2) == 2 && stpcpy(b, "ab") == b + 2);
  SAME(strncat(strcat(b, "cd"), "efg", 2), "abcdef");
  assert(strncpy(b, "x", 3) == b && memcmp(b, "x\0\0def", 7) == 0);
  assert(strcmp("a", "ab") < 0 && strcmp("\xe9", "z") > 0 && strncmp("abc", "abd", 2) == 0);
  assert(strcasecmp("aB[", "Ab[") == 0 && strcasecmp("[", "{") < 0 && strncasecmp("aX", "Ay", 2) < 0);
  const char *s = "one two";
  assert(strchr(s, 'o') == s && strrchr(s, 'o') == s + 6 && strchr(s, 0) == s + 7 && !strchr(s, 'z'));
  assert(strstr(s, "tw") == s + 4 && strstr(s, "") == s && !strstr(s, "twos") && strcasestr(s, "E T") == s + 2);
  assert(strspn(s, "neo") == 3 && strcspn(s, "wt") == 4 && strpbrk(s, "e ") == s + 2 && !strpbrk(s, "x"));
  strcpy(b, ",a,,b");
  SAME(strtok(b, ","), "a");
  SAME(strtok(NULL, ","), "b");
  assert(!strtok(NULL, ",") && !strtok(NULL, ","));
  char *rest = strcpy(b, "a,,b");
  SAME(strsep(&rest, ","), "a");
  SAME(strsep(&rest, ","), "");
  SAME(strsep(&rest, ","), "b");
  assert(!rest);
}

static void characters(void) {
  assert(isalpha('z') && !isalpha('[') && isdigit('9') && !isdigit(EOF) && isspace('\v') && !isspace(0));
  assert((isalpha)('Z') && !(isalpha)('`') && (isxdigit)('F') && !(isxdigit)('g') && (ispunct)('_') && !(ispunct)(' '));
  assert(isxdigit('f') && ispunct('~') && iscntrl(127) && isblank('\t') && isprint(' ') && !isgraph(' ') && !isalnum(200));
  assert(tolower('A') == 'a' && toupper('z') == 'Z' && toupper('{') == '{' && tolower(EOF) == EOF);
}

static void numbers(void) {
  const char *s = " -0x1fg";
  char *end;
  assert(strtol(s, &end, 0) == -31 && end == s + 6 && strtol(s, &end, 10) == 0 && end == s + 3);
  assert(strtol(s + 6, &end, 10) == 0 && end == s + 6 && strtol(s = "0xg", &end, 16) == 0 && end == s + 1);
  assert(atoi("+12a") == 12 && atol("") == 0 && atoll("-9000000000") == -9000000000 && strtol("017", 0, 0) == 15);
  errno = 0;
  assert(strtoll("-9223372036854775808", 0, 10) == LLONG_MIN && strtoul("-1", 0, 10) == ULONG_MAX && errno == 0);
  assert(strtol("9223372036854775808", 0, 10) == LONG_MAX && errno == ERANGE);
  assert(strtod(s = "-1.25e2x", &end) == -125 && end == s + 7 && strtod(s = "1e+", &end) == 1 && end == s + 1);
  assert(atof("0.1") == 0.1 && strtof("0.1", 0) == 0.1f && strtod(s = "-.", &end) == 0 && end == s && atof("INF") > 1e308);
  assert(abs(-3) == 3 && div(-7, 2).quot == -3 && lldiv(-7, 2).rem == -1);
}

static void mathematics(void) {
  double whole;
  int exponent;
  assert(sqrt(2.25) == 1.5 && floor(-0.5) == -1 && ceil(0.5) == 1 && fmod(-7, 2) == -1 && fabsf(-2) == 2);
  assert(round(2.5) == 3 && round(0.49999999999999994) == 0 && rint(2.5) == 2 && lround(-2.5) == -3);
  assert(pow(-3, 3) == -27 && pow(2, 40) == 0x1p40 && fmax(NAN, 1) == 1 && fmin(2, 1) == 1 && copysign(1, -0.0) == -1);
  assert(modf(-1.25, &whole) == -0.25 && whole == -1 && frexp(12, &exponent) == 0.75 && ldexp(0.75, exponent) == 12);
  assert(isnan(sqrt(-1)) && errno == EDOM);
}

static int byTens(const void *a, const void *b) { return *(const int *)a / 10 - *(const int *)b / 10; }

static void sorting(void) {
  int all[] = {30, 10, 50, 20, 40, 0}, key = 45;
  qsort(all, 6, sizeof *all, byTens);
  for (int i = 0; i < 6; i++) assert(all[i] == 10 * i);
  assert(bsearch(&key, all, 6, sizeof *all, byTens) == all + 4 && !bsearch(&key, all, 4, sizeof *all, byTens));
}

static void heap(void) {
  int *block = calloc(2, sizeof *block);
  block[0] = 7;
  block = realloc(block, 100);
  assert(block[0] == 7 && block[1] == 0);
  free(block);
  volatile size_t huge = SIZE_MAX;
  assert(!calloc(huge, 2) && errno == ENOMEM);
  void *aligned;
  assert(posix_memalign(&aligned, 3, 8) == EINVAL && posix_memalign(&aligned, 64, 8) == 0 && (uintptr_t)aligned % 64 == 0);
  free(aligned);
  char *copy = strndup("abc", 2);
  SAME(copy, "ab");
  free(copy);
}

static void printing(void) {
  char b[32], *text;
  short count;
  assert(snprintf(b, 4, "%d%hn", -12345, &count) == 6 && count == 6 && snprintf(NULL, 0, "%5s", "a") == 5);
  SAME(b, "-12");
  assert(sprintf(b, "%-3c|%3.1s|%%|%*d|%.*s", 'a', "xy", -3, 1, -1, "ab") == 16);
  SAME(b, "a  |  x|%|1  |ab");
  assert(asprintf(&text, "%zu%s", sizeof(char), "z") == 2);
  SAME(text, "1z");
  free(text);
  assert(printf("%lld %#x\n", LLONG_MIN, 255) == 26 && fputc(0x10a, stdout) == 10 && fwrite("abcd", 2, 2, stdout) == 2);
}

static void scanning(void) {
  int a = 0, b = 0, n = 0;
  unsigned char small;
  char word[8], rest[8], c;
  double x;
  assert(sscanf(" 12,0x1f ab", "%d,%i%n %c", &a, &b, &n, &c) == 3 && a == 12 && b == 31 && n == 8 && c == 'a');
  assert(sscanf("12345", "%2d%*1d%hhu", &a, &small) == 2 && a == 12 && small == 45);
  assert(sscanf("key]=v w", "%[]a-z]=%[^\n]", word, rest) == 2);
  SAME(word, "key]");
  SAME(rest, "v w");
  assert(sscanf("abcd 1.5 %", "%3s%*s%lf%%", word, &x) == 2 && x == 1.5);
  SAME(word, "abc");
  assert(sscanf(" ", "%d", &a) == EOF && sscanf("x", "%d", &a) == 0 && sscanf("1", "%d%d", &a, &b) == 1);
}

static void options(void) {
  char *words[] = {"run", "-ab1", "-x", "-b", "2", "--", "-a", NULL};
  assert(getopt(7, words, ":ab:") == 'a' && optind == 1 && getopt(7, words, ":ab:") == 'b' && optarg == words[1] + 3);
  assert(getopt(7, words, ":ab:") == '?' && optopt == 'x' && getopt(7, words, ":ab:") == 'b' && optarg == words[4]);
  assert(getopt(7, words, ":ab:") == -1 && optind == 6);
  optind = 3;
  assert(getopt(4, words, ":ab:") == ':' && optopt == 'b');
}

static void ignore(int number) {}

static void signals(void) {
  sigset_t set;
  assert(sigemptyset(&set) == 0 && sigaddset(&set, SIGINT) == 0 && sigismember(&set, SIGINT) && !sigismember(&set, SIGHUP));
  struct sigaction action = {.sa_handler = ignore, .sa_flags = SA_NODEFER}, old;
  assert(sigaction(SIGUSR1, &action, NULL) == 0 && sigaction(SIGUSR1, NULL, &old) == 0 && old.sa_flags & SA_NODEFER);
  assert(signal(SIGUSR1, SIG_DFL) == ignore && signal(SIGKILL, ignore) == SIG_ERR);
}

static int stage;
static void first(void) { assert(stage++ == 0); }
static void second(void) {
  assert(stage == 1);
  _Exit(0);
}

int main(void) {
  bytes(), strings(), characters(), numbers(), mathematics(), sorting(), heap(), printing(), scanning(), signals();
  options();
  atexit(abort);
  atexit(second);
  atexit(first);
}
