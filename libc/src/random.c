// Random numbers. No specification fixes the generator, so any sequence can come. But a seed that is used again repeats
// its sequence, which is not kept: from then on the numbers are guesses.
#include "intrinsics.h"

enum { MOST_SEEDS = 8 };

#define IS_SEEDED (__cpds_is_used(srand) || __cpds_is_used(srandom) || __cpds_is_used(srand48))
#define REPEATED() __cpds_guess("cpds does not know the random numbers after a seed is used again")

static struct generator {
  int count, repeats, hasBegun;
  unsigned seeds[MOST_SEEDS];
} plain, wide;

static void seed(struct generator *generator, unsigned value, unsigned firstSeed) {
  __VERIFIER_atomic_begin();
  int count = generator->count;
  int repeats = (count == MOST_SEEDS) | (generator->hasBegun & (value == firstSeed));
  for (int i = 0; i < count; i++) repeats |= generator->seeds[i] == value;
  if (count < MOST_SEEDS) generator->seeds[generator->count++] = value;
  generator->repeats = repeats;
  __VERIFIER_atomic_end();
}

static int repeats(struct generator *generator) {
  if (!IS_SEEDED) return 0;
  if (__cpds_peek(&generator->count) == 0) __cpds_poke(&generator->hasBegun, 1);
  return __cpds_peek(&generator->repeats);
}

static int natural(void) {
  int number = __VERIFIER_nondet_int();
  __VERIFIER_assume(number >= 0);
  return number;
}

// Threads that share it race, as they really do. glibc has a lock only for rand and random.
static char drand48_state;

static int repeatsWide(void) { return drand48_state = 0, repeats(&wide); }

void srand(unsigned value) { seed(&plain, value, 1); }
void srandom(unsigned value) { seed(&plain, value, 1); }
void srand48(long value) { drand48_state = 0, seed(&wide, value, 0); }

int rand(void) { return repeats(&plain) ? (int)(REPEATED() >> 33) : natural(); }
long random(void) { return rand(); }
long lrand48(void) { return repeatsWide() ? (int)(REPEATED() >> 33) : natural(); }
long mrand48(void) { return repeatsWide() ? (int)REPEATED() : __VERIFIER_nondet_int(); }

int rand_r(unsigned *state) {
  unsigned old = *state;
  *state = __cpds_guess_from(old, "cpds does not know the state of rand_r");
  return __cpds_choice_from(old) & 0x7fffffff;
}

// The doubles from 0 to 1 are in the order of their bits.
double drand48(void) {
  union {
    unsigned long long bits;
    double value;
  } number = {repeatsWide() ? REPEATED() : __VERIFIER_nondet_ulonglong()};
  __VERIFIER_assume(number.bits < 0x3ff0000000000000);
  return number.value;
}
