// The heap. Allocation does not fail, unless no block can have the size.
#include "intrinsics.h"

void *malloc(size_t size) { return __cpds_allocate(size, 0); }

void free(void *block) { __cpds_free(block); }

static int overflows(size_t count, size_t size) {
  size_t product;
  if (!__builtin_mul_overflow(count, size, &product)) return 0;
  errno = ENOMEM;
  return 1;
}

void *calloc(size_t count, size_t size) { return overflows(count, size) ? NULL : __cpds_allocate(count * size, 1); }

// The block always moves, so that every use of the old pointer is found.
void *realloc(void *block, size_t size) {
  if (!block) return __cpds_allocate(size, 0);
  size_t oldSize = __cpds_size(block);
  void *moved = NULL;
  if (size != 0) {
    moved = __cpds_allocate(size, 0);
    __cpds_copy(moved, block, oldSize < size ? oldSize : size);
  }
  __cpds_free(block);
  return moved;
}

void *reallocarray(void *block, size_t count, size_t size) {
  return overflows(count, size) ? NULL : realloc(block, count * size);
}

static int isPowerOfTwo(size_t n) { return n != 0 && (n & (n - 1)) == 0; }

void *aligned_alloc(size_t alignment, size_t size) {
  if (!isPowerOfTwo(alignment)) {
    errno = EINVAL;
    return NULL;
  }
  // The search knows an alignment that is a constant without asking the solver.
  if (alignment <= 16) return __cpds_allocate(size, 0);
  if (alignment == 32) return __cpds_allocate_aligned(size, 32);
  if (alignment == 64) return __cpds_allocate_aligned(size, 64);
  void *block = __cpds_allocate_aligned(size, 128);
  __VERIFIER_assume(((size_t)block & (alignment - 1)) == 0);
  return block;
}

void *memalign(size_t alignment, size_t size) { return aligned_alloc(alignment, size); }

int posix_memalign(void **block, size_t alignment, size_t size) {
  if (!isPowerOfTwo(alignment) || alignment < sizeof(void *)) return EINVAL;
  *block = aligned_alloc(alignment, size);
  return 0;
}
