"""Cuts the edges of paths into pieces that each bend evenly on the map."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.lonlat.tolerances import (
    CYLINDRICAL_SAFETY,
    HARMLESS_STRAY,
    MOST_POLE_RATIO,
    WIDEST_PIECE,
)
from ..data.arrays import Array
from ..data.point_sets import PointSets, starts_edge
from ..maps.bends import SHORTEST_SEGMENT, Bend, MapBending, bend_of, short_bend_of
from ..maps.map_extent import MapExtent
from ..maps.surfaces import SphereSurface

MOST_PIECES_PER_EDGE = 4096
# A piece may be taken to bend this much more than was measured, for what a cubic leaves out. Any
# map may be drawn on, but a cylindrical one is known to be smooth.
SAFETY = 1.2
# An equal-area map squeezes the poles, so that its inverse rounds this much worse there.
POLAR_ROUNDING = 1e4


class Pieces(NamedTuple):
    """Pieces of edges, in order along their paths. Vectors are on the surface, of shape (3, n)."""

    edge: Array  # the position of the point that starts the edge
    share: Array  # how far along the edge the piece starts
    start: Array  # on the map, of shape (2, n)
    a: Array  # its start on the surface
    b: Array  # and its end
    leftward: Array
    lengths: Array
    # The most that the piece's chord bends to the left and to the right, as the q of `Bend`.
    left_bend: Array
    right_bend: Array
    to_pole: Array  # metres from the nearer end; infinite where the pole is no special place

    def select(self, which: Array) -> Pieces:
        return Pieces(*(values.take(which, axis=-1) for values in self))


class _Segments(NamedTuple):
    """Pieces that are yet to be measured."""

    edge: Array
    share: Array
    start: Array
    end: Array
    a: Array
    b: Array

    def select(self, which: Array) -> _Segments:
        return _Segments(*(values.take(which, axis=-1) for values in self))


def even_pieces(
    paths: PointSets, bending: MapBending, allowed: Array, closed: bool
) -> tuple[Pieces, Array]:
    """The pieces, and which paths the map tears apart. `allowed` is each path's greatest stray.

    An edge is halved until a few probes tell how all of it bends. With the globe on a cylindrical
    map, most edges need no halving. On other maps, halving goes on until the stray is allowed.
    The last point of an open path is a piece of no length.
    """
    segments = _edges_of(paths, bending, closed)
    rounds: list[Pieces] = []
    finished: list[Array] = []  # which pieces of each round
    torn, share = np.zeros(len(paths), dtype=bool), 1.0
    while True:
        owners = paths.owners.take(segments.edge)
        pieces, uneven = _measured(segments, bending, paths)
        rough = ~((pieces.left_bend + pieces.right_bend) / 4 <= allowed.take(owners))
        halve = (uneven if bending.cylindrical else uneven | rough) & (
            pieces.lengths > SHORTEST_SEGMENT
        )
        # Where a map is rough all along an edge, the halving must stop somewhere.
        if 1 / share > MOST_PIECES_PER_EDGE:
            halve &= np.bincount(segments.edge)[segments.edge] <= MOST_PIECES_PER_EDGE
        given_up = rough & ~halve & (uneven | (not bending.cylindrical))
        torn[owners[given_up]] = True
        pieces.left_bend[given_up] = pieces.right_bend[given_up] = 0
        rounds.append(pieces)
        finished.append(~halve)
        if not halve.any():
            return _in_order(rounds, finished), torn
        share /= 2
        segments = _halves(segments.select(np.flatnonzero(halve)), share, bending)


def _edges_of(paths: PointSets, bending: MapBending, closed: bool) -> _Segments:
    points = np.arange(len(paths.xy))
    ahead = paths.following if closed else np.maximum(paths.following, points)
    xy, lifted = np.ascontiguousarray(paths.xy.T), bending.surface.lift(paths.xy)
    return _Segments(
        points, np.zeros(len(points)), xy, xy.take(ahead, 1), lifted, lifted.take(ahead, 1)
    )


def _measured(segments: _Segments, bending: MapBending, paths: PointSets) -> tuple[Pieces, Array]:
    """The segments as pieces, and which are too uneven for their measures to be trusted."""
    start, end, extent = segments.start.T, segments.end.T, bending.extent
    if extent is not None and not (bending.cylindrical and _clear_of_border(paths, extent)):
        start, end = extent.chords(start, end)
    surface = bending.surface
    if extent is not None and isinstance(surface, SphereSurface) and bending.crs_info.geographic:
        radians = (end - start).T * (2 * np.pi / extent.width)
        bend = short_bend_of(surface, radians, segments.a, segments.b)
    else:
        bend = bend_of(surface, start, end, segments.a, segments.b)
    curved = bend.stray > HARMLESS_STRAY
    # Probes say nothing of a line that is lost, and too little of a very long one in a plane.
    too_long = bend.lengths > bending.surface.longest_segment
    uneven = np.isinf(bend.asymmetry) | (too_long & (curved | ~bend.even))
    safety = np.full(len(curved), CYLINDRICAL_SAFETY if bending.cylindrical else SAFETY)
    to_pole, on_sphere = np.full(len(curved), np.inf), isinstance(bending.surface, SphereSurface)
    if on_sphere or (extent is not None and extent.point_poles):
        # Meridians converge, so a shift at one end counts for more or less at the other.
        from_start, from_end = _to_pole(segments, bending)
        to_pole, farther = np.minimum(from_start, from_end), np.maximum(from_start, from_end)
        pole_ratio = np.divide(
            farther, to_pole, out=np.ones(len(curved)), where=curved & (to_pole > 0)
        )
        safety *= np.minimum(pole_ratio, MOST_POLE_RATIO)
        uneven |= pole_ratio > MOST_POLE_RATIO
    if extent is not None:
        # Even a straight chord must stay well under half a turn, or it would go the wrong way.
        span = np.abs(end[:, 0] - start[:, 0]) * (2 * np.pi / extent.width)
        uneven |= span > np.where(curved, WIDEST_PIECE, np.pi / 2)
    if bending.cylindrical:
        uneven |= curved & (bend.lengths > WIDEST_PIECE * bending.crs_info.geod.a)
    if paths.roles is not None:
        # A piece of an input edge is to be drawn straight, as it is on the map.
        straight = starts_edge(paths.roles.take(segments.edge))
        uneven &= ~straight
        curved &= ~straight
    bend.middle[~curved] = bend.asymmetry[~curved] = 0
    return _as_pieces(segments, bend, safety, to_pole), uneven


def _clear_of_border(paths: PointSets, extent: MapExtent) -> bool:
    """Whether no path reaches a pole, or is wide enough to cross the antimeridian."""
    west, south, east, north = paths.bounds
    narrow = (east - west).max(initial=0) < extent.width / 4
    return bool(narrow and (south > extent.south).all() and (north < extent.north).all())


def _as_pieces(segments: _Segments, bend: Bend, safety: Array, to_pole: Array) -> Pieces:
    least, greatest = bend.local_range
    return Pieces(
        segments.edge,
        segments.share,
        segments.start,
        segments.a,
        segments.b,
        bend.leftward,
        bend.lengths,
        safety * np.maximum(greatest, 0),
        safety * np.maximum(-least, 0),
        to_pole,
    )


def _to_pole(segments: _Segments, bending: MapBending) -> list[Array]:
    """Roughly how many metres each start and each end is from the Earth's axis."""
    if isinstance(bending.surface, SphereSurface):
        return [np.sqrt(x * x + y * y) for x, y, _ in (segments.a, segments.b)]
    radius = bending.crs_info.geod.a
    return [
        radius * np.maximum(np.pi / 2 - np.abs(bending.latitudes(xy.T)), 0)
        for xy in (segments.start, segments.end)
    ]


