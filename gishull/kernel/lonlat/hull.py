"""The corners of one ordinary set: first of its vertices, and then with points on its edges too.

The steps work on `room.lonlat`, which holds the points that are still in question. A hull is in
`room.hulls.corners`, as a ring in the gnomonic plane whose sources are rows of `room.lonlat`.
"""

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.azimuthal import each_gnomonic_point
    from ..ellipsoid.false_corners import has_flat_corner, is_false_corner, is_sliver
    from ..ellipsoid.map_lines import stray_bound
    from ..ellipsoid.trigonometry import DEGREES_PER_RADIAN, sine_versine
    from ..layouts import LINE_EDGE, MOST_ADDED
    from ..polygons.containment import ring_covers, split_monotone
    from ..tuned.hull import hull_of_rows, rows_near_boundary
    from ..types import Box, Bytes, Flag, Floats, Index, Indices, Origin, Point, Real, Room, sqrt
    from .edge_points import add_edge_points, bend_of_piece, edge_between, is_curved
    from .tolerances import DEEP, LEAST_SHIFT, MANY_VERTICES, NARROW_TURN, STRAIGHT_METRES

# A line that strays by s lies in the triangle of its ends and a point 2s from its middle. The rest
# allows for the gnomonic plane, which magnifies by up to a fifth, and not evenly.
TO_APEX = cython.declare(Real, 3.0)
# What `follow_edges` gives if it leaves a set to `core`.
NOT_FOLLOWED = cython.declare(Index, -1)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def shallow_rows(
    xy: Floats,
    start: Index,
    stop: Index,
    box: Box,
    radius: Real,
    room: Room,
    rows: Indices,
    at: Index,
) -> Index:
    """List from `rows[at]` on the vertices that are not too deep in their set to matter."""
    margin = Point(-1.0, 0.0, 0)  # which keeps them all
    if stop - start >= MANY_VERTICES and box.east - box.west > 1e-9:
        depth = (DEEP * box.stray + LEAST_SHIFT) / radius * DEGREES_PER_RADIAN
        margin = Point(depth / sine_versine(90.0 - max(-box.south, box.north)).sine, depth, 0)
    return rows_near_boundary(xy, start, stop, margin, room.hulls, rows, at) - at


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def gnomonic_hull(n: Index, centre: Origin, room: Room) -> Index:
    """Of the first n points. Returns the number of corners, or 0 if the hull has no area."""
    each_gnomonic_point(room.lonlat, 0, n, centre, room.plane)
    hull = room.hulls.corners
    size = hull_of_rows(room.plane, 0, n, room.hulls)
    if size < 3:
        return 0
    if not has_flat_corner(hull, size):
        return size
    if is_sliver(hull, size):
        return 0
    before = hull[size - 1]
    kept: Index = 0
    for i in range(size):
        corner = hull[kept] = hull[i]
        kept += not is_false_corner(before, corner, hull[i + 1], room.lonlat)
        before = corner
    hull[kept] = hull[0]
    return kept if kept > 2 else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def stays_inside(i: Index, stray: float, chains: Index, room: Room) -> Flag:
    """Whether the edge from point i is sure to lie in the hull, given the most that it strays."""
    plane = room.plane
    x = plane[2 * i + 2] - plane[2 * i]
    y = plane[2 * i + 3] - plane[2 * i + 1]
    reach = TO_APEX * stray / max(sqrt(x * x + y * y), 1e-300)
    # A line that heads east in the north lies to the right of its great circle.
    heading = room.lonlat[2 * i + 2] - room.lonlat[2 * i]
    at_start = heading * room.lonlat[2 * i + 1]
    at_end = heading * room.lonlat[2 * i + 3]
    for side in range(2):
        rightward = 1.0 - 2.0 * side
        if at_start * rightward > 0 or at_end * rightward > 0:
            apex = Point(
                plane[2 * i] + 0.5 * x + rightward * reach * y,
                plane[2 * i + 1] + 0.5 * y - rightward * reach * x,
                0,
            )
            if not ring_covers(room.hulls.corners, room.breaks, chains, apex, room.latest):
                return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def follow_edges(
    rows: Indices,
    at: Index,
    n: Index,
    roles: Bytes,
    corners: Index,
    box: Box,
    radius: Real,
    room: Room,
) -> Index:
    """Put in `room.added` the points on edges that may be outside the hull of the n vertices.

    Point i is row `rows[at + i]` of `roles`. Returns twice the number of points, plus 1 if any edge
    is curved, inside the hull or not.
    """
    widest = NARROW_TURN * 360.0
    if box.stray <= STRAIGHT_METRES and box.east - box.west <= widest:
        return 0
    chains = split_monotone(room.hulls.corners, corners, room.breaks)
    for chain in range(chains):
        room.latest[chain] = -1
    lonlat = room.lonlat
    added: Index = 0
    curved: Flag = False
    along_parallel = 0.0  # the last step of a path that has since stayed on one parallel
    for i in range(n - 1):
        if rows[at + i + 1] != rows[at + i] + 1 or roles[rows[at + i]] < LINE_EDGE:
            along_parallel = 0.0
            continue
        a = Point(lonlat[2 * i], lonlat[2 * i + 1], 0)
        b = Point(lonlat[2 * i + 2], lonlat[2 * i + 3], 0)
        if a.y != b.y:
            along_parallel = 0.0
        elif along_parallel * (b.x - a.x) < 0:  # it retraces its way, and might do so many times
            return NOT_FOLLOWED
        elif a.x != b.x:
            along_parallel = b.x - a.x
        stray = stray_bound(b.x - a.x, b.y - a.y, box.sine, box.cosine)
        if stray * radius <= STRAIGHT_METRES and abs(b.x - a.x) <= widest:
            continue
        is_inside = stays_inside(i, stray, chains, room)
        if is_inside and curved:
            continue
        edge = edge_between(a, b, radius)
        bend = bend_of_piece(edge, 0.0, 1.0)
        if is_curved(bend):
            curved = True
            if not is_inside:
                added = add_edge_points(edge, 0.0, 1.0, bend, 0.0, room.added, added)
    return NOT_FOLLOWED if added == MOST_ADDED else 2 * added + curved
