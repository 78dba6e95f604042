"""Adds points to edges until straight chords on the map follow their true course.

Each piece of an edge gets n *nodes*, at the middles of n equal parts. Where chords would cut into
a ring, the nodes are shifted outward to where the course's tangents meet. So the drawn ring
encloses the true one, and the corners need not move. A *joint* is where two pieces meet.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.layouts import LINE_EDGE
from ...kernel.lonlat.tolerances import CHORD_SHARE, LEAST_SHIFT
from ..crs_info import LARGEST_MISS
from ..data.arrays import Array, blocks_of, offsets_of
from ..data.point_sets import ROLE_TYPE, PointSets, starts_edge
from ..globe.sphere import dot, norm, unit
from ..maps.bends import SHORTEST_SEGMENT, MapBending
from ..maps.surfaces import SphereSurface
from .pieces import Pieces, even_pieces

SHIFT_EVERY_EDGE = -1.0  # a slack that even a straight chord exceeds
EDGES_AT_ONCE = 30_000  # each takes about a kilobyte on the way
# Near a pole, the edges that count as straight are so short that they stray by less than this
# share of their distance from it. A wider margin could shift a node round the pole.
MARGIN_NEAR_POLE = 0.0125
# A line's direction at an end is taken over this share of its length. That is off by about
# the same share of all that the line turns, or by some times more where it turns unevenly.
TANGENT_SHARE = 1e-3
TANGENT_ERROR = 10 * TANGENT_SHARE
# An edge that spirals into a pole is drawn along a meridian for its last piece. Up to this turn,
# in radians, the joint before that piece may be on the edge, and is shifted.
TURN_TO_POLE = 0.1
# The least cosine between a shift and the step to the map's border that replaces it. It is small
# because the border can run almost along the parallel that leads there.
LEAST_ALIGNMENT = 0.01


class Enclosure(NamedTuple):
    """What each counter-clockwise ring must enclose, in metres."""

    # How far a chord may cut in, or SHIFT_EVERY_EDGE, which keeps a sliver's two sides apart.
    slack: Array
    # How far the input's edges may pass outside the ring. A straight edge between two points in a
    # polygon can leave it only past a reflex point, so only such points move that far.
    margin: Array

    def select(self, rings: Array | slice) -> Enclosure:
        return Enclosure(self.slack[rings], self.margin[rings])


def densify(
    paths: PointSets, bending: MapBending, tolerance: Array, enclosure: Enclosure | None
) -> tuple[PointSets, Array]:
    """The paths with points added, and which paths the map tears apart.

    The paths are rings if there is an `enclosure`, and else lines. A point whose role starts an
    edge is joined to the next by a line that is to stay straight on the map.
    """
    allowed, dense, torn = CHORD_SHARE * tolerance, [], []
    huge = np.flatnonzero(paths.counts > EDGES_AT_ONCE) if enclosure else np.zeros(0, dtype=int)
    starts = [start for start, _ in blocks_of(paths.offsets, EDGES_AT_ONCE)]
    cuts = np.unique([*starts, *huge, *(huge + 1), len(paths)]).tolist()
    for start, stop in zip(cuts, cuts[1:]) if len(paths) else [(0, 0)]:
        block = paths if stop - start == len(paths) else paths.select(np.arange(start, stop))
        settings = bending, allowed[start:stop], enclosure and enclosure.select(slice(start, stop))
        done = _densify_in_arcs(block, *settings) if start in huge else _densify(block, *settings)
        dense.append(done.paths)
        torn.append(done.torn)
    return PointSets.concatenate(dense), np.concatenate(torn)


class _Dense(NamedTuple):
    paths: PointSets
    torn: Array
    places: Array  # where each of the given points now is


def _densify_in_arcs(
    ring: PointSets, bending: MapBending, allowed: Array, enclosure: Enclosure | None
) -> _Dense:
    """One huge ring, an arc at a time.

    A joint depends on its two neighbours alone. So each arc is taken with one more point at each
    end, and is closed by a straight line whose result is thrown away.
    """
    arcs, torn, size = [], np.zeros(1, dtype=bool), len(ring.xy)
    for start in range(0, size, EDGES_AT_ONCE):
        points = np.arange(start - 1, min(start + EDGES_AT_ONCE, size) + 1) % size
        arc = ring.pick(points, np.array([0, len(points)]))
        roles = np.append(arc.all_roles[:-1], ROLE_TYPE(LINE_EDGE))
        done = _densify(arc.with_roles(roles), bending, allowed, enclosure)
        arcs.append(done.paths.xy[done.places[1] : done.places[-1]])
        torn |= done.torn
    return _Dense(PointSets.single(np.concatenate(arcs)), torn, np.zeros(0))


def _densify(
    paths: PointSets, bending: MapBending, allowed: Array, enclosure: Enclosure | None
) -> _Dense:
    pieces, torn = even_pieces(paths, bending, allowed, closed=enclosure is not None)
    joints = PointSets(pieces.start.T.copy(), np.searchsorted(pieces.edge, paths.offsets))
    longest = None if bending.extent else _longest_sides(joints)
    strays = (pieces.left_bend + pieces.right_bend) / 4
    parts = np.ceil(np.sqrt(strays / joints.per_point(allowed))).astype(np.int64)
    if enclosure is None:
        nodes, shifts = np.where(parts > 1, parts, 0), np.zeros(len(parts))
    else:
        slack = joints.per_point(enclosure.slack)
        straight = starts_edge(paths.all_roles.take(pieces.edge))
        cuts_in = (pieces.left_bend > slack) & (pieces.lengths > SHORTEST_SEGMENT) & ~straight
        if bending.extent is not None and SHIFT_EVERY_EDGE in enclosure.slack:
            # No input edge passes the side of the map, so a margin there would only add a part.
            on_side = bending.extent.on_antimeridian(joints.xy)
            cuts_in &= ~(
                on_side & on_side[joints.following] & (joints.per_point(enclosure.margin) > 0)
            )
        nodes = np.where(cuts_in | (parts > 1), np.maximum(parts, 1), 0)
        margins = np.minimum(joints.per_point(enclosure.margin), MARGIN_NEAR_POLE * pieces.to_pole)
        to_tangents = pieces.left_bend / (4 * np.maximum(nodes, 1) ** 2)
        shifts = np.where(nodes > 0, to_tangents + margins + LEAST_SHIFT, 0)
        _shift_joints_outward(joints, pieces, nodes, shifts, margins, straight, bending)
    dense = _with_nodes(joints, pieces, nodes, shifts, bending)
    if longest is not None:  # a point that is shifted across a tear lands far from its neighbours
        torn |= _longest_sides(dense) > longest + LARGEST_MISS / bending.crs_info.scale
    return _Dense(dense, torn, offsets_of(nodes + 1)[:-1][pieces.share == 0])


def _longest_sides(paths: PointSets) -> Array:
    """On the map, with each path taken as closed."""
    return paths.reduce(np.maximum, np.hypot(*(paths.at(paths.following) - paths.xy).T))


def _with_nodes(
    joints: PointSets, pieces: Pieces, nodes: Array, shifts: Array, bending: MapBending
) -> PointSets:
    """Each joint, followed by the nodes of its piece."""
    places = offsets_of(nodes + 1)
    xy = np.repeat(joints.xy, nodes + 1, axis=0)

    piece = np.repeat(np.arange(len(nodes)), nodes)
    positions = np.arange(1, len(piece) + 1) + piece
    shares = (positions - places.take(piece) - 0.5) / nodes.take(piece)
    points = pieces.a.take(piece, axis=1) + shares * (pieces.b - pieces.a).take(piece, axis=1)
    outward = (-shifts * pieces.leftward).take(piece, axis=1)
    _move(xy, positions, _shifted(points, outward, bending))
    return PointSets(xy, places[joints.offsets])


def _shift_joints_outward(
    joints: PointSets,
    pieces: Pieces,
    nodes: Array,
    shifts: Array,
    margins: Array,
    straight: Array,
    bending: MapBending,
) -> None:
    """Shift outward the joints within an edge, and the corners that need their margin."""
    within_edge = pieces.share > 0
    if not (margins.any() or within_edge.any()):
        return
    before = joints.preceding
    at_start, at_end = _leftward_at_ends(joints, pieces, straight, bending)
    tangent_error = TANGENT_ERROR * norm(at_start - at_end)
    at_end = at_end.take(before, axis=1)

    # A corner is sure to be convex on the map if it turns by more than the chords beside it can
    # be deflected outward. Each chord reaches to the first node, or else to the next joint.
    share = 1 / np.maximum(2 * nodes, 1)
    bend = pieces.left_bend + pieces.right_bend
    deflection = (2 * margins + bend * share**2) / np.maximum(pieces.lengths * share, LEAST_SHIFT)
    deflection += tangent_error + TURN_TO_POLE * (pieces.to_pole == 0)
    curved = (bend > 0) | straight
    flat = (norm(at_start - at_end) <= deflection + deflection[before]) & (curved | curved[before])
    flat &= before != joints.following  # the two ends of a line stay convex, however short it is

    if bending.extent is not None:  # there the shape ends, or is cut
        flat &= ~bending.extent.on_antimeridian(joints.xy)
    distances = np.where(flat, np.maximum(margins, margins[before]), 0)
    distances = np.minimum(distances, MARGIN_NEAR_POLE * _to_pole(pieces, before))
    distances = np.maximum(distances, np.maximum(shifts, shifts[before]) * within_edge)

    moving = np.flatnonzero(distances)
    outward = -unit(at_start.take(moving, axis=1) + at_end.take(moving, axis=1))
    points = pieces.a.take(moving, axis=1)
    _move(joints.xy, moving, _shifted(points, distances[moving] * outward, bending))


def _to_pole(pieces: Pieces, before: Array) -> Array:
    """A lower bound on each joint's distance from the pole, from the pieces on its two sides."""
    return np.asarray(np.maximum(pieces.to_pole, pieces.to_pole[before]))


