"""Draws a hull on the map: its sides are great circles, which curve there.

A hull is *plain* if straight sides are within the drawing tolerance. It is then drawn as the hull
of the map's own coordinates, which covers everything. Any other is drawn in three steps.

1. The sides are cut into pieces that each bend evenly. A *joint* is where two pieces meet. A run of
   corners along one of the input's edges becomes that edge again, and stays straight on the map.
2. A piece gets n *nodes*, at the middles of n equal parts, with n so large that the chords between
   them are within the tolerance. Where chords would cut into the hull, the nodes are shifted out to
   where the tangents meet. So the drawn ring encloses the true one.
3. The input's edges may pass outside the hull by a *margin*. But a straight edge between two points
   in a polygon can leave it only past a reflex point. So the nodes are shifted out by that margin
   too, and so is any joint that is not sure to be convex on the map.
"""

from . import shim as cython

if not cython.compiled:
    from ..ellipsoid.azimuthal import gnomonic_point, tangents_of_offset
    from ..ellipsoid.map_lines import stray_bound
    from ..ellipsoid.trigonometry import DEGREES_PER_RADIAN, arctangent, origin_at, small_arctangent
    from ..layouts import ON_EDGE
    from ..polygons.containment import ring_covers, split_monotone
    from ..steps.area_length import load_ring, smallest_row
    from ..types import (
        Box,
        Bytes,
        Flag,
        Floats,
        Index,
        Origin,
        Pen,
        Piece,
        Point,
        Points,
        Real,
        Room,
        sqrt,
        truncate_small,
    )
    from .edge_points import rounded_up
    from .runs import is_within_run
    from .tolerances import (
        CYLINDRICAL_SAFETY,
        HARMLESS_STRAY,
        LEAST_SHIFT,
        MOST_POLE_RATIO,
        WIDEST_PIECE,
    )

