"""The hulls of many ordinary sets, and their outlines on the map. See `lonlat`.

A set that is not ordinary gets no corners, or no ring. Each function starts at set `first`, stops
where its output might overflow, and returns the number of the first set that it has not done.
"""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.trigonometry import origin_at
    from ..layouts import (
        LONE,
        MOST_ADDED,
        ORDINARY_COLUMNS,
        ORDINARY_CURVED,
        ORDINARY_HAS_EDGES,
        ORDINARY_LENSES,
        ORDINARY_VERTEX_CORNERS,
        RING_EDGE,
    )
    from ..lonlat.boxes import box_of, is_ordinary
    from ..lonlat.hull import NOT_FOLLOWED, follow_edges, gnomonic_hull, shallow_rows
    from ..lonlat.measures import measure_hull, sum_of_lenses
    from ..lonlat.outline import are_sides_plain, covers_all, draw_joints, find_joints
    from ..lonlat.tolerances import CHORD_SHARE, LEAST_SHIFT, MARGIN_SHARE, PLAIN_SHARE
    from ..steps.area_length import load_ring
    from ..tuned.hull import hull_of_rows
    from ..types import Flag, Floats, Index, Memory, Pen, Points, Real, Room, Void
    from .hulls import new_hull_room
    from .offsets import largest_set_size

__all__ = ["draw_ordinary_hulls", "find_ordinary_hulls"]

# The degrees that a set may span each way. A wider one's centre and diameter may depend on its
# inner vertices, but it can still be drawn here, so long as no side nears a quarter turn.
WIDEST_ORDINARY = cython.declare(Real, 30.0)
WIDEST_DRAWN = cython.declare(Real, 60.0)