def _leftward_at_ends(
    joints: PointSets, pieces: Pieces, straight: Array, bending: MapBending
) -> tuple[Array, Array]:
    """The direction to the left of each piece, at its start and at its end.

    The two differ only for a line that is straight on the map, and so curves on the surface.
    """
    lines, surface = np.flatnonzero(straight), bending.surface
    if not len(lines):
        return pieces.leftward, pieces.leftward
    start, end = joints.xy[lines], joints.xy[joints.following[lines]]
    step = TANGENT_SHARE * (end - start)
    at_start, at_end = pieces.leftward.copy(), pieces.leftward.copy()
    at_start[:, lines] = surface.leftward(pieces.a[:, lines], surface.lift(start + step))
    at_end[:, lines] = surface.leftward(surface.lift(end - step), pieces.b[:, lines])
    return at_start, at_end


def _move(xy: Array, positions: Array, places: Array) -> None:
    """Move these points, but for any whose new place is off the map."""
    on_map = np.isfinite(places[:, 0] + places[:, 1])
    if not on_map.all():
        positions, places = positions[on_map], places[on_map]
    # Viewed as complex numbers, x and y are both set in one quick pass.
    xy.view(np.complex128)[positions, 0] = np.ascontiguousarray(places).view(np.complex128)[:, 0]


def _shifted(points: Array, shifts: Array, bending: MapBending) -> Array:
    """Where on the input's map these points of the surface are, once `shifts` are added.

    A shift can leave a world map that serves as the plane. Such a point stops at the border of the
    input's map, if that is near enough, and else where it was.
    """
    surface, extent, targets = bending.surface, bending.extent, points + shifts
    xy = surface.lower(targets)
    if isinstance(surface, SphereSurface) or extent is None:
        return xy
    off = np.flatnonzero(~(norm(surface.lift(xy) - targets) < LARGEST_MISS))
    if len(off):
        points, shifts = points[:, off], shifts[:, off]
        # A small step back from the border tells its two sides apart.
        xy[off] = unmoved = surface.lower(points - LEAST_SHIFT * unit(shifts))
        best = np.full(len(off), LEAST_ALIGNMENT)
        for on_border in extent.onto_border(unmoved):
            step = surface.lift(on_border) - points
            outward, distances = dot(step, unit(shifts)), norm(step)
            alignment = (outward + LEAST_SHIFT) / (distances + LEAST_SHIFT)
            better = (outward <= 2 * norm(shifts)) & (alignment > best)
            xy[off[better]], best[better] = on_border[better], alignment[better]
    return xy
