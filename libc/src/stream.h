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
} FILE;

extern FILE *stdin, *stdout, *stderr;

// These two are called inside an atomic section, which stands for the stream's lock.
int __cpds_next_character(FILE *stream);
int __cpds_ends_now(FILE *stream);

int __cpds_is_writable(FILE *stream);
int fgetc(FILE *stream);
