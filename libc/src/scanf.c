// The scanf family. A string is parsed exactly. A stream gives any values that match, or fails at any conversion.
#include "format.h"
#include "stream.h"

enum { MATCHED, MISMATCHED, ENDED };

#define UNKNOWN() __cpds_guess("cpds does not know what scanf reads here")

// A string, or else a stream.
struct source {
  const char *start, *next;
  FILE *stream;
};

struct conversion {
  // Null if the value is dropped.
  void *to;
  size_t width;
  int size;
  char letter;
  // For [: the list between the brackets.
  const char *set, *setEnd;
};

static int isFloat(char letter) { return (letter | 32) == 'a' || IS_BETWEEN(letter | 32, 'e', 'g'); }

// -1 unless it converts an integer.
static int baseOf(char letter) {
  if (letter == 'd' || letter == 'u') return 10;
  if (letter == 'x' || letter == 'X') return 16;
  return letter == 'o' ? 8 : letter == 'i' ? 0 : -1;
}

static int typeOf(const struct conversion *conversion, int leastSize) {
  int size = conversion->size >= 8 ? 8 : leastSize;
  return conversion->letter == 'd' || conversion->letter == 'i' ? -size : size;
}

// Without a branch on the character.
static int accepts(const struct conversion *conversion, int c) {
  if (conversion->letter == 'c') return 1;
  if (conversion->letter == 's') return !IS_SPACE(c);
  int isNegated = *conversion->set == '^', isListed = 0;
  for (const char *each = conversion->set + isNegated; each != conversion->setEnd; each++) {
    unsigned char low = *each, high = low;
    if (each[1] == '-' && each + 2 != conversion->setEnd && (unsigned char)each[2] >= low) high = *(each += 2);
    isListed |= IS_BETWEEN(c, low, high);
  }
  return isListed != isNegated;
}

static void storeInteger(const struct conversion *conversion, uintmax_t value) {
  if (conversion->to) __cpds_store_integer(conversion->to, conversion->size, value);
}

static void storeFloat(const struct conversion *conversion, double value) {
  if (!conversion->to) return;
  if (conversion->size == LONG_DOUBLE) __cpds_cutoff("cpds does not model scanf for long double");
  if (conversion->size) *(double *)conversion->to = value;
  else *(float *)conversion->to = value;
}

static int scanString(struct source *source, const struct conversion *conversion) {
  const char *s = source->next;
  char letter = conversion->letter;
  if (letter != 'c' && letter != '[')
    while (IS_SPACE(*s)) s++;
  if (!*s) return ENDED;
  if (baseOf(letter) >= 0) {
    uintmax_t value =
        __cpds_parse_integer(s, conversion->width, &source->next, baseOf(letter), typeOf(conversion, sizeof(long)));
    if (source->next == s) return MISMATCHED;
    storeInteger(conversion, value);
  } else if (isFloat(letter)) {
    double value = __cpds_parse_float(s, conversion->width, &source->next, !conversion->size);
    if (source->next == s) return MISMATCHED;
    storeFloat(conversion, value);
  } else {
    size_t length = 0;
    while (length < conversion->width && s[length] && accepts(conversion, (unsigned char)s[length])) length++;
    if (length == 0) return MISMATCHED;
    source->next = s + length;
    if (!conversion->to) return MATCHED;
    __cpds_copy(conversion->to, s, length);
    if (letter != 'c') ((char *)conversion->to)[length] = 0;
  }
  return MATCHED;
}

// Whether a field begins here. `next` is what that will show about the character after it.
static int beginField(FILE *stream, int next) {
  __VERIFIER_atomic_begin();
  if (stream->hasPushed) {
    stream->hasPushed = stream->pushed = 0;
    stream->next = NOT_KNOWN;
  }
  int outcome = __cpds_ends_now(stream) ? ENDED : __VERIFIER_nondet_bool() ? MISMATCHED : MATCHED;
  stream->next = outcome == MISMATCHED ? NOT_KNOWN : next;
  // The field may reach the end of the input, which only feof can tell from an end that comes next.
  if (__cpds_is_used(feof) && outcome == MATCHED && __VERIFIER_nondet_bool()) stream->isAtEnd = 1;
  __VERIFIER_atomic_end();
  return outcome;
}

