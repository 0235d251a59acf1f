// The functions on strings, in the locale "C".
#include "text.h"

size_t strlen(const char *s) {
  size_t length = 0;
  while (s[length]) length++;
  return length;
}

size_t strnlen(const char *s, size_t most) {
  size_t length = 0;
  while (length < most && s[length]) length++;
  return length;
}

char *strcpy(char *to, const char *from) { return memcpy(to, from, strlen(from) + 1); }

char *stpcpy(char *to, const char *from) {
  size_t length = strlen(from);
  return (char *)memcpy(to, from, length + 1) + length;
}

char *stpncpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size);
  memcpy(to, from, length);
  __cpds_fill(to + length, 0, size - length);
  return to + length;
}

char *strncpy(char *to, const char *from, size_t size) {
  stpncpy(to, from, size);
  return to;
}

static char *copyPrefix(char *to, const char *from, size_t length) {
  memcpy(to, from, length);
  to[length] = 0;
  return to;
}

char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *to, const char *from, size_t most) {
  copyPrefix(to + strlen(to), from, strnlen(from, most));
  return to;
}

size_t strlcpy(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  if (size > 0) copyPrefix(to, from, length < size ? length : size - 1);
  return length;
}

size_t strlcat(char *to, const char *from, size_t size) {
  size_t length = strnlen(to, size);
  return length + strlcpy(to + length, from, size - length);
}

char *strndup(const char *s, size_t most) {
  size_t length = strnlen(s, most);
  char *copy = __cpds_allocate(length + 1, 0);
  __cpds_copy(copy, s, length);
  copy[length] = 0;
  return copy;
}

char *strdup(const char *s) { return strndup(s, SIZE_MAX); }
char *__strdup(const char *s) { return strndup(s, SIZE_MAX); }

int strncmp(const char *a, const char *b, size_t most) {
  for (size_t i = 0; i < most; i++) {
    unsigned char x = a[i], y = b[i];
    if (x != y) return x - y;
    if (!y) break;
  }
  return 0;
}

int strncasecmp(const char *a, const char *b, size_t most) {
  for (size_t i = 0; i < most; i++) {
    unsigned char x = a[i], y = b[i];
    if (TO_LOWER(x) != TO_LOWER(y)) return TO_LOWER(x) - TO_LOWER(y);
    if (!y) break;
  }
  return 0;
}

int strcmp(const char *a, const char *b) { return strncmp(a, b, SIZE_MAX); }
int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, SIZE_MAX); }
int strcoll(const char *a, const char *b) { return strcmp(a, b); }
size_t strxfrm(char *to, const char *from, size_t size) { return strlcpy(to, from, size); }

char *strchrnul(const char *s, int c) {
  for (char each; (each = *s) && each != (char)c;) s++;
  return (char *)s;
}

char *strchr(const char *s, int c) {
  char *found = strchrnul(s, c);
  return *found == (char)c ? found : NULL;
}

char *strrchr(const char *s, int c) {
  for (size_t i = strlen(s) + 1; i-- > 0;)
    if (s[i] == (char)c) return (char *)s + i;
  return NULL;
}

char *index(const char *s, int c) { return strchr(s, c); }
char *rindex(const char *s, int c) { return strrchr(s, c); }

static size_t span(const char *s, const char *set, int isInside) {
  size_t length = 0;
  for (char each; (each = s[length]) && (strchr(set, each) != NULL) == isInside;) length++;
  return length;
}

size_t strspn(const char *s, const char *set) { return span(s, set, 1); }
size_t strcspn(const char *s, const char *set) { return span(s, set, 0); }

char *strpbrk(const char *s, const char *set) {
  s += strcspn(s, set);
  return *s ? (char *)s : NULL;
}

static char *find(const char *s, const char *wanted, int ignoresCase) {
  size_t length = strlen(wanted);
  while (ignoresCase ? strncasecmp(s, wanted, length) : strncmp(s, wanted, length))
    if (!*s++) return NULL;
  return (char *)s;
}

char *strstr(const char *s, const char *wanted) { return find(s, wanted, 0); }
char *strcasestr(const char *s, const char *wanted) { return find(s, wanted, 1); }

char *strsep(char **rest, const char *separators) {
  char *token = *rest;
  if (!token) return NULL;
  char *end = strpbrk(token, separators);
  if (end) *end++ = 0;
  *rest = end;
  return token;
}

char *strtok_r(char *s, const char *separators, char **rest) {
  if (!s) s = *rest;
  s += strspn(s, separators);
  char *end = s + strcspn(s, separators);
  int isToken = end != s;
  if (*end) *end++ = 0;
  *rest = end;
  return isToken ? s : NULL;
}

// Threads that share it race, as they really do.
static char *strtok_state;

char *strtok(char *s, const char *separators) { return strtok_r(s, separators, &strtok_state); }

char *strerror(int error) { return __cpds_unknown_text(); }

// It may use any part of the buffer.
char *strerror_r(int error, char *buffer, size_t size) {
  __cpds_copy(buffer, __builtin_alloca(size), size);
  return __cpds_unknown_text();
}

int __xpg_strerror_r(int error, char *buffer, size_t size) {
  size_t length = __cpds_guess("cpds does not know the text of a message or a date") % 64 + 1;
  for (size_t i = 0; i < size && i <= length; i++)
    buffer[i] = i == length || i == size - 1 ? 0 : __cpds_guess("cpds does not know the text of a message or a date");
  if (!IS_BETWEEN(error, 0, 133)) return EINVAL;
  return length < size ? 0 : ERANGE;
}

int ffs(int bits) { return __builtin_ffs(bits); }
int ffsl(long bits) { return __builtin_ffsl(bits); }
int ffsll(long long bits) { return __builtin_ffsll(bits); }
