#ifndef _SETJMP_H
#define _SETJMP_H 1

#include <cpds/base.h>
#include <cpds/sigset.h>

typedef struct __jmp_buf_tag {
  long __registers[sizeof(long) == 8 ? 8 : 6];
  int __has_mask;
  sigset_t __mask;
} jmp_buf[1], sigjmp_buf[1];

int setjmp(jmp_buf);
int _setjmp(jmp_buf);
int __sigsetjmp(sigjmp_buf, int);
void longjmp(jmp_buf, int) __CPDS_NORETURN;
void _longjmp(jmp_buf, int) __CPDS_NORETURN;
void siglongjmp(sigjmp_buf, int) __CPDS_NORETURN;

#define setjmp(buffer) _setjmp(buffer)
#define sigsetjmp(buffer, saves_mask) __sigsetjmp(buffer, saves_mask)

#endif
