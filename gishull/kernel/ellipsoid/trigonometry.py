"""Trigonometry from + - * / alone, since the last bit of a library's sine differs between them."""

from . import shim as cython

if not cython.compiled:
    from ..types import Origin, Real, SineVersine, root

HALF_RADIANS_PER_DEGREE = cython.declare(Real, 0.008726646259971648)  # pi / 360
DEGREES_PER_RADIAN = cython.declare(Real, 57.29577951308232)
# Doubles near 1.5 * 2**52 are 1 apart, so adding this and taking it away rounds to a whole number.
ROUND_TO_WHOLE = cython.declare(Real, 6755399441055744.0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def within_half_turn(degrees: float) -> float:
    """The same angle, from -180 to 180."""
    return degrees - 360.0 * ((degrees * (1.0 / 360.0) + ROUND_TO_WHOLE) - ROUND_TO_WHOLE)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def sine_versine(degrees: float) -> SineVersine:
    """sin and 1 - cos of an angle from -180 to 180. A small angle loses no digits in either.

    The tangent of half the angle is p / q, by Lambert's continued fraction. Eleven of its levels
    leave an error below 1e-17 radians.
    """
    x = degrees * HALF_RADIANS_PER_DEGREE
    t = x * x
    t2 = t * t
    # Grouped in pairs, the terms need not wait for each other as in Horner's rule.
    p = (13749310575.0 - 1964187225.0 * t) + t2 * ((64324260.0 - 675675.0 * t) + t2 * (2145.0 - t))
    q = (413513100.0 - 7567560.0 * t) + t2 * (45045.0 - 66.0 * t)
    q = (13749310575.0 - 6547290750.0 * t) + t2 * q
    p = x * p
    scale = (p + p) / (p * p + q * q)
    return SineVersine(scale * q, scale * p)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def arc_over_chord(t: float) -> float:
    """asin(x) / x for t = x**2: an arc over its chord, if that is x diameters of its circle long.

    The series is good to 1e-9 up to x = 1/4.
    """
    tail = 15.0 / 336.0 + t * (105.0 / 3456.0 + t * (945.0 / 42240.0))
    return 1.0 + t * (1.0 / 6.0 + t * (3.0 / 40.0 + t * tail))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def small_arctangent(x: float) -> float:
    """In radians, by a series that is good to a share of 1e-9 up to x = 0.15."""
    t = x * x
    return x * (1.0 - t * (1.0 / 3.0 - t * (1.0 / 5.0 - t * (1.0 / 7.0 - t * (1.0 / 9.0)))))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def arctangent(x: float) -> float:
    """In radians, to within 1e-11. Four halvings bring the angle in range of the series."""
    for _ in range(4):
        x = x / (1.0 + root(1.0 + x * x))
    return 16.0 * small_arctangent(x)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def origin_at(lon: float, lat: float, e2: float) -> Origin:
    """A point that others are taken relative to, so that a small set loses no digits."""
    sin = sine_versine(lat).sine
    cos = sine_versine(90.0 - abs(lat)).sine  # exactly 0 at a pole
    return Origin(lon, lat, sin, cos, root(1.0 - e2 * sin * sin))
