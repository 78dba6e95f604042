"""Puts points on an edge that is straight on the map, until each piece counts as a great circle.

The points depend on that edge alone, and are the ones that `core/edges/sampling.py` gives.
"""

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.map_lines import direction_of
    from ..ellipsoid.vectors import cross_product, inner_product, scaled, vector_between
    from ..layouts import MOST_ADDED
    from ..predicates.signs import less_xy
    from ..types import Bend, Edge, Flag, Floats, Index, Point, Real, Vector, sqrt, truncate
    from .tolerances import (
        HARMLESS_STRAY,
        LARGEST_DRIFT,
        LEAST_STRAY,
        MOST_PARTS,
        SAFETY_PER_DRIFT,
        SHARP_SHARE,
        STRAIGHT_METRES,
        STRAIGHT_SHARE,
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def rounded_up(value: float) -> Index:
    whole = truncate(value)
    return whole + (whole < value)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def edge_between(a: Point, b: Point, radius: Real) -> Edge:
    """From its smaller end, so that its points do not depend on the direction of the path."""
    if less_xy(b, a):
        a, b = b, a
    return Edge(a.x, a.y, b.x - a.x, b.y - a.y, radius)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def bend_of_piece(edge: Edge, share: float, span: float) -> Bend:
    """Probe a piece of the edge a quarter of the way from each end, which settles a cubic."""
    x = edge.width * share + edge.x
    y = edge.height * share + edge.y
    end_x = edge.width * (share + span) + edge.x
    end_y = edge.height * (share + span) + edge.y
    a = scaled(direction_of(x, y), edge.radius)
    course = vector_between(a, scaled(direction_of(end_x, end_y), edge.radius))
    leftward = cross_product(a, course)
    size = max(sqrt(inner_product(leftward, leftward)), 1e-300)
    leftward = Vector(leftward.x / size, leftward.y / size, leftward.z / size)
    earlier = latest = drift = 0.0
    for probe in range(2):
        t = 0.25 + 0.5 * probe
        point = scaled(direction_of(x + t * (end_x - x), y + t * (end_y - y)), edge.radius)
        off_course = vector_between(scaled(course, t), vector_between(a, point))
        earlier, latest = latest, inner_product(off_course, leftward) / 0.1875
        drift = max(drift, sqrt(inner_product(off_course, off_course)))
    length = sqrt(inner_product(course, course))
    return Bend(
        abs(earlier + latest) / 2.0, abs(latest - earlier), length, drift / max(length, 1e-5)
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_curved(bend: Bend) -> Flag:
    """Whether a whole edge strays too far to count as straight."""
    limit = max(STRAIGHT_METRES, STRAIGHT_SHARE * bend.length)
    limit = min(limit, max(SHARP_SHARE * bend.length, LEAST_STRAY))
    return (bend.middle + bend.asymmetry) / 4.0 * (1.0 + SAFETY_PER_DRIFT * bend.drift) > limit


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def add_edge_points(
    edge: Edge, share: float, span: float, bend: Bend, allowed: float, xy: Floats, n: Index
) -> Index:
    """Append a piece's points to the n in `xy`. Returns their number, or MOST_ADDED if full."""
    allowed = max(allowed, STRAIGHT_SHARE * bend.length, HARMLESS_STRAY)
    stray = (bend.middle + 3.0 * bend.asymmetry) * (1.0 + SAFETY_PER_DRIFT * bend.drift) / 4.0
    parts = rounded_up(sqrt(stray / allowed))
    if parts <= 1:
        return n
    if n + MOST_PARTS >= MOST_ADDED:
        return MOST_ADDED
    if parts <= MOST_PARTS and bend.drift <= LARGEST_DRIFT:
        for i in range(1, parts):
            t = share + i * (span / parts)
            xy[2 * (n + i - 1)] = edge.width * t + edge.x
            xy[2 * (n + i - 1) + 1] = edge.height * t + edge.y
        return n + parts - 1
    span = span / 2.0
    xy[2 * n] = edge.width * (share + span) + edge.x
    xy[2 * n + 1] = edge.height * (share + span) + edge.y
    n += 1
    for half in range(2):
        t = share + half * span
        n = add_edge_points(edge, t, span, bend_of_piece(edge, t, span), allowed, xy, n)
    return n
