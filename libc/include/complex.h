#ifndef _COMPLEX_H
#define _COMPLEX_H 1

#include <features.h>

#define complex _Complex
#define _Complex_I __builtin_complex(0.0F, 1.0F)
#define I _Complex_I
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))

// Declares a function for each complex type.
#define __COMPLEX_FAMILY(shape, name) shape(double, name); shape(float, name##f); shape(long double, name##l)
#define __TO_REAL(T, name) T name(T _Complex)
#define __TO_COMPLEX(T, name) T _Complex name(T _Complex)
#define __POWER(T, name) T _Complex name(T _Complex, T _Complex)

__COMPLEX_FAMILY(__TO_REAL, cabs);
__COMPLEX_FAMILY(__TO_REAL, carg);
__COMPLEX_FAMILY(__TO_REAL, cimag);
__COMPLEX_FAMILY(__TO_REAL, creal);
__COMPLEX_FAMILY(__TO_COMPLEX, cacos);
__COMPLEX_FAMILY(__TO_COMPLEX, casin);
__COMPLEX_FAMILY(__TO_COMPLEX, catan);
__COMPLEX_FAMILY(__TO_COMPLEX, ccos);
__COMPLEX_FAMILY(__TO_COMPLEX, csin);
__COMPLEX_FAMILY(__TO_COMPLEX, ctan);
__COMPLEX_FAMILY(__TO_COMPLEX, cacosh);
__COMPLEX_FAMILY(__TO_COMPLEX, casinh);
__COMPLEX_FAMILY(__TO_COMPLEX, catanh);
__COMPLEX_FAMILY(__TO_COMPLEX, ccosh);
__COMPLEX_FAMILY(__TO_COMPLEX, csinh);
__COMPLEX_FAMILY(__TO_COMPLEX, ctanh);
__COMPLEX_FAMILY(__TO_COMPLEX, cexp);
__COMPLEX_FAMILY(__TO_COMPLEX, clog);
__COMPLEX_FAMILY(__TO_COMPLEX, csqrt);
__COMPLEX_FAMILY(__TO_COMPLEX, conj);
__COMPLEX_FAMILY(__TO_COMPLEX, cproj);
__COMPLEX_FAMILY(__POWER, cpow);

#endif
