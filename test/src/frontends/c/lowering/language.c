// The corners of C11 and GNU C. Every assertion holds, under both data models.
#include <assert.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#define HAS_TYPE(value, type) assert(_Generic((value), type: 1, default: 0))

typedef int T;
typedef struct { int a, b; } Pair;
int one = 1, two = 2, events[8], count;

static void typedef_names(void) {
  { T T = 2; assert(T * 2 == 4); }
  { T *x = 0; assert(!x); }
  { int (T) = 1; assert((T)+1 == 2); }
  { enum { T = 3 }; assert(sizeof(T) == sizeof(int) && (T)-1 == 2); }
  goto T;
T:
  assert((T)-1 < 0);
}

__attribute__((constructor(200))) static void second(void) { events[count++] = 2; }
__attribute__((constructor(101))) static void first(void) { events[count++] = 1; }
static void note(int *value) { events[count++] = *value; }
static int returns_before_cleanup(void) {
  int a __attribute__((cleanup(note))) = 7;
  return a + count;
}
int successor(int x) { return x + 1; }
int also_successor(int) __attribute__((alias("successor")));
extern int absent(void) __attribute__((weak));
int labelled(void) __asm__("nine");
int nine(void) { return 9; }
typedef union { int *number; char *text; } Either __attribute__((transparent_union));
static int either(Either e) { return *e.number; }
typedef int Byte __attribute__((mode(QI)));

static void attributes(void) {
  assert(events[0] == 1 && events[1] == 2);
  count = 0;
  {
    int a __attribute__((cleanup(note))) = 3;
    for (;;) {
      int b __attribute__((cleanup(note))) = 4;
      break;
    }
  }
  assert(count == 2 && events[0] == 4 && events[1] == 3);
  assert(returns_before_cleanup() == 9 && events[2] == 7);
  assert(also_successor(1) == 2 && !absent && labelled() == 9 && either(&one) == 1 && sizeof(Byte) == 1);
  _Alignas(32) char aligned;
  assert((uintptr_t)&aligned % 32 == 0 && __alignof__(aligned) == 32);
}

struct Flexible { int length; int items[]; } flexible = {2, {7, 8}};
struct Named { int length; char name[]; } named = {2, "ab"};
struct {
  int a[3];
  struct { char s[4]; int z; } inner[2];
  union { int i; char c; };
} elided = {1, 2, 3, "ab", 4, .inner[1].s[1] = 'q', 'r', .c = 5};
int ranges[] = {[1 ... 3] = 4, 9, [2] = 1}, *into = &ranges[2] + 1, *literal = (int[]){1, 2};
char *names[] = {"a", "b" + 1};
const int four = 4;
int eight = four * 2;

static void initialisers(void) {
  assert(flexible.items[1] == 8 && named.name[2] == 0 && eight == 8);
  assert(elided.a[2] == 3 && elided.inner[0].s[1] == 'b' && elided.inner[0].z == 4);
  assert(elided.inner[1].s[2] == 'r' && elided.i == 5);
  assert(sizeof ranges == 20 && ranges[2] == 1 && 4[ranges] == 9 && *into == 4 && !*names[1] && literal[1] == 2);
  char padded[5] = "ab", cut[2] = "ab", braced[] = {"xyz"};
  assert(!padded[4] && cut[1] == 'b' && sizeof braced == 4);
  for (int i = 0; i < 2; i++) {
    int fresh[3] = {i}, *again = (int[2]){1};
    assert(!fresh[2] && !again[1]);
    fresh[2] = again[1] = 1;
  }
  int uses = 0, once[4] = {[0 ... 3] = ++uses};
  assert(uses == 1 && once[3] == 1);
  union Bits { int i; float f; } bits = (union Bits)1.0f;
  assert(bits.i == 0x3f800000);
}

struct { signed a : 3; unsigned b : 5; _Bool c : 1; long long d : 40; int : 0; unsigned e : 32; } fields = {-1, 17, 1, -5, 7};
enum __attribute__((packed)) Small { SMALL = 200 };
enum Wide { WIDE = 1ull << 40 };

