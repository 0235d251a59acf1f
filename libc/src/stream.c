// Opening streams, their state, and output.
#include "stream.h"

static FILE stdin_state = {.descriptor = 0, .mode = READS};
static FILE stdout_state = {.descriptor = 1, .mode = WRITES};
static FILE stderr_state = {.descriptor = 2, .mode = WRITES};

FILE *stdin = &stdin_state;
FILE *stdout = &stdout_state;
FILE *stderr = &stderr_state;

enum { BUFSIZ = 8192 };

static int hasWrittenFile;

void __cpds_set_any_error(void) {
  int error = __VERIFIER_nondet_int();
  __VERIFIER_assume(IS_BETWEEN(error, 1, 133));
  errno = error;
}

FILE *fopen(const char *path, const char *mode) {
  OPTIONAL_CANCEL_POINT();
  __cpds_print_string(path, -1);
  if (mode[0] != 'r' && mode[0] != 'w' && mode[0] != 'a') {
    errno = EINVAL;
    return NULL;
  }
  int isUpdate = strchr(mode, '+') != NULL, reads = mode[0] == 'r' || isUpdate, writes = mode[0] != 'r' || isUpdate;
  if (writes) STORE(&hasWrittenFile, 1);
  if (__VERIFIER_nondet_bool()) {
    __cpds_set_any_error();
    return NULL;
  }
  FILE *stream = __cpds_allocate(sizeof *stream, 1);
  stream->descriptor = (__cpds_guess("cpds does not know the descriptor of a file") >> 44) + 3;
  stream->mode = reads * READS | writes * WRITES;
  return stream;
}

FILE *fopen64(const char *path, const char *mode) { return fopen(path, mode); }

static int isStandard(FILE *stream) { return stream == &stdin_state || stream == &stdout_state || stream == &stderr_state; }

static int modeOf(FILE *stream) {
  int mode = __cpds_peek(&stream->mode);
  __cpds_check(mode == 0, "memory", "ends", "the stream has been closed");
  return mode;
}

// A call that changes nothing in the model.
static void visit(FILE *stream) {
  LOCK(stream);
  modeOf(stream);
  UNLOCK(stream);
}

int fclose(FILE *stream) {
  OPTIONAL_CANCEL_POINT();
  visit(stream);
  if (isStandard(stream)) STORE(&stream->mode, 0);
  else __cpds_free(stream);
  return 0;
}

static int allows(FILE *stream, int mode) {
  if (modeOf(stream) & mode) return 1;
  STORE(&stream->hasFailed, 1);
  errno = EBADF;
  return 0;
}

int __cpds_is_writable(FILE *stream) {
  OPTIONAL_CANCEL_POINT();
  LOCK(stream);
  int isWritable = allows(stream, WRITES);
  UNLOCK(stream);
  return isWritable;
}

void __cpds_print_out(void) { PRINT_TO(stdout); }
void __cpds_print_error(void) { PRINT_TO(stderr); }

// The end of the input, or an error, can come at any time, and then it stays.
int __cpds_ends_now(FILE *stream) {
  if (!allows(stream, READS)) return 1;
  if (stream != &stdin_state && hasWrittenFile) __cpds_cutoff("cpds does not model reading a file after one was written");
  if (stream->hasPushed) return 0;
  if (stream->isAtEnd) return 1;
  if (!SEES_ERRORS || !stream->isBroken) {
    if (stream->next == NOT_KNOWN) {
      if (!__cpds_guess("cpds does not know what scanf has left in the input")) return 0;
    } else if (!__VERIFIER_nondet_bool()) {
      return 0;
    }
    if (!SEES_ERRORS || !__VERIFIER_nondet_bool()) return stream->isAtEnd = 1;
  }
  if (SEES_ERRNO) __cpds_set_any_error();
  return stream->isBroken = stream->hasFailed = 1;
}

