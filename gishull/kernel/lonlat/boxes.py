"""The bounds of a set in degrees, and how far they let a line within it stray."""

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.map_lines import greatest_cosine, greatest_sine, stray_bound
    from ..types import Box, Flag, Floats, Index, Real

# In degrees, an ordinary set stays within this latitude, and this far from the antimeridian.
HIGHEST_LATITUDE = cython.declare(Real, 85.0)
CLEAR_OF_ANTIMERIDIAN = cython.declare(Real, 1e-6)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def box_of(xy: Floats, start: Index, stop: Index, radius: Real) -> Box:
    """Of one or more rows of `xy`, on a sphere of this radius."""
    west = east = xy[2 * start]
    south = north = xy[2 * start + 1]
    for i in range(start + 1, stop):
        west = min(west, xy[2 * i])
        east = max(east, xy[2 * i])
        south = min(south, xy[2 * i + 1])
        north = max(north, xy[2 * i + 1])
    sine = greatest_sine(max(-south, north))
    cosine = greatest_cosine(max(south, -north, 0.0))
    stray = stray_bound(east - west, north - south, sine, cosine) * radius
    return Box(west, south, east, north, sine, cosine, stray)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_ordinary(box: Box, widest: Real) -> Flag:
    """Whether it is clear of the map's border, and spans less than so many degrees each way."""
    return (
        max(-box.west, box.east) < 180.0 - CLEAR_OF_ANTIMERIDIAN
        and max(-box.south, box.north) <= HIGHEST_LATITUDE
        and max(box.east - box.west, box.north - box.south) < widest
    )
