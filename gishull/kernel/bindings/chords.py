"""The longest chords of many polygons."""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..chords.search import find_longest_chord, find_longest_parallel
    from ..chords.shore import append_ring, build_capsules, order_by_place
    from ..ellipsoid.trigonometry import origin_at
    from ..layouts import (
        BEST_FIRST,
        BEST_HEAD,
        BEST_LENGTH,
        BEST_POINTS,
        BEST_SECOND,
        BEST_TAIL,
        LEAF_EDGES,
        POLYGONS_DONE,
        SEARCH_STATE,
        STEPS_TAKEN,
        TURNED,
    )
    from ..steps.area_length import smallest_row
    from ..types import ChordSearch, Flag, Floats, Index, Indices, Memory, Point, Real, Shore

__all__ = ["find_chords"]

# Rounding moves no bound by more than these shares of a polygon's coordinates and of its size.
COORDINATE_ROUNDING = cython.declare(Real, 2e-15)
SIZE_ROUNDING = cython.declare(Real, 1e-11)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def loaded_shore(
    room: ChordSearch, xy: Floats, offsets: Indices, shell: Index, stop: Index, stray: float
) -> Shore:
    """From the ring `shell`, and those after it and before `stop`, which are its holes."""
    holes = room.heights
    for ring in range(shell + 1, stop):
        row = smallest_row(xy, offsets[ring], offsets[ring + 1])
        holes[ring - shell - 1] = Point(xy[2 * row], xy[2 * row + 1], ring)
    order_by_place(holes, room.scratch, 0, stop - shell - 1)
    empty = room.shore
    points = empty.points
    count = append_ring(xy, offsets[shell], offsets[shell + 1], True, points, 0)
    for k in range(stop - shell - 1 if count else 0):
        ring = holes[k].source
        count = append_ring(xy, offsets[ring], offsets[ring + 1], False, points, count)
    size: Real = 0.0
    for i in range(count):
        size = max(size, abs(points[i].x - points[0].x), abs(points[i].y - points[0].y))
    slack = COORDINATE_ROUNDING * (abs(points[0].x) + abs(points[0].y)) + SIZE_ROUNDING * size
    shore = Shore(
        points,
        empty.axes,
        empty.radii,
        empty.unbroken,
        empty.stops,
        empty.places,
        count - 1,
        slack,
        stray,
    )
    if count:
        build_capsules(shore, 0, 1, shore.last)
    return shore


def find_chords(
    xy_in: Any,
    offsets_in: Any,
    polygons_in: Any,
    lines_in: Any,
    parallel: Flag,
    strays_in: Any,
    latitudes_in: Any,
    e2: Real,
    report: Any,
    table_out: Any,
) -> None:
    """Write the BEST points of each polygon's longest chord, as rows of x, y and position.

    Polygon k has the rings from `polygons[k]` to `polygons[k + 1]`, the shell first. None may be
    empty. Row k of `lines` has two points: its farthest pair, or if `parallel`, the direction that
    the chord must have. Its vertices may be up to `strays[k]` from their true places. If there are
    `latitudes`, the plane is gnomonic with its centre there, and lengths are on the ground.

    `report` is called now and then, with the number of polygons done, which may have a fraction.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    polygons = memory.indices(polygons_in)
    lines = memory.floats(lines_in)
    strays = memory.floats(strays_in)
    latitudes = memory.floats(latitudes_in)
    table = memory.floats(table_out)
    count: Index = len(polygons_in) - 1
    on_globe: Flag = len(latitudes_in) > 0
    size: Index = 0
    for k in range(count):
        rings = polygons[k + 1] - polygons[k]
        size = max(size, offsets[polygons[k + 1]] - offsets[polygons[k]] + 2 * rings)
    nodes = 4 * size // LEAF_EDGES + 2
    axes, radii = memory.new_points(2 * nodes), memory.new_floats(nodes)
    unbroken, stops, places = memory.new_indices(nodes), memory.new_floats(4), memory.new_points(4)
    shore = Shore(memory.new_points(size), axes, radii, unbroken, stops, places, 0, 0.0, 0.0)
    heights, scratch = memory.new_points(size), memory.new_points(size)
    vertices, state = memory.new_indices(size), memory.new_floats(SEARCH_STATE)
    best, centre = memory.new_points(BEST_POINTS), origin_at(0.0, 0.0, e2)
    search = ChordSearch(shore, heights, scratch, vertices, state, best, on_globe, centre, e2)
    state[STEPS_TAKEN] = 0.0
    with cython.nogil:
        for k in range(count):
            shore = loaded_shore(search, xy, offsets, polygons[k], polygons[k + 1], strays[k])
            if on_globe:
                centre = origin_at(0.0, latitudes[k], e2)
            search = ChordSearch(
                shore, heights, scratch, vertices, state, best, on_globe, centre, e2
            )
            a = Point(lines[4 * k], lines[4 * k + 1], -1)
            b = Point(lines[4 * k + 2], lines[4 * k + 3], -1)
            state[BEST_LENGTH], state[TURNED], state[POLYGONS_DONE] = -1.0, 0.0, k
            # A polygon that has collapsed to a line is its own chord.
            best[BEST_FIRST] = best[BEST_TAIL] = a
            best[BEST_SECOND] = best[BEST_HEAD] = b
            if parallel:
                row = offsets[polygons[k]]
                best[BEST_FIRST] = best[BEST_SECOND] = Point(xy[2 * row], xy[2 * row + 1], row)
            if shore.last > 0 and parallel:
                find_longest_parallel(search, a, b, report)
            elif shore.last > 0:
                find_longest_chord(search, a, b, report)
            for i in range(BEST_POINTS):
                at = 3 * (BEST_POINTS * k + i)
                table[at], table[at + 1], table[at + 2] = best[i].x, best[i].y, best[i].source + 0.0
