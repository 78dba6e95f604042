"""A polygon's rings in one standard form, under a tree that tells quickly where they are not.

Each ring has the inside on its left, starts at its smallest vertex, and has no vertex at which it
runs straight on. So nothing that is found depends on how the rings were written. A ring is stored
between copies of its last and its first vertex. Those have the source -1, and start no edge.

Node 0 of the tree has all the points. Node k gives a half of its own to each of the nodes 2k + 1
and 2k + 2, which share the middle one. A node's points lie in a *capsule*: within a radius of the
segment between two of them.
"""

from . import shim as cython

if not cython.compiled:
    from ..layouts import LEAF_EDGES
    from ..predicates.signs import equal_xy, orientation
    from ..steps.area_length import smallest_row
    from ..steps.sort import sort_points
    from ..types import Flag, Floats, Index, Point, Points, Real, Shore, Void, sqrt

# A ring with less area than this share of the terms that were added up may have the wrong sign.
THIN_RING = cython.declare(Real, 1e-9)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def quarter_turned(point: Point) -> Point:
    """Counter-clockwise about the origin, which rounds nothing."""
    return Point(-point.y, point.x, point.source)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def runs_counter_clockwise(points: Points, first: Index, closing: Index) -> Flag:
    """By its area, since a projection can twist the tiny edges around any one vertex."""
    origin = points[first]
    area = 0.0
    terms: Real = 0.0
    for i in range(first + 1, closing - 1):
        left = (points[i].x - origin.x) * (points[i + 1].y - origin.y)
        right = (points[i].y - origin.y) * (points[i + 1].x - origin.x)
        area += left - right
        terms += abs(left) + abs(right)
    if abs(area) > THIN_RING * terms:
        return area > 0
    return orientation(points[closing - 1], origin, points[first + 1]) > 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def append_ring(
    xy: Floats, start: Index, stop: Index, is_shell: Flag, points: Points, count: Index
) -> Index:
    """Put rows of `xy` after `count` points, unless they are in line. Returns the new count."""
    first = count + 1
    end = first
    row = smallest_row(xy, start, stop)
    for _ in range(stop - start + 1):
        point = Point(xy[2 * row], xy[2 * row + 1], row)
        row = row + 1 if row + 1 < stop else start
        if end > first and equal_xy(points[end - 1], point):
            continue
        while end > first + 1 and orientation(points[end - 2], points[end - 1], point) == 0:
            end -= 1
        if not equal_xy(points[end - 1], point) or end == first:
            points[end] = point
            end += 1
    closing = end - 1
    if closing - first < 3:
        return count
    if runs_counter_clockwise(points, first, closing) != is_shell:
        for k in range(1, (closing - first + 1) // 2):
            points[first + k], points[closing - k] = points[closing - k], points[first + k]
    points[count] = Point(points[closing - 1].x, points[closing - 1].y, -1)
    points[closing] = Point(points[first].x, points[first].y, -1)
    return end


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def order_by_place(places: Points, scratch: Points, start: Index, stop: Index) -> Void:
    """Put neighbours together, as the leaves of a k-d tree are. Only the sources stay true."""
    if stop - start > 1:
        sort_points(places, scratch, start, stop)
        for i in range(start, stop):
            places[i] = quarter_turned(places[i])
        order_by_place(places, scratch, start, (start + stop) // 2)
        order_by_place(places, scratch, (start + stop) // 2, stop)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def farthest_from(points: Points, first: Index, last: Index, origin: Point) -> Point:
    farthest = origin
    most = 0.0
    for i in range(first, last + 1):
        dx = points[i].x - origin.x
        dy = points[i].y - origin.y
        if dx * dx + dy * dy > most:
            most = dx * dx + dy * dy
            farthest = points[i]
    return farthest


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def build_capsules(shore: Shore, node: Index, first: Index, last: Index) -> Void:
    """For a node with the points from `first` to `last`, both included, and for those below it."""
    points = shore.points
    a = farthest_from(points, first, last, points[first])
    b = farthest_from(points, first, last, a)
    dx = b.x - a.x
    dy = b.y - a.y
    squared = dx * dx + dy * dy
    inverse = 1.0 / squared if squared > 1e-300 else 0.0
    most = 0.0
    for i in range(first, last + 1):
        x = points[i].x - a.x
        y = points[i].y - a.y
        share = min(max((x * dx + y * dy) * inverse, 0.0), 1.0)
        most = max(most, (x - share * dx) * (x - share * dx) + (y - share * dy) * (y - share * dy))
    shore.axes[2 * node] = a
    shore.axes[2 * node + 1] = b
    shore.radii[node] = sqrt(most) + shore.slack
    if last - first > LEAF_EDGES:
        build_capsules(shore, 2 * node + 1, first, (first + last) // 2)
        build_capsules(shore, 2 * node + 2, (first + last) // 2, last)
        shore.unbroken[node] = shore.unbroken[2 * node + 1] & shore.unbroken[2 * node + 2]
    else:
        shore.unbroken[node] = 1
        for i in range(first, last):
            if points[i].source < 0:
                shore.unbroken[node] = 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def turn_capsules(shore: Shore, node: Index, first: Index, last: Index) -> Void:
    shore.axes[2 * node] = quarter_turned(shore.axes[2 * node])
    shore.axes[2 * node + 1] = quarter_turned(shore.axes[2 * node + 1])
    if last - first > LEAF_EDGES:
        turn_capsules(shore, 2 * node + 1, first, (first + last) // 2)
        turn_capsules(shore, 2 * node + 2, (first + last) // 2, last)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def turn_shore(shore: Shore) -> Void:
    """By a quarter turn, so that steep lines become flat ones."""
    for i in range(shore.last + 1):
        shore.points[i] = quarter_turned(shore.points[i])
    turn_capsules(shore, 0, 1, shore.last)