static uintmax_t anyInteger(const struct conversion *conversion) {
  int type = typeOf(conversion, sizeof(int)), base = baseOf(conversion->letter);
  uintmax_t value = __cpds_any_integer(type), limit = 1;
  if (conversion->width > 15) return value;
  // So few characters hold only small numbers, and a sign takes one of them.
  if (base == 0) return UNKNOWN();
  for (size_t i = 0; i < conversion->width; i++) limit *= base;
  uintmax_t negated = type == UNSIGNED(int) ? (unsigned)-value : -value;
  __VERIFIER_assume((value < limit) | (negated < limit / base));
  return value;
}

static int scanStream(FILE *stream, const struct conversion *conversion) {
  char letter = conversion->letter, *to = conversion->to;
  if (letter == 'c') {
    for (size_t i = 0; i < conversion->width; i++) {
      int c = __cpds_take_character(stream);
      if (c == EOF) return i == 0 ? ENDED : MATCHED;
      if (to) to[i] = c;
    }
    return MATCHED;
  }
  int isWhole = conversion->width == SIZE_MAX;
  int outcome =
      beginField(stream, letter == '[' ? NOT_KNOWN : !isWhole ? ANYTHING : letter == 's' ? A_SPACE : NO_DIGIT);
  __VERIFIER_assume(letter != 's' || outcome != MISMATCHED);
  if (outcome != MATCHED || !to) return outcome;
  if (baseOf(letter) >= 0) {
    storeInteger(conversion, anyInteger(conversion));
  } else if (isFloat(letter)) {
    if (conversion->size) storeFloat(conversion, __VERIFIER_nondet_double());
    else *(float *)to = __VERIFIER_nondet_float();
  } else {
    size_t length = 0;
    do {
      int c = __VERIFIER_nondet_uchar();
      __VERIFIER_assume(accepts(conversion, c));
      to[length++] = c;
    } while (length < conversion->width && __VERIFIER_nondet_bool());
    to[length] = 0;
  }
  return MATCHED;
}

static void skipSpace(struct source *source) {
  if (source->stream) {
    unsigned char old;
    __cpds_update(&source->stream->next, old, old != NOT_KNOWN, NO_SPACE);
    if (__cpds_peek(&source->stream->hasPushed)) __cpds_cutoff("cpds does not model a blank in scanf after ungetc");
  } else {
    while (IS_SPACE(*source->next)) source->next++;
  }
}

static int match(struct source *source, char c) {
  if (source->stream) return beginField(source->stream, ANYTHING);
  if (*source->next != c) return *source->next ? MISMATCHED : ENDED;
  source->next++;
  return MATCHED;
}

static const char *parse(const char *format, struct conversion *conversion, va_list *list) {
  int isDropped = *format == '*';
  format += isDropped;
  int width = __cpds_format_number(&format);
  conversion->size = __cpds_format_size(&format);
  char letter = conversion->letter = *format++;
  int isText = letter == 'c' || letter == 's' || letter == '[';
  if (isText ? conversion->size != 0 : baseOf(letter) < 0 && !isFloat(letter) && letter != 'n')
    __cpds_cutoff("the format has a conversion that cpds does not know");
  conversion->width = width ? (size_t)width : letter == 'c' ? 1 : SIZE_MAX;
  conversion->to = NULL;
  if (!isDropped) {
    conversion->to = __builtin_va_arg(*list, void *);
    __cpds_check(!conversion->to, "memory", "ends", "scanf stores through a null pointer");
  }
  if (letter != '[') return format;
  conversion->set = format;
  conversion->setEnd = strchr(format + (*format == '^') + 1, ']');
  if (!conversion->setEnd) __cpds_cutoff("the format has a conversion that cpds does not know");
  return conversion->setEnd + 1;
}

