// From text to floating point. A number with few digits needs one rounded operation, and is exact (Clinger, 1990).
#include "text.h"

#define AT(i) ((i) < most ? (unsigned char)s[i] : 0)

static double unknown(void) {
  union {
    uintmax_t bits;
    double value;
  } number = {__cpds_guess("cpds does not know the value of a floating-point number that is read from text")};
  return number.value;
}

static double scale(uintmax_t digits, int exponent, int isSingle) {
  if (digits == 0) return 0;
  while (digits % 10 == 0) digits /= 10, exponent++;
  int size = exponent < 0 ? -exponent : exponent;
  if (digits >> (isSingle ? 24 : 53) || size > (isSingle ? 10 : 22)) {
    if (size > (isSingle ? 18 : 280) && unknown() != 0) errno = ERANGE;
    return unknown();
  }
  double power = 1;
  while (size-- > 0) power *= 10;
  if (isSingle) return exponent < 0 ? (float)digits / (float)power : (float)digits * (float)power;
  return exponent < 0 ? digits / power : digits * power;
}

static int startsWith(const char *s, size_t most, const char *word, size_t length) {
  return length <= most && strncasecmp(s, word, length) == 0;
}

// Gives the length of the number, which has no sign, or 0.
static size_t parseMagnitude(const char *s, size_t most, int isSingle, double *value) {
  if (startsWith(s, most, "inf", 3)) {
    *value = __builtin_inf();
    return startsWith(s, most, "infinity", 8) ? 8 : 3;
  }
  if (startsWith(s, most, "0x", 2) || startsWith(s, most, "nan(", 4))
    __cpds_cutoff("cpds reads floating-point numbers only in decimal");
  if (startsWith(s, most, "nan", 3)) {
    *value = __builtin_nan("");
    return 3;
  }
  uintmax_t digits = 0;
  int exponent = 0, hasPoint = 0, isInexact = 0;
  size_t i = 0;
  for (int c; c = AT(i), IS_DIGIT(c) || (c == '.' && !hasPoint); i++) {
    if (c == '.') {
      hasPoint = 1;
    } else if (digits < 1000000000000000000) {
      digits = 10 * digits + (c - '0');
      exponent -= hasPoint;
    } else {
      isInexact |= c != '0';
      exponent += !hasPoint;
    }
  }
  if (i == (size_t)hasPoint) return 0;
  if ((AT(i) | 32) == 'e') {
    int sign = AT(i + 1), power = 0;
    size_t j = i + 1 + (sign == '-' || sign == '+');
    for (int c; c = AT(j), IS_DIGIT(c); i = ++j)
      if (power < 100000) power = 10 * power + (c - '0');
    exponent += sign == '-' ? -power : power;
  }
  *value = scale(isInexact ? -1ULL : digits, exponent, isSingle);
  return i;
}

double __cpds_parse_float(const char *s, size_t most, const char **end, int isSingle) {
  size_t i = 0;
  int c = AT(i);
  while (IS_SPACE(c)) i++, c = AT(i);
  if (c == '-' || c == '+') i++;
  double value = 0;
  size_t length = parseMagnitude(s + i, most - i, isSingle, &value);
  if (end) *end = length ? s + i + length : s;
  return length && c == '-' ? -value : value;
}

static double convert(const char *s, char **end, int isSingle) {
  struct input *input = INPUT_AT(s);
  if (!input || !__cpds_input_float(input)) return __cpds_parse_float(s, SIZE_MAX, (const char **)end, isSingle);
  if (__cpds_is_used(__errno_location) && unknown() == 0) errno = ERANGE;
  if (end) *end = unknown() == 0 ? (char *)s : __cpds_input_after_number(input, 10);
  return unknown();
}

double strtod(const char *s, char **end) { return convert(s, end, 0); }
float strtof(const char *s, char **end) { return convert(s, end, 1); }
double atof(const char *s) { return convert(s, NULL, 0); }
