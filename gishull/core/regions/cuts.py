"""Finds where a region was cut to fit a map: along the antimeridian, and along a pole.

Edges on the antimeridian are a cut only where the region goes on at the other side. Where it ends
there, they are a border like any other.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..crs_info import LARGEST_MISS, CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..data.rings import Rings
from ..edges.long_way import INVERSE_ERROR
from ..globe.sphere import SHORT_OF_TURN, is_whole_turn
from ..hulls.planes import Plane
from ..maps.map_extent import MapExtent

# Metres. On a projection, a narrower region of one part is taken to hold no pole, and so no cut.
LEAST_POLAR_WIDTH = 1e5
# A layer may have been cut on another datum than its projection's. The cut is then up to so many
# degrees off the antimeridian, and leans by up to this slope.
DATUM_SHIFT, DATUM_TILT = 0.02, 0.01


class Cuts(NamedTuple):
    """An edge is known by the position of the vertex that starts it."""

    edges: Array  # of shape (n, 2): pairs of edges that face each other across the antimeridian
    stretches: Array  # of shape (n, 2, 2, 2): for each of the two, the ends of what they share
    polar_edges: Array

    @classmethod
    def none(cls) -> Cuts:
        edges = np.zeros((0, 2), dtype=np.int64)
        return cls(edges, np.zeros((0, 2, 2, 2)), edges[:, 0])


def cuts_in(sets: PointSets, rings: Rings, plane: Plane, only_closed: bool = False) -> Cuts:
    """A cut is *closed* if the plane shows its two sides in one place, as the globe does.

    The native plane has no other cuts.
    """
    crs_info = plane.crs_info
    if not crs_info.on_globe or (plane.is_native and crs_info.geographic):
        return Cuts.none()
    extent = MapExtent.of(crs_info)
    chosen, all_round = _candidates(sets, rings, crs_info, extent)
    if not len(chosen):
        return Cuts.none()
    some = sets.select(chosen)
    lon, lat = crs_info.as_drawn.to_lonlat(some.xy).T
    seams = np.where(all_round[chosen], lon[some.argmax(-some.xy[:, 0])], 180)
    tolerance = SHORT_OF_TURN if crs_info.geographic else INVERSE_ERROR
    on_pole = np.abs(np.abs(lat) - 90) <= tolerance
    with np.errstate(invalid="ignore"):  # a point off the map is infinite
        off_seam = (lon - some.per_point(seams) + 180) % 360 - 180
        if extent is None:  # there a pole may be a point, which is on every meridian
            off_seam[on_pole] = 0
        near = np.abs(off_seam) <= (tolerance if crs_info.geographic else DATUM_SHIFT)
        upright = np.abs(np.diff(off_seam)) <= DATUM_TILT * np.abs(np.diff(lat)) + 2 * tolerance

    starts_edge = ~np.isin(some.sources[:-1] + 1, rings.offsets)
    is_polar = starts_edge & on_pole[:-1] & on_pole[1:] & (lat[:-1] * lat[1:] > 0)
    is_seam = starts_edge & near[:-1] & near[1:] & upright & ~is_polar
    if extent is not None:
        is_seam &= np.abs(np.diff(some.xy[:, 0])) < extent.width / 2
    edges, shares = _facing(some, np.flatnonzero(is_seam), some.xy[:, 1] if extent else lat)
    stretches, offs = (_along(each, edges, shares) for each in (some.xy, off_seam[:, None]))
    meet = (np.abs(offs[:, 0] - offs[:, 1]) <= 2 * tolerance).all(axis=(1, 2))
    polar_edges: Array = np.flatnonzero(is_polar)
    if plane.is_native or (only_closed and not plane.is_local):
        meet &= _in_one_place(stretches[:, :, 0], plane)
        polar_edges = polar_edges[_in_one_place(some.xy[polar_edges[:, None] + [0, 1]], plane)]
    return Cuts(some.sources[edges[meet]], stretches[meet], some.sources[polar_edges])


def _in_one_place(pairs: Array, plane: Plane) -> Array:
    """A plane in degrees has no cut closed, and any other shows the two sides far apart or not."""
    return np.asarray(plane.line_lengths(pairs) < LARGEST_MISS * (plane.units == "metres"))


def _candidates(
    sets: PointSets, rings: Rings, crs_info: CrsInfo, extent: MapExtent | None
) -> tuple[Array, Array]:
    """The sets that may have a cut, and which of all the sets reach both sides of the map."""
    west, south, east, north = sets.bounds
    if extent is None:
        all_round = np.zeros(len(sets), dtype=bool)
    else:
        all_round = is_whole_turn((east - west) * (360 / extent.width))
    if extent is not None and crs_info.geographic:
        may_be_cut = (south <= extent.south) | (north >= extent.north)
    else:
        may_be_cut = np.maximum(east - west, north - south) * crs_info.scale > LEAST_POLAR_WIDTH
        may_be_cut |= np.bincount(rings.owners, rings.signs > 0, len(sets)) > 1
        may_be_cut[may_be_cut] = _near_antimeridian(sets.bounds[:, may_be_cut], crs_info)
    return np.flatnonzero(may_be_cut | all_round), all_round


def _near_antimeridian(bounds: Array, crs_info: CrsInfo) -> Array:
    """Which boxes are nearer to it than their corners are to each other, or leave the map."""
    corners = bounds.T[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)
    lon = crs_info.to_lonlat(corners)[:, 0].reshape(-1, 4)
    with np.errstate(invalid="ignore"):
        return np.asarray(~(np.abs(lon).max(axis=1) + np.ptp(lon, axis=1) < 180 - DATUM_SHIFT))


def _facing(sets: PointSets, edges: Array, heights: Array) -> tuple[Array, Array]:
    """The pairs of these edges that overlap in height, and between which shares of each they do.

    A valid region has at most two edges at one height, one at each side. So in order of their
    lower ends, an edge can overlap only that earlier one which reaches highest.
    """
    ends = np.column_stack([heights[edges], heights[edges + 1]])
    owners = sets.owners[edges]
    order = np.lexsort((ends.min(axis=1), owners))
    edges, ends, owners = edges[order], ends[order], owners[order]
    low, high = ends.min(axis=1), ends.max(axis=1)
    by_reach = np.lexsort((high, owners))
    earlier = by_reach[np.maximum.accumulate(np.argsort(by_reach))][:-1]
    pairs = np.column_stack([earlier, np.arange(1, len(edges))])
    shared = np.column_stack([low[pairs[:, 1]], high[pairs].min(axis=1)])
    overlap = (owners[earlier] == owners[1:]) & (shared[:, 0] < shared[:, 1])
    pairs, shared = pairs[overlap], shared[overlap]

    first, last = ends[pairs, :1], ends[pairs, 1:]
    return edges[pairs], (shared[:, None] - first) / (last - first)


def _along(values: Array, edges: Array, shares: Array) -> Array:
    """Interpolate the vertices' rows of `values` at these shares of the edges."""
    start, end, shares = values[edges][:, :, None], values[edges + 1][:, :, None], shares[..., None]
    return np.asarray(start * (1 - shares) + end * shares)


def piece_numbers(rings: Rings, cuts: Cuts) -> Array:
    """For each ring, the first shell of its piece. Parts that a cut divides are one piece."""
    shells = np.maximum.accumulate(np.where(rings.signs > 0, np.arange(len(rings.signs)), 0))
    facing = shells[np.searchsorted(rings.offsets, cuts.edges, side="right") - 1]
    pieces = np.arange(len(shells))
    while (pieces[facing[:, 0]] != pieces[facing[:, 1]]).any():
        np.minimum.at(pieces, facing, pieces[facing].min(axis=1, keepdims=True))
    return np.asarray(pieces[shells])