// A string from outside that is read as one integer need not be parsed.
static int scanInput(struct input *input, const struct conversion *conversion) {
  uintmax_t value;
  int outcome =
      __cpds_input_integer(input, baseOf(conversion->letter), typeOf(conversion, sizeof(int)), SEES_ABSENCE, &value);
  if (outcome == UNDECIDED) return -1;
  if (outcome == NO_NUMBER) return __VERIFIER_nondet_bool() ? ENDED : MISMATCHED;
  storeInteger(conversion, value);
  return MATCHED;
}

static int scanField(struct source *source, const struct conversion *conversion, int isLast) {
  if (conversion->letter == 'n') {
    storeInteger(conversion, source->stream ? UNKNOWN() >> 33 : (uintmax_t)(source->next - source->start));
    return MATCHED;
  }
  if (source->stream) return scanStream(source->stream, conversion);
  struct input *input = INPUT_AT(source->next);
  int isOneInteger = input && isLast && baseOf(conversion->letter) >= 0 && conversion->width == SIZE_MAX;
  int outcome = isOneInteger ? scanInput(input, conversion) : -1;
  return outcome < 0 ? scanString(source, conversion) : outcome;
}

static int scan(struct source *source, const char *format, va_list arguments) {
  va_list list;
  __builtin_va_copy(list, arguments);
  int assigned = 0, outcome = MATCHED;
  for (char c; outcome == MATCHED && (c = *format++);) {
    if (IS_SPACE(c)) {
      skipSpace(source);
    } else if (c != '%') {
      outcome = match(source, c);
    } else if (*format == '%') {
      skipSpace(source);
      outcome = match(source, *format++);
    } else {
      struct conversion conversion;
      format = parse(format, &conversion, &list);
      outcome = scanField(source, &conversion, !*format);
      assigned += outcome == MATCHED && conversion.to && conversion.letter != 'n';
    }
  }
  __builtin_va_end(list);
  return outcome == ENDED && assigned == 0 ? EOF : assigned;
}

int vsscanf(const char *s, const char *format, va_list list) {
  return scan(&(struct source){s, s, NULL}, format, list);
}

int vfscanf(FILE *stream, const char *format, va_list list) {
  OPTIONAL_CANCEL_POINT();
  LOCK(stream);
  int assigned = scan(&(struct source){.stream = stream}, format, list);
  UNLOCK(stream);
  return assigned;
}

int vscanf(const char *format, va_list list) { return vfscanf(stdin, format, list); }

int sscanf(const char *s, const char *format, ...) { RETURN_WITH_LIST(format, vsscanf(s, format, list)); }
int fscanf(FILE *stream, const char *format, ...) { RETURN_WITH_LIST(format, vfscanf(stream, format, list)); }
int scanf(const char *format, ...) { RETURN_WITH_LIST(format, vscanf(format, list)); }

// The names that glibc's headers give them.
int __isoc99_sscanf(const char *s, const char *format, ...) { RETURN_WITH_LIST(format, vsscanf(s, format, list)); }
int __isoc99_fscanf(FILE *stream, const char *format, ...) { RETURN_WITH_LIST(format, vfscanf(stream, format, list)); }
int __isoc99_scanf(const char *format, ...) { RETURN_WITH_LIST(format, vscanf(format, list)); }
int __isoc99_vsscanf(const char *s, const char *format, va_list list) { return vsscanf(s, format, list); }
int __isoc99_vfscanf(FILE *stream, const char *format, va_list list) { return vfscanf(stream, format, list); }
int __isoc99_vscanf(const char *format, va_list list) { return vscanf(format, list); }
int __isoc23_sscanf(const char *s, const char *format, ...) { RETURN_WITH_LIST(format, vsscanf(s, format, list)); }
int __isoc23_fscanf(FILE *stream, const char *format, ...) { RETURN_WITH_LIST(format, vfscanf(stream, format, list)); }
int __isoc23_scanf(const char *format, ...) { RETURN_WITH_LIST(format, vscanf(format, list)); }
int __isoc23_vsscanf(const char *s, const char *format, va_list list) { return vsscanf(s, format, list); }
int __isoc23_vfscanf(FILE *stream, const char *format, va_list list) { return vfscanf(stream, format, list); }
int __isoc23_vscanf(const char *format, va_list list) { return vscanf(format, list); }
