// The functions on bytes.
#include "text.h"

void *memmove(void *to, const void *from, size_t size) {
  __cpds_copy(to, from, size);
  return to;
}

// Compilers themselves copy an object onto itself with memcpy, so that is allowed.
void *memcpy(void *to, const void *from, size_t size) {
  __cpds_copy_disjoint(to, from, size);
  return to;
}

void *memset(void *to, int byte, size_t size) {
  __cpds_fill(to, byte, size);
  return to;
}

void *mempcpy(char *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }
void bcopy(const void *from, void *to, size_t size) { __cpds_copy(to, from, size); }
void bzero(void *to, size_t size) { __cpds_fill(to, 0, size); }
void explicit_bzero(void *to, size_t size) { __cpds_fill(to, 0, size); }

void __cpds_read_bytes(const void *bytes, size_t size) {
  if (size == 0) return;
  __cpds_copy(__builtin_alloca(size), bytes, size);
}

// Unlike memchr, it may read all of the bytes, wherever they first differ.
int memcmp(const unsigned char *a, const unsigned char *b, size_t size) {
  for (size_t i = 0; i < size; i++) {
    int difference = a[i] - b[i];
    if (difference == 0) continue;
    __cpds_read_bytes(a, size);
    __cpds_read_bytes(b, size);
    return difference;
  }
  return 0;
}

int bcmp(const void *a, const void *b, size_t size) { return memcmp(a, b, size); }

void *memchr(const unsigned char *bytes, int byte, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (bytes[i] == (unsigned char)byte) return (void *)(bytes + i);
  return NULL;
}

void *rawmemchr(const void *bytes, int byte) { return memchr(bytes, byte, SIZE_MAX); }

void *memrchr(const unsigned char *bytes, int byte, size_t size) {
  while (size-- > 0)
    if (bytes[size] == (unsigned char)byte) return (void *)(bytes + size);
  return NULL;
}

void *memccpy(void *to, const char *from, int byte, size_t size) {
  const char *found = memchr((const void *)from, byte, size);
  void *end = mempcpy(to, from, found ? (size_t)(found - from) + 1 : size);
  return found ? end : NULL;
}

void *memmem(const unsigned char *bytes, size_t size, const void *wanted, size_t wantedSize) {
  for (size_t i = 0; wantedSize <= size && i <= size - wantedSize; i++)
    if (memcmp(bytes + i, wanted, wantedSize) == 0) return (void *)(bytes + i);
  return NULL;
}
