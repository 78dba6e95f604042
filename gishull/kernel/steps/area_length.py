"""Lengths and areas, free of overflow and underflow."""

from . import shim as cython

if not cython.compiled:
    from ..predicates.signs import cross
    from ..types import Floats, Index, Point, Points, Real, Void, sqrt

# The squares of a shorter length may underflow, so it is scaled up before it is measured.
TINY_LENGTH = cython.declare(Real, 1e-100)
UPSCALE = cython.declare(Real, 4.149515568880993e180)  # 2**600, a power of two, so scaling is exact


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def distance(a: Point, b: Point) -> float:
    """The distance from a to b. It avoids `hypot`, whose last bit differs between Python and C."""
    dx = b.x - a.x
    dy = b.y - a.y
    length = sqrt(dx * dx + dy * dy)
    if length > TINY_LENGTH:
        return length
    dx *= UPSCALE
    dy *= UPSCALE
    return sqrt(dx * dx + dy * dy) / UPSCALE


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def load_ring(xy: Floats, start: Index, n: Index, ring: Points) -> Void:
    """Copy n > 0 rows of `xy` from `start` on into `ring`, and repeat the first after them."""
    for i in range(start, start + n):
        ring[i - start] = Point(xy[2 * i], xy[2 * i + 1], i)
    ring[n] = ring[0]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def ring_area(ring: Points, n: Index) -> float:
    """The signed area, which is positive for a counter-clockwise ring."""
    origin = ring[0]
    total = 0.0
    for i in range(1, n - 1):
        total += cross(origin, ring[i], origin, ring[i + 1])
    return total / 2


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def ring_length(ring: Points, n: Index) -> float:
    total = 0.0
    for i in range(n):
        total += distance(ring[i], ring[i + 1])
    return total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def smallest_row(xy: Floats, start: Index, stop: Index) -> Index:
    at = start
    for i in range(start + 1, stop):
        x = xy[2 * i]
        if x < xy[2 * at] or (x == xy[2 * at] and xy[2 * i + 1] < xy[2 * at + 1]):
            at = i
    return at
