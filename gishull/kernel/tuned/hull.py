"""The default hull, O(n log n) at worst.

It is Andrew's monotone chain (1979), with the points first split by the line through the smallest
and the largest. A point can then belong to only one chain, so each is scanned once.
"""

from . import shim as cython

if not cython.compiled:
    from ..predicates.signs import equal_xy, less_xy, orientation
    from ..steps.chain import scan_chain
    from ..steps.sort import sort_points
    from ..types import Floats, HullRoom, Index, Indices, Point, Points
    from .interior_filter import (
        MOST_SLABS,
        OUTER_SLABS,
        SLAB_ORIGIN,
        SLAB_SCALE,
        bound_slabs_by_chain,
        build_slab_table,
        interior_filter,
        is_interior,
        slot_of,
    )
    from .rank_sort import MOST_RANKED, rank_sort
    from .small_hull import small_hull

# On fewer points, building the slab table costs more than it saves.
FEWEST_TO_FILTER = cython.declare(Index, 48)
# Slabs that follow a known hull can be narrower, since they need no points of their own.
POINTS_PER_FINE_SLAB = cython.declare(Index, 3)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def tuned_hull(points: Points, n: Index, scratch: Points, hull: Points) -> Index:
    """Write the corners of n > 0 points to `hull`, and return their number.

    `points` is overwritten. `hull` must hold n + 1 points.
    """
    if cython.compiled and n <= MOST_RANKED:  # an interpreter gains nothing from fewer branches
        return small_hull(scratch, rank_sort(points, scratch, n), hull)
    first = last = points[0]
    for i in range(1, n):
        point = points[i]
        if point.x <= first.x and less_xy(point, first):
            first = point
        if point.x >= last.x and less_xy(last, point):
            last = point
    if equal_xy(first, last):
        hull[0] = first
        return 1
    below: Index = 0
    above: Index = 0
    for i in range(n):
        point = points[i]
        side = orientation(first, last, point)
        # The point is written to both lists and counted in at most one, which avoids a branch.
        scratch[below] = points[above] = point
        below += side < 0
        above += side > 0
    sort_points(scratch, hull, 0, below)
    sort_points(points, hull, 0, above)
    hull[0] = first
    size = scan_chain(hull, 1, scratch, below, last)
    return scan_chain(hull, size, points, above, first) - 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def hull_of_rows(xy: Floats, start: Index, stop: Index, room: HullRoom) -> Index:
    """Write the hull of these rows to `room.corners` as a ring. Returns its number of corners."""
    if start == stop:
        return 0
    last = 2 * stop - 2
    if stop - start > 1 and xy[2 * start] == xy[last] and xy[2 * start + 1] == xy[last + 1]:
        stop -= 1  # a ring's closing vertex
    n = stop - start
    if n < FEWEST_TO_FILTER:
        for i in range(start, stop):
            room.points[i - start] = Point(xy[2 * i], xy[2 * i + 1], i)
    else:
        build_slab_table(xy, start, stop, room.slab_table, room.rows)
        n = interior_filter(xy, start, stop, room.slab_table, room.rows)
        for k in range(n):
            i = room.rows[k]
            room.points[k] = Point(xy[2 * i], xy[2 * i + 1], i)
    n = tuned_hull(room.points, n, room.scratch, room.corners)
    room.corners[n] = room.corners[0]
    return n


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def rows_near_boundary(
    xy: Floats,
    start: Index,
    stop: Index,
    margin: Point,
    room: HullRoom,
    kept: Indices,
    total: Index,
) -> Index:
    """Append to `total` kept rows those that may be within a margin of their hull's boundary.

    With a negative margin, all are kept. Returns the new total.
    """
    n = hull_of_rows(xy, start, stop, room) if margin.x >= 0 else 0
    if n < 3:
        for i in range(start, stop):
            kept[total + i - start] = i
        return total + stop - start
    hull = room.corners
    slab_table = room.slab_table
    largest: Index = 1
    while less_xy(hull[largest], hull[largest + 1]):
        largest += 1
    slabs = min((stop - start) // POINTS_PER_FINE_SLAB + OUTER_SLABS, MOST_SLABS)
    origin = slab_table[SLAB_ORIGIN] = hull[0].x
    scale = slab_table[SLAB_SCALE] = slabs / (hull[largest].x - origin)
    bound_slabs_by_chain(hull, 0, largest, margin, slab_table, slabs)
    bound_slabs_by_chain(hull, n, largest, margin, slab_table, slabs)
    for i in range(start, stop):
        slot = slot_of(xy[2 * i], origin, scale, slabs - 1.0)
        kept[total] = i
        total += not is_interior(xy[2 * i + 1], slab_table, slot)
    return total
