"""Puts points on the edges that stray, until what lies between them counts as straight.

The points of an edge depend on that edge alone. An edge is passed over only where it is inside
the hull of its set's vertices. So a group has the same hull however it is split up.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ...kernel.lonlat.tolerances import (
    HARMLESS_STRAY,
    LEAST_STRAY,
    MOST_PARTS,
    NARROW_TURN,
    SAFETY_PER_DRIFT,
    SHARP_SHARE,
    STRAIGHT_METRES,
    STRAIGHT_SHARE,
)
from ..data.arrays import Array, ranges
from ..data.point_sets import PointSets, starts_edge
from ..globe.sphere import norm
from ..hulls.in_plane import EDGE_OF_MAP
from ..maps.bends import Bend, MapBending, bend_of
from .segments import EdgePoints, Segments, retraced_runs

# The last piece before a pole is drawn as a meridian, which is 4 times its stray from the edge's
# own direction there. That piece is cut this much finer, so that the drawing's margin covers it.
FINER_AT_POLE = 8

# A piece that needs more halvings leaves the map, or crosses a tear in it. It gets no points.
MOST_HALVINGS = 15
# An even piece lies within the triangle of its ends and the point where its tangents meet, which
# is q / 2 from its middle. This allows for the drift of an even piece as well.
TO_APEX = 0.8
EDGES_AT_ONCE = 30_000

# Says which points on the surface are inside the hull of the set that owns each.
Inside = Callable[[Array, Array], Array]


class Sampled(NamedTuple):
    points: EdgePoints
    curved: Array  # which sets have an edge that strays, inside the hull or not


class _Pieces(NamedTuple):
    """Parts of segments, all of the same share of their length."""

    segment: Array
    share: Array  # where each starts
    a: Array  # its ends on the surface, of shape (3, n)
    b: Array
    a_inside: Array
    b_inside: Array
    allowed: Array  # the stray that may be left

    def select(self, which: Array) -> _Pieces:
        return _Pieces(*(values.take(which, axis=-1) for values in self))


def points_on_edges(
    sets: PointSets, wanted: Array, bending: MapBending, inside: Inside | None
) -> Sampled:
    """Sample the edges of the sets that are `wanted`. With no `inside`, no edge is passed over."""
    found, curved = [], np.zeros(len(sets), dtype=bool)
    edges = _suspect_edges(sets, wanted, bending)
    batches = []
    if inside is not None and bending.extent is not None and len(edges):
        replaced, runs = retraced_runs(sets, edges, bending.extent)
        if replaced.any():
            edges, batches = edges[~replaced], [runs]
    edges = _not_provably_straight(sets, edges, bending)

    def sample(segments: Segments) -> None:
        owners = np.searchsorted(sets.offsets, segments.edges, side="right") - 1
        with np.errstate(invalid="ignore"):  # points off the map are NaN or infinite
            points, straying = _sample(segments, owners, bending, inside)
        found.extend(points)
        curved[owners[straying]] = True

    for segments in batches:
        sample(segments)
    for at in range(0, len(edges), EDGES_AT_ONCE):
        sample(Segments.of(sets, edges[at : at + EDGES_AT_ONCE], bending.extent))
    return Sampled(on_the_map(EdgePoints.concatenate(found), sets, bending), curved)


def on_the_map(points: EdgePoints, sets: PointSets, bending: MapBending) -> EdgePoints:
    """The points in their sets' ranges, less any in a gap of the map or off the surface."""
    points = points.wrapped(sets, bending.extent)
    if bending.cylindrical or not len(points.xy):
        return points
    with np.errstate(invalid="ignore"):
        return points.select(np.flatnonzero(norm(bending.surface.lift(points.xy)) <= EDGE_OF_MAP))


def may_have_curved_edges(sets: PointSets, bending: MapBending) -> Array:
    """Which sets are too large for their bounds to show that every edge counts as straight."""
    suspects = bending.worst_strays(sets) > STRAIGHT_METRES
    if bending.extent is not None:
        suspects |= sets.bounds[2] - sets.bounds[0] > NARROW_TURN * bending.extent.width
    return np.asarray(suspects)


def _suspect_edges(sets: PointSets, wanted: Array, bending: MapBending) -> Array:
    is_edge = starts_edge(sets.all_roles)
    if not is_edge.any():
        return np.flatnonzero(is_edge)
    suspects = wanted & may_have_curved_edges(sets, bending)
    return np.flatnonzero(is_edge & sets.per_point(suspects))


def _not_provably_straight(sets: PointSets, edges: Array, bending: MapBending) -> Array:
    """Leave out the edges that the closed form shows to count as straight, where there is one."""
    if bending.extent is None or not (bending.cylindrical and len(edges)):
        return edges
    strays = bending.strays(sets)
    spans = np.diff(sets.xy[:, 0])
    unsure = np.abs(spans, out=spans) > NARROW_TURN * bending.extent.width
    unsure |= strays[:-1] > STRAIGHT_METRES
    return np.compress(unsure.take(edges), edges)


