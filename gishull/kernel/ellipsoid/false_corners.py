"""Finds the corners of a hull in the gnomonic plane that only the projection's rounding made."""

from . import shim as cython

if not cython.compiled:
    from ..steps.area_length import distance, ring_area, ring_length
    from ..types import Flag, Floats, Index, Point, Points, Real
    from .trigonometry import HALF_RADIANS_PER_DEGREE, within_half_turn

# Degrees (0.1 micrometres) within which points are on one great circle, and the same in radians.
SAME_LINE = cython.declare(Real, 1e-12)
SAME_LINE_RADIANS = cython.declare(Real, 2.0 * HALF_RADIANS_PER_DEGREE * SAME_LINE)
# The tangent of the largest bend at a false corner. This spares the sharp tip of a thin hull.
NEARLY_STRAIGHT = cython.declare(Real, 1e-3)
# A sliver is at most pi times SAME_LINE wide, so one of its corners stands out by less than this.
WIDEST_SLIVER = cython.declare(Real, 4.0 * SAME_LINE_RADIANS)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def has_flat_corner(ring: Points, n: Index) -> Flag:
    """Whether a corner is near the line between its neighbours, as in any hull with a false one."""
    back_x = ring[0].x - ring[n - 1].x
    back_y = ring[0].y - ring[n - 1].y
    for i in range(n):
        x = ring[i].x
        y = ring[i].y
        ahead_x = ring[i + 1].x - x
        ahead_y = ring[i + 1].y - y
        span = abs(back_x + ahead_x) + abs(back_y + ahead_y)  # at least its length
        if back_x * ahead_y - back_y * ahead_x <= WIDEST_SLIVER * (1.0 + x * x + y * y) * span:
            return True
        back_x = ahead_x
        back_y = ahead_y
    return False


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def is_sliver(ring: Points, n: Index) -> Flag:
    """Whether a hull is no wider than a rounding error."""
    return 2.0 * ring_area(ring, n) < SAME_LINE_RADIANS * ring_length(ring, n)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def may_follow_graticule(lonlat: Floats, a: Index, b: Index) -> Flag:
    """Whether the edge from row a to row b may lie on a meridian or on the equator."""
    lat = abs(lonlat[2 * a + 1])
    if lat < SAME_LINE or lat == 90.0 or abs(lonlat[2 * b + 1]) == 90.0:
        return True
    # Doubled, opposite meridians are the same.
    return abs(within_half_turn(2.0 * (lonlat[2 * a] - lonlat[2 * b]))) < 2.0 * SAME_LINE


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_within_edge(before: Point, corner: Point, after: Point) -> Flag:
    """Whether a corner is between its neighbours, and only a rounding error off their line."""
    back_x = before.x - corner.x
    back_y = before.y - corner.y
    ahead_x = after.x - corner.x
    ahead_y = after.y - corner.y
    sideways = abs(back_x * ahead_y - back_y * ahead_x)
    if (back_x * ahead_x + back_y * ahead_y) * NEARLY_STRAIGHT >= -sideways:
        return False
    # The plane magnifies rounding by 1 + r**2 at a distance r from its centre.
    rounding = SAME_LINE_RADIANS * (1.0 + corner.x * corner.x + corner.y * corner.y)
    return sideways <= rounding * distance(before, after)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_false_corner(before: Point, corner: Point, after: Point, lonlat: Floats) -> Flag:
    """Whether it is within a side on a meridian or the equator. Sources are rows of `lonlat`."""
    return (
        may_follow_graticule(lonlat, before.source, corner.source)
        and may_follow_graticule(lonlat, corner.source, after.source)
        and is_within_edge(before, corner, after)
    )
