// The printf family. Counts and text are exact, except for pointers and for floating point other than a plain %f.
//
// Output to a stream is only counted, without a branch on any number, so that printing does not split the search or
// make a run rest on a guess.
#include "format.h"
#include "stream.h"

#define UNKNOWN() __cpds_guess("cpds does not know how a floating-point number, a pointer or an error is printed")

enum { LONGEST_ARGUMENT = 1 << 17 };

struct sink {
  char *buffer;
  // Without the terminator.
  size_t room, count;
  // From the first text that is not known, the buffer takes nothing, and the count is only a bound.
  int isUnknown;
  size_t known;
  int isStream;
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

static int takesText(const struct sink *sink) {
  return sink->room != 0 && !sink->isUnknown && sink->count < sink->room;
}

// How many of the next characters the buffer takes.
static size_t fitting(const struct sink *sink, size_t length) {
  if (!takesText(sink)) return 0;
  return length < sink->room - sink->count ? length : sink->room - sink->count;
}

static void put(struct sink *sink, const char *text, size_t length) {
  size_t taken = fitting(sink, length);
  if (taken) __cpds_copy_disjoint(sink->buffer + sink->count, text, taken);
  sink->count += length;
}

static void repeat(struct sink *sink, char c, size_t length) {
  size_t taken = fitting(sink, length);
  if (taken) __cpds_fill(sink->buffer + sink->count, c, taken);
  sink->count += length;
}

static void putUnknown(struct sink *sink, int width, size_t longest) {
  if (!sink->isUnknown) sink->known = sink->count;
  sink->isUnknown = 1;
  sink->count += longest + excess(width, longest);
}

static size_t countOf(const struct sink *sink) {
  return sink->isUnknown ? sink->count - excess(sink->count - sink->known, UNKNOWN()) : sink->count;
}

// Any of the guesses may be the terminator. The text may be shorter than they are, so the run rests on that.
static void terminate(const struct sink *sink) {
  size_t end = sink->room;
  if (sink->isUnknown && sink->known < end) __VERIFIER_assume((char)UNKNOWN());
  if (sink->count < end) end = sink->count;
  if (sink->isUnknown)
    for (size_t i = sink->known; i < end; i++) sink->buffer[i] = UNKNOWN();
  sink->buffer[end] = 0;
}

static void putText(struct sink *sink, const struct conversion *conversion, const char *text, size_t length) {
  size_t padding = excess(conversion->width, length);
  if (!conversion->isLeft) repeat(sink, ' ', padding);
  put(sink, text, length);
  if (conversion->isLeft) repeat(sink, ' ', padding);
}

static void putString(struct sink *sink, const struct conversion *conversion, const char *s) {
  if (sink->isStream && INPUT_AT(s)) return putUnknown(sink, conversion->width, LONGEST_ARGUMENT);
  size_t length = strnlen(s, conversion->precision);
  // A copy allows the same address on both sides, and the text alone would miss an overlap with its terminator.
  if (sink->room != 0)
    __cpds_check(s == sink->buffer || (takesText(sink) && s == sink->buffer + sink->count), "memory", "ends",
                 "the string that is printed overlaps the buffer");
  if (length > 0 && conversion->precision < 0 && fitting(sink, length) == length)
    __cpds_copy_disjoint(sink->buffer + sink->count, s, length + 1);
  putText(sink, conversion, s, length);
}

// For text it branches, so that all that follows has a known place.
static size_t digitsOf(const struct sink *sink, uintmax_t value, unsigned base, uintmax_t largest) {
  int branches = takesText(sink);
  size_t count = 0;
  for (uintmax_t power = 1;; power *= base) {
    if (branches && value < power) break;
    count += branches ? 1 : value >= power;
    if (power > largest / base) break;
  }
  return count;
}

static void putDigits(struct sink *sink, uintmax_t value, unsigned base, size_t count, char ten) {
  if (!fitting(sink, count)) {
    sink->count += count;
    return;
  }
  char digits[22];
  uintmax_t power = 1;
  for (size_t i = count; i-- > 0; power *= base) {
    // Narrow division is far easier for the solver.
    int digit = count < 8 ? (unsigned)value / (unsigned)power % base : value / power % base;
    digits[i] = base <= 10 ? '0' | (digit & 15) : '0' + digit + (digit >= 10) * (ten - '0' - 10);
  }
  put(sink, digits, count);
}

// What comes before the digits of a number, of which there are so many. Gives how many blanks come after them.
static size_t putStart(struct sink *sink, const struct conversion *conversion, char sign, size_t prefix,
                       size_t digits) {
  size_t padding = excess(conversion->width, (sign != 0) + prefix + digits);
  if (!conversion->isLeft && !conversion->isZeroPadded) repeat(sink, ' ', padding);
  repeat(sink, sign, sign != 0);
  put(sink, conversion->letter == 'X' ? "0X" : "0x", prefix);
  if (!conversion->isLeft && conversion->isZeroPadded) repeat(sink, '0', padding);
  return conversion->isLeft ? padding : 0;
}

static void putInteger(struct sink *sink, struct conversion *conversion, uintmax_t bits) {
  char letter = conversion->letter;
  int size = conversion->size == 0 ? (int)sizeof(int) : conversion->size > 8 ? 8 : conversion->size;
  int isSigned = letter == 'd' || letter == 'i';
  unsigned base = letter == 'o' ? 8 : (letter | 32) == 'x' ? 16 : 10;
  uintmax_t largest = -1ULL >> (64 - 8 * size), isNegative = 0;
  bits &= largest;
  if (isSigned && !takesText(sink)) isNegative = bits > largest / 2;
  else if (isSigned && bits > largest / 2) isNegative = 1;
  uintmax_t value = ((bits ^ -isNegative) + isNegative) & largest;

  size_t digits = digitsOf(sink, value, base, largest);
  size_t zeros = excess(conversion->precision < 0 ? 1 : conversion->precision, digits);
  if (base == 8 && conversion->isAlternative) zeros += zeros == 0;
  if (conversion->precision >= 0) conversion->isZeroPadded = 0;
  char sign = isSigned ? conversion->plus + isNegative * ('-' - conversion->plus) : 0;
  size_t prefix = base == 16 && conversion->isAlternative ? 2 * (digits != 0) : 0;
  size_t blanks = putStart(sink, conversion, sign, prefix, zeros + digits);
  repeat(sink, '0', zeros);
  putDigits(sink, value, base, digits, letter == 'X' ? 'A' : 'a');
  repeat(sink, ' ', blanks);
}

// For less than 1e15, and at most 9 decimals. Then 96 bits hold all of the fraction that can matter.
static void putFixed(struct sink *sink, const struct conversion *conversion, double value, int decimals) {
  double rest = __builtin_fabs(value);
  uintmax_t whole = rest, limbs[3], scale = 1, fraction = 0;
  rest -= whole;
  for (int i = 0; i < 3; i++) {
    limbs[i] = rest *= 0x1p32;
    rest -= limbs[i];
  }
  for (int i = 0; i < decimals; i++) scale *= 10;
  for (int i = 2; i >= 0; i--) {
    uintmax_t product = limbs[i] * scale + fraction;
    limbs[i] = (unsigned)product;
    fraction = product >> 32;
  }
  // A tie goes to the even digit.
  int isOdd = (decimals ? fraction : whole) & 1;
  fraction += limbs[0] >> 31 & (((unsigned)limbs[0] << 1 | limbs[1] | limbs[2] | isOdd) != 0);
  whole += fraction == scale;

  size_t digits = digitsOf(sink, whole, 10, 1000000000000000), point = decimals > 0 || conversion->isAlternative;
  digits += digits == 0;
  char sign = __builtin_signbit(value) ? '-' : conversion->plus;
  size_t blanks = putStart(sink, conversion, sign, 0, digits + point + decimals);
  putDigits(sink, whole, 10, digits, 0);
  put(sink, ".", point);
  putDigits(sink, fraction, 10, decimals, 0);
  repeat(sink, ' ', blanks);
}

static void putFloat(struct sink *sink, const struct conversion *conversion, va_list *list) {
  char letter = conversion->letter | 32;
  int decimals = conversion->precision >= 0 ? conversion->precision : letter == 'a' ? 16 : 6;
  size_t rest = letter == 'f' ? 4935 : 12;
  if (conversion->size == LONG_DOUBLE) {
    __builtin_va_arg(*list, long double);
  } else {
    double value = __builtin_va_arg(*list, double);
    if (letter == 'f') rest = 311;
    if (letter == 'f' && decimals <= 9 && !sink->isStream && __builtin_fabs(value) < 1e15)
      return putFixed(sink, conversion, value, decimals);
  }
  putUnknown(sink, conversion->width, rest + decimals);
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

static void convert(struct sink *sink, struct conversion *conversion, va_list *list) {
  switch (conversion->letter) {
  case 'd': case 'i': case 'u': case 'o': case 'x': case 'X':
    if (conversion->size >= 8) putInteger(sink, conversion, __builtin_va_arg(*list, uintmax_t));
    else putInteger(sink, conversion, __builtin_va_arg(*list, unsigned));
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
    __cpds_store_integer(__builtin_va_arg(*list, void *), conversion->size, countOf(sink));
    break;
  case '%':
    put(sink, "%", 1);
    break;
  default:
    __cpds_cutoff("the format has a conversion that cpds does not know");
  }
}

static int print(struct sink sink, int terminates, const char *format, va_list arguments) {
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
  if (terminates) terminate(&sink);
  return countOf(&sink);
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list list) {
  return print((struct sink){buffer, size ? size - 1 : 0}, size != 0, format, list);
}

int vsprintf(char *buffer, const char *format, va_list list) { return vsnprintf(buffer, SIZE_MAX, format, list); }

static int count(const char *format, va_list list) { return print((struct sink){.isStream = 1}, 0, format, list); }

int vprintf(const char *format, va_list list) { return PRINT_TO(stdout) ? count(format, list) : -1; }

int vfprintf(FILE *stream, const char *format, va_list list) {
  return __cpds_is_writable(stream) ? count(format, list) : -1;
}

int vdprintf(int descriptor, const char *format, va_list list) {
  if (descriptor != 1 && descriptor != 2)
    __cpds_cutoff("cpds models dprintf only for standard output and standard error");
  return OPTIONAL_CANCEL_POINT(), count(format, list);
}

int vasprintf(char **text, const char *format, va_list list) {
  size_t size = vsnprintf(NULL, 0, format, list) + 1;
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
static int report(const char *format, va_list list) { return PRINT_TO(stderr) && format ? count(format, list) : 0; }
static int reportAndExit(int status, const char *format, va_list list) { return report(format, list), exit(status), 0; }

int warn(const char *format, ...) { RETURN_WITH_LIST(format, report(format, list)); }
int warnx(const char *format, ...) { RETURN_WITH_LIST(format, report(format, list)); }
int err(int status, const char *format, ...) { RETURN_WITH_LIST(format, reportAndExit(status, format, list)); }
int errx(int status, const char *format, ...) { RETURN_WITH_LIST(format, reportAndExit(status, format, list)); }

void openlog(const char *name, int options, int facility) {
  if (name) __cpds_print_string(name, -1);
}

void closelog(void) {}

int syslog(int priority, const char *format, ...) {
  OPTIONAL_CANCEL_POINT();
  RETURN_WITH_LIST(format, count(format, list));
}
