/* The C library's functions on complex numbers that are used here, and that Wine 8 lacks. */
#include <math.h>

#define PARTS(type, suffix)                                           \
    typedef struct { type real, imaginary; } pair##suffix;            \
    type creal##suffix(pair##suffix z) { return z.real; }             \
    type cimag##suffix(pair##suffix z) { return z.imaginary; }

PARTS(float, f)
PARTS(double, )
PARTS(double, l) /* Microsoft's long double is a double */

pair cexp(pair z) {
    return (pair){exp(z.real) * cos(z.imaginary), exp(z.real) * sin(z.imaginary)};
}
