"""Loops over plain arrays that NumPy has no quick form of."""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..layouts import (
        BOUNDS_COLUMNS,
        BOUNDS_EAST,
        BOUNDS_NORTH,
        BOUNDS_SOUTH,
        BOUNDS_WEST,
        EASTMOST,
        NORTHMOST,
        SOUTHMOST,
        WESTMOST,
    )
    from ..predicates.signs import equal_xy
    from ..steps.area_length import load_ring
    from ..steps.sort import sort_points
    from ..types import Index, Memory, Point
    from .offsets import largest_set_size

__all__ = ["count_distinct", "find_bounds", "find_outermost", "order_by_group", "sort_within_sets"]


def find_bounds(xy_in: Any, offsets_in: Any, table_out: Any) -> None:
    """Write a row of BOUNDS columns for each set that has points."""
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
            table[BOUNDS_COLUMNS * k + BOUNDS_WEST] = west
            table[BOUNDS_COLUMNS * k + BOUNDS_SOUTH] = south
            table[BOUNDS_COLUMNS * k + BOUNDS_EAST] = east
            table[BOUNDS_COLUMNS * k + BOUNDS_NORTH] = north


def find_outermost(xy_in: Any, table_out: Any) -> None:
    """Update a table of the points farthest west, east, south and north. The first wins a tie."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    table = memory.floats(table_out)
    n: Index = len(xy_in)
    west, south = table[WESTMOST], table[SOUTHMOST + 1]
    east, north = table[EASTMOST], table[NORTHMOST + 1]
    with cython.nogil:
        for i in range(n):
            x = xy[2 * i]
            y = xy[2 * i + 1]
            if x < west:
                west = x
                table[WESTMOST], table[WESTMOST + 1] = x, y
            if x > east:
                east = x
                table[EASTMOST], table[EASTMOST + 1] = x, y
            if y < south:
                south = y
                table[SOUTHMOST], table[SOUTHMOST + 1] = x, y
            if y > north:
                north = y
                table[NORTHMOST], table[NORTHMOST + 1] = x, y


def sort_within_sets(values_in: Any, offsets_in: Any, values_out: Any) -> None:
    """Sort the values of each set separately. They are sorted as the x of points."""
    memory: Memory = Memory()
    values = memory.floats(values_in)
    offsets = memory.indices(offsets_in)
    ordered = memory.floats(values_out)
    sets: Index = len(offsets_in) - 1
    points = memory.new_points(largest_set_size(offsets, sets) + 1)
    scratch = memory.new_points(largest_set_size(offsets, sets) + 1)
    with cython.nogil:
        for k in range(sets):
            n = offsets[k + 1] - offsets[k]
            for i in range(n):
                points[i] = Point(values[offsets[k] + i], 0.0, i)
            sort_points(points, scratch, 0, n)
            for i in range(n):
                ordered[offsets[k] + i] = points[i].x


def count_distinct(xy_in: Any, offsets_in: Any, counts_out: Any) -> None:
    """Write how many different points each set has, if it has any."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    counts = memory.indices(counts_out)
    sets: Index = len(offsets_in) - 1
    points = memory.new_points(largest_set_size(offsets, sets) + 1)
    scratch = memory.new_points(largest_set_size(offsets, sets) + 1)
    with cython.nogil:
        for k in range(sets):
            n = offsets[k + 1] - offsets[k]
            if n > 0:
                load_ring(xy, offsets[k], n, points)
                sort_points(points, scratch, 0, n)
                counts[k] = 1
                for i in range(1, n):
                    counts[k] += not equal_xy(points[i - 1], points[i])


def order_by_group(groups_in: Any, starts_in: Any, order_out: Any) -> None:
    """Write the rows in order of group, by a stable counting sort.

    `starts` gives the index at which each group begins in the result, and is overwritten.
    """
    memory: Memory = Memory()
    groups = memory.indices(groups_in)
    starts = memory.indices(starts_in)
    order = memory.indices(order_out)
    n: Index = len(groups_in)
    with cython.nogil:
        for i in range(n):
            order[starts[groups[i]]] = i
            starts[groups[i]] += 1