@cython.cfunc
def new_room(memory: Memory, size: Index) -> Room:
    """For a set of so many points, and for those that are added to it."""
    size += MOST_ADDED + 2
    return Room(
        new_hull_room(memory, size),
        memory.new_floats(2 * size),
        memory.new_floats(2 * size),
        memory.new_floats(2 * size),
        memory.new_floats(3 * size),
        memory.new_floats(3 * size),
        memory.new_floats(size),
        memory.new_floats(size),
        memory.new_indices(size),
        memory.new_indices(size),
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def copy_sources(points: Points, n: Index, xy: Floats, target: Floats, at: Index) -> Void:
    """Write the rows of `xy` that n points came from into `target`, from row `at` on."""
    for i in range(n):
        target[2 * (at + i)] = xy[2 * points[i].source]
        target[2 * (at + i) + 1] = xy[2 * points[i].source + 1]


def find_ordinary_hulls(
    first: Index,
    corners_out: Any,
    corner_offsets_out: Any,
    on_edge_out: Any,
    xy_in: Any,
    offsets_in: Any,
    roles_in: Any,
    most_vertices: Index,
    major: Real,
    e2: Real,
    table_out: Any,
    shallow_out: Any,
    shallow_offsets_out: Any,
) -> Index:
    """Write each hull's corners, whether each is on an edge, and a row of ORDINARY columns.

    The `shallow` rows of a set are those that are not too deep in it to matter for its drawing.
    `roles` may be empty, if all points are lone ones.
    """
    memory: Memory = Memory()
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    roles = memory.bytes(roles_in)
    has_roles: Flag = len(roles_in) > 0
    corners = memory.floats(corners_out)
    corner_offsets = memory.indices(corner_offsets_out)
    on_edge = memory.indices(on_edge_out)
    table = memory.floats(table_out)
    shallow = memory.indices(shallow_out)
    shallow_offsets = memory.indices(shallow_offsets_out)
    sets: Index = len(offsets_in) - 1
    capacity: Index = len(on_edge_out)
    room = new_room(memory, min(largest_set_size(offsets, sets), most_vertices))
    hull = room.hulls.corners
    total: Index = 0
    k = first
    with cython.nogil:
        while (
            k < sets
            and total + min(offsets[k + 1] - offsets[k], most_vertices) + MOST_ADDED <= capacity
        ):
            start = offsets[k]
            stop = offsets[k + 1]
            at = shallow_offsets[k]
            row = ORDINARY_COLUMNS * k
            k += 1
            corner_offsets[k] = total
            shallow_offsets[k] = at
            if not 2 < stop - start <= most_vertices:
                continue
            box = box_of(xy, start, stop, major)
            highest_role: Index = LONE
            for i in range(start, stop if has_roles else start):
                highest_role = max(highest_role, roles[i])
            if highest_role > RING_EDGE or not is_ordinary(box, WIDEST_ORDINARY):
                continue

            n = shallow_rows(xy, start, stop, box, major, room, shallow, at)
            for i in range(n):
                room.lonlat[2 * i] = xy[2 * shallow[at + i]]
                room.lonlat[2 * i + 1] = xy[2 * shallow[at + i] + 1]
            centre = origin_at((box.west + box.east) / 2.0, (box.south + box.north) / 2.0, 0.0)
            size = of_vertices = gnomonic_hull(n, centre, room)
            followed: Index = 0
            if size and highest_role != LONE:
                followed = follow_edges(shallow, at, n, roles, size, box, major, room)
            first_added = n
            if followed > 1:  # take the hull again, of its corners and the points on edges
                copy_sources(hull, size, room.lonlat, room.plane, 0)
                for i in range(2 * size):
                    room.lonlat[i] = room.plane[i]
                for i in range(followed // 2 * 2):
                    room.lonlat[2 * size + i] = room.added[i]
                first_added = size
                size = gnomonic_hull(size + followed // 2, centre, room)
            if size == 0 or followed == NOT_FOLLOWED:
                continue

            copy_sources(hull, size, room.lonlat, corners, total)
            if not measure_hull(corners, total, size, e2, room, table, row):
                continue
            for i in range(size):
                on_edge[total + i] = hull[i].source >= first_added
            lenses = sum_of_lenses(corners, total, size, first_added, room) if followed > 1 else 0.0
            table[row + ORDINARY_LENSES] = lenses
            table[row + ORDINARY_VERTEX_CORNERS] = of_vertices + 0.0
            table[row + ORDINARY_CURVED] = followed % 2 + 0.0
            table[row + ORDINARY_HAS_EDGES] = (highest_role != LONE) + 0.0
            total += size
            corner_offsets[k] = total
            shallow_offsets[k] = at + n
    return k


def draw_ordinary_hulls(
    first: Index,
    rings_out: Any,
    ring_offsets_out: Any,
    corners_in: Any,
    corner_offsets_in: Any,
    roles_in: Any,
    xy_in: Any,
    offsets_in: Any,
    has_edges_in: Any,
    tolerances_in: Any,
    radius: Real,
) -> Index:
    """Write a ring around each hull that covers the vertices `xy`, within a tolerance in metres.

    `roles` are those of the corners. A hull whose tolerance is not above 0 is passed over.
    """
    memory: Memory = Memory()
    corners = memory.floats(corners_in)
    corner_offsets = memory.indices(corner_offsets_in)
    roles = memory.bytes(roles_in)
    xy = memory.floats(xy_in)
    offsets = memory.indices(offsets_in)
    has_edges = memory.bytes(has_edges_in)
    tolerances = memory.floats(tolerances_in)
    rings = memory.floats(rings_out)
    ring_offsets = memory.indices(ring_offsets_out)
    sets: Index = len(offsets_in) - 1
    capacity: Index = len(rings_out)
    largest = max(largest_set_size(offsets, sets), 3 * largest_set_size(corner_offsets, sets))
    room = new_room(memory, largest)
    ring = room.hulls.corners
    total: Index = 0
    k = first
    with cython.nogil:
        while k < sets:
            start = offsets[k]
            stop = offsets[k + 1]
            at = corner_offsets[k]
            n = corner_offsets[k + 1] - at
            most = total + 3 * n + MOST_ADDED
            if max(most, total + stop - start) > capacity:
                break
            tolerance = tolerances[k]
            margin = MARGIN_SHARE * tolerance * has_edges[k]
            k += 1
            ring_offsets[k] = total
            if n < 3 or not tolerance > 0:
                continue
            box = box_of(xy, start, stop, radius)
            if not is_ordinary(box, WIDEST_DRAWN):
                continue
            load_ring(corners, at, n, ring)

            allowed = PLAIN_SHARE * tolerance
            if box.stray <= allowed or are_sides_plain(ring, n, box, allowed / radius):
                size = hull_of_rows(xy, start, stop, room.hulls)
                if size > 2 and (
                    box.stray <= allowed or are_sides_plain(ring, size, box, allowed / radius)
                ):
                    copy_sources(ring, size, xy, rings, total)
                    total = ring_offsets[k] = total + size
                    continue
            joints = room.hulls.points
            size = find_joints(corners, at, n, roles, box, joints)
            if size == 0:
                continue
            margin = min(margin, box.stray + LEAST_SHIFT)
            pen = Pen(CHORD_SHARE * tolerance / radius, margin / radius, radius)
            end = draw_joints(joints, size, pen, rings, total, most)
            if end < most and covers_all(rings, total, end - total, xy, start, stop, room):
                total = ring_offsets[k] = end
    return k
