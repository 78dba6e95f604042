"""What each edge adds to the area of a ring, which is positive if it runs counter-clockwise.

By Green's theorem that area is the integral of -F d(longitude) around the ring, where F is the area
from the equator to the latitude, for a radian of longitude. With s the sine of the latitude,

    F = (1 - e2) (s + 2/3 e2 s**3 + 3/5 e2**2 s**5 + 4/7 e2**3 s**7 + 5/9 e2**4 s**9 + ...)
"""

from . import shim as cython

if not cython.compiled:
    from ..types import Flag, Floats, Index, Origin, Real, SurfacePoint
    from .geodesics import NEVER_ZERO, geodesic_length
    from .trigonometry import HALF_RADIANS_PER_DEGREE, sine_versine, small_arctangent
    from .vectors import inner_product, vector_at, vector_between

# The squared chord, between unit normals, of the longest geodesic edge: 1,600 km on Earth. The
# error in a sliver's area goes by the fourth power of this length, and is then 1.4 mm times its
# perimeter.
LONGEST_EDGE = cython.declare(Real, 0.25 * 0.25)
# The same for an arc of 90 degrees. No farther from the origin, such an edge spans a triangle that
# `small_arctangent` can take.
FARTHEST_VERTEX = cython.declare(Real, 2.0)
# Degrees of latitude that a straight edge may span, for an error below 1e-8 of its ring's area.
TALLEST_EDGE = cython.declare(Real, 2.0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_long_geodesic(a: SurfacePoint, b: SurfacePoint) -> Flag:
    """Whether an edge is out of the range of `geodesic_edge_area`."""
    turn = vector_between(a.normal, b.normal)
    far: Flag = inner_product(a.normal, a.normal) > FARTHEST_VERTEX
    return far | (inner_product(turn, turn) > LONGEST_EDGE)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def geodesic_edge_area(a: SurfacePoint, b: SurfacePoint, origin: Origin, e2: float) -> float:
    """The sum of three parts, of which only the first remains on a sphere.

    1. The triangle of the origin, a and b on the sphere of normals, scaled to the same total area.
    2. The integral of what that leaves of F, along the great circle from a to b.
    3. The lens between that great circle, which is an ellipse on the ground, and the geodesic.
    """
    p = a.normal
    q = b.normal
    turn = vector_between(p, q)
    squared_turn = inner_product(turn, turn)
    about_axis = p.x * q.y - p.y * q.x
    volume = origin.cos * (p.y * q.z - p.z * q.y) + origin.sin * about_axis
    cosines = 4.0 - 0.5 * (inner_product(p, p) + inner_product(q, q) + squared_turn)
    excess = 2.0 * small_arctangent(volume / cosines)

    # F(1) s - F(s) is (1 - e2) cos**2 (g1 s + g3 s**3 + g5 s**5 + g7 s**7).
    g7 = 5.0 / 9.0 * e2 * e2 * e2 * e2
    g5 = g7 + 4.0 / 7.0 * e2 * e2 * e2
    g3 = g5 + 3.0 / 5.0 * e2 * e2
    g1 = g3 + 2.0 / 3.0 * e2
    # `sin2` and `cos2` are the squared sine and cosine of half the edge's arc. Along a great
    # circle, cos**2 d(longitude) is constant. Its integral times s is `moment`, and times s**3 it
    # is `moment * s2`. The higher powers follow from those to second order.
    sin2 = 0.25 * squared_turn
    cos2 = 1.0 - sin2
    swept = origin.cos * turn.y + about_axis
    s = origin.sin + 0.5 * (p.z + q.z)
    scaled_s = s / cos2
    moment = swept * scaled_s
    rise2 = turn.z * turn.z
    s2 = s * scaled_s * (1.0 - sin2 * (1.0 / 3.0)) + 0.25 * rise2
    rest = g1 + s2 * (g3 + g5 * (s2 + rise2 * (1.0 / 3.0)) + g7 * s2 * (s2 + rise2))

    # The ellipse's plane leans from the normals, so it has a geodesic curvature, which is in
    # proportion to s. The lens is that curvature times length**3 / 12, and a series in the arc.
    chord = vector_between(a.place, b.place)
    second_e2 = e2 / (1.0 - e2)
    squared_sine = squared_turn * cos2
    lean = second_e2 * squared_sine / (squared_sine + second_e2 * swept * swept + NEVER_ZERO)
    series = 1.0 / 12.0 + sin2 * (1.0 / 15.0 + sin2 * (2.0 / 35.0))
    lens = lean * inner_product(chord, chord) * series
    return (1.0 - e2) * ((1.0 + g1) * excess + moment * rest) - moment * lens


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_long_straight_edge(width: float, height: float) -> Flag:
    """Whether an edge is too tall for `straight_edge_area`, or may cross the antimeridian."""
    return (abs(width) > 180.0) | (abs(height) > TALLEST_EDGE)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def sine_gain_at_middle(start: float, end: float, origin: Origin) -> float:
    """The sine of the latitude midway between these two, less that of the origin."""
    north = sine_versine(0.5 * ((start - origin.lat) + (end - origin.lat)))
    return origin.cos * north.sine - origin.sin * north.versine


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def straight_edge_area(
    width: float, height: float, sin_gain: float, origin: Origin, e2: float
) -> float:
    """For an edge that is straight in longitude and latitude, given its `sine_gain_at_middle`.

    It is the area between the edge and the origin's parallel: the width times the mean of F, less
    F at the origin. That mean is F at the middle, plus a term in its second derivative.
    """
    s = origin.sin + sin_gain
    # The slope of F's series from the origin to s, by synthetic division: no digits cancel.
    c8 = 5.0 / 9.0 * e2 * e2 * e2 * e2
    c7 = c8 * origin.sin
    c6 = c7 * origin.sin + 4.0 / 7.0 * e2 * e2 * e2
    c5 = c6 * origin.sin
    c4 = c5 * origin.sin + 3.0 / 5.0 * e2 * e2
    c3 = c4 * origin.sin
    c2 = c3 * origin.sin + 2.0 / 3.0 * e2
    c1 = c2 * origin.sin
    c0 = c1 * origin.sin + 1.0
    s2 = s * s
    even = c0 + s2 * (c2 + s2 * (c4 + s2 * (c6 + s2 * c8)))
    slope = even + s * (c1 + s2 * (c3 + s2 * (c5 + s2 * c7)))

    inverse = 1.0 / (1.0 - e2 * s2)
    second_derivative = s * inverse * inverse * (4.0 * e2 * (1.0 - s2) * inverse - 1.0)
    half_height = height * HALF_RADIANS_PER_DEGREE
    h2 = half_height * half_height
    mean = sin_gain * slope + second_derivative * h2 * (1.0 / 6.0 - h2 * (1.0 / 120.0))
    return (2.0 * HALF_RADIANS_PER_DEGREE * (e2 - 1.0)) * width * mean


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def each_geodesic_edge(
    normals: Floats,
    places: Floats,
    n: Index,
    origin: Origin,
    e2: Real,
    areas: Floats,
    lengths: Floats,
) -> Index:
    """Write the area and length of n edges. Returns how many are too long for that to be right."""
    long_edges: Index = 0
    for i in range(n):
        a = SurfacePoint(vector_at(normals, i), vector_at(places, i))
        b = SurfacePoint(vector_at(normals, i + 1), vector_at(places, i + 1))
        areas[i] = geodesic_edge_area(a, b, origin, e2)
        lengths[i] = geodesic_length(a, b, origin.sin, e2)
        long_edges += is_long_geodesic(a, b)
    return long_edges


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def sum_in_order(values: Floats, n: Index) -> float:
    total = 0.0
    for i in range(n):
        total += values[i]
    return total
