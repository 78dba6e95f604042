"""The separate pieces of regions, each as one polygon, with its cuts closed up."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, offsets_of, ranges
from ..data.point_sets import PointSets
from ..data.rings import Rings
from ..globe.hemisphere import find_centres
from ..globe.sphere import directions
from ..hulls.planes import Plane
from ..planar import batches
from .cuts import Cuts, cuts_in, piece_numbers
from .outlines import followed_rings

SPECK = 1e-12  # as a share of the range of a ring's coordinates


class Pieces(NamedTuple):
    """Piece k has the rings from `offsets[k]` to `offsets[k + 1]`, its shell first."""

    rings: PointSets
    offsets: Array
    owners: Array  # the set that each piece is of, in rising order

    @property
    def sets(self) -> PointSets:
        """The points of each piece."""
        return PointSets(self.rings.xy, self.rings.offsets[self.offsets])

    def select(self, chosen: Array) -> Pieces:
        """The pieces with these numbers, which rise."""
        if len(chosen) == len(self.owners):
            return self
        counts = np.diff(self.offsets)[chosen]
        rings = self.rings.select(ranges(self.offsets[chosen], counts))
        return Pieces(rings, offsets_of(counts), self.owners[chosen])


def pieces_of(sets: PointSets, rings: Rings, plane: Plane) -> Pieces:
    cuts = cuts_in(sets, rings, plane, only_closed=True)
    numbers = piece_numbers(rings, cuts)
    paths, cuts = followed_rings(sets, rings, cuts, plane)
    kept = paths.counts > 0
    cut_rings = np.searchsorted(paths.offsets, np.append(cuts.edges, cuts.polar_edges), "right") - 1
    closed: list[Array] = []
    closed_numbers: list[int] = []
    for number in np.unique(numbers[cut_rings]).tolist():
        own = np.flatnonzero(kept & (numbers == number))
        if plane.is_local and not _fits_a_hemisphere(paths.select(own).xy, plane):
            continue  # closed up, an ocean would have the rings of the land that it surrounds
        kept[own] = False
        closed += _closed_up(paths, own, rings.signs, cuts, plane)
        closed_numbers += [number] * (len(closed) - len(closed_numbers))
    if not kept.all():
        chosen = np.append(np.flatnonzero(kept), len(paths) + np.arange(len(closed)))
        numbers = np.append(numbers[kept], closed_numbers).astype(np.int64)
        order = np.argsort(numbers, kind="stable")
        paths = PointSets.concatenate([paths, PointSets.from_arrays(closed)]).select(chosen[order])
        numbers = numbers[order]
    shells = np.flatnonzero(np.diff(numbers, prepend=-1))
    return Pieces(paths, np.append(shells, len(paths)), rings.owners[numbers[shells]])


def _fits_a_hemisphere(xy: Array, plane: Plane) -> bool:
    return bool(find_centres(plane.coordinates(PointSets.single(xy)))[2][0])


def _closed_up(paths: PointSets, own: Array, signs: Array, cuts: Cuts, plane: Plane) -> list[Array]:
    """The rings of one piece, the shell first, from those that the map has for it."""
    polar = paths.xy[cuts.polar_edges[:, None] + [0, 1]]
    edges = np.append(cuts.edges, cuts.polar_edges)
    stretches = np.concatenate([cuts.stretches.reshape(-1, 2, 2), polar])
    is_backward = batches.signed_areas(paths.select(own)) * signs[own] < 0
    rings, shores = [], []
    for ring, backward in zip(own.tolist(), is_backward.tolist()):
        in_ring = (edges >= paths.offsets[ring]) & (edges < paths.offsets[ring + 1])
        if in_ring.any():
            found = _between_cuts(
                paths[ring], edges[in_ring] - paths.offsets[ring], stretches[in_ring]
            )
            shores += [shore[::-1] if backward else shore for shore in found]
        else:
            rings.append(paths[ring])
    rings += _joined(shores, plane)
    # The shell is the ring that reaches farthest, whatever the plane.
    spans = [np.ptp(_directions(ring, plane), axis=1).sum() for ring in rings]
    return [rings[k] for k in np.argsort(spans)[::-1]]


def _between_cuts(ring: Array, edges: Array, stretches: Array) -> list[Array]:
    """The paths that are left of a closed ring, given the stretches that its edges lose."""
    along = np.hypot(*(stretches - ring[edges, None]).transpose(2, 0, 1))
    stretches = np.where((along[:, 0] > along[:, 1])[:, None, None], stretches[:, ::-1], stretches)
    order = np.lexsort((along.min(axis=1), edges))
    edges, stretches = edges[order], stretches[order]
    twice = np.concatenate([ring[:-1], ring])
    stops = np.append(edges[1:], edges[0] + len(ring) - 1)
    paths = [
        np.concatenate([stretches[k, 1:], twice[edge + 1 : stop + 1], following[:1]])
        for k, (edge, stop, following) in enumerate(zip(edges, stops, np.roll(stretches, -1, 0)))
    ]
    # Between two cuts, rounding may leave a path of no length to speak of.
    return [path for path in paths if np.ptp(path, axis=0).max() > SPECK * np.ptp(ring)]


def _joined(shores: list[Array], plane: Plane) -> list[Array]:
    """Rings of these paths, each of which ends where another starts, at the other side of a cut."""
    if not shores:
        return []
    starts, ends = (_directions(np.array([s[k] for s in shores]), plane).T for k in (0, -1))
    unused, rings = np.ones(len(shores), dtype=bool), []
    while unused.any():
        first = current = int(unused.argmax())
        ring = []
        while unused[current]:
            unused[current] = False
            ring.append(shores[current][:-1])
            open_starts = unused | (np.arange(len(shores)) == first)
            gaps = np.where(open_starts, np.abs(starts - ends[current]).sum(axis=1), np.inf)
            current = int(gaps.argmin())
        rings.append(np.concatenate(ring))
    return rings


def _directions(xy: Array, plane: Plane) -> Array:
    return directions(plane.crs_info.as_drawn.to_lonlat(xy))
