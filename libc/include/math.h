#ifndef _MATH_H
#define _MATH_H 1

#include <features.h>

#if __FLT_EVAL_METHOD__ == 2
typedef long double float_t, double_t;
#else
typedef float float_t;
typedef double double_t;
#endif

#define HUGE_VAL (__builtin_huge_val())
#define HUGE_VALF (__builtin_huge_valf())
#define HUGE_VALL (__builtin_huge_vall())
#define INFINITY (__builtin_inff())
#define NAN (__builtin_nanf(""))

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isinf(x) __builtin_isinf_sign(x)
#define isfinite(x) __builtin_isfinite(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)

// Declares a function for each floating type.
#define __FAMILY(shape, name) shape(double, name); shape(float, name##f); shape(long double, name##l)
#define __UNARY(T, name) T name(T)
#define __BINARY(T, name) T name(T, T)
#define __TO_LONG(T, name) long name(T)
#define __TO_LONG_LONG(T, name) long long name(T)

__FAMILY(__UNARY, acos);
__FAMILY(__UNARY, asin);
__FAMILY(__UNARY, atan);
__FAMILY(__UNARY, cos);
__FAMILY(__UNARY, sin);
__FAMILY(__UNARY, tan);
__FAMILY(__UNARY, acosh);
__FAMILY(__UNARY, asinh);
__FAMILY(__UNARY, atanh);
__FAMILY(__UNARY, cosh);
__FAMILY(__UNARY, sinh);
__FAMILY(__UNARY, tanh);
__FAMILY(__UNARY, exp);
__FAMILY(__UNARY, exp2);
__FAMILY(__UNARY, expm1);
__FAMILY(__UNARY, log);
__FAMILY(__UNARY, log10);
__FAMILY(__UNARY, log1p);
__FAMILY(__UNARY, log2);
__FAMILY(__UNARY, logb);
__FAMILY(__UNARY, cbrt);
__FAMILY(__UNARY, fabs);
__FAMILY(__UNARY, sqrt);
__FAMILY(__UNARY, erf);
__FAMILY(__UNARY, erfc);
__FAMILY(__UNARY, lgamma);
__FAMILY(__UNARY, tgamma);
__FAMILY(__UNARY, ceil);
__FAMILY(__UNARY, floor);
__FAMILY(__UNARY, nearbyint);
__FAMILY(__UNARY, rint);
__FAMILY(__UNARY, round);
__FAMILY(__UNARY, trunc);
__FAMILY(__BINARY, atan2);
__FAMILY(__BINARY, hypot);
__FAMILY(__BINARY, pow);
__FAMILY(__BINARY, fmod);
__FAMILY(__BINARY, remainder);
__FAMILY(__BINARY, copysign);
__FAMILY(__BINARY, nextafter);
__FAMILY(__BINARY, fdim);
__FAMILY(__BINARY, fmax);
__FAMILY(__BINARY, fmin);
__FAMILY(__TO_LONG, lrint);
__FAMILY(__TO_LONG, lround);
__FAMILY(__TO_LONG_LONG, llrint);
__FAMILY(__TO_LONG_LONG, llround);

double frexp(double, int *);
float frexpf(float, int *);
long double frexpl(long double, int *);
double ldexp(double, int);
float ldexpf(float, int);
long double ldexpl(long double, int);
double scalbn(double, int);
float scalbnf(float, int);
long double scalbnl(long double, int);
double scalbln(double, long);
float scalblnf(float, long);
long double scalblnl(long double, long);
double modf(double, double *);
float modff(float, float *);
long double modfl(long double, long double *);
int ilogb(double);
int ilogbf(float);
int ilogbl(long double);
double remquo(double, double, int *);
float remquof(float, float, int *);
long double remquol(long double, long double, int *);
double nan(const char *);
float nanf(const char *);
long double nanl(const char *);
double nexttoward(double, long double);
float nexttowardf(float, long double);
long double nexttowardl(long double, long double);
double fma(double, double, double);
float fmaf(float, float, float);
long double fmal(long double, long double, long double);

#if defined __USE_MISC || defined __USE_XOPEN
#define M_E 2.718281828459045235360287
#define M_LOG2E 1.442695040888963407359925
#define M_LOG10E 0.434294481903251827651129
#define M_LN2 0.693147180559945309417232
#define M_LN10 2.302585092994045684017991
#define M_PI 3.141592653589793238462643
#define M_PI_2 1.570796326794896619231322
#define M_PI_4 0.785398163397448309615661
#define M_1_PI 0.318309886183790671537768
#define M_2_PI 0.636619772367581343075535
#define M_2_SQRTPI 1.128379167095512573896159
#define M_SQRT2 1.414213562373095048801689
#define M_SQRT1_2 0.707106781186547524400844
#endif

#ifdef __USE_XOPEN
#define MAXFLOAT __FLT_MAX__
#endif

#ifdef __USE_GNU
__FAMILY(__UNARY, exp10);
void sincos(double, double *, double *);

#define M_Ef 2.718281828459045235360287F
#define M_LOG2Ef 1.442695040888963407359925F
#define M_LOG10Ef 0.434294481903251827651129F
#define M_LN2f 0.693147180559945309417232F
#define M_LN10f 2.302585092994045684017991F
#define M_PIf 3.141592653589793238462643F
#define M_PI_2f 1.570796326794896619231322F
#define M_PI_4f 0.785398163397448309615661F
#define M_1_PIf 0.318309886183790671537768F
#define M_2_PIf 0.636619772367581343075535F
#define M_2_SQRTPIf 1.128379167095512573896159F
#define M_SQRT2f 1.414213562373095048801689F
#define M_SQRT1_2f 0.707106781186547524400844F
#define M_El 2.718281828459045235360287L
#define M_LOG2El 1.442695040888963407359925L
#define M_LOG10El 0.434294481903251827651129L
#define M_LN2l 0.693147180559945309417232L
#define M_LN10l 2.302585092994045684017991L
#define M_PIl 3.141592653589793238462643L
#define M_PI_2l 1.570796326794896619231322L
#define M_PI_4l 0.785398163397448309615661L
#define M_1_PIl 0.318309886183790671537768L
#define M_2_PIl 0.636619772367581343075535L
#define M_2_SQRTPIl 1.128379167095512573896159L
#define M_SQRT2l 1.414213562373095048801689L
#define M_SQRT1_2l 0.707106781186547524400844L
#endif

#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling 3

#define FP_ILOGB0 (-2147483647 - 1)
#define FP_ILOGBNAN (-2147483647 - 1)
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4

#ifdef __USE_GNU
#define FP_INT_UPWARD 0
#define FP_INT_DOWNWARD 1
#define FP_INT_TOWARDZERO 2
#define FP_INT_TONEARESTFROMZERO 3
#define FP_INT_TONEAREST 4

#ifdef __LP64__
#define FP_LLOGB0 (-9223372036854775807L - 1)
#define FP_LLOGBNAN (-9223372036854775807L - 1)
#else
#define FP_LLOGB0 (-2147483647L - 1)
#define FP_LLOGBNAN (-2147483647L - 1)
#endif
#endif

#endif
