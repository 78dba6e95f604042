"""The narrowest strip around a hull on the globe, measured on the ground from one of its sides.

Points are unit normals, three floats each. A side's *pole* is the unit vector square to its great
circle, on the hull's side. A point's *height* is its product with that pole: the sine of its angle
from the great circle.
"""

from . import shim as cython

if not cython.compiled:
    from ..types import Flag, Floats, Index, Indices, Real, Strip, Vector, sqrt
    from .trigonometry import arctangent
    from .vectors import cross_product, inner_product, scaled, vector_at, vector_between

# Radians. The direction of a shorter side is mostly rounding, and its neighbours stand in for it.
SHORTEST_SIDE = cython.declare(Real, 1e-10)
# The share of the width by which another side must be better to be taken.
NARROWER_BY = cython.declare(Real, 2e-5)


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
    sin = min(inner_product(pole, point), 1.0)
    cos = sqrt(1.0 - sin * sin) + 1e-150
    angle = arctangent(sin / cos)
    foot = (point.z - sin * pole.z) / cos if cos > 1e-8 else 0.0  # z where the way starts
    mean = 0.25 * angle * (foot * foot + pole.z * pole.z)
    wave = 0.75 * sin * (cos * (foot * foot - pole.z * pole.z) + 2.0 * sin * foot * pole.z)
    return angle + e2 * (wave - mean)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def strip_along(
    pole: Vector, side: Index, points: Floats, start: Index, stop: Index, e2: float
) -> Strip:
    """To the farthest of these points. Of several, that with the smallest normal is taken."""
    highest = 0.0
    for i in range(start, stop):
        highest = max(highest, inner_product(pole, vector_at(points, i)))
    best = Strip(side, start, -1.0)
    for i in range(start, stop):
        point = vector_at(points, i)
        if inner_product(pole, point) >= highest * (1.0 - 2.0 * abs(e2)):
            width = ground_distance(pole, point, e2)
            step = vector_between(point, vector_at(points, best.point))
            is_smaller: Flag = (step.z if step.z != 0 else step.y if step.y != 0 else step.x) > 0
            if width > best.width or (width == best.width and is_smaller):
                best = Strip(side, i, width)
    return best


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def narrowest_strip(
    corners: Floats, start: Index, stop: Index, e2: float, opposite: Indices, heights: Floats
) -> Strip:
    """Of the hull whose corners go from `start` to `stop`.

    A walk around the hull, as of calipers, gives each side a high corner and so a least width. Few
    sides can then beat the likeliest, and only those are measured against all corners.
    """
    at: Index = -1
    likeliest = start
    for i in range(start, stop):
        pole = pole_of_side(corners, start, stop, i)
        heights[i - start] = 2.0
        if inner_product(pole, pole) > 0:
            if at < 0:
                at = strip_along(pole, i, corners, start, stop, 0.0).point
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
            if height < heights[likeliest - start]:
                likeliest = i
    pole = pole_of_side(corners, start, stop, likeliest)
    best = strip_along(pole, likeliest, corners, start, stop, e2)
    for i in range(start, stop):
        height = heights[i - start]
        if i != likeliest and height * (1.0 + height * height / 6.0) * (1.0 - abs(e2)) < best.width:
            pole = pole_of_side(corners, start, stop, i)
            least = ground_distance(pole, vector_at(corners, opposite[i - start]), e2)
            if least < best.width * (1.0 - NARROWER_BY):
                strip = strip_along(pole, i, corners, start, stop, e2)
                if strip.width < best.width * (1.0 - NARROWER_BY):
                    best = strip
    return best
