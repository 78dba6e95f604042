"""The closed forms on the ellipsoid, for many sets of longitudes and latitudes at once."""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.areas import (
        each_geodesic_edge,
        is_long_straight_edge,
        sine_gain_at_middle,
        straight_edge_area,
        sum_in_order,
    )
    from ..ellipsoid.azimuthal import each_gnomonic_point, equidistant_point
    from ..ellipsoid.geodesics import each_surface_point
    from ..ellipsoid.trigonometry import origin_at
    from ..ellipsoid.vectors import vector_at, write_vector
    from ..layouts import AREA_LENGTH_COLUMNS, RING_AREA, RING_LENGTH
    from ..types import Floats, Index, Memory, Origin, Real, SurfacePoint
    from .offsets import largest_set_size

__all__ = [
    "find_surface_points",
    "measure_geodesic_rings",
    "measure_straight_rings",
    "project_equidistant",
    "project_gnomonic",
]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def each_equidistant_point(
    normals: Floats, places: Floats, n: Index, origin: Origin, e2: Real, plane: Floats, at: Index
) -> Index:
    for i in range(n):
        seen = equidistant_point(
            SurfacePoint(vector_at(normals, i), vector_at(places, i)), origin, e2
        )
        plane[2 * (at + i)] = seen.x
        plane[2 * (at + i) + 1] = seen.y
    return n


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def each_straight_edge(
    xy: Floats, start: Index, n: Index, origin: Origin, e2: Real, areas: Floats
) -> Index:
    """Write the areas of n edges of a path. Returns how many are too long for that to be right."""
    long_edges: Index = 0
    for i in range(n):  # the processor overlaps more turns of two short loops than of one long
        at = 2 * (start + i)
        areas[i] = sine_gain_at_middle(xy[at + 1], xy[at + 3], origin)
    for i in range(n):
        at = 2 * (start + i)
        width = xy[at + 2] - xy[at]
        height = xy[at + 3] - xy[at + 1]
        areas[i] = straight_edge_area(width, height, areas[i], origin, e2)
        long_edges += is_long_straight_edge(width, height)
    return long_edges


def project_gnomonic(xy_in: Any, offsets_in: Any, centres_in: Any, plane_out: Any) -> None:
    """Write each point in the gnomonic plane about its set's row of `centres`."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    centres = memory.floats(centres_in)
    plane = memory.floats(plane_out)
    sets: Index = len(offsets_in) - 1
    with cython.nogil:
        for k in range(sets):
            origin = origin_at(centres[2 * k], centres[2 * k + 1], 0.0)
            each_gnomonic_point(xy, offsets[k], offsets[k + 1], origin, plane)


def project_equidistant(
    xy_in: Any, offsets_in: Any, centres_in: Any, e2: Real, plane_out: Any
) -> None:
    """Write each point in the azimuthal equidistant plane about its set's row of `centres`."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    centres = memory.floats(centres_in)
    plane = memory.floats(plane_out)
    sets: Index = len(offsets_in) - 1
    normals = memory.new_floats(3 * largest_set_size(offsets, sets))
    places = memory.new_floats(3 * largest_set_size(offsets, sets))
    with cython.nogil:
        for k in range(sets):
            n = offsets[k + 1] - offsets[k]
            origin = origin_at(centres[2 * k], centres[2 * k + 1], e2)
            each_surface_point(xy, offsets[k], n, origin, e2, normals, places, 0)
            each_equidistant_point(normals, places, n, origin, e2, plane, offsets[k])


def find_surface_points(
    xy_in: Any, offsets_in: Any, e2: Real, normals_out: Any, places_out: Any
) -> None:
    """Write both vectors of each `SurfacePoint`, with the first point of its set as the origin."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    normals = memory.floats(normals_out)
    places = memory.floats(places_out)
    sets: Index = len(offsets_in) - 1
    with cython.nogil:
        for k in range(sets):
            start = offsets[k]
            n = offsets[k + 1] - start
            if n > 0:
                origin = origin_at(xy[2 * start], xy[2 * start + 1], e2)
                each_surface_point(xy, start, n, origin, e2, normals, places, start)


def measure_geodesic_rings(xy_in: Any, offsets_in: Any, e2: Real, table_out: Any) -> None:
    """Write a row of AREA_LENGTH columns for each ring that has points and is within range."""
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    table = memory.floats(table_out)
    sets: Index = len(offsets_in) - 1
    capacity = largest_set_size(offsets, sets) + 1
    normals = memory.new_floats(3 * capacity)
    places = memory.new_floats(3 * capacity)
    areas = memory.new_floats(capacity)
    lengths = memory.new_floats(capacity)
    with cython.nogil:
        for k in range(sets):
            start = offsets[k]
            n = offsets[k + 1] - start
            if n == 0:
                continue
            origin = origin_at(xy[2 * start], xy[2 * start + 1], e2)
            each_surface_point(xy, start, n, origin, e2, normals, places, 0)
            write_vector(normals, n, vector_at(normals, 0))
            write_vector(places, n, vector_at(places, 0))
            if each_geodesic_edge(normals, places, n, origin, e2, areas, lengths) == 0:
                table[AREA_LENGTH_COLUMNS * k + RING_AREA] = sum_in_order(areas, n)
                table[AREA_LENGTH_COLUMNS * k + RING_LENGTH] = sum_in_order(lengths, n)


def measure_straight_rings(xy_in: Any, offsets_in: Any, e2: Real, areas_out: Any) -> None:
    """Write the area of each path that has points and no long edge.

    A path is closed along the parallel of its first point, which adds nothing to that of a ring.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    totals = memory.floats(areas_out)
    sets: Index = len(offsets_in) - 1
    areas = memory.new_floats(largest_set_size(offsets, sets))
    with cython.nogil:
        for k in range(sets):
            start = offsets[k]
            edges = offsets[k + 1] - start - 1
            if edges < 0:
                continue
            origin = origin_at(xy[2 * start], xy[2 * start + 1], e2)
            if each_straight_edge(xy, start, edges, origin, e2, areas) == 0:
                totals[k] = sum_in_order(areas, edges)
