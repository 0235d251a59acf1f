#ifndef _STDIO_H
#define _STDIO_H 1

#include <cpds/base.h>
#include <cpds/mbstate.h>
#include <cpds/null.h>
#include <cpds/seek.h>

typedef struct _IO_FILE FILE;
typedef __builtin_va_list va_list, __gnuc_va_list;
typedef __off_t off_t;
typedef __ssize_t ssize_t;
typedef struct {
  __off_t __pos;
  __mbstate_t __state;
} fpos_t;

struct _IO_FILE {
  long __words[sizeof(long) == 8 ? 27 : 37];
};

extern FILE *stdin, *stdout, *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr
#define P_tmpdir "/tmp"

FILE *fopen(const char *, const char *);
FILE *freopen(const char *, const char *, FILE *);
FILE *fdopen(int, const char *);
FILE *fmemopen(void *, size_t, const char *);
FILE *open_memstream(char **, size_t *);
FILE *tmpfile(void);
FILE *popen(const char *, const char *);
int pclose(FILE *);
int fclose(FILE *);
int fflush(FILE *);
int fileno(FILE *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);
int remove(const char *);
int rename(const char *, const char *);
char *tmpnam(char *);

int printf(const char *, ...);
int fprintf(FILE *, const char *, ...);
int dprintf(int, const char *, ...);
int sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, va_list);
int vfprintf(FILE *, const char *, va_list);
int vdprintf(int, const char *, va_list);
int vsprintf(char *, const char *, va_list);
int vsnprintf(char *, size_t, const char *, va_list);
int scanf(const char *, ...);
int fscanf(FILE *, const char *, ...);
int sscanf(const char *, const char *, ...);
int vscanf(const char *, va_list);
int vfscanf(FILE *, const char *, va_list);
int vsscanf(const char *, const char *, va_list);

int getchar(void);
int getc(FILE *);
int fgetc(FILE *);
int ungetc(int, FILE *);
char *fgets(char *, int, FILE *);
size_t fread(void *, size_t, size_t, FILE *);
int putchar(int);
int putc(int, FILE *);
int fputc(int, FILE *);
int puts(const char *);
int fputs(const char *, FILE *);
size_t fwrite(const void *, size_t, size_t, FILE *);
void perror(const char *);

int fseek(FILE *, long, int);
int fseeko(FILE *, off_t, int);
long ftell(FILE *);
off_t ftello(FILE *);
void rewind(FILE *);
int fgetpos(FILE *, fpos_t *);
int fsetpos(FILE *, const fpos_t *);
int feof(FILE *);
int ferror(FILE *);
void clearerr(FILE *);

void flockfile(FILE *);
int ftrylockfile(FILE *);
void funlockfile(FILE *);
int getc_unlocked(FILE *);
int getchar_unlocked(void);
int putc_unlocked(int, FILE *);
int putchar_unlocked(int);

#ifdef __USE_XOPEN2K8
ssize_t getline(char **, size_t *, FILE *);
ssize_t getdelim(char **, size_t *, int, FILE *);
#endif
#ifdef __USE_MISC
void setbuffer(FILE *, char *, size_t);
void setlinebuf(FILE *);
int fflush_unlocked(FILE *);
int fputc_unlocked(int, FILE *);
size_t fread_unlocked(void *, size_t, size_t, FILE *);
size_t fwrite_unlocked(const void *, size_t, size_t, FILE *);
#endif
#ifdef _LARGEFILE64_SOURCE
FILE *fopen64(const char *, const char *);
#endif
#ifdef __USE_GNU
int asprintf(char **, const char *, ...);
int vasprintf(char **, const char *, va_list);
int fputs_unlocked(const char *, FILE *);
#endif

#define EOF (-1)
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define L_ctermid 9
#define FOPEN_MAX 16
#define L_tmpnam 20
#define FILENAME_MAX 0x1000
#define BUFSIZ 0x2000
#define TMP_MAX 0x3a2f8

#ifdef __USE_GNU
#define L_cuserid 9

#define RENAME_NOREPLACE 1
#define RENAME_EXCHANGE 2
#define RENAME_WHITEOUT 4
#endif

#endif
