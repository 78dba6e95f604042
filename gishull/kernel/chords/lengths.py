"""The length of a chord, in the plane or on the ground, and which chord is the best so far."""

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.geodesics import geodesic_length
    from ..ellipsoid.vectors import inner_product, scaled, vector_between
    from ..layouts import (
        AHEAD,
        BEHIND,
        BEST_FIRST,
        BEST_HEAD,
        BEST_LENGTH,
        BEST_SECOND,
        BEST_TAIL,
        TURNED,
    )
    from ..predicates.signs import equal_xy, less_xy
    from ..steps.area_length import distance
    from ..types import ChordSearch, Line, Point, Real, SurfacePoint, Vector, Void, sqrt
    from .tracing import trace

# The squared chord, between unit normals, of the longest arc for the closed form: 2,000 km.
LONGEST_ARC = cython.declare(Real, 0.1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def point_with_normal(direction: Vector, e2: float) -> SurfacePoint:
    normal = scaled(direction, 1.0 / sqrt(inner_product(direction, direction)))
    place = scaled(normal, 1.0 / sqrt(1.0 - e2 * normal.z * normal.z))
    return SurfacePoint(normal, Vector(place.x, place.y, (1.0 - e2) * place.z))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def arc_length(a: SurfacePoint, b: SurfacePoint, e2: float) -> float:
    turn = vector_between(a.normal, b.normal)
    if inner_product(turn, turn) <= LONGEST_ARC:
        return geodesic_length(a, b, 0.0, e2)
    middle = point_with_normal(vector_between(scaled(a.normal, -1.0), b.normal), e2)
    return arc_length(a, middle, e2) + arc_length(middle, b, e2)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def unturned(search: ChordSearch, point: Point) -> Point:
    return Point(point.y, -point.x, point.source) if search.state[TURNED] else point


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def chord_length(search: ChordSearch, a: Point, b: Point) -> float:
    """On the globe the plane is gnomonic. The unit is then one in which that plane only magnifies.

    It is the radius of curvature at a pole, the largest that there is.
    """
    if not search.on_globe:
        return distance(a, b)
    a = unturned(search, a)
    b = unturned(search, b)
    sin = search.centre.sin
    cos = search.centre.cos
    start = point_with_normal(Vector(cos - a.y * sin, a.x, sin + a.y * cos), search.e2)
    end = point_with_normal(Vector(cos - b.y * sin, b.x, sin + b.y * cos), search.e2)
    return arc_length(start, end, search.e2) * sqrt(1.0 - search.e2)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def offer_chord(search: ChordSearch, line: Line, a: Point, b: Point) -> Void:
    """Of equally long chords, the one with the smallest first end wins, and then second end."""
    length = chord_length(search, a, b)
    if length < search.state[BEST_LENGTH]:
        return
    a = unturned(search, a)
    b = unturned(search, b)
    if less_xy(b, a):
        a, b = b, a
    best = search.best
    if (
        length > search.state[BEST_LENGTH]
        or less_xy(a, best[BEST_FIRST])
        or (equal_xy(a, best[BEST_FIRST]) and less_xy(b, best[BEST_SECOND]))
    ):
        search.state[BEST_LENGTH] = length
        best[BEST_FIRST] = a
        best[BEST_SECOND] = b
        best[BEST_TAIL] = unturned(search, line.tail)
        best[BEST_HEAD] = unturned(search, line.head)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def try_line(search: ChordSearch, line: Line) -> Void:
    shore = search.shore
    trace(shore, line)
    offer_chord(search, line, shore.places[BEHIND], shore.places[AHEAD])
