#ifndef _STRING_H
#define _STRING_H 1

#include <cpds/base.h>
#include <cpds/locale-type.h>
#include <cpds/null.h>

void *memcpy(void *, const void *, size_t);
void *memccpy(void *, const void *, int, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
void *memchr(const void *, int, size_t);

size_t strlen(const char *);
size_t strnlen(const char *, size_t);
char *strcpy(char *, const char *);
char *strncpy(char *, const char *, size_t);
char *stpcpy(char *, const char *);
char *stpncpy(char *, const char *, size_t);
char *strcat(char *, const char *);
char *strncat(char *, const char *, size_t);
char *strdup(const char *);
char *strndup(const char *, size_t);
int strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t);
int strcoll(const char *, const char *);
size_t strxfrm(char *, const char *, size_t);
char *strchr(const char *, int);
char *strrchr(const char *, int);
char *strstr(const char *, const char *);
char *strpbrk(const char *, const char *);
size_t strspn(const char *, const char *);
size_t strcspn(const char *, const char *);
char *strtok(char *, const char *);
char *strtok_r(char *, const char *, char **);
char *strerror(int);
char *strsignal(int);

#ifdef __USE_MISC
#include <strings.h>

char *strsep(char **, const char *);
void explicit_bzero(void *, size_t);
#endif

#ifdef __USE_GNU
char *strerror_r(int, char *, size_t);
void *mempcpy(void *, const void *, size_t);
void *memrchr(const void *, int, size_t);
void *rawmemchr(const void *, int);
void *memmem(const void *, size_t, const void *, size_t);
char *strchrnul(const char *, int);
char *strcasestr(const char *, const char *);
int strverscmp(const char *, const char *);
#ifndef basename
char *basename(const char *);
#endif

#define strndupa(text, most) \
  ({ \
    const char *__text = (text); \
    size_t __length = strnlen(__text, most); \
    char *__copy = __builtin_alloca(__length + 1); \
    __copy[__length] = 0; \
    (char *)memcpy(__copy, __text, __length); \
  })
#define strdupa(text) strndupa(text, (size_t)-1)
#else
int strerror_r(int, char *, size_t) __asm__("__xpg_strerror_r");
#endif

#endif
