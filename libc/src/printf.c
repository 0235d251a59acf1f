// The printf family. Counts and text are exact, except for floating point and pointers.
//
// Output to a stream is only counted, without a branch on any number, so that printing does not split the search or make
// a run rest on a guess.
#include "format.h"
#include "stream.h"

#define UNKNOWN() __cpds_guess("cpds does not know how a floating-point number, a pointer or an error is printed")

struct sink {
  char *buffer;
  // Without the terminator.
  size_t room, count;
};

struct conversion {
  int isLeft, isZeroPadded, isAlternative;
  // What stands before a number that is not negative, or 0.
  char plus;
  int width, precision, size;
  char letter;
};

// How much a exceeds b.
static size_t excess(size_t a, size_t b) { return (a - b) & -(size_t)(a > b); }

// How many of the next characters the buffer takes.
static size_t fitting(const struct sink *sink, size_t length) {
  if (sink->room == 0 || sink->count >= sink->room) return 0;
  return length < sink->room - sink->count ? length : sink->room - sink->count;
}

static void put(struct sink *sink, const char *text, size_t length) {
  size_t taken = fitting(sink, length);
  if (taken) __cpds_copy(sink->buffer + sink->count, text, taken);
  sink->count += length;
}

static void repeat(struct sink *sink, char c, size_t length) {
  size_t taken = fitting(sink, length);
  if (taken) __cpds_fill(sink->buffer + sink->count, c, taken);
  sink->count += length;
}

static void putUnknown(struct sink *sink, int width, size_t longest) {
  size_t length = (size_t)UNKNOWN() % longest + 1;
  length += excess(width, length);
  for (size_t i = 0, taken = fitting(sink, length); i < taken; i++)
    sink->buffer[sink->count + i] = (unsigned char)UNKNOWN() % 95 + ' ';
  sink->count += length;
}

static void putText(struct sink *sink, const struct conversion *conversion, const char *text, size_t length) {
  size_t padding = excess(conversion->width, length);
  if (!conversion->isLeft) repeat(sink, ' ', padding);
  put(sink, text, length);
  if (conversion->isLeft) repeat(sink, ' ', padding);
}

static void putString(struct sink *sink, const struct conversion *conversion, const char *s) {
  if (sink->room == 0 && INPUT_AT(s)) sink->count += __cpds_guess("cpds does not know the length of an argument") >> 44;
  else putText(sink, conversion, s, strnlen(s, conversion->precision));
}

static size_t digitsOf(uintmax_t value, unsigned base, uintmax_t largest) {
  size_t count = value != 0;
  for (uintmax_t power = 1; power <= largest / base;) {
    power *= base;
    count += value >= power;
  }
  return count;
}

static void putDigits(struct sink *sink, uintmax_t value, unsigned base, size_t count, char ten) {
  if (!fitting(sink, count)) {
    sink->count += count;
    return;
  }
  char digits[22], *first = digits + sizeof digits;
  for (size_t i = 0; i < count; i++, value /= base) {
    int digit = value % base;
    *--first = base <= 10 ? '0' | (digit & 15) : '0' + digit + (digit >= 10) * (ten - '0' - 10);
  }
  put(sink, first, digits + sizeof digits - first);
}

static void putInteger(struct sink *sink, const struct conversion *conversion, uintmax_t bits) {
  char letter = conversion->letter;
  int size = conversion->size == 0 ? (int)sizeof(int) : conversion->size > 8 ? 8 : conversion->size;
  int isSigned = letter == 'd' || letter == 'i';
  unsigned base = letter == 'o' ? 8 : (letter | 32) == 'x' ? 16 : 10;
  uintmax_t largest = -1ULL >> (64 - 8 * size), isNegative = isSigned ? bits >> (8 * size - 1) & 1 : 0;
  uintmax_t value = ((bits ^ -isNegative) + isNegative) & largest;

  size_t digits = digitsOf(value, base, largest);
  size_t zeros = excess(conversion->precision < 0 ? 1 : conversion->precision, digits);
  if (base == 8 && conversion->isAlternative) zeros += zeros == 0;
  size_t sign = isNegative | (isSigned && conversion->plus);
  size_t prefix = base == 16 && conversion->isAlternative ? 2 * (value != 0) : 0;
  size_t padding = excess(conversion->width, sign + prefix + zeros + digits);
  if (conversion->isZeroPadded && !conversion->isLeft && conversion->precision < 0) {
    zeros += padding;
    padding = 0;
  }
  if (!conversion->isLeft) repeat(sink, ' ', padding);
  repeat(sink, conversion->plus + isNegative * ('-' - conversion->plus), sign);
  put(sink, letter == 'X' ? "0X" : "0x", prefix);
  repeat(sink, '0', zeros);
  putDigits(sink, value, base, digits, letter == 'X' ? 'A' : 'a');
  if (conversion->isLeft) repeat(sink, ' ', padding);
}

static void putFloat(struct sink *sink, const struct conversion *conversion, va_list *list) {
  size_t whole = 1;
  if (conversion->size == LONG_DOUBLE) {
    __builtin_va_arg(*list, long double);
    if ((conversion->letter | 32) == 'f') whole = 4933;
  } else {
    double size = __builtin_fabs(__builtin_va_arg(*list, double));
    if ((conversion->letter | 32) == 'f') whole = 1 + 5 * (size >= 9) + 12 * (size >= 1e5) + 291 * (size >= 1e17);
  }
  int precision = conversion->precision >= 0 ? conversion->precision : (conversion->letter | 32) == 'a' ? 16 : 6;
  putUnknown(sink, conversion->width, whole + precision + ((conversion->letter | 32) == 'f' ? 3 : 12));
}

