"""Points on the ellipsoid, and the geodesics between them, with no iteration."""

from . import shim as cython

if not cython.compiled:
    from ..types import Floats, Index, Origin, Real, SurfacePoint, Vector, root
    from .trigonometry import arc_over_chord, sine_versine, within_half_turn
    from .vectors import inner_product, vector_between, write_vector

# Added to a divisor that is zero only where its dividend is. It is too small to change any other.
NEVER_ZERO = cython.declare(Real, 1e-300)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def surface_point(lon: float, lat: float, origin: Origin, e2: float) -> SurfacePoint:
    """A point's unit normal and its place in space, each less that of the origin.

    z is the polar axis, and x is in the origin's meridian. A point with the normal n is at
    N (nx, ny, (1 - e2) nz), where N = 1 / w is the radius of curvature from east to west.
    """
    east = sine_versine(within_half_turn(lon - origin.lon))
    north = sine_versine(lat - origin.lat)
    sin_gain = origin.cos * north.sine - origin.sin * north.versine
    cos_loss = origin.sin * north.sine + origin.cos * north.versine
    sin = origin.sin + sin_gain
    cos = origin.cos - cos_loss
    normal = Vector(-cos_loss - cos * east.versine, cos * east.sine, sin_gain)
    w = root(1.0 - e2 * sin * sin)
    radius_gain = e2 * sin_gain * (sin + origin.sin) / ((w + origin.w) * w * origin.w)
    radius = 1.0 / origin.w + radius_gain
    place = Vector(
        radius * normal.x + radius_gain * origin.cos,
        radius * normal.y,
        (1.0 - e2) * (radius * normal.z + radius_gain * origin.sin),
    )
    return SurfacePoint(normal, place)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def geodesic_length(a: SurfacePoint, b: SurfacePoint, origin_sin: float, e2: float) -> float:
    """The circular arc on the chord from a to b that turns as far as their normals do along it.

    That arc has the geodesic's mean curvature, but the middle of a curve counts for more than its
    ends. The last term makes up for that. On Earth it leaves a share of 5e-13 at 250 km, 5e-10 at
    1,300 km and 1e-8 at 2,200 km.
    """
    chord = vector_between(a.place, b.place)
    turn = vector_between(a.normal, b.normal)
    squared = inner_product(chord, chord)
    along = inner_product(chord, turn)
    squared_turn = along * along / (squared + NEVER_ZERO)
    sin = origin_sin + 0.5 * (a.normal.z + b.normal.z)
    uneven = e2 / (240.0 * (1.0 - e2)) * (turn.z * turn.z - sin * sin * squared_turn)
    uneven = uneven * squared_turn * (1.0 + 0.25 * squared_turn)  # the last factor is a fit
    return root(squared) * (arc_over_chord(0.25 * squared_turn) + uneven)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def each_surface_point(
    xy: Floats,
    start: Index,
    n: Index,
    origin: Origin,
    e2: Real,
    normals: Floats,
    places: Floats,
    at: Index,
) -> Index:
    """Write the vectors of n rows of `xy` from `start` on, beginning at vector `at`."""
    for i in range(n):
        point = surface_point(xy[2 * (start + i)], xy[2 * (start + i) + 1], origin, e2)
        write_vector(normals, at + i, point.normal)
        write_vector(places, at + i, point.place)
    return n
