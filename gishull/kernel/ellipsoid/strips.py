"""The narrowest strip around a hull on the globe, measured on the ground from one of its sides.

Points are unit normals, three floats each. A side's *pole* is the unit vector square to its great
circle, on the hull's side. A point's *height* is its product with that pole: the sine of its angle
from the great circle.
"""

from . import shim as cython

if not cython.compiled:
    from ..types import Flag, Floats, Index, Indices, Real, Strip, Vector, root, sqrt
    from .trigonometry import arctangent
    from .vectors import cross_product, inner_product, scaled, vector_at, vector_between

# Radians. The direction of a shorter side is mostly rounding, and its neighbours stand in for it.
SHORTEST_SIDE = cython.declare(Real, 1e-10)
# More than any width, in semi-major axes. It marks a side that needs no further look.
RULED_OUT = cython.declare(Real, 9.0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def pole_of_side(corners: Floats, start: Index, stop: Index, i: Index) -> Vector:
    """Of the side from corner i. It is zero if that side is too short to have one."""
    a = vector_at(corners, i)
    pole = cross_product(a, vector_between(a, vector_at(corners, i + 1 if i + 1 < stop else start)))
    size = sqrt(inner_product(pole, pole))
    return scaled(pole, 1.0 / size if size > SHORTEST_SIDE else 0.0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def ground_distance(pole: Vector, point: Vector, e2: float) -> float:
    """From a great circle to a point, in semi-major axes, to first order in e2.

    On the way there z is the sine of the latitude, and a radian is 1 + e2 (z**2 / 2 - z'**2) long.
    """
    sin = inner_product(pole, point)
    cos = root(abs(1.0 - sin * sin)) + 1e-150
    angle = arctangent(sin / cos)
    foot: float = (point.z - sin * pole.z) / cos * (cos > 1e-7)  # z where the way starts
    mean = 0.25 * angle * (foot * foot + pole.z * pole.z)
    wave = 0.75 * sin * (cos * (foot * foot - pole.z * pole.z) + 2.0 * sin * foot * pole.z)
    return angle + e2 * (wave - mean)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def strip_along(side: Index, corners: Floats, start: Index, stop: Index, e2: float) -> Strip:
    """From a side to the first of the corners that are farthest from it."""
    pole = pole_of_side(corners, start, stop, side)
    highest = 0.0
    for i in range(start, stop):
        highest = max(highest, inner_product(pole, vector_at(corners, i)))
    best = Strip(side, start, -1.0)
    for i in range(start, stop):
        if inner_product(pole, vector_at(corners, i)) >= highest * (1.0 - 2.0 * abs(e2)):
            width = ground_distance(pole, vector_at(corners, i), e2)
            if width > best.width:
                best = Strip(side, i, width)
    return best


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_narrower(a: Strip, b: Strip) -> Flag:
    return a.width < b.width or (a.width == b.width and a.side < b.side)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def walk_calipers(
    corners: Floats, start: Index, stop: Index, opposite: Indices, heights: Floats
) -> Index:
    """Write a high corner for each side, and its height. Returns the side whose is lowest."""
    at: Index = -1
    lowest = start
    for i in range(start, stop):
        pole = pole_of_side(corners, start, stop, i)
        heights[i - start] = RULED_OUT
        if inner_product(pole, pole) > 0:
            if at < 0:
                at = strip_along(i, corners, start, stop, 0.0).point
            height = inner_product(pole, vector_at(corners, at))
            for _ in range(start, stop):
                ahead = at + 1 if at + 1 < stop else start
                higher = inner_product(pole, vector_at(corners, ahead))
                if higher < height - SHORTEST_SIDE:
                    break
                at = ahead
                height = higher
            opposite[i - start] = at
            heights[i - start] = height
            if height < heights[lowest - start]:
                lowest = i
    return lowest


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def climb(
    pole: Vector, strip: Strip, corners: Floats, start: Index, stop: Index, e2: float
) -> Strip:
    """Move a strip's corner either way round the hull, for as long as that widens the strip."""
    for way in range(2):
        while True:
            at = start + (strip.point - start + (stop - start - 1 if way else 1)) % (stop - start)
            width = ground_distance(pole, vector_at(corners, at), e2)
            if not width > strip.width:
                break
            strip = Strip(strip.side, at, width)
    return strip


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def narrowest_strip(
    corners: Floats, start: Index, stop: Index, e2: float, opposite: Indices, bounds: Floats
) -> Strip:
    """Of the hull whose corners go from `start` to `stop`. Of equal ones, that of the first side.

    Any one corner gives a side a lower bound. Sides are measured against all corners in the order
    of their bounds, until none can be narrower.
    """
    likeliest = walk_calipers(corners, start, stop, opposite, bounds)
    best = latest = strip_along(likeliest, corners, start, stop, e2)
    shortest_radian = 1.0 - abs(e2) - 1e-6
    for i in range(start, stop):
        height = bounds[i - start]
        bounds[i - start] = RULED_OUT
        if i != likeliest and height * (1.0 + height * height / 6.0) * shortest_radian < best.width:
            pole = pole_of_side(corners, start, stop, i)
            at = latest.point if latest.side == i - 1 else opposite[i - start]
            latest = Strip(i, at, ground_distance(pole, vector_at(corners, at), e2))
            if latest.width <= best.width:
                latest = climb(pole, latest, corners, start, stop, e2)
            bounds[i - start] = latest.width
    while True:
        side = start
        for i in range(start, stop):
            if bounds[i - start] < bounds[side - start]:
                side = i
        if not is_narrower(Strip(side, side, bounds[side - start]), best):
            return best
        bounds[side - start] = RULED_OUT
        latest = strip_along(side, corners, start, stop, e2)
        if is_narrower(latest, best):
            best = latest
