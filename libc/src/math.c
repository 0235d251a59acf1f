// math.h. What IEEE 754 defines exactly is exact here, and what differs between libraries is a guess.
#include "intrinsics.h"

// To ask whether a result is an error would make the run rest on an operand that is not known.
#define SETS_ERRNO __cpds_is_used(__errno_location)
#define UNKNOWN() __cpds_guess("cpds does not compute this function of math.h")

union number {
  double value;
  unsigned long long bits;
};
#define SIGN (1ULL << 63)

static unsigned long long bitsOf(double x) { return (union number){.value = x}.bits; }
static double valueOf(unsigned long long bits) { return (union number){.bits = bits}.value; }

static double unknown(void) {
  if (SETS_ERRNO) {
    unsigned long long outcome = UNKNOWN();
    errno += (outcome == 1) * (EDOM - errno) + (outcome == 2) * (ERANGE - errno);
  }
  return valueOf(UNKNOWN());
}

double fabs(double x) { return __builtin_fabs(x); }
double floor(double x) { return __builtin_floor(x); }
double ceil(double x) { return __builtin_ceil(x); }
double trunc(double x) { return __builtin_trunc(x); }
double copysign(double x, double sign) { return valueOf((bitsOf(x) & ~SIGN) | (bitsOf(sign) & SIGN)); }
double fmin(double x, double y) { return x < y || y != y ? x : y; }
double fmax(double x, double y) { return x > y || y != y ? x : y; }
double fdim(double x, double y) { return x <= y ? 0 : x - y; }

int __isnan(double x) { return x != x; }
int __isinf(double x) { return (x == __builtin_inf()) - (x == -__builtin_inf()); }
int __finite(double x) { return fabs(x) < __builtin_inf(); }
int __signbit(double x) { return bitsOf(x) >> 63; }
int __isnanf(float x) { return __isnan(x); }
int __isinff(float x) { return __isinf(x); }
int __finitef(float x) { return __finite(x); }
int __signbitf(float x) { return __signbit(x); }

// NaN, infinite, zero, subnormal and normal are 0 to 4.
static int classify(double x, double leastNormal) {
  return (x == x) + __finite(x) + (__finite(x) & (x != 0)) + (__finite(x) & (fabs(x) >= leastNormal));
}

int __fpclassify(double x) { return classify(x, 0x1p-1022); }
int __fpclassifyf(float x) { return classify(x, 0x1p-126); }

double sqrt(double x) {
  if (SETS_ERRNO) errno += (x < 0) * (EDOM - errno);
  return __builtin_sqrt(x);
}

double fmod(double x, double y) {
  if (SETS_ERRNO) errno += ((x == x) & (y == y) & (!__finite(x) | (y == 0))) * (EDOM - errno);
  return __builtin_fmod(x, y);
}

double modf(double x, double *whole) {
  *whole = trunc(x);
  return copysign(__isinf(x) ? 0 : x - trunc(x), x);
}

double round(double x) { return copysign(floor(fabs(x)) + (fabs(x) - floor(fabs(x)) >= 0.5), x); }
double rint(double x) { return fabs(x) < 0x1p52 ? copysign(fabs(x) + 0x1p52 - 0x1p52, x) : x; }
double nearbyint(double x) { return rint(x); }
long lround(double x) { return round(x); }
long long llround(double x) { return round(x); }
long lrint(double x) { return rint(x); }
long long llrint(double x) { return rint(x); }

double ldexp(double x, int exponent) {
  if (exponent < -1022 || exponent > 1023) return unknown();
  double result = x * valueOf((unsigned long long)(exponent + 1023) << 52);
  if (SETS_ERRNO) errno += (__finite(x) & (x != 0) & (!__finite(result) | (result == 0))) * (ERANGE - errno);
  return result;
}

double scalbn(double x, int exponent) { return ldexp(x, exponent); }

double frexp(double x, int *exponent) {
  *exponent = 0;
  if (x == 0 || !__finite(x)) return x;
  int shift = fabs(x) < 0x1p-1022 ? 64 : 0;
  unsigned long long bits = bitsOf(shift ? x * 0x1p64 : x);
  *exponent = (int)(bits >> 52 & 0x7ff) - 1022 - shift;
  return valueOf((bits & ~(0x7ffULL << 52)) | 1022ULL << 52);
}

