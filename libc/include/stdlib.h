#ifndef _STDLIB_H
#define _STDLIB_H 1

#include <cpds/base.h>
#include <cpds/null.h>
#include <cpds/wait-status.h>

typedef __WCHAR_TYPE__ wchar_t;
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
typedef int (*__compar_fn_t)(const void *, const void *);

size_t __ctype_get_mb_cur_max(void);
#define MB_CUR_MAX (__ctype_get_mb_cur_max())

void *malloc(size_t);
void *calloc(size_t, size_t);
void *realloc(void *, size_t);
void *aligned_alloc(size_t, size_t);
int posix_memalign(void **, size_t, size_t);
void free(void *);

void abort(void) __CPDS_NORETURN;
void exit(int) __CPDS_NORETURN;
void _Exit(int) __CPDS_NORETURN;
void quick_exit(int) __CPDS_NORETURN;
int atexit(void (*)(void));
int at_quick_exit(void (*)(void));
char *getenv(const char *);
int setenv(const char *, const char *, int);
int unsetenv(const char *);
int system(const char *);
int mkstemp(char *);
char *mkdtemp(char *);

int atoi(const char *);
long atol(const char *);
long long atoll(const char *);
double atof(const char *);
long strtol(const char *, char **, int);
long long strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
float strtof(const char *, char **);
double strtod(const char *, char **);
long double strtold(const char *, char **);

int abs(int);
long labs(long);
long long llabs(long long);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
int rand(void);
int rand_r(unsigned *);
void srand(unsigned);
void qsort(void *, size_t, size_t, __compar_fn_t);
void *bsearch(const void *, const void *, size_t, size_t, __compar_fn_t);

int mblen(const char *, size_t);
int mbtowc(wchar_t *, const char *, size_t);
int wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t);
size_t wcstombs(char *, const wchar_t *, size_t);

#if defined __USE_MISC || defined __USE_XOPEN
#include <sys/types.h>

long random(void);
void srandom(unsigned);
char *initstate(unsigned, char *, size_t);
char *setstate(char *);
double drand48(void);
double erand48(unsigned short[3]);
long lrand48(void);
long nrand48(unsigned short[3]);
long mrand48(void);
long jrand48(unsigned short[3]);
void srand48(long);
unsigned short *seed48(unsigned short[3]);
int putenv(char *);
char *realpath(const char *, char *);
#endif

#ifdef __USE_MISC
#include <alloca.h>

struct drand48_data {
  unsigned long long __state[3];
};

int srand48_r(long, struct drand48_data *);
int drand48_r(struct drand48_data *, double *);
int lrand48_r(struct drand48_data *, long *);
__uint32_t arc4random(void);
__uint32_t arc4random_uniform(__uint32_t);
void arc4random_buf(void *, size_t);
void *reallocarray(void *, size_t, size_t);
void *valloc(size_t);
int on_exit(void (*)(int, void *), void *);
int clearenv(void);
char *mktemp(char *);
int getloadavg(double[], int);
#endif

#ifdef __USE_GNU
typedef __compar_fn_t comparison_fn_t;

void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
char *secure_getenv(const char *);
int mkostemp(char *, int);
#endif

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define __WNOTHREAD 0x20000000
#define __WALL 0x40000000
#define RAND_MAX 0x7fffffff
#define __WCLONE 0x80000000U

#endif
