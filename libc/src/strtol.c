// From text to integers.
#include "text.h"

// 36 for what is no digit in any base.
int __cpds_digit_value(int c) {
  return 36 + IS_DIGIT(c) * (c - '0' - 36) + IS_BETWEEN(c | 32, 'a', 'z') * ((c | 32) - 'a' + 10 - 36);
}

uintmax_t __cpds_any_integer(int type) {
  if (type == SIGNED(long long)) return __VERIFIER_nondet_longlong();
  if (type == UNSIGNED(long long)) return __VERIFIER_nondet_ulonglong();
  if (type < 0) return __VERIFIER_nondet_int();
  return __VERIFIER_nondet_uint();
}

#define AT(i) ((i) < most ? (unsigned char)s[i] : 0)

uintmax_t __cpds_parse_integer(const char *s, size_t most, const char **end, int base, int type) {
  size_t i = 0;
  int c = AT(i);
  while (IS_SPACE(c)) i++, c = AT(i);
  int isNegative = c == '-';
  if (isNegative | (c == '+')) i++, c = AT(i);
  if ((base == 0 || base == 16) && c == '0' && (AT(i + 1) | 32) == 'x' && __cpds_digit_value(AT(i + 2)) < 16) {
    i += 2;
    base = 16;
  } else if (base == 0) {
    base = c == '0' ? 8 : 10;
  }
  uintmax_t limit = type < 0 ? (-1ULL >> (65 + 8 * type)) + isNegative : -1ULL >> (64 - 8 * type);
  uintmax_t value = 0;
  int overflows = 0;
  size_t first = i;
  for (int digit; (digit = __cpds_digit_value(AT(i))) < base; i++) {
    // Five digits fit in every type, which spares the solver the question.
    if (i - first >= 5) overflows |= (value > limit / base) | ((value == limit / base) & (digit > limit % base));
    value = value * base + digit;
  }
  if (end) *end = i == first ? s : s + i;
  if (!overflows) return isNegative ? -value : value;
  errno = ERANGE;
  return type < 0 && isNegative ? -limit : limit;
}

static uintmax_t convert(const char *s, char **end, int base, int type) {
  if (base < 0 || base == 1 || base > 36) {
    errno = EINVAL;
    return 0;
  }
  struct input *input = INPUT_AT(s);
  if (input) {
    uintmax_t value;
    int sees = __cpds_is_used(__errno_location) ? SEES_RANGE : end ? SEES_ABSENCE : SEES_VALUE;
    int outcome = __cpds_input_integer(input, base, type, sees, &value);
    if (outcome != UNDECIDED) {
      if (outcome == OUT_OF_RANGE) errno = ERANGE;
      if (end) *end = outcome == NO_NUMBER ? (char *)s : __cpds_input_after_number(input, base);
      return value;
    }
  }
  return __cpds_parse_integer(s, SIZE_MAX, (const char **)end, base, type);
}

long strtol(const char *s, char **end, int base) { return convert(s, end, base, SIGNED(long)); }
long long strtoll(const char *s, char **end, int base) { return convert(s, end, base, SIGNED(long long)); }
long long strtoimax(const char *s, char **end, int base) { return strtoll(s, end, base); }
unsigned long strtoul(const char *s, char **end, int base) { return convert(s, end, base, UNSIGNED(long)); }
uintmax_t strtoull(const char *s, char **end, int base) { return convert(s, end, base, UNSIGNED(long long)); }
uintmax_t strtoumax(const char *s, char **end, int base) { return strtoull(s, end, base); }

// The result is undefined if the number does not fit, so one from outside is taken to fit.
static uintmax_t convertDecimal(const char *s, int type) {
  struct input *input = INPUT_AT(s);
  if (input) {
    uintmax_t value;
    if (__cpds_input_integer(input, 10, type, SEES_VALUE, &value) != UNDECIDED) return value;
  }
  return __cpds_parse_integer(s, SIZE_MAX, NULL, 10, type == SIGNED(int) ? SIGNED(long) : type);
}

int atoi(const char *s) { return convertDecimal(s, SIGNED(int)); }
long atol(const char *s) { return convertDecimal(s, SIGNED(long)); }
long long atoll(const char *s) { return convertDecimal(s, SIGNED(long long)); }

// C23 adds the prefix 0b.
static uintmax_t convertC23(const char *s, char **end, int base, int type) {
  if ((base == 0 || base == 2) && !INPUT_AT(s)) {
    const char *digits = s;
    while (IS_SPACE(*digits)) digits++;
    if (*digits == '-' || *digits == '+') digits++;
    if (digits[0] == '0' && (digits[1] | 32) == 'b') __cpds_cutoff("cpds does not model the prefix 0b in strtol");
  }
  return convert(s, end, base, type);
}

long __isoc23_strtol(const char *s, char **end, int base) { return convertC23(s, end, base, SIGNED(long)); }
long long __isoc23_strtoll(const char *s, char **end, int base) { return convertC23(s, end, base, SIGNED(long long)); }
long long __isoc23_strtoimax(const char *s, char **end, int base) { return __isoc23_strtoll(s, end, base); }
unsigned long __isoc23_strtoul(const char *s, char **end, int base) { return convertC23(s, end, base, UNSIGNED(long)); }

uintmax_t __isoc23_strtoull(const char *s, char **end, int base) {
  return convertC23(s, end, base, UNSIGNED(long long));
}

uintmax_t __isoc23_strtoumax(const char *s, char **end, int base) { return __isoc23_strtoull(s, end, base); }

long __strtol_internal(const char *s, char **end, int base, int groups) { return strtol(s, end, base); }
long long __strtoll_internal(const char *s, char **end, int base, int groups) { return strtoll(s, end, base); }
unsigned long __strtoul_internal(const char *s, char **end, int base, int groups) { return strtoul(s, end, base); }
uintmax_t __strtoull_internal(const char *s, char **end, int base, int groups) { return strtoull(s, end, base); }
