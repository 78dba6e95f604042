"""The default hull: of many sets at once, or of one huge set in parts that threads can share."""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..constants import MOST_BUCKETS, POINTS_PER_MASK
    from ..predicates.signs import less_xy
    from ..tuned.bucketed_chain import bucketed_chain, distribute_to_buckets
    from ..tuned.hull import hull_of_rows, rows_near_boundary
    from ..tuned.interior_filter import SLAB_TABLE_SIZE
    from ..tuned.vector_filter import filter_by_slabs, filter_by_square
    from ..types import Flag, HullRoom, Index, Memory, Point, Slabs
    from .offsets import largest_set_size

__all__ = [
    "find_candidates",
    "find_chain",
    "find_hulls",
    "find_near_boundary",
]


@cython.cfunc
def new_hull_room(memory: Memory, size: Index) -> HullRoom:
    """For sets of up to so many points."""
    size += 2
    return HullRoom(
        memory.new_points(size),
        memory.new_points(size),
        memory.new_points(size),
        memory.new_indices(size),
        memory.new_floats(SLAB_TABLE_SIZE),
    )


def find_hulls(xy_in: Any, offsets_in: Any, corners_out: Any, corner_offsets_out: Any) -> None:
    """Write the rows of each set's corners, counter-clockwise from the smallest.

    The corners of set k are `corners[corner_offsets[k]:corner_offsets[k + 1]]`.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    corners = memory.indices(corners_out)
    corner_offsets = memory.indices(corner_offsets_out)
    sets: Index = len(offsets_in) - 1
    room = new_hull_room(memory, largest_set_size(offsets, sets))
    total: Index = 0
    with cython.nogil:
        corner_offsets[0] = 0
        for k in range(sets):
            for i in range(hull_of_rows(xy, offsets[k], offsets[k + 1], room)):
                corners[total] = room.corners[i].source
                total += 1
            corner_offsets[k + 1] = total


def find_near_boundary(xy_in: Any, offsets_in: Any, margins_in: Any, kept_out: Any) -> Index:
    """Write the rows that may be within a margin of their hull's boundary. Returns their number.

    Each set has a margin in x and one in y. With a negative margin, all of it is kept.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    margins = memory.floats(margins_in)
    kept = memory.indices(kept_out)
    sets: Index = len(offsets_in) - 1
    room = new_hull_room(memory, largest_set_size(offsets, sets))
    total: Index = 0
    with cython.nogil:
        for k in range(sets):
            margin = Point(margins[2 * k], margins[2 * k + 1], 0)
            total = rows_near_boundary(xy, offsets[k], offsets[k + 1], margin, room, kept, total)
    return total


def find_chain(xy_in: Any, upper: Flag, corners_out: Any) -> Index:
    """Write the rows of one set's lower or upper chain, but for its last. Returns their number."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    corners = memory.indices(corners_out)
    n: Index = len(xy_in)
    bucket_ends = memory.new_indices(2 * MOST_BUCKETS)
    chain = memory.new_points(n + 2)
    with cython.nogil:
        first = last = Point(xy[0], xy[1], 0)
        for i in range(n):
            point = Point(xy[2 * i], xy[2 * i + 1], i)
            if point.x <= first.x and less_xy(point, first):
                first = point
            if point.x >= last.x and less_xy(last, point):
                last = point
        if upper:
            first, last = last, first
        fullest = distribute_to_buckets(xy, n, first, last, bucket_ends, chain)
    points = memory.new_points(fullest)
    scratch = memory.new_points(fullest)
    with cython.nogil:
        size = bucketed_chain(first, last, bucket_ends, chain, points, scratch) - 1
        for i in range(size):
            corners[i] = chain[i].source
    return size


def find_candidates(xy_in: Any, region: Any, latest: Any, kept_out: Any) -> Index:
    """Write the rows that are outside an `InnerRegion`, and return their number.

    `latest` is scratch for `Slabs`, and must be all NaN.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    square = memory.floats(region.rounded_square)
    span = memory.floats(region.span)
    divisions, bounds = memory.indices(region.divisions), memory.floats(region.bounds)
    slabs = Slabs(divisions, bounds, region.levels, memory.floats(latest))
    ticks = memory.new_indices(POINTS_PER_MASK)
    kept = memory.indices(kept_out)
    n: Index = len(xy_in)
    has_square: Flag = region.rounded_square.any()
    with cython.nogil:
        if has_square:
            count = filter_by_square(xy, n, square, span, slabs, kept)
        else:
            count = filter_by_slabs(xy, n, span, slabs, ticks, kept)
    return count
