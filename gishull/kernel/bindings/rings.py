"""Measures of many rings at once, which are simple, and which points they cover."""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..calipers.diameter import diameter
    from ..calipers.rectangles import enclosing_rectangles
    from ..layouts import (
        MEASURE_AREA_LENGTH,
        MEASURE_CIRCLE,
        MEASURE_DIAMETER,
        MEASURE_RECTANGLES,
        MEASURES,
        RING_AREA,
        RING_LENGTH,
    )
    from ..polygons.containment import ring_covers, split_monotone
    from ..polygons.enclosing_circle import enclosing_circle
    from ..polygons.simplicity import is_simple_ring
    from ..steps.area_length import load_ring, ring_area, ring_length
    from ..types import Index, Memory, Point
    from .offsets import largest_set_size

__all__ = ["mark_covered", "mark_simple", "measure_rings"]


def measure_rings(xy_in: Any, offsets_in: Any, measure: str, table_out: Any) -> None:
    """Fill a row of the table for each ring that has points.

    `layouts.py` lists the measures and their columns. "area_length" takes any ring, and the others
    need hulls.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    table = memory.floats(table_out)
    sets: Index = len(offsets_in) - 1
    columns: Index = table_out.shape[1]
    ring = memory.new_points(largest_set_size(offsets, sets) + 1)
    kind: Index = MEASURES.index(measure)
    with cython.nogil:
        for k in range(sets):
            n = offsets[k + 1] - offsets[k]
            if n == 0:
                continue
            load_ring(xy, offsets[k], n, ring)
            if kind == MEASURE_AREA_LENGTH:
                table[columns * k + RING_AREA] = ring_area(ring, n)
                table[columns * k + RING_LENGTH] = ring_length(ring, n)
            elif kind == MEASURE_DIAMETER:
                diameter(ring, n, table, columns * k)
            elif kind == MEASURE_RECTANGLES:
                enclosing_rectangles(ring, n, table, columns * k)
            elif kind == MEASURE_CIRCLE:
                enclosing_circle(ring, n, table, columns * k)


def mark_covered(
    rings_in: Any, ring_offsets_in: Any, owners_in: Any, xy_in: Any, offsets_in: Any, marks_out: Any
) -> None:
    """Mark with 1 each point that is in or on a ring of its set. Ring k is of set `owners[k]`."""
    memory: Memory = Memory()
    rings = memory.floats(rings_in)
    ring_offsets = memory.indices(ring_offsets_in)
    owners = memory.indices(owners_in)
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    marks = memory.indices(marks_out)
    count: Index = len(owners_in)
    capacity = largest_set_size(ring_offsets, count) + 2
    ring = memory.new_points(capacity)
    breaks = memory.new_indices(capacity)
    last = memory.new_indices(capacity)
    with cython.nogil:
        for k in range(count):
            n = ring_offsets[k + 1] - ring_offsets[k]
            load_ring(rings, ring_offsets[k], n, ring)
            chains = split_monotone(ring, n, breaks)
            for chain in range(chains):
                last[chain] = -1
            for i in range(offsets[owners[k]], offsets[owners[k] + 1]):
                if ring_covers(ring, breaks, chains, Point(xy[2 * i], xy[2 * i + 1], i), last):
                    marks[i] = 1


def mark_simple(xy_in: Any, offsets_in: Any, most_points: Index, marks_out: Any) -> None:
    """Mark with 1 each set that is a closed, simple ring of no more than so many points."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    marks = memory.indices(marks_out)
    sets: Index = len(offsets_in) - 1
    ring = memory.new_points(most_points + 1)
    with cython.nogil:
        for k in range(sets):
            n = offsets[k + 1] - offsets[k]
            if 0 < n <= most_points:
                load_ring(xy, offsets[k], n, ring)
                marks[k] = is_simple_ring(ring, n - 1)