# A joint's `source` is a sum of these.
STARTS_RUN = cython.declare(Index, 1)  # the piece from it is part of an input edge
WAS_ADDED = cython.declare(Index, 2)  # it is on an input edge, but for rounding, so it must move
WITHIN_SIDE = cython.declare(Index, 4)
# A shift at the end of a run that is nearer the pole counts for more at the other end. So a run is
# broken where its distance from the pole has changed by this factor.
RUN_POLE_RATIO = cython.declare(Real, 1.5)
# Degrees. Corners that are closer could swap places, so their hull is left to `core`.
LEAST_SIDE = cython.declare(Real, 2e-10)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def are_sides_plain(ring: Points, n: Index, box: Box, allowed: float) -> Flag:
    """`allowed` is in radians."""
    for i in range(n):
        width = ring[i + 1].x - ring[i].x
        if stray_bound(width, ring[i + 1].y - ring[i].y, box.sine, box.cosine) > allowed:
            return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def add_joints(a: Point, b: Point, joints: Points, n: Index) -> Index:
    """Append to n joints those that halve a side from a to b until it bends evenly."""
    from_a = 90.0 - abs(a.y)
    from_b = 90.0 - abs(b.y)
    span = abs(b.x - a.x) + abs(b.y - a.y)
    is_short: Flag = span <= WIDEST_PIECE * DEGREES_PER_RADIAN
    if a.x == b.x or (is_short and max(from_a, from_b) <= MOST_POLE_RATIO * min(from_a, from_b)):
        return n
    origin = origin_at(a.x, a.y, 0.0)
    end = gnomonic_point(b.x, b.y, origin)
    half = 1.0 / (1.0 + sqrt(1.0 + end.x * end.x + end.y * end.y))
    offset = tangents_of_offset(half * end.x, half * end.y, origin)
    middle = Point(
        a.x + DEGREES_PER_RADIAN * arctangent(offset.x),
        a.y + DEGREES_PER_RADIAN * arctangent(offset.y),
        WITHIN_SIDE,
    )
    n = add_joints(a, middle, joints, n)
    joints[n] = middle
    return add_joints(middle, b, joints, n + 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def corner_at(xy: Floats, i: Index, roles: Bytes) -> Point:
    return Point(xy[2 * i], xy[2 * i + 1], WAS_ADDED * (roles[i] >= ON_EDGE))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def find_joints(
    xy: Floats, start: Index, n: Index, roles: Bytes, box: Box, joints: Points
) -> Index:
    """Write them as a ring, for the n corners from row `start`. Returns 0 if two all but meet."""
    at = smallest_row(xy, start, start + n) - start
    largest = max(-box.west, box.east, -box.south, box.north)
    corner = joint = joints[0] = corner_at(xy, start + at, roles)
    size: Index = 1
    skipped: Index = 0
    for step in range(1, n + 1):
        before = corner
        at = at + 1 if at + 1 < n else 0
        corner = corner_at(xy, start + at, roles)
        if abs(corner.x - before.x) + abs(corner.y - before.y) < LEAST_SIDE:
            return 0
        if corner.source and step < n and is_within_run(xy, start, n, at, largest):
            ratio = (90.0 - abs(corner.y)) / (90.0 - abs(joint.y))
            if max(ratio, 1.0 / ratio) < RUN_POLE_RATIO:
                skipped = STARTS_RUN
                continue
        joints[size - 1] = Point(joint.x, joint.y, joint.source + skipped)
        if not skipped:
            size = add_joints(joint, corner, joints, size)
        joint = joints[size] = corner
        size += 1
        skipped = 0
    joints[size - 1] = joints[0]
    return size - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def bend_at(end: Origin, east: float, north: float) -> float:
    """Four times how far a map line of this span would stray to the right, as it bends here."""
    squared = (end.cos * east) * (end.cos * east) + north * north
    return end.sin * east * (squared + north * north) / sqrt(4.0 * squared + 1e-300)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def piece_between(a: Origin, b: Origin, is_run: Flag, pen: Pen) -> Piece:
    east = (b.lon - a.lon) / DEGREES_PER_RADIAN
    north = (b.lat - a.lat) / DEGREES_PER_RADIAN
    if is_run:
        course = Point(a.cos * east, north, 0)
        arrival = Point(b.cos * east, north, 0)
    else:
        course = gnomonic_point(b.lon, b.lat, a)
        arrival = gnomonic_point(a.lon, a.lat, b)
        arrival = Point(-arrival.x, -arrival.y, 0)
    length = sqrt(course.x * course.x + course.y * course.y)
    size = sqrt(arrival.x * arrival.x + arrival.y * arrival.y)
    leaving = Point(course.x / length, course.y / length, 0)
    arriving = Point(arrival.x / size, arrival.y / size, 0)
    if is_run:
        return Piece(leaving, arriving, length, 0, 0.0, 2.0 * pen.margin / length)

    # Meridians converge, so a shift at one end counts for more or less at the other.
    safety = CYLINDRICAL_SAFETY * min(max(a.cos / b.cos, b.cos / a.cos), MOST_POLE_RATIO)
    first = safety * bend_at(a, east, north)
    last = safety * bend_at(b, east, north)
    inward = max(-first, -last, 0.0)
    bend = inward + max(first, last, 0.0)
    if bend * pen.radius <= HARMLESS_STRAY:
        return Piece(leaving, arriving, length, 0, 0.0, 0.0)
    nodes = rounded_up(sqrt(bend / (4.0 * pen.chord)))
    if nodes == 1 and inward * pen.radius <= HARMLESS_STRAY:
        return Piece(leaving, arriving, length, 0, 0.0, (2.0 * pen.margin + bend) / length)
    shift = inward / (4.0 * nodes * nodes) + pen.margin + LEAST_SHIFT / pen.radius
    share = 0.5 / nodes  # of the piece, from an end to the first node
    deflection = (2.0 * pen.margin + bend * share * share) / (length * share)
    return Piece(leaving, arriving, length, nodes, shift, deflection)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def each_node(start: Origin, piece: Piece, xy: Floats, at: Index) -> Index:
    """Write a piece's nodes from row `at` on. In its start's gnomonic plane it is straight."""
    step = piece.length / piece.nodes
    t = 0.5 * step
    for i in range(piece.nodes):
        along = t + truncate_small(i) * step
        offset = tangents_of_offset(
            along * piece.leaving.x + piece.shift * piece.leaving.y,
            along * piece.leaving.y - piece.shift * piece.leaving.x,
            start,
        )
        xy[2 * (at + i)] = start.lon + DEGREES_PER_RADIAN * small_arctangent(offset.x)
        xy[2 * (at + i) + 1] = start.lat + DEGREES_PER_RADIAN * small_arctangent(offset.y)
    return at + piece.nodes


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def draw_joints(joints: Points, n: Index, pen: Pen, xy: Floats, at: Index, most: Index) -> Index:
    """Write the ring from row `at` on. Returns the row after it, or `most` if it does not fit."""
    here = origin_at(joints[0].x, joints[0].y, 0.0)
    last = joints[n - 1]
    before = piece_between(origin_at(last.x, last.y, 0.0), here, last.source & STARTS_RUN != 0, pen)
    for i in range(n):
        kind = joints[i].source
        ahead = origin_at(joints[i + 1].x, joints[i + 1].y, 0.0)
        piece = piece_between(here, ahead, kind & STARTS_RUN != 0, pen)
        if at + piece.nodes + 1 >= most:
            return most
        # A corner is sure to be convex on the map if it turns by more than the chords beside it
        # can be deflected outward.
        x = piece.leaving.x - before.arriving.x
        y = piece.leaving.y - before.arriving.y
        deflection = before.deflection + piece.deflection
        shift = pen.margin if kind & WAS_ADDED or x * x + y * y < deflection * deflection else 0.0
        if kind & WITHIN_SIDE:
            shift = max(shift, before.shift, piece.shift)
        xy[2 * at] = here.lon
        xy[2 * at + 1] = here.lat
        if shift > 0:
            x = piece.leaving.x + before.arriving.x
            y = piece.leaving.y + before.arriving.y
            shift *= DEGREES_PER_RADIAN / max(sqrt(x * x + y * y), 1e-300)
            xy[2 * at] += shift * y / here.cos
            xy[2 * at + 1] -= shift * x
        at += 1
        if piece.nodes:
            at = each_node(here, piece, xy, at)
        here = ahead
        before = piece
    return at


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def covers_all(
    ring_xy: Floats, first: Index, n: Index, xy: Floats, start: Index, stop: Index, room: Room
) -> Flag:
    """The exact test, of the n rows of `ring_xy` from `first` on, and of some rows of `xy`."""
    ring = room.hulls.scratch
    load_ring(ring_xy, first, n, ring)
    chains = split_monotone(ring, n, room.breaks)
    for chain in range(chains):
        room.latest[chain] = -1
        if abs(ring[room.breaks[chain]].x) >= 180.0:
            return False
    for i in range(start, stop):
        if not ring_covers(
            ring, room.breaks, chains, Point(xy[2 * i], xy[2 * i + 1], i), room.latest
        ):
            return False
    return True
