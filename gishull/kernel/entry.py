"""The kernel's front door: loops over many sets, with the GIL released.

Set k is rows `offsets[k]` to `offsets[k + 1]` of `xy`. Arrays are C-contiguous, float64 or
int64, and results go to arrays that the caller made.
"""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from .boxes import best_boxes
    from .changing_entry import *  # noqa: F403
    from .circle import smallest_circle
    from .classic_entry import *  # noqa: F403
    from .containment import monotone_runs, ring_covers
    from .convex_entry import *  # noqa: F403
    from .diameter import farthest_pair
    from .inner_shape import CHUNK, inscribe, sift_huge
    from .outline import load_ring, ring_area, ring_length
    from .predicates import before
    from .sieve import FENCE_SIZE, sift, survey
    from .split_chain import one_side, split_chain
    from .types import Flag, Floats, Index, Indices, Memory, Point, Points
    from .wkb import walk_geometry

COMPILED = cython.compiled
WORTH_SIFTING = cython.declare(Index, 48)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def largest_set(offsets: Indices, sets: Index) -> Index:
    largest: Index = 0
    for k in range(sets):
        largest = max(largest, offsets[k + 1] - offsets[k])
    return largest


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def load_outer(
    xy: Floats, start: Index, stop: Index, fences: Floats, kept: Indices, points: Points
) -> Index:
    """Load the points of one set that can still be corners, and return their number."""
    if stop - start < WORTH_SIFTING:
        for i in range(start, stop):
            points[i - start] = Point(xy[2 * i], xy[2 * i + 1], i)
        return stop - start
    survey(xy, start, stop, fences, kept)
    count = sift(xy, start, stop, fences, kept)
    for k in range(count):
        i = kept[k]
        points[k] = Point(xy[2 * i], xy[2 * i + 1], i)
    return count


def find_hulls(xy_in: Any, offsets_in: Any, corners_out: Any, ends_out: Any) -> None:
    """Each set's corners, counter-clockwise from the smallest, and the offsets of those lists."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    corners = memory.indices(corners_out)
    ends = memory.indices(ends_out)
    sets: Index = len(offsets_in) - 1
    room = largest_set(offsets, sets) + 2
    points = memory.new_points(room)
    spare = memory.new_points(room)
    hull = memory.new_points(room)
    kept = memory.new_indices(room)
    fences = memory.new_floats(FENCE_SIZE)
    total: Index = 0
    with cython.nogil:
        ends[0] = 0
        for k in range(sets):
            n = load_outer(xy, offsets[k], offsets[k + 1], fences, kept, points)
            if n > 0:
                for i in range(split_chain(points, n, spare, hull)):
                    corners[total] = hull[i].source
                    total += 1
            ends[k + 1] = total


def find_side(xy_in: Any, upper: Flag, corners_out: Any) -> Index:
    """The lower or upper corners of one set, less the last. Returns their number."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    corners = memory.indices(corners_out)
    n: Index = len(xy_in)
    side = memory.new_points(n + 2)
    chain = memory.new_points(n + 2)
    with cython.nogil:
        first = last = Point(xy[0], xy[1], 0)
        for i in range(n):
            point = Point(xy[2 * i], xy[2 * i + 1], i)
            if before(point, first):
                first = point
            elif before(last, point):
                last = point
        if upper:
            first, last = last, first
        size = one_side(xy, n, first, last, side, chain) - 1
        for i in range(size):
            corners[i] = chain[i].source
    return size


def fence_size() -> Index:
    return FENCE_SIZE


def find_fences(sample_in: Any, fences_out: Any) -> Index:
    """Survey a sample for `find_outer`. Returns the number of slabs."""
    memory: Memory = Memory()
    slots = memory.new_indices(len(sample_in))
    return survey(memory.floats(sample_in), 0, len(sample_in), memory.floats(fences_out), slots)


