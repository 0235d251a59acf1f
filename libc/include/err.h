#ifndef _ERR_H
#define _ERR_H 1

#include <cpds/base.h>

void warn(const char *, ...);
void warnx(const char *, ...);
void vwarn(const char *, __builtin_va_list);
void vwarnx(const char *, __builtin_va_list);
void err(int, const char *, ...) __CPDS_NORETURN;
void errx(int, const char *, ...) __CPDS_NORETURN;
void verr(int, const char *, __builtin_va_list) __CPDS_NORETURN;
void verrx(int, const char *, __builtin_va_list) __CPDS_NORETURN;

#endif
