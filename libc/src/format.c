#include "format.h"

int __cpds_format_number(const char **format) {
  int number = 0;
  while (IS_DIGIT(**format)) number = 10 * number + (*(*format)++ - '0');
  if (**format == '$') __cpds_cutoff("cpds does not model numbered arguments in a format");
  return number;
}

int __cpds_format_size(const char **format) {
  char c = *(*format)++;
  if ((c == 'h' || c == 'l') && **format == c) {
    ++*format;
    return c == 'h' ? sizeof(char) : sizeof(long long);
  }
  if (c == 'h') return sizeof(short);
  if (c == 'l' || c == 'z' || c == 't') return sizeof(long);
  if (c == 'j' || c == 'q') return sizeof(long long);
  if (c == 'L') return LONG_DOUBLE;
  --*format;
  return 0;
}

void __cpds_store_integer(void *to, int size, uintmax_t value) {
  if (size == sizeof(char)) *(char *)to = value;
  else if (size == sizeof(short)) *(short *)to = value;
  else if (size >= (int)sizeof(long long)) *(long long *)to = value;
  else *(int *)to = value;
}
