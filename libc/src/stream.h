// Streams. What they deliver is arbitrary, and what they take is dropped.
#pragma once
#include "text.h"

// What the last reading has shown about the next character.
enum { ANYTHING, NO_DIGIT, A_SPACE, NO_SPACE, NOT_KNOWN };
enum { READS = 1, WRITES = 2 };

typedef struct stream {
  void *owner;
  unsigned depth;
  int descriptor;
  unsigned char mode, isAtEnd, hasFailed, next, hasPushed, pushed;
  // An error has ended the input.
  unsigned char isBroken;
  // Stands for the buffer, which only the lock protects.
  unsigned char buffer;
} FILE;

extern FILE *stdin, *stdout, *stderr;

// A call takes the lock of its stream only in a program that can tell.
#define SKIPS_LOCKS                                                                                     \
  (__cpds_is_used(putc_unlocked) || __cpds_is_used(fputc_unlocked) || __cpds_is_used(putchar_unlocked) || \
   __cpds_is_used(getc_unlocked) || __cpds_is_used(getchar_unlocked))
#define HOLDS_LOCKS (__cpds_is_used(flockfile) || __cpds_is_used(ftrylockfile))
#define LOCK(stream) (HOLDS_LOCKS || SKIPS_LOCKS ? __cpds_lock_stream(stream) : (void)0)
#define UNLOCK(stream) (HOLDS_LOCKS || SKIPS_LOCKS ? funlockfile(stream) : (void)0)
void __cpds_lock_stream(FILE *stream);
void funlockfile(FILE *stream);

// Whether output to a standard stream can fail, wait or race. builtins/printing.ts has the same names.
#define WATCHES_OUTPUT (HOLDS_LOCKS || SKIPS_LOCKS || __cpds_is_used(fopen) || __cpds_is_used(fclose))
#define PRINT_TO(stream) (WATCHES_OUTPUT ? __cpds_is_writable(stream) : (OPTIONAL_CANCEL_POINT(), 1))

// Whether the program can tell an error of input from its end.
#define SEES_ERRNO __cpds_is_used(__errno_location)
#define SEES_ERRORS (__cpds_is_used(feof) || __cpds_is_used(ferror) || SEES_ERRNO)
void __cpds_set_any_error(void);

// These two are called inside an atomic section.
int __cpds_next_character(FILE *stream);
int __cpds_ends_now(FILE *stream);

int __cpds_is_writable(FILE *stream);
int __cpds_take_character(FILE *stream);
