// Reading characters, lines and blocks. The input can be any bytes.
#include "stream.h"

int __cpds_next_character(FILE *stream) {
  if (__cpds_ends_now(stream)) return EOF;
  if (stream->hasPushed) {
    int c = stream->pushed;
    stream->hasPushed = stream->pushed = 0;
    return c;
  }
  int c = __VERIFIER_nondet_uchar(), next = stream->next;
  if (next == NO_DIGIT) __VERIFIER_assume(!IS_DIGIT(c));
  if (next == A_SPACE) __VERIFIER_assume(IS_SPACE(c));
  if (next == NO_SPACE) __VERIFIER_assume(!IS_SPACE(c));
  stream->next = ANYTHING;
  return c;
}

int __cpds_take_character(FILE *stream) {
  __VERIFIER_atomic_begin();
  int c = __cpds_next_character(stream);
  __VERIFIER_atomic_end();
  return c;
}

int fgetc(FILE *stream) {
  OPTIONAL_CANCEL_POINT();
  LOCK(stream);
  int c = __cpds_take_character(stream);
  UNLOCK(stream);
  return c;
}

int getc_unlocked(FILE *stream) {
  OPTIONAL_CANCEL_POINT();
  stream->buffer = 0;
  return __cpds_take_character(stream);
}

int getc(FILE *stream) { return fgetc(stream); }
int _IO_getc(FILE *stream) { return fgetc(stream); }
int getchar(void) { return fgetc(stdin); }
int getchar_unlocked(void) { return getc_unlocked(stdin); }

int ungetc(int c, FILE *stream) {
  if (c == EOF) return EOF;
  LOCK(stream);
  __VERIFIER_atomic_begin();
  if (stream->hasPushed) __cpds_cutoff("cpds follows only one character that is pushed back");
  stream->hasPushed = 1;
  stream->pushed = c;
  stream->isAtEnd = 0;
  __VERIFIER_atomic_end();
  UNLOCK(stream);
  return (unsigned char)c;
}

// Reads up to `most` bytes and through the delimiter, into a buffer that no other thread sees.
static size_t readLine(FILE *stream, char *line, size_t most, int delimiter) {
  OPTIONAL_CANCEL_POINT();
  size_t length = 0;
  LOCK(stream);
  __VERIFIER_atomic_begin();
  while (length < most) {
    int c = __cpds_next_character(stream);
    if (c == EOF) break;
    line[length++] = c;
    if (c == delimiter) break;
  }
  __VERIFIER_atomic_end();
  UNLOCK(stream);
  line[length] = 0;
  return length;
}

enum { SHORTEST_LAZY_LINE = 10 };

// Whether the line can be left unset until it is read as a number. The record of it would keep a block from leaking.
static int isLazy(const char *buffer, int size, FILE *stream) {
  if (size < SHORTEST_LAZY_LINE || LOAD(&stream->hasPushed) || LOAD(&stream->next) != ANYTHING) return 0;
  if ((__cpds_is_used(malloc) || __cpds_is_used(calloc) || __cpds_is_used(realloc)) && __cpds_is_asked("leaks")) return 0;
  // A shorter line would leave the last byte as it is.
  return __cpds_is_unset(buffer + size - 1) || buffer[size - 1] == 0;
}

static int hasLine(FILE *stream) {
  OPTIONAL_CANCEL_POINT();
  LOCK(stream);
  __VERIFIER_atomic_begin();
  int ends = __cpds_ends_now(stream);
  if (__cpds_is_used(feof) && !ends && __cpds_ends_now(stream)) __VERIFIER_assume(!stream->isBroken);
  __VERIFIER_atomic_end();
  UNLOCK(stream);
  return !ends;
}

char *fgets(char *buffer, int size, FILE *stream) {
  if (size <= 0) return NULL;
  if (HAS_LINES) {
    if (isLazy(buffer, size, stream)) {
      if (!hasLine(stream)) return __cpds_forget_line(buffer), NULL;
      __cpds_new_line(buffer, size);
      return buffer;
    }
    __cpds_drop_line(buffer);
  }
  char *line = __builtin_alloca(size);
  size_t length = readLine(stream, line, size - 1, '\n');
  if (length == 0 && size > 1) return NULL;
  // An error in the middle of a line leaves the start of it, without a terminator.
  if (SEES_ERRORS && LOAD(&stream->isBroken)) return __cpds_copy(buffer, line, length), NULL;
  __cpds_copy(buffer, line, length + 1);
  return buffer;
}

enum { LONGEST_LINE = 64 };

long getdelim(char **buffer, size_t *size, int delimiter, FILE *stream) {
  char line[LONGEST_LINE + 1];
  size_t length = readLine(stream, line, LONGEST_LINE, (unsigned char)delimiter);
  if (length == LONGEST_LINE) __cpds_cutoff("cpds follows getline only for lines of less than 64 characters");
  if (!*buffer || *size <= length) {
    __cpds_free(*buffer);
    *size = length + 1;
    *buffer = __cpds_allocate(length + 1, 0);
  }
  if (length == 0) return -1;
  __cpds_copy(*buffer, line, length + 1);
  return length;
}

long getline(char **buffer, size_t *size, FILE *stream) { return getdelim(buffer, size, '\n', stream); }

size_t fread(char *items, size_t size, size_t count, FILE *stream) {
  if (size == 0 || count == 0) return 0;
  char *bytes = __builtin_alloca(size * count + 1);
  size_t length = readLine(stream, bytes, size * count, EOF);
  __cpds_copy(items, bytes, length);
  return length / size;
}

long read(int descriptor, char *buffer, size_t size) {
  CANCEL_POINT();
  if (descriptor < 0) return FAIL(EBADF);
  if (descriptor != 0) __cpds_cutoff("cpds models read only for standard input");
  if (__VERIFIER_nondet_bool()) {
    if (SEES_ERRNO) __cpds_set_any_error();
    return -1;
  }
  size_t length = 0;
  while (length < size && __VERIFIER_nondet_bool()) buffer[length++] = __VERIFIER_nondet_uchar();
  return length;
}