def _halves(whole: _Segments, share: float, bending: MapBending) -> _Segments:
    middle = bending.surface.halfway(whole.a, whole.b)
    xy = bending.surface.lower(middle).T
    if bending.extent is not None:
        # An edge along a meridian or a parallel stays on it, whatever the rounding.
        rounding = bending.extent.overshoot * np.ones_like(xy)
        rounding[1, bending.extent.to_pole(whole.start.T) <= 0] *= POLAR_ROUNDING
        on_line = (whole.start == whole.end) & (np.abs(xy - whole.start) < rounding)
        xy = np.where(on_line, whole.start, xy)
    first = whole._replace(end=xy, b=middle)
    second = whole._replace(share=whole.share + share, start=xy, a=middle)
    return _Segments(*(np.concatenate(pair, axis=-1) for pair in zip(first, second)))


def _in_order(rounds: list[Pieces], finished: list[Array]) -> Pieces:
    if len(rounds) == 1:
        return rounds[0]
    edges, shares = np.concatenate([(each.edge, each.share) for each in rounds], axis=1)
    kept = np.flatnonzero(np.concatenate(finished))
    # Complex numbers sort by edge and then share. The stable sort gains from the order there is.
    order = kept.take(np.argsort(edges.take(kept) + 1j * shares.take(kept), kind="stable"))
    # A field at a time, so that the memory of one is free for the next.
    return Pieces(*(np.concatenate(part, axis=-1).take(order, axis=-1) for part in zip(*rounds)))
