// What the models of strings, numbers and streams share.
#pragma once
#include "intrinsics.h"

typedef __builtin_va_list va_list;
typedef unsigned long long uintmax_t;

enum { EOF = -1 };
#define SIZE_MAX ((size_t)-1)

// The body of a variadic function that hands its arguments on as `list`.
#define RETURN_WITH_LIST(last, call) \
  va_list list;                      \
  __builtin_va_start(list, last);    \
  int result = call;                 \
  __builtin_va_end(list);            \
  return result

// Without branches, so that a character that is not known does not split the search.
#define IS_BETWEEN(c, low, high) ((unsigned)(c) - (low) <= (unsigned)((high) - (low)))
#define IS_DIGIT(c) IS_BETWEEN(c, '0', '9')
#define IS_SPACE(c) (((c) == ' ') | IS_BETWEEN(c, '\t', '\r'))
#define TO_LOWER(c) ((c) + 32 * IS_BETWEEN(c, 'A', 'Z'))

size_t strlen(const char *s);
size_t strnlen(const char *s, size_t most);
char *strchr(const char *s, int c);
int strcmp(const char *a, const char *b);
int strncmp(const char *a, const char *b, size_t most);
int strncasecmp(const char *a, const char *b, size_t most);
void *memcpy(void *to, const void *from, size_t size);

void __cpds_print_string(const char *s, int precision);

// An integer type, as a conversion sees it.
#define SIGNED(type) (-(int)sizeof(type))
#define UNSIGNED(type) ((int)sizeof(type))

// Each reads at most `most` characters, and sets *end to s if there is no number.
uintmax_t __cpds_parse_integer(const char *s, size_t most, const char **end, int base, int type);
double __cpds_parse_float(const char *s, size_t most, const char **end, int isSingle);
int __cpds_digit_value(int c);
uintmax_t __cpds_any_integer(int type);

// A string from outside the program, such as an argument. Only its first bytes are modelled.
struct input;
#define HAS_INPUTS                                                                                          \
  (__cpds_main_uses(1) || __cpds_is_used(getenv) || __cpds_is_used(secure_getenv) || __cpds_is_used(strerror) || \
   __cpds_is_used(strerror_r) || __cpds_is_used(ctime) || __cpds_is_used(asctime))
// So is a line from fgets, in a program that reads numbers from text and does little else with strings.
#define READS_NUMBERS                                                                                        \
  (__cpds_is_used(atoi) || __cpds_is_used(atol) || __cpds_is_used(atoll) || __cpds_is_used(strtol) ||        \
   __cpds_is_used(strtoll) || __cpds_is_used(strtoul) || __cpds_is_used(strtoull) || __cpds_is_used(sscanf))
#define HANDLES_STRINGS                                                                                      \
  (__cpds_is_used(strlen) || __cpds_is_used(strnlen) || __cpds_is_used(strchr) || __cpds_is_used(strrchr) || \
   __cpds_is_used(strcspn) || __cpds_is_used(strpbrk) || __cpds_is_used(strstr) || __cpds_is_used(strtok) || \
   __cpds_is_used(strtok_r) || __cpds_is_used(strsep) || __cpds_is_used(strcpy) || __cpds_is_used(memchr) || \
   __cpds_is_used(strcmp) || __cpds_is_used(strcat) || __cpds_is_used(strdup))
#define HAS_LINES (__cpds_is_used(fgets) && READS_NUMBERS && !HANDLES_STRINGS)
#define INPUT_AT(s) (HAS_INPUTS || HAS_LINES ? __cpds_input_at(s) : (struct input *)NULL)
struct input *__cpds_input_at(const char *s);
char *__cpds_new_input(void);
void __cpds_new_line(char *buffer, int size);
void __cpds_forget_line(char *buffer);
void __cpds_drop_line(char *buffer);
int __cpds_input_ends(struct input *input);
char *__cpds_unknown_text(void);

// How a string reads as a number. Where it is UNDECIDED, its bytes must be parsed.
enum { UNDECIDED, NO_NUMBER, IN_RANGE, OUT_OF_RANGE };
// What a caller can tell apart: only the value, also whether there is one, or also whether it fits.
enum { SEES_VALUE, SEES_ABSENCE, SEES_RANGE };
int __cpds_input_integer(struct input *input, int base, int type, int sees, uintmax_t *value);
char *__cpds_input_after_number(struct input *input, int base);
int __cpds_input_float(struct input *input);
