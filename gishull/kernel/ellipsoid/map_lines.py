"""Lines that are straight on a map of longitude and latitude, as seen on the unit sphere."""

from . import shim as cython

if not cython.compiled:
    from ..types import Real, Vector, root
    from .trigonometry import HALF_RADIANS_PER_DEGREE, sine_versine, within_half_turn

# Mercator's map of the ellipsoid bends a line by up to 2% more than that of a sphere.
FOR_FLATTENING = cython.declare(Real, 1.03)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def direction_of(lon: float, lat: float) -> Vector:
    around = sine_versine(within_half_turn(lon))
    from_axis = sine_versine(90.0 - abs(lat)).sine  # exactly 0 at a pole
    return Vector(
        from_axis * (1.0 - around.versine), from_axis * around.sine, sine_versine(lat).sine
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def stray_bound(width: float, height: float, sine: float, cosine: float) -> float:
    """At most how far a line that spans these angles is from its great circle.

    `sine` and `cosine` are the greatest that its latitudes have. A line that goes u east and v
    north has the geodesic curvature tan(latitude) u (u**2 + 2 v**2) / (u**2 + v**2)**1.5, and one
    on Mercator's map has no more. It strays by an eighth of that times its length squared. On a
    sphere that is short by a share of about a tenth of the length squared, for which a quarter is
    allowed.
    """
    east = abs(width) * (2.0 * HALF_RADIANS_PER_DEGREE)
    north = height * (2.0 * HALF_RADIANS_PER_DEGREE)
    squared = (cosine * east) * (cosine * east) + north * north
    in_plane = sine * east * (squared + north * north) / (8.0 * root(squared + 1e-300))
    return in_plane * (FOR_FLATTENING + 0.25 * squared)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def greatest_sine(latitude: float) -> float:
    """An upper bound on its sine, since the series stops at a positive term."""
    x = latitude * (2.0 * HALF_RADIANS_PER_DEGREE)
    return x * (1.0 - x * x * (1.0 / 6.0 - x * x / 120.0))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def greatest_cosine(latitude: float) -> float:
    """The same for its cosine."""
    x = latitude * (2.0 * HALF_RADIANS_PER_DEGREE)
    return 1.0 - x * x * (1.0 / 2.0 - x * x / 24.0)
