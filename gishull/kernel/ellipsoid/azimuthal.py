"""Two azimuthal projections about an origin. x is east there, and y is north."""

from . import shim as cython

if not cython.compiled:
    from ..types import Floats, Index, Origin, Point, SurfacePoint, Vector, root
    from .geodesics import NEVER_ZERO, geodesic_length
    from .trigonometry import sine_versine, within_half_turn


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def gnomonic_point(lon: float, lat: float, origin: Origin) -> Point:
    """The usual formulas, rewritten in differences so that a small set loses no digits."""
    east = sine_versine(within_half_turn(lon - origin.lon))
    north = sine_versine(lat - origin.lat)
    up = 1.0 - north.versine
    # A pole is one point, whatever its longitude.
    cos: float = (origin.cos * up - origin.sin * north.sine) * (abs(lat) != 90.0)
    inward = cos * east.versine
    up = up - origin.cos * inward
    return Point(cos * east.sine / up, (north.sine + origin.sin * inward) / up, 0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def equidistant_point(point: SurfacePoint, origin: Origin, e2: float) -> Point:
    """At the length of the geodesic from the origin, in the direction in which that sets out.

    The geodesic twists, so it sets out a little to one side of its chord. That angle is the first
    two terms of its series.
    """
    zero = Vector(0.0, 0.0, 0.0)
    length = geodesic_length(SurfacePoint(zero, zero), point, origin.sin, e2)
    east = point.place.y
    north = origin.cos * point.place.z - origin.sin * point.place.x
    squared = east * east + north * north
    twist = e2 / (1.0 - e2) * origin.w * origin.w * origin.cos / 6.0
    aside = twist * east * (origin.cos * north - 0.25 * origin.sin * squared)
    scale = length / root(squared * (1.0 + aside * aside) + NEVER_ZERO)
    return Point(scale * (east - aside * north), scale * (north + aside * east), 0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def each_gnomonic_point(
    xy: Floats, start: Index, stop: Index, origin: Origin, plane: Floats
) -> Index:
    for i in range(start, stop):
        point = gnomonic_point(xy[2 * i], xy[2 * i + 1], origin)
        plane[2 * i] = point.x
        plane[2 * i + 1] = point.y
    return stop


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def tangents_of_offset(x: float, y: float, origin: Origin) -> Point:
    """Of the longitude and latitude, less the origin's, of a point in the gnomonic plane."""
    outward = origin.cos - y * origin.sin
    up = origin.sin + y * origin.cos
    from_axis = root(outward * outward + x * x)
    north = (up * origin.cos - from_axis * origin.sin) / (from_axis * origin.cos + up * origin.sin)
    return Point(x / outward, north, 0)
