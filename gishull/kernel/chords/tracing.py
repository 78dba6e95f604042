"""Follows a line both ways from a point of a polygon, as far as it stays inside.

The polygon is what all its rings have on their left, so the line leaves it where it first leaves
any ring. That holds where rings touch, too. Each side is decided exactly. Only the distances are
rounded, by which the nearest of the places is picked.
"""

from . import shim as cython

if not cython.compiled:
    from ..layouts import AHEAD, BEHIND, ENTERS, LEAF_EDGES, LEAVES
    from ..predicates.signs import cross, dot, equal_xy, orientation
    from ..steps.area_length import distance
    from ..types import Flag, Index, Line, Point, Points, Real, Shore, Void

NOWHERE = cython.declare(Real, 1e300)  # the distance to a place that has not been found


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def line_through(origin: Point, at: Index, tail: Point, head: Point) -> Line:
    length = distance(tail, head)
    return Line(origin, at, tail, head, (head.x - tail.x) / length, (head.y - tail.y) / length)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def leftward_of(line: Line, point: Point) -> float:
    """In proportion to how far the point is left of the line, with the exact sign."""
    if equal_xy(point, line.origin) or (
        equal_xy(point, line.head) and equal_xy(line.tail, line.origin)
    ):
        return 0.0
    return cross(line.tail, line.head, line.origin, point)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def distance_along(line: Line, point: Point) -> float:
    return (point.x - line.origin.x) * line.dx + (point.y - line.origin.y) * line.dy


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def note_stop(shore: Shore, stop: Index, away: float, place: Point) -> Void:
    """`stop` is AHEAD or BEHIND, plus LEAVES or ENTERS."""
    if away < shore.stops[stop]:
        shore.stops[stop] = away
        shore.places[stop] = place


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_convex(points: Points, i: Index) -> Flag:
    return orientation(points[i - 1], points[i], points[i + 1]) > 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_open_ahead(convex: Flag, before: float, after: float) -> Flag:
    """Whether a line goes on inside from a vertex, whose neighbours are so far left of it."""
    return (before >= 0 and after <= 0) if convex else (before >= 0 or after <= 0)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def meet_vertex(shore: Shore, line: Line, i: Index, before: float, after: float) -> Void:
    """Vertex i is on the line, and its neighbours are so far left of it."""
    vertex = shore.points[i]
    convex = is_convex(shore.points, i)
    open_ahead = is_open_ahead(convex, before, after)
    open_behind = is_open_ahead(convex, -before, -after)
    way = 0.0 if i == line.at else dot(line.tail, line.head, line.origin, vertex)
    away = abs(distance_along(line, vertex))
    if not open_ahead and (way >= 0 or away > shore.stray):
        note_stop(shore, AHEAD + LEAVES if way >= 0 else BEHIND + ENTERS, away, vertex)
    if not open_behind and (way <= 0 or away > shore.stray):
        note_stop(shore, BEHIND + LEAVES if way <= 0 else AHEAD + ENTERS, away, vertex)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def meet_edge(shore: Shore, line: Line, a: Point, b: Point, of_a: float, of_b: float) -> Void:
    """The edge from a to b crosses the line. Its ends are so far left of it."""
    share = of_a / (of_a - of_b)
    along_a = distance_along(line, a)
    away = abs(along_a + share * (distance_along(line, b) - along_a))
    place = Point(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y), -1)
    inward = orientation(a, b, line.origin)
    if inward == 0:
        note_stop(shore, (AHEAD if of_a < 0 else BEHIND) + LEAVES, 0.0, line.origin)
    elif inward > 0:
        note_stop(shore, (AHEAD if of_a < 0 else BEHIND) + LEAVES, away, place)
    elif -inward > shore.stray * distance(a, b):
        note_stop(shore, (BEHIND if of_a < 0 else AHEAD) + ENTERS, away, place)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def trace_node(shore: Shore, line: Line, node: Index, first: Index, last: Index) -> Void:
    a = shore.axes[2 * node]
    b = shore.axes[2 * node + 1]
    radius = shore.radii[node]
    across_a = (a.y - line.origin.y) * line.dx - (a.x - line.origin.x) * line.dy
    across_b = (b.y - line.origin.y) * line.dx - (b.x - line.origin.x) * line.dy
    if min(across_a, across_b) > radius or max(across_a, across_b) < -radius:
        return
    along_a = distance_along(line, a)
    along_b = distance_along(line, b)
    if (
        min(along_a, along_b) - radius > shore.stops[AHEAD + LEAVES]
        or max(along_a, along_b) + radius < -shore.stops[BEHIND + LEAVES]
    ):
        return
    middle = (first + last) // 2
    if last - first <= LEAF_EDGES:
        here = leftward_of(line, shore.points[first])
        for i in range(first, last):
            after = leftward_of(line, shore.points[i + 1])
            if shore.points[i].source >= 0:
                if here == 0:
                    meet_vertex(shore, line, i, leftward_of(line, shore.points[i - 1]), after)
                elif after != 0 and (here < 0) != (after < 0):
                    meet_edge(shore, line, shore.points[i], shore.points[i + 1], here, after)
            here = after
    elif line.at < middle:  # what is near the origin goes first, and may rule out the rest
        trace_node(shore, line, 2 * node + 1, first, middle)
        trace_node(shore, line, 2 * node + 2, middle, last)
    else:
        trace_node(shore, line, 2 * node + 2, middle, last)
        trace_node(shore, line, 2 * node + 1, first, middle)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def end_toward(shore: Shore, line: Line, way: Index) -> Point:
    """Where the line leaves, unless it enters first or never leaves, and so starts outside.

    No valid polygon has such a vertex, but one that a projection has moved by `stray` can.
    """
    leaves = shore.stops[way + LEAVES]
    if leaves == NOWHERE or shore.stops[way + ENTERS] < leaves - shore.slack:
        return line.origin
    return shore.places[way + LEAVES]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def trace(shore: Shore, line: Line) -> Void:
    """Put the ends of the chord through the line's origin in `places`, at BEHIND and AHEAD."""
    for stop in range(4):
        shore.stops[stop] = NOWHERE
    trace_node(shore, line, 0, 1, shore.last)
    shore.places[BEHIND] = end_toward(shore, line, BEHIND)
    shore.places[AHEAD] = end_toward(shore, line, AHEAD)