static const char *parse(const char *format, struct conversion *conversion, va_list *list) {
  *conversion = (struct conversion){.precision = -1};
  for (;; format++) {
    char c = *format;
    if (c == '-') conversion->isLeft = 1;
    else if (c == '0') conversion->isZeroPadded = 1;
    else if (c == '#') conversion->isAlternative = 1;
    else if (c == '+' || c == ' ') conversion->plus = conversion->plus == '+' ? '+' : c;
    else if (c != '\'') break;
  }
  int width = *format == '*' ? (format++, __builtin_va_arg(*list, int)) : __cpds_format_number(&format);
  if (width < 0) conversion->isLeft = 1;
  conversion->width = width < 0 ? -width : width;
  if (*format == '.') {
    int precision = *++format == '*' ? (format++, __builtin_va_arg(*list, int)) : __cpds_format_number(&format);
    if (precision >= 0) conversion->precision = precision;
  }
  if (format[0] == 'l' && (format[1] == 's' || format[1] == 'c')) __cpds_cutoff("cpds does not model wide characters");
  conversion->size = __cpds_format_size(&format);
  conversion->letter = *format;
  return format + 1;
}

static void convert(struct sink *sink, const struct conversion *conversion, va_list *list) {
  switch (conversion->letter) {
  case 'd': case 'i': case 'u': case 'o': case 'x': case 'X':
    putInteger(sink, conversion, conversion->size >= 8 ? __builtin_va_arg(*list, uintmax_t) : __builtin_va_arg(*list, unsigned));
    break;
  case 'f': case 'F': case 'e': case 'E': case 'g': case 'G': case 'a': case 'A':
    putFloat(sink, conversion, list);
    break;
  case 'c': {
    char c = __builtin_va_arg(*list, int);
    putText(sink, conversion, &c, 1);
    break;
  }
  case 's':
    putString(sink, conversion, __builtin_va_arg(*list, const char *));
    break;
  case 'p':
    __builtin_va_arg(*list, void *);
    putUnknown(sink, conversion->width, 2 + 2 * sizeof(void *));
    break;
  case 'm':
    putUnknown(sink, conversion->width, 64);
    break;
  case 'n':
    __cpds_store_integer(__builtin_va_arg(*list, void *), conversion->size, sink->count);
    break;
  case '%':
    put(sink, "%", 1);
    break;
  default:
    __cpds_cutoff("the format has a conversion that cpds does not know");
  }
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments) {
  struct sink sink = {buffer, size ? size - 1 : 0, 0};
  va_list list;
  __builtin_va_copy(list, arguments);
  for (;;) {
    size_t length = 0;
    char c;
    while ((c = format[length]) && c != '%') length++;
    put(&sink, format, length);
    if (!c) break;
    struct conversion conversion;
    format = parse(format + length + 1, &conversion, &list);
    convert(&sink, &conversion, &list);
  }
  __builtin_va_end(list);
  if (size) buffer[sink.count < sink.room ? sink.count : sink.room] = 0;
  return sink.count;
}

int vsprintf(char *buffer, const char *format, va_list list) { return vsnprintf(buffer, SIZE_MAX, format, list); }
int vprintf(const char *format, va_list list) { return vsnprintf(NULL, 0, format, list); }
int vfprintf(FILE *stream, const char *format, va_list list) { return __cpds_is_writable(stream) ? vprintf(format, list) : -1; }

int vdprintf(int descriptor, const char *format, va_list list) {
  if (descriptor != 1 && descriptor != 2) __cpds_cutoff("cpds models dprintf only for standard output and standard error");
  return vprintf(format, list);
}

int vasprintf(char **text, const char *format, va_list list) {
  size_t size = vprintf(format, list) + 1;
  *text = __cpds_allocate(size, 0);
  return vsnprintf(*text, size, format, list);
}

int printf(const char *format, ...) { RETURN_WITH_LIST(format, vprintf(format, list)); }
int fprintf(FILE *stream, const char *format, ...) { RETURN_WITH_LIST(format, vfprintf(stream, format, list)); }
int dprintf(int descriptor, const char *format, ...) { RETURN_WITH_LIST(format, vdprintf(descriptor, format, list)); }
int sprintf(char *buffer, const char *format, ...) { RETURN_WITH_LIST(format, vsprintf(buffer, format, list)); }
int asprintf(char **text, const char *format, ...) { RETURN_WITH_LIST(format, vasprintf(text, format, list)); }

int snprintf(char *buffer, size_t size, const char *format, ...) {
  RETURN_WITH_LIST(format, vsnprintf(buffer, size, format, list));
}

// err.h and syslog.h only print, and some then exit.
static int report(const char *format, va_list list) { return format ? vprintf(format, list) : 0; }
static int reportAndExit(int status, const char *format, va_list list) { return report(format, list), exit(status), 0; }

int warn(const char *format, ...) { RETURN_WITH_LIST(format, report(format, list)); }
int warnx(const char *format, ...) { RETURN_WITH_LIST(format, report(format, list)); }
int err(int status, const char *format, ...) { RETURN_WITH_LIST(format, reportAndExit(status, format, list)); }
int errx(int status, const char *format, ...) { RETURN_WITH_LIST(format, reportAndExit(status, format, list)); }

void openlog(const char *name, int options, int facility) {}
void closelog(void) {}
int syslog(int priority, const char *format, ...) { RETURN_WITH_LIST(format, report(format, list)); }