def _sample(
    segments: Segments, owners: Array, bending: MapBending, inside: Inside | None
) -> tuple[list[EdgePoints], Array]:
    """The points on these segments, and the numbers of the segments that stray."""
    surface, start, end = bending.surface, segments.start, segments.start + segments.course
    a, b = surface.lift(start), surface.lift(end)
    bend = bend_of(surface, start, end, a, b)
    found = [_around_full_turns(segments, bend, bending)]
    straying = np.flatnonzero(bend.stray * _safety_factor(bend) > _straight_up_to(bend.lengths))
    ends_inside, zeros = np.full(len(straying), inside is not None), np.zeros(len(straying))
    a, b = a.take(straying, axis=1), b.take(straying, axis=1)
    pieces = _Pieces(straying, zeros, a, b, ends_inside, ends_inside, zeros)
    bend = Bend(*(values.take(straying, axis=-1) for values in bend))

    span = 1.0  # the share of its segment that each piece has
    for _ in range(MOST_HALVINGS):
        pieces = pieces._replace(allowed=np.maximum(pieces.allowed, STRAIGHT_SHARE * bend.lengths))
        parts = _parts_needed(segments, pieces, span, bend, bending)
        matters = (parts > 1) & (np.isfinite(pieces.a[0]) | np.isfinite(pieces.b[0]))
        if inside is not None:
            matters &= ~_enclosed(pieces, bend, owners.take(pieces.segment), inside)
        ready = (parts <= MOST_PARTS) & bend.even
        done = np.flatnonzero(matters & ready)
        found.append(_evenly(segments, pieces.select(done), span, parts[done].astype(np.int64)))

        pieces, span = pieces.select(np.flatnonzero(matters & ~ready)), span / 2
        if not len(pieces.segment):
            break
        middles = segments.points(pieces.segment, pieces.share + span)
        lifted, is_inside = surface.lift(middles.xy), np.zeros(len(middles.xy), dtype=bool)
        if inside is not None:
            is_inside = inside(lifted, owners.take(pieces.segment))
        found.append(middles.select(np.flatnonzero(~is_inside)))
        pieces = _halves(pieces, span, lifted, is_inside)
        start, end = (segments.at(pieces.segment, pieces.share + step) for step in (0, span))
        bend = bend_of(surface, start, end, pieces.a, pieces.b)
    if len(pieces.segment) and bending.extent is None:
        # Only a map of longitudes can show a hull that reaches a tear from both sides. On any other
        # it would overlap itself, so such an edge counts by its ends.
        torn = segments.edges[pieces.segment]
        found = [each.select(np.flatnonzero(~np.isin(each.edges, torn))) for each in found]
    return found, straying


def _parts_needed(
    segments: Segments, pieces: _Pieces, span: float, bend: Bend, bending: MapBending
) -> Array:
    """Into how many equal parts each piece must be cut, for each to stray as little as allowed."""
    least, most = bend.local_range
    strays = np.maximum(-least, most) * _safety_factor(bend) / 4
    if bending.extent is not None:
        for step in (0, span):
            at_pole = bending.extent.on_pole(segments.at(pieces.segment, pieces.share + step))
            strays[at_pole] *= FINER_AT_POLE
    return np.asarray(np.ceil(np.sqrt(strays / np.fmax(pieces.allowed, HARMLESS_STRAY))))


def _around_full_turns(segments: Segments, bend: Bend, bending: MapBending) -> EdgePoints:
    """Even where a whole parallel is straight, some points must show that the set goes all round.

    The parallel's ends alone would pass for a small set that the edge of the plane's map tears.
    """
    if bending.extent is None or bending.cylindrical:
        return EdgePoints.concatenate([])
    is_full_turn = segments.course[:, 0] > bending.extent.width - 2 * bending.extent.overshoot
    full = np.flatnonzero(is_full_turn & (bend.stray <= STRAIGHT_METRES))
    return segments.points(np.repeat(full, 2), np.tile([1 / 3, 2 / 3], len(full)))


def _safety_factor(bend: Bend) -> Array:
    """By what factor lines may stray more than their probes show."""
    return np.asarray(1 + SAFETY_PER_DRIFT * np.fmin(bend.drift, 1))


def _straight_up_to(lengths: Array) -> Array:
    """The greatest stray at which edges of these lengths count as straight."""
    limits = np.maximum(STRAIGHT_METRES, STRAIGHT_SHARE * lengths)
    return np.asarray(np.minimum(limits, np.maximum(SHARP_SHARE * lengths, LEAST_STRAY)))


def _enclosed(pieces: _Pieces, bend: Bend, owners: Array, inside: Inside) -> Array:
    """Which pieces are sure to lie inside their set's hull."""
    enclosed = pieces.a_inside & pieces.b_inside & bend.even
    asymmetry = np.copysign(bend.asymmetry, bend.middle)
    is_s_shaped = bend.asymmetry > np.abs(bend.middle)
    # Test the side to which each piece bends most, and then the other side of an S.
    sides = (bend.middle + asymmetry, True), (bend.middle - asymmetry, is_s_shaped)
    for q, bends_that_way in sides:
        tested = np.flatnonzero(enclosed & bends_that_way)
        middles = (pieces.a.take(tested, axis=1) + pieces.b.take(tested, axis=1)) / 2
        apexes = middles + (TO_APEX * q[tested]) * bend.leftward.take(tested, axis=1)
        enclosed[tested] = inside(apexes, owners[tested])
    return np.asarray(enclosed)


def _evenly(segments: Segments, pieces: _Pieces, span: float, parts: Array) -> EdgePoints:
    """The points that cut each piece into so many equal parts."""
    numbers = ranges(np.ones_like(parts), parts - 1)
    segment, share, step = (
        np.repeat(values, parts - 1) for values in (pieces.segment, pieces.share, span / parts)
    )
    return segments.points(segment, share + numbers * step)


def _halves(whole: _Pieces, span: float, middles: Array, is_inside: Array) -> _Pieces:
    """Two halves of this span for each piece, next to each other."""
    first = whole._replace(b=middles, b_inside=is_inside)
    second = whole._replace(share=whole.share + span, a=middles, a_inside=is_inside)
    return _Pieces(
        *(np.stack(pair, axis=-1).reshape(*pair[0].shape[:-1], -1) for pair in zip(first, second))
    )
