"""The corners, diameters and widths of many hulls on the globe."""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..calipers.diameter import diameter
    from ..ellipsoid.false_corners import has_flat_corner, is_false_corner, is_sliver
    from ..ellipsoid.farthest_pair import SEARCH_COLUMNS, settle_diameter
    from ..ellipsoid.strips import narrowest_strip, pole_of_side
    from ..ellipsoid.vectors import write_vector
    from ..layouts import DIAMETER_COLUMNS, DIAMETER_FIRST, DIAMETER_SECOND
    from ..steps.area_length import load_ring, smallest_row
    from ..types import Index, Memory, Point, Real, truncate
    from .offsets import largest_set_size

__all__ = ["find_geodesic_diameters", "find_strips", "find_true_corners", "start_at_smallest"]


def find_true_corners(
    xy_in: Any, offsets_in: Any, sources_in: Any, lonlat_in: Any, kept_out: Any
) -> None:
    """Clear the marks of the false corners of hulls in the gnomonic plane.

    A sliver keeps only its two ends. Any other hull loses the corners in the middle of an edge
    along a meridian or the equator. Corner i is row `sources[i]` of `lonlat`.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    sources = memory.indices(sources_in)
    lonlat = memory.floats(lonlat_in)
    kept = memory.indices(kept_out)
    sets: Index = len(offsets_in) - 1
    ring = memory.new_points(largest_set_size(offsets, sets) + 1)
    ends = memory.new_floats(DIAMETER_COLUMNS)
    with cython.nogil:
        for k in range(sets):
            start = offsets[k]
            n = offsets[k + 1] - start
            if n < 3:
                continue
            load_ring(xy, start, n, ring)
            if not has_flat_corner(ring, n):
                continue
            if is_sliver(ring, n):
                diameter(ring, n, ends, 0)
                for i in range(start, start + n):
                    kept[i] = 0
                kept[truncate(ends[DIAMETER_FIRST])] = kept[truncate(ends[DIAMETER_SECOND])] = 1
                continue
            for i in range(n + 1):
                ring[i] = Point(ring[i].x, ring[i].y, sources[ring[i].source])
            for i in range(n):
                if is_false_corner(ring[i - 1 if i else n - 1], ring[i], ring[i + 1], lonlat):
                    kept[start + i] = 0


def start_at_smallest(xy_in: Any, offsets_in: Any, positions_out: Any) -> None:
    """Write the rows of each ring in their order, but from its smallest point on."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    positions = memory.indices(positions_out)
    sets: Index = len(offsets_in) - 1
    with cython.nogil:
        for k in range(sets):
            start = offsets[k]
            stop = offsets[k + 1]
            at = smallest_row(xy, start, stop)
            for i in range(start, stop):
                positions[i] = at
                at = at + 1 if at + 1 < stop else start


def find_geodesic_diameters(
    lonlat_in: Any,
    offsets_in: Any,
    normals_in: Any,
    places_in: Any,
    e2: Real,
    table_out: Any,
    rivals_out: Any,
    rival_offsets_out: Any,
) -> None:
    """Write a row of DIAMETER columns for each hull, or else the corners that may be its ends.

    Those of hull k are `rivals[rival_offsets[k]:rival_offsets[k + 1]]`. An empty hull gets neither.
    The vectors are from `find_surface_points`. Past 90 degrees of arc, an end may be missed.
    """
    memory: Memory = Memory()
    lonlat = memory.floats(lonlat_in)
    offsets = memory.indices(offsets_in)
    normals = memory.floats(normals_in)
    places = memory.floats(places_in)
    table = memory.floats(table_out)
    unsettled = memory.indices(rivals_out)
    unsettled_offsets = memory.indices(rival_offsets_out)
    sets: Index = len(offsets_in) - 1
    rivals = memory.new_indices(largest_set_size(offsets, sets))
    scratch = memory.new_floats(largest_set_size(offsets, sets))
    best = memory.new_floats(SEARCH_COLUMNS)
    total: Index = 0
    with cython.nogil:
        for k in range(sets):
            unsettled_offsets[k] = total
            start = offsets[k]
            stop = offsets[k + 1]
            if start == stop:
                continue
            n = settle_diameter(lonlat, start, stop, normals, places, e2, rivals, scratch, best)
            for i in range(n):
                unsettled[total + i] = rivals[i]
            total += n
            for i in range(0 if n else DIAMETER_COLUMNS):
                table[DIAMETER_COLUMNS * k + i] = best[i]
        unsettled_offsets[sets] = total


def find_strips(
    corners_in: Any, offsets_in: Any, e2: Real, poles_out: Any, farthest_out: Any
) -> None:
    """For the side that each hull is narrowest from: its pole, and the corner farthest from it.

    Corners are unit normals.
    """
    memory: Memory = Memory()
    corners = memory.floats(corners_in)
    offsets = memory.indices(offsets_in)
    poles = memory.floats(poles_out)
    farthest = memory.indices(farthest_out)
    sets: Index = len(offsets_in) - 1
    opposite = memory.new_indices(largest_set_size(offsets, sets))
    heights = memory.new_floats(largest_set_size(offsets, sets))
    with cython.nogil:
        for k in range(sets):
            strip = narrowest_strip(corners, offsets[k], offsets[k + 1], e2, opposite, heights)
            write_vector(poles, k, pole_of_side(corners, offsets[k], offsets[k + 1], strip.side))
            farthest[k] = strip.point
