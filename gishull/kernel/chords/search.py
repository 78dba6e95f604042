"""The search for the longest chord, and for the longest in a given direction.

A chord that is no steeper than 1 and beats the best so far must cross one of a few upright lines.
Where such a line is inside the polygon, it is a gate. A *bundle* has the lines that cross a stretch
of a gate with a range of slopes: one beam to the left, and one to the right. Steeper chords are
found after a quarter turn.

That takes O(n log n) time on most shores, and O(n) memory on all.
"""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..layouts import BEST_LENGTH, POLYGONS_DONE, STEPS_TAKEN, TURNED
    from ..predicates.signs import equal_xy, orientation
    from ..steps.area_length import distance
    from ..steps.sort import sort_points
    from ..types import (
        Beam,
        Bundle,
        ChordSearch,
        Flag,
        Gathering,
        Index,
        Line,
        Point,
        Points,
        Real,
        Void,
        sqrt,
    )
    from .beams import gather_heights, gather_in_beam, reach_of
    from .lengths import chord_length, offer_chord, try_line
    from .shore import turn_shore
    from .tracing import is_convex, is_open_ahead, line_through

# With no more vertices than these, in a polygon or in a bundle, all their pairs are tried.
FEW_VERTICES = cython.declare(Index, 16)
# Gates are this share of the best length apart, which is under the width of a chord of slope 1.
GATE_SPACING = cython.declare(Real, 0.7)
SLOPE_ROUNDING = cython.declare(Real, 1e-14)
# A bundle that is no more than so many times the slack wide is not halved.
NARROWEST_BUNDLE = cython.declare(Real, 4.0)
STEPS_PER_REPORT = cython.declare(Index, 20000 if cython.compiled else 200)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-1)
def take_step(search: ChordSearch, done: float, report: Any) -> Index:
    """Now and then, tell the caller what share is done. It may raise, to stop the search."""
    search.state[STEPS_TAKEN] += 1
    if search.state[STEPS_TAKEN] >= STEPS_PER_REPORT:
        search.state[STEPS_TAKEN] = 0
        with cython.gil:
            report(search.state[POLYGONS_DONE] + done)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def faces(points: Points, i: Index, convex: Flag, other: Point) -> Flag:
    """Whether the way from vertex i to another point starts inside."""
    before = orientation(points[i], other, points[i - 1])
    return is_open_ahead(convex, before, orientation(points[i], other, points[i + 1]))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def try_pair(search: ChordSearch, i: Index, j: Index) -> Void:
    points = search.shore.points
    a = points[i]
    b = points[j]
    a_convex = is_convex(points, i)
    b_convex = is_convex(points, j)
    # No chord goes on past a convex vertex.
    if equal_xy(a, b) or (a_convex and b_convex and distance(a, b) < search.state[BEST_LENGTH]):
        return
    if faces(points, i, a_convex, b) and faces(points, j, b_convex, a):
        try_line(search, line_through(a, i, a, b))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_in_bundle(bundle: Bundle, a: Point, b: Point, slack: float) -> Flag:
    if a.x == b.x:
        return False
    slope = (b.y - a.y) / (b.x - a.x)
    height = a.y + slope * (bundle.x - a.x)
    return (
        bundle.low_slope - SLOPE_ROUNDING <= slope <= bundle.high_slope + SLOPE_ROUNDING
        and bundle.low - slack <= height <= bundle.high + slack
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def steepness(bundle: Bundle) -> float:
    """The most length that a line of the bundle has for each unit of x."""
    slope = max(abs(bundle.low_slope), abs(bundle.high_slope))
    return sqrt(1.0 + slope * slope)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def longest_possible(search: ChordSearch, bundle: Bundle, left: float, right: float) -> float:
    """For a chord in the bundle, which reaches no farther than this to each side."""
    in_plane = (left + right) * steepness(bundle)
    if not search.on_globe:
        return in_plane
    # Each end is at most half the bundle's width from an end of its middle line.
    height = 0.5 * (bundle.low + bundle.high)
    slope = 0.5 * (bundle.low_slope + bundle.high_slope)
    start = Point(bundle.x - left, height - slope * left, -1)
    end = Point(bundle.x + right, height + slope * right, -1)
    spread = bundle.high - bundle.low + (bundle.high_slope - slope) * (left + right)
    return min(in_plane, chord_length(search, start, end) + spread)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def search_bundle(
    search: ChordSearch,
    bundle: Bundle,
    left: float,
    right: float,
    done: float,
    share: float,
    report: Any,
) -> Index:
    """Its chords reach no farther than `left` and `right`. It is this `share` of all the work."""
    take_step(search, done, report)
    shore = search.shore
    x, low, high = bundle.x, bundle.low, bundle.high
    low_slope, high_slope = bundle.low_slope, bundle.high_slope
    wanted = search.state[BEST_LENGTH] - 2 * shore.slack
    leftward = Beam(x, -1.0, low, high, -high_slope, -low_slope)
    left = reach_of(shore, leftward, search.state, left)
    if longest_possible(search, bundle, left, right) < wanted:
        return 0
    rightward = Beam(x, 1.0, low, high, low_slope, high_slope)
    right = reach_of(shore, rightward, search.state, right)
    if longest_possible(search, bundle, left, right) < wanted:
        return 0

    spread = (high_slope - low_slope) * max(left, right)
    most = FEW_VERTICES if high - low + spread > NARROWEST_BUNDLE * shore.slack else shore.last
    found = search.vertices
    narrowest = wanted / steepness(bundle)  # in x, of a chord that is long enough
    on_left = Gathering(found, most, left, narrowest - right)
    on_right = Gathering(found, most, right, narrowest - left)
    count = gather_in_beam(shore, leftward, on_left, 0, 0, 1, shore.last)
    count = gather_in_beam(shore, rightward, on_right, count, 0, 1, shore.last)
    if count <= most:
        for i in range(count):
            for j in range(i):
                if is_in_bundle(
                    bundle, shore.points[found[i]], shore.points[found[j]], shore.slack
                ):
                    take_step(search, done, report)
                    try_pair(search, found[i], found[j])
        return 0

    height = 0.5 * (low + high)
    slope = 0.5 * (low_slope + high_slope)
    lower = Bundle(x, low, height, low_slope, high_slope)
    upper = Bundle(x, height, high, low_slope, high_slope)
    if spread > high - low:
        lower = Bundle(x, low, high, low_slope, slope)
        upper = Bundle(x, low, high, slope, high_slope)
    search_bundle(search, lower, left, right, done, 0.5 * share, report)
    return search_bundle(search, upper, left, right, done + 0.5 * share, 0.5 * share, report)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def search_flat_lines(search: ChordSearch, done: float, report: Any) -> Index:
    """Half of all the work. A chord is left to the first gate that it crosses."""
    shore = search.shore
    west = east = shore.points[1].x
    for i in range(1, shore.last):
        west = min(west, shore.points[i].x)
        east = max(east, shore.points[i].x)
    x = west
    while True:
        step = GATE_SPACING * search.state[BEST_LENGTH] + shore.slack
        before = x
        x += step
        if x >= east:
            return 0
        heights = search.heights
        count = gather_heights(shore, x, heights, 0, 0, 1, shore.last)
        sort_points(heights, search.scratch, 0, count)
        for gate in range(count // 2):
            low = heights[2 * gate].x - shore.slack
            bundle = Bundle(x, low, heights[2 * gate + 1].x + shore.slack, -1.0, 1.0)
            part = 0.5 * (x - before) / (east - west) / (count // 2)
            start = done + 0.5 * (before - west) / (east - west) + gate * part
            left = x - before + shore.slack
            search_bundle(search, bundle, left, east - x + shore.slack, start, part, report)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def find_longest_chord(search: ChordSearch, a: Point, b: Point, report: Any) -> Index:
    """a and b are the polygon's farthest pair, whose segment is often inside already."""
    shore = search.shore
    points = shore.points
    if not equal_xy(a, b):
        try_line(search, line_through(a, 0, a, b))
        if search.state[BEST_LENGTH] >= chord_length(search, a, b):
            return 0
    if shore.last <= FEW_VERTICES:
        for i in range(1, shore.last):
            for j in range(1, i):
                if points[i].source >= 0 and points[j].source >= 0:
                    try_pair(search, i, j)
        return 0
    for i in range(1, shore.last):  # so that the best is never too short to space the gates by
        if points[i].source >= 0 and distance(points[i], points[i + 1]) > search.state[BEST_LENGTH]:
            edge = line_through(points[i], i, points[i], points[i + 1])
            offer_chord(search, edge, points[i], points[i + 1])
    search_flat_lines(search, 0.0, report)
    turn_shore(shore)
    search.state[TURNED] = 1.0
    return search_flat_lines(search, 0.5, report)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def find_longest_parallel(search: ChordSearch, tail: Point, head: Point, report: Any) -> Index:
    """Between vertices a sliding chord's length is linear, so the longest passes through one."""
    points = search.shore.points
    line = line_through(tail, 0, tail, head)
    for i in range(1, search.shore.last):
        if points[i].source >= 0:
            take_step(search, 1.0, report)
            try_line(search, Line(points[i], i, tail, head, line.dx, line.dy))
    return 0
