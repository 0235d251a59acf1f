// Integer arithmetic, sorting and searching.
#include "intrinsics.h"

#define ABSOLUTE(n)                                                                                            \
  (__cpds_check(n == (__typeof__(n))(1ULL << (8 * sizeof n - 1)), "overflow", "defined", "the signed result overflows"), \
   n < 0 ? -n : n)

int abs(int n) { return ABSOLUTE(n); }
long labs(long n) { return ABSOLUTE(n); }
long long llabs(long long n) { return ABSOLUTE(n); }
long long imaxabs(long long n) { return llabs(n); }

struct division {
  int quotient, remainder;
};
struct long_division {
  long quotient, remainder;
};
struct long_long_division {
  long long quotient, remainder;
};

struct division div(int a, int b) { return (struct division){a / b, a % b}; }
struct long_division ldiv(long a, long b) { return (struct long_division){a / b, a % b}; }
struct long_long_division lldiv(long long a, long long b) { return (struct long_long_division){a / b, a % b}; }
struct long_long_division imaxdiv(long long a, long long b) { return lldiv(a, b); }

typedef int (*comparison)(const void *, const void *, void *);

// Equal elements keep their order, as they do in glibc. A call drops the argument that a comparison does not take.
void qsort_r(char *base, size_t count, size_t size, comparison compare, void *argument) {
  if (count < 2) return;
  char *held = __builtin_alloca(size);
  for (size_t i = 1; i < count; i++) {
    char *next = base + i * size;
    size_t low = 0, high = i;
    while (low < high) {
      size_t middle = low + (high - low) / 2;
      if (compare(base + middle * size, next, argument) <= 0) low = middle + 1;
      else high = middle;
    }
    if (low == i) continue;
    __cpds_copy(held, next, size);
    __cpds_copy(base + (low + 1) * size, base + low * size, (i - low) * size);
    __cpds_copy(base + low * size, held, size);
  }
}

void qsort(void *base, size_t count, size_t size, comparison compare) { qsort_r(base, count, size, compare, NULL); }

void *bsearch(const void *key, const char *base, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  size_t low = 0, high = count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    int order = compare(key, base + middle * size);
    if (order == 0) return (void *)(base + middle * size);
    if (order > 0) low = middle + 1;
    else high = middle;
  }
  return NULL;
}

unsigned htonl(unsigned n) { return __builtin_bswap32(n); }
unsigned ntohl(unsigned n) { return __builtin_bswap32(n); }
unsigned short htons(unsigned short n) { return __builtin_bswap16(n); }
unsigned short ntohs(unsigned short n) { return __builtin_bswap16(n); }
