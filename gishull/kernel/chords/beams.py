"""How far the lines of a beam can reach, and which vertices lie in it.

A beam has the lines that leave a *gate*, a stretch of an upright line, to one side and with a range
of slopes. A part of the shore that goes from above the beam to below it, or back, stops them all.
"""

from . import shim as cython

if not cython.compiled:
    from ..layouts import (
        BEAM_FARTHEST_SHORE,
        BEAM_REACH,
        CROSSING_FAR,
        CROSSING_FROM,
        CROSSING_NEAR,
        LEAF_EDGES,
    )
    from ..types import (
        Beam,
        Flag,
        Floats,
        Gathering,
        Index,
        Point,
        Points,
        Real,
        Shore,
        Sighting,
        Void,
    )
    from .tracing import NOWHERE

# No slope is steeper than 1, so a circle reaches less than this many radii above a line.
UPRIGHT_RADII = cython.declare(Real, 1.42)
# A capsule whose radius is under this share of the beam's width is not looked into.
THIN_CAPSULE = cython.declare(Real, 0.15)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def sighted(beam: Beam, point: Point) -> Sighting:
    ahead = beam.way * (point.x - beam.x)
    over_low = point.y - beam.low - beam.low_slope * ahead
    return Sighting(ahead, over_low, point.y - beam.high - beam.high_slope * ahead)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def side_of_beam(seen: Sighting, radius: float) -> float:
    """1 if a circle is above both edges of the beam, -1 if it is below both, and otherwise 0."""
    if min(seen.over_low, seen.over_high) > UPRIGHT_RADII * radius:
        return 1.0
    return -1.0 if max(seen.over_low, seen.over_high) < -UPRIGHT_RADII * radius else 0.0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def first_touch(a: Sighting, b: Sighting, radius: float) -> float:
    """How far ahead a circle is when it first touches the beam, as it moves from a to b."""
    side = side_of_beam(a, radius)
    if side == 0:
        return a.ahead
    margin = side * UPRIGHT_RADII * radius
    share = 1.0
    if side * (b.over_low - margin) < 0:
        share = (a.over_low - margin) / (a.over_low - b.over_low)
    if side * (b.over_high - margin) < 0:
        share = min(share, (a.over_high - margin) / (a.over_high - b.over_high))
    return a.ahead + share * (b.ahead - a.ahead)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def start_crossing(walk: Floats, side: float) -> Void:
    """The walk along the shore is now on this side of the beam, or 0 if that is not known."""
    walk[CROSSING_FROM] = side
    walk[CROSSING_NEAR] = NOWHERE
    walk[CROSSING_FAR] = -NOWHERE


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def walk_through(
    walk: Floats, a: Sighting, b: Sighting, radius: float, start: float, end: float
) -> Void:
    """Along an unbroken part of the shore, in a capsule, which starts and ends on these sides."""
    if start != 0:
        start_crossing(walk, start)
    from_a = first_touch(a, b, radius)
    from_b = first_touch(b, a, radius)
    near = min(from_a, from_b) - radius
    far = max(from_a, from_b) + radius
    walk[BEAM_FARTHEST_SHORE] = max(walk[BEAM_FARTHEST_SHORE], far)
    if near > 0 and side_of_beam(a, radius) * side_of_beam(b, radius) < 0:
        walk[BEAM_REACH] = min(walk[BEAM_REACH], far)
    walk[CROSSING_NEAR] = min(walk[CROSSING_NEAR], near)
    walk[CROSSING_FAR] = max(walk[CROSSING_FAR], far)
    if end != 0:
        if end == -walk[CROSSING_FROM] and walk[CROSSING_NEAR] > 0:
            walk[BEAM_REACH] = min(walk[BEAM_REACH], walk[CROSSING_FAR])
        start_crossing(walk, end)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def walk_node(
    shore: Shore, beam: Beam, walk: Floats, node: Index, first: Index, last: Index
) -> Void:
    a = sighted(beam, shore.axes[2 * node])
    b = sighted(beam, shore.axes[2 * node + 1])
    radius = shore.radii[node]
    nearest = min(a.ahead, b.ahead) - radius
    if (
        side_of_beam(a, radius) * side_of_beam(b, radius) > 0
        or max(a.ahead, b.ahead) + radius < 0
        or nearest > walk[BEAM_REACH]
    ):
        start_crossing(walk, 0.0)
        return
    width = beam.high - beam.low + (beam.high_slope - beam.low_slope) * max(nearest, 0.0)
    if shore.unbroken[node] and radius < THIN_CAPSULE * width and nearest > 0:
        start = side_of_beam(sighted(beam, shore.points[first]), shore.slack)
        end = side_of_beam(sighted(beam, shore.points[last]), shore.slack)
        walk_through(walk, a, b, radius, start, end)
    elif last - first > LEAF_EDGES:
        walk_node(shore, beam, walk, 2 * node + 1, first, (first + last) // 2)
        walk_node(shore, beam, walk, 2 * node + 2, (first + last) // 2, last)
    else:
        a = sighted(beam, shore.points[first])
        start = side_of_beam(a, shore.slack)
        for i in range(first, last):
            b = sighted(beam, shore.points[i + 1])
            end = side_of_beam(b, shore.slack)
            if shore.points[i].source < 0 or start * end > 0:
                start_crossing(walk, 0.0)
            else:
                walk_through(walk, a, b, shore.slack, start, end)
            a = b
            start = end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def reach_of(shore: Shore, beam: Beam, walk: Floats, known: float) -> float:
    """How far ahead a chord in the beam can end, given that it is no more than `known`."""
    walk[BEAM_REACH] = known
    walk[BEAM_FARTHEST_SHORE] = 0.0
    start_crossing(walk, 0.0)
    walk_node(shore, beam, walk, 0, 1, shore.last)
    return min(walk[BEAM_REACH], walk[BEAM_FARTHEST_SHORE])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def may_graze(shore: Shore, beam: Beam, i: Index) -> Flag:
    """Whether a line of the beam through vertex i can have both its neighbours to one side."""
    vertex = shore.points[i]
    fan = Beam(vertex.x, beam.way, vertex.y, vertex.y, beam.low_slope, beam.high_slope)
    before = side_of_beam(sighted(fan, shore.points[i - 1]), shore.slack)
    return before * side_of_beam(sighted(fan, shore.points[i + 1]), shore.slack) >= 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def gather_in_beam(
    shore: Shore,
    beam: Beam,
    wanted: Gathering,
    count: Index,
    node: Index,
    first: Index,
    last: Index,
) -> Index:
    """Add the vertices that a chord can graze or end at, to the `count` that were found."""
    a = sighted(beam, shore.axes[2 * node])
    b = sighted(beam, shore.axes[2 * node + 1])
    radius = shore.radii[node]
    if (
        count > wanted.most
        or side_of_beam(a, radius) * side_of_beam(b, radius) > 0
        or max(a.ahead, b.ahead) + radius < 0
        or min(a.ahead, b.ahead) - radius > wanted.reach
    ):
        return count
    if last - first > LEAF_EDGES:
        middle = (first + last) // 2
        count = gather_in_beam(shore, beam, wanted, count, 2 * node + 1, first, middle)
        return gather_in_beam(shore, beam, wanted, count, 2 * node + 2, middle, last)
    for i in range(first, last):
        a = sighted(beam, shore.points[i])
        # A vertex on the gate counts for one of the two beams that leave it.
        in_reach: Flag = 0 < a.ahead <= wanted.reach or (a.ahead == 0 and beam.way < 0)
        if (
            side_of_beam(a, shore.slack) == 0
            and in_reach
            and shore.points[i].source >= 0
            and (a.ahead >= wanted.nearest_end or may_graze(shore, beam, i))
        ):
            wanted.found[count] = i
            count += 1
    return count


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def gather_heights(
    shore: Shore, x: float, heights: Points, count: Index, node: Index, first: Index, last: Index
) -> Index:
    """Add each y at which the shore crosses an upright line just right of x, as a point's x."""
    a = shore.axes[2 * node]
    b = shore.axes[2 * node + 1]
    if min(a.x, b.x) - x > shore.radii[node] or x - max(a.x, b.x) > shore.radii[node]:
        return count
    if last - first > LEAF_EDGES:
        middle = (first + last) // 2
        count = gather_heights(shore, x, heights, count, 2 * node + 1, first, middle)
        return gather_heights(shore, x, heights, count, 2 * node + 2, middle, last)
    for i in range(first, last):
        a = shore.points[i]
        b = shore.points[i + 1]
        if a.source >= 0 and (a.x > x) != (b.x > x):
            heights[count] = Point(a.y + (b.y - a.y) * ((x - a.x) / (b.x - a.x)), 0.0, i)
            count += 1
    return count