static void bit_fields_and_enums(void) {
  assert(fields.a == -1 && fields.b == 17 && fields.c && fields.d == -5 && fields.e == 7);
  assert(fields.b - 18 < 0 && fields.e - 8 > 0 && (unsigned)(fields.b = 1) - 2 > 0);
  assert((fields.b = 33) == 1 && fields.a-- == -1);
  fields.a = 3;
  assert(++fields.a == -4 && ++fields.c == 1);
  assert(sizeof(enum Small) == 1 && sizeof(enum Wide) == 8 && sizeof WIDE == 8);
}

static Pair swapped(Pair p) {
  int a = p.a;
  p.a = p.b;
  p.b = a;
  return p;
}
static double rest(int unused, ...) {
  va_list list, copy;
  va_start(list, unused);
  va_copy(copy, list);
  Pair p = va_arg(list, Pair);
  double d = va_arg(list, double);
  long long wide = va_arg(list, long long);
  assert(va_arg(copy, Pair).b == p.b);
  return p.a + d + wide + *va_arg(list, char *);
}
old_style(a, b, c) char a; float b; int *c; { return a + (int)b + *c; }
static int (*pick(int i))(int) { return i ? successor : 0; }

static void calls(void) {
  Pair p = {1, 2}, q = swapped(p);
  assert(p.a == 1 && q.a == 2);
  p = swapped(swapped(swapped(p)));
  assert((one ? p : q).b == 1 && ({ Pair z = {5, 6}; z; }).b == 6);
  p = (Pair){p.b, p.a};
  assert(rest(0, p, 1.5f, 1ll << 33, "A") == 67.5 + (1ll << 33));
  assert(old_style(1, 2.5f, &one) == 4 && pick(1)(2) == 3 && (**successor)(1) == 2);
}

static int last(int rows, int columns, int cells[rows][columns]) {
  assert(sizeof *cells == columns * sizeof(int));
  return cells[rows - 1][columns - 1];
}

static void variable_lengths(void) {
  int columns = 3, cells[two][columns];
  typedef int Row[columns];
  columns = 9;
  assert(sizeof cells == 24 && sizeof(Row) == 12 && sizeof(int[columns]) == 36);
  cells[1][2] = 8;
  Row *row = cells;
  row++;
  assert(last(2, 3, cells) == 8 && (*row)[2] == 8 && row - cells == 1);
}

static int duff(int n) {
  int rounds = (n + 3) / 4, sum = 0;
  switch (n % 4) {
  case 0: do { sum++;
  case 3:      sum++;
  case 2:      sum++;
  case 1:      sum++; } while (--rounds > 0);
  }
  return sum;
}
static int threaded(void) {
  static void *table[] = {&&a, &&b, &&c};
  int i = 0, sum = 0;
  goto *table[0];
a: sum += 1; goto *table[++i];
b: sum += 10; goto *table[++i];
c: return sum;
}
// A variable lives as long as its block runs, also before its declaration.
static int outlives_goto(void) {
  int *p = 0;
again:
  if (p) return *p;
  int x = 5;
  p = &x;
  goto again;
}

static void jumps(void) {
  for (int i = 1; i < 9; i++) assert(duff(i) == i);
  assert(threaded() == 11 && outlives_goto() == 5);
  switch (one + 4) {
    int skipped[2];
  case 1 ... 4: assert(0);
  case 5 ... 7: skipped[1] = 1; assert(skipped[1]); break;
  default: assert(0);
  }
  assert(({ __label__ out; int z = 1; goto out; z = 2; out: z; }) == 1);
  int n = 1;
  assert((0 ?: 4) == 4 && (n++ ?: 7) == 1 && n == 2);
  __asm__ volatile("" ::: "memory");
}