// Small powers of whole numbers need no rounding.
double pow(double x, double y) {
  int isWhole = (x == trunc(x)) & (y == trunc(y)) & (y >= 0) & (y < 64);
  if (!isWhole) return unknown();
  double result = 1, square = x;
  for (int bit = 0; bit < 6; bit++, square *= square)
    if ((int)y >> bit & 1) result *= square;
  return fabs(result) < 0x1p53 ? result : unknown();
}

double sin(double x) { return unknown(); }
double cos(double x) { return unknown(); }
double tan(double x) { return unknown(); }
double asin(double x) { return unknown(); }
double acos(double x) { return unknown(); }
double atan(double x) { return unknown(); }
double sinh(double x) { return unknown(); }
double cosh(double x) { return unknown(); }
double tanh(double x) { return unknown(); }
double asinh(double x) { return unknown(); }
double acosh(double x) { return unknown(); }
double atanh(double x) { return unknown(); }
double exp(double x) { return unknown(); }
double exp2(double x) { return unknown(); }
double expm1(double x) { return unknown(); }
double log(double x) { return unknown(); }
double log2(double x) { return unknown(); }
double log10(double x) { return unknown(); }
double log1p(double x) { return unknown(); }
double logb(double x) { return unknown(); }
double cbrt(double x) { return unknown(); }
double erf(double x) { return unknown(); }
double erfc(double x) { return unknown(); }
double tgamma(double x) { return unknown(); }
double atan2(double x, double y) { return unknown(); }
double hypot(double x, double y) { return unknown(); }
double remainder(double x, double y) { return unknown(); }
double nextafter(double x, double y) { return unknown(); }
double fma(double x, double y, double z) { return unknown(); }

// A double has so many more digits that rounding twice does no harm here.
float fabsf(float x) { return fabs(x); }
float floorf(float x) { return floor(x); }
float ceilf(float x) { return ceil(x); }
float truncf(float x) { return trunc(x); }
float sqrtf(float x) { return sqrt(x); }
float roundf(float x) { return round(x); }
float rintf(float x) { return rint(x); }
float nearbyintf(float x) { return nearbyint(x); }
float copysignf(float x, float y) { return copysign(x, y); }
float fminf(float x, float y) { return fmin(x, y); }
float fmaxf(float x, float y) { return fmax(x, y); }
float fdimf(float x, float y) { return fdim(x, y); }
float fmodf(float x, float y) { return fmod(x, y); }
float powf(float x, float y) { return pow(x, y); }
long lroundf(float x) { return lround(x); }
long long llroundf(float x) { return llround(x); }
long lrintf(float x) { return lrint(x); }
long long llrintf(float x) { return llrint(x); }

float sinf(float x) { return unknown(); }
float cosf(float x) { return unknown(); }
float tanf(float x) { return unknown(); }
float asinf(float x) { return unknown(); }
float acosf(float x) { return unknown(); }
float atanf(float x) { return unknown(); }
float sinhf(float x) { return unknown(); }
float coshf(float x) { return unknown(); }
float tanhf(float x) { return unknown(); }
float asinhf(float x) { return unknown(); }
float acoshf(float x) { return unknown(); }
float atanhf(float x) { return unknown(); }
float expf(float x) { return unknown(); }
float exp2f(float x) { return unknown(); }
float expm1f(float x) { return unknown(); }
float logf(float x) { return unknown(); }
float log2f(float x) { return unknown(); }
float log10f(float x) { return unknown(); }
float log1pf(float x) { return unknown(); }
float logbf(float x) { return unknown(); }
float cbrtf(float x) { return unknown(); }
float erff(float x) { return unknown(); }
float erfcf(float x) { return unknown(); }
float tgammaf(float x) { return unknown(); }
float atan2f(float x, float y) { return unknown(); }
float hypotf(float x, float y) { return unknown(); }
float remainderf(float x, float y) { return unknown(); }
float nextafterf(float x, float y) { return unknown(); }
