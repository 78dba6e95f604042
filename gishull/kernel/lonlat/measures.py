"""The area, perimeter and diameter of one ordinary hull, by the closed forms of `ellipsoid`."""

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.areas import each_geodesic_edge, sum_in_order
    from ..ellipsoid.farthest_pair import settle_diameter
    from ..ellipsoid.geodesics import each_surface_point
    from ..ellipsoid.trigonometry import origin_at
    from ..ellipsoid.vectors import vector_at, write_vector
    from ..layouts import (
        DIAMETER_FIRST,
        DIAMETER_LENGTH,
        DIAMETER_SECOND,
        ORDINARY_AREA,
        ORDINARY_PERIMETER,
    )
    from ..steps.area_length import smallest_row
    from ..types import Flag, Floats, Index, Real, Room, truncate
    from .runs import gnomonic_magnification, is_within_run, lens_area


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def measure_hull(
    xy: Floats, start: Index, n: Index, e2: Real, room: Room, table: Floats, row: Index
) -> Flag:
    """Fill the table from `row` on, for the n corners in `xy` from `start`. False if too large.

    The ring is taken from its smallest corner, so that the last bits depend on the corners alone.
    The diameter's ends are counted from `start`.
    """
    ring = room.plane
    shift = smallest_row(xy, start, start + n) - start
    for i in range(n):
        at = start + (i + shift if i + shift < n else i + shift - n)
        ring[2 * i] = xy[2 * at]
        ring[2 * i + 1] = xy[2 * at + 1]
    normals = room.normals
    places = room.places
    origin = origin_at(ring[0], ring[1], e2)
    each_surface_point(ring, 0, n, origin, e2, normals, places, 0)
    write_vector(normals, n, vector_at(normals, 0))
    write_vector(places, n, vector_at(places, 0))
    if each_geodesic_edge(normals, places, n, origin, e2, room.areas, room.lengths):
        return False
    area = sum_in_order(room.areas, n)
    best = room.areas
    if settle_diameter(ring, 0, n, normals, places, e2, room.breaks, room.added, best):
        return False
    table[row + ORDINARY_AREA] = abs(area)
    table[row + ORDINARY_PERIMETER] = sum_in_order(room.lengths, n)
    table[row + DIAMETER_LENGTH] = best[DIAMETER_LENGTH]
    table[row + DIAMETER_FIRST] = (truncate(best[DIAMETER_FIRST]) + shift) % n + 0.0
    table[row + DIAMETER_SECOND] = (truncate(best[DIAMETER_SECOND]) + shift) % n + 0.0
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def sum_of_lenses(xy: Floats, start: Index, n: Index, first_added: Index, room: Room) -> float:
    """What the hull's area lacks for having chords where the input has curves, in square radians.

    Its n corners are in `xy` from `start`. Sources from `first_added` on are points on edges.
    """
    hull = room.hulls.corners
    largest: Real = 0.0
    for i in range(2 * start, 2 * (start + n)):
        largest = max(largest, abs(xy[i]))
    in_run = room.areas
    for i in range(n):
        in_run[i] = 0.0 + (
            hull[i].source >= first_added and is_within_run(xy, start, n, i, largest)
        )
    in_run[n] = in_run[0]
    total = 0.0
    before = n - 1
    for i in range(n):
        if in_run[i] > 0:
            lens = lens_area(hull[before], hull[i], hull[i + 1], in_run[before], in_run[i + 1])
            total += lens / gnomonic_magnification(hull[i])
        before = i
    return total