def find_outer(xy_in: Any, fences_in: Any, slabs: Index, kept_out: Any) -> Index:
    """List the points that the fences do not enclose. Returns their number."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    fences = memory.floats(fences_in)
    kept = memory.indices(kept_out)
    n: Index = len(xy_in)
    shape = memory.new_floats(4)
    flags = memory.new_indices(CHUNK)
    with cython.nogil:
        inscribe(fences, slabs, shape)
        count = sift_huge(xy, n, fences, slabs, shape, flags, kept)
    return count  # noqa: RET504 (needs the GIL)


def find_bounds(xy_in: Any, offsets_in: Any, table_out: Any) -> None:
    """West, south, east and north of each set that has points."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    table = memory.floats(table_out)
    sets: Index = len(offsets_in) - 1
    with cython.nogil:
        for k in range(sets):
            if offsets[k] == offsets[k + 1]:
                continue
            west = east = xy[2 * offsets[k]]
            south = north = xy[2 * offsets[k] + 1]
            for i in range(offsets[k], offsets[k + 1]):
                west = min(west, xy[2 * i])
                east = max(east, xy[2 * i])
                south = min(south, xy[2 * i + 1])
                north = max(north, xy[2 * i + 1])
            table[4 * k] = west
            table[4 * k + 1] = south
            table[4 * k + 2] = east
            table[4 * k + 3] = north


def measure_rings(xy_in: Any, offsets_in: Any, measure: str, table_out: Any) -> None:
    """Fill a row of the table for each ring that has points. All but an outline need a hull."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    table = memory.floats(table_out)
    sets: Index = len(offsets_in) - 1
    columns: Index = table_out.shape[1]
    ring = memory.new_points(largest_set(offsets, sets) + 1)
    kind: Index = ("outline", "diameter", "boxes", "circle").index(measure)
    with cython.nogil:
        for k in range(sets):
            n = offsets[k + 1] - offsets[k]
            if n == 0:
                continue
            load_ring(xy, offsets[k], n, ring)
            if kind == 0:
                table[columns * k] = ring_area(ring, n)
                table[columns * k + 1] = ring_length(ring, n)
            elif kind == 1:
                farthest_pair(ring, n, table, columns * k)
            elif kind == 2:
                best_boxes(ring, n, table, columns * k)
            else:
                smallest_circle(ring, n, table, columns * k)


def mark_covered(
    rings_in: Any, ring_offsets_in: Any, owners_in: Any, xy_in: Any, offsets_in: Any, marks_out: Any
) -> None:
    """Mark with 1 each point that a ring owned by its set covers."""
    memory: Memory = Memory()
    rings = memory.floats(rings_in)
    ring_offsets = memory.indices(ring_offsets_in)
    owners = memory.indices(owners_in)
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    marks = memory.indices(marks_out)
    count: Index = len(owners_in)
    room = largest_set(ring_offsets, count) + 2
    ring = memory.new_points(room)
    runs = memory.new_indices(room)
    with cython.nogil:
        for k in range(count):
            n = ring_offsets[k + 1] - ring_offsets[k]
            load_ring(rings, ring_offsets[k], n, ring)
            run_count = monotone_runs(ring, n, runs)
            for i in range(offsets[owners[k]], offsets[owners[k] + 1]):
                if ring_covers(ring, runs, run_count, Point(xy[2 * i], xy[2 * i + 1], i)):
                    marks[i] = 1


def find_runs(data_in: Any, offsets_in: Any, runs_out: Any, ends_out: Any) -> Any:
    """Walk each WKB geometry, noting where its runs end. Returns a problem or 0, and its row."""
    memory: Memory = Memory()
    data = memory.bytes(data_in)
    offsets = memory.indices(offsets_in)
    runs = memory.indices(runs_out)
    ends = memory.indices(ends_out)
    rows: Index = len(offsets_in) - 1
    reached: Index = 0
    row: Index = 0
    with cython.nogil:
        while row < rows and reached >= 0:
            if offsets[row] < offsets[row + 1]:
                reached = walk_geometry(data, offsets[row], offsets[row + 1], 0, True, runs)
            row += 1
            ends[row] = runs[0]
    return min(reached, 0), row - 1


def order_by_group(groups_in: Any, starts_in: Any, order_out: Any) -> None:
    """A stable counting sort. `starts` gives each group's first place, and is used up."""
    memory: Memory = Memory()
    groups = memory.indices(groups_in)
    starts = memory.indices(starts_in)
    order = memory.indices(order_out)
    n: Index = len(groups_in)
    with cython.nogil:
        for i in range(n):
            order[starts[groups[i]]] = i
            starts[groups[i]] += 1