static void types_and_literals(void) {
  __auto_type wide = 1ull;
  HAS_TYPE(wide, unsigned long long);
  HAS_TYPE(1 + 1u, unsigned);
  HAS_TYPE(1ll + 1u, long long);
  HAS_TYPE(0x80000000, unsigned);
  HAS_TYPE((char)1 << 1ll, int);
  HAS_TYPE(1.0f * 2, float);
  HAS_TYPE(one ? (void *)0 : &one, int *);
  HAS_TYPE(four, int);
  assert(L"aé"[1] == 0xe9 && sizeof u"😀" == 6 && sizeof "é" == 3 && sizeof(U"a" "b") == 12);
  assert('ab' == 0x6162 && "\x41\101\n"[1] == 65 && sizeof __func__ == 19);
  _Bool b = 0.5;
  assert(b && (b += 1) == 1 && !--b);
#ifdef __SIZEOF_INT128__
  __int128 huge = (__int128)one << 100;
  assert(huge >> 99 == 2 && (double)huge == 0x1p100);
#endif
}

static void built_ins(void) {
  assert(__builtin_popcount(two + 5) == 3 && __builtin_clz(two) == 30 && __builtin_ctzll(two) == 1);
  assert(__builtin_ffs(two - 2) == 0 && __builtin_ffs(two * 4) == 4 && __builtin_parity(two));
  assert(__builtin_clrsb(-two) == 30 && __builtin_bswap32(two) == 0x02000000);
  _Static_assert(__builtin_bswap16(0x1234) == 0x3412 && __builtin_clz(1) == 31, "");
  int sum;
  unsigned char byte;
  unsigned long long wide;
  assert(__builtin_add_overflow(INT_MAX, two, &sum) && sum == INT_MIN + 1);
  assert(!__builtin_mul_overflow(two, 100, &byte) && byte == 200 && __builtin_sub_overflow(1u, two, &byte));
  assert(__builtin_umulll_overflow(~0ull, two, &wide) && __builtin_mul_overflow(-two, 1, &wide));
  assert(__builtin_types_compatible_p(const int, T) && !__builtin_types_compatible_p(long, long long));
  assert(__builtin_choose_expr(1, 2, (void)0) == 2 && !__builtin_constant_p(one));
  assert(offsetof(struct Flexible, items[two]) == 12);
}

static void floats(void) {
  double d = two / 4.0;
  float tenth = 0.1f;
  assert(d == 0.5 && tenth != 0.1 && (int)-2.7 == -2 && (float)16777217 == 16777216 && 0x1.8p1 == 3);
  // Rounding to a double first would give 1.
  assert(1.00000005960464477539062500000001f > 1);
  assert(DBL_MAX > 1e308 && 4.9e-324 > 0 && FLT_MAX < INFINITY && NAN != NAN && signbit(-0.0));
  d++;
  d *= 2;
  assert(-d < 0 && !(d - 3) && fpclassify(d) == FP_NORMAL && __builtin_fabs(-d) == 3);
  long double exact = d;
  exact = exact * 2 + 0.5L;
  assert(exact == 6.5 && (int)exact == 6 && exact / 2 == 3.25);
}

static void atomics(void) {
  _Atomic int n = 1;
  n += 2, n *= 4, n /= 2, n <<= 1;
  assert(n-- == 12);
  _Atomic(int *) pointer = ranges;
  assert(++pointer == ranges + 1);
  _Atomic(float) real = 1;
  atomic_store(&real, 1.5f);
  assert(atomic_exchange(&real, 2) == 1.5 && atomic_load(&real) == 2);
  _Atomic Pair pair = (Pair){1, 2};
  Pair expected = {0, 0}, desired = {3, 4};
  assert(!atomic_compare_exchange_strong(&pair, &expected, desired) && expected.b == 2);
  assert(atomic_compare_exchange_strong(&pair, &expected, desired) && atomic_load(&pair).a == 3);
  unsigned char byte = 255;
  assert(__sync_val_compare_and_swap(&byte, 255, 3) == 255 && !__sync_bool_compare_and_swap(&byte, 9, 1));
  assert(__atomic_nand_fetch(&byte, 1, __ATOMIC_SEQ_CST) == 254 && __sync_fetch_and_add(&byte, 3) == 254);
  assert(__sync_lock_test_and_set(&byte, 7) == 1);
  __sync_lock_release(&byte);
  assert(!byte);
}

int main(void) {
  attributes();
  typedef_names();
  initialisers();
  bit_fields_and_enums();
  calls();
  variable_lengths();
  jumps();
  types_and_literals();
  built_ins();
  floats();
  atomics();
}
