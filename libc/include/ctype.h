#ifndef _CTYPE_H
#define _CTYPE_H 1

#include <features.h>

int isalnum(int);
int isalpha(int);
int isblank(int);
int iscntrl(int);
int isdigit(int);
int isgraph(int);
int islower(int);
int isprint(int);
int ispunct(int);
int isspace(int);
int isupper(int);
int isxdigit(int);
int tolower(int);
int toupper(int);

// So that `#ifdef` sees them, as it does in glibc.
#define isalnum(c) isalnum(c)
#define isalpha(c) isalpha(c)
#define isblank(c) isblank(c)
#define iscntrl(c) iscntrl(c)
#define isdigit(c) isdigit(c)
#define isgraph(c) isgraph(c)
#define islower(c) islower(c)
#define isprint(c) isprint(c)
#define ispunct(c) ispunct(c)
#define isspace(c) isspace(c)
#define isupper(c) isupper(c)
#define isxdigit(c) isxdigit(c)

#if defined __USE_MISC || defined __USE_XOPEN
int isascii(int);
int toascii(int);
#define isascii(c) ((unsigned)(c) < 128)
#define toascii(c) ((c) & 127)
#define _tolower(c) tolower(c)
#define _toupper(c) toupper(c)
#endif

#endif