int feof(FILE *stream) { return visit(stream), LOAD(&stream->isAtEnd); }
int ferror(FILE *stream) { return visit(stream), LOAD(&stream->hasFailed); }
int fileno(FILE *stream) { return modeOf(stream), __cpds_peek(&stream->descriptor); }

void clearerr(FILE *stream) {
  LOCK(stream);
  modeOf(stream);
  STORE(&stream->isAtEnd, 0);
  STORE(&stream->hasFailed, 0);
  STORE(&stream->isBroken, 0);
  UNLOCK(stream);
}

int fflush(FILE *stream) {
  OPTIONAL_CANCEL_POINT();
  if (stream) return visit(stream), 0;
  if (HOLDS_LOCKS && __cpds_is_used(fopen)) __cpds_cutoff("cpds does not model fflush(NULL) where a file may be locked");
  LOCK(stdout), UNLOCK(stdout);
  LOCK(stderr), UNLOCK(stderr);
  return 0;
}

int setvbuf(FILE *stream, char *buffer, unsigned mode, size_t size) {
  visit(stream);
  if (buffer && size > 0 && mode < 2) __cpds_read_bytes(buffer + size - 1, 1);
  return mode <= 2 ? 0 : EOF;
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, 0, BUFSIZ); }
void setlinebuf(FILE *stream) { visit(stream); }

static int deepen(FILE *stream) {
  if (__cpds_peek(&stream->owner) != __cpds_self()) return 0;
  __cpds_poke(&stream->depth, __cpds_peek(&stream->depth) + 1);
  return 1;
}

void flockfile(FILE *stream) {
  if (!deepen(stream)) __cpds_lock(&stream->owner);
}

int ftrylockfile(FILE *stream) { return deepen(stream) || __cpds_trylock(&stream->owner) ? 0 : EBUSY; }

void funlockfile(FILE *stream) {
  __cpds_check(__cpds_peek(&stream->owner) != __cpds_self(), "threads", "continues",
               "the thread does not hold the stream");
  unsigned depth = __cpds_peek(&stream->depth);
  if (depth > 0) __cpds_poke(&stream->depth, depth - 1);
  else __cpds_unlock(&stream->owner);
}

void __cpds_lock_stream(FILE *stream) {
  flockfile(stream);
  if (SKIPS_LOCKS) stream->buffer = 0;
}

int putc_unlocked(int c, FILE *stream) {
  OPTIONAL_CANCEL_POINT();
  stream->buffer = 0;
  return allows(stream, WRITES) ? (unsigned char)c : EOF;
}

int fputc(int c, FILE *stream) { return __cpds_is_writable(stream) ? (unsigned char)c : EOF; }
int putc(int c, FILE *stream) { return fputc(c, stream); }
int _IO_putc(int c, FILE *stream) { return fputc(c, stream); }
int fputc_unlocked(int c, FILE *stream) { return putc_unlocked(c, stream); }
int putchar(int c) { return PRINT_TO(stdout) ? (unsigned char)c : EOF; }
int putchar_unlocked(int c) { return putc_unlocked(c, stdout); }

static int putText(const char *s) {
  __cpds_print_string(s, -1);
  return __VERIFIER_nondet_uint() >> 1;
}

int puts(const char *s) { return PRINT_TO(stdout) ? putText(s) : EOF; }
int fputs(const char *s, FILE *stream) { return __cpds_is_writable(stream) ? putText(s) : EOF; }

void perror(const char *s) {
  PRINT_TO(stderr);
  if (s) __cpds_print_string(s, -1);
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
  if (size == 0 || count == 0 || !__cpds_is_writable(stream)) return 0;
  __cpds_read_bytes(items, size * count);
  return count;
}

long write(int descriptor, const void *bytes, size_t size) {
  CANCEL_POINT();
  if (descriptor < 0) return FAIL(EBADF);
  if (descriptor != 1 && descriptor != 2)
    __cpds_cutoff("cpds models write only for standard output and standard error");
  __cpds_read_bytes(bytes, size);
  return size;
}
