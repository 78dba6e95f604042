"""The longest line inside each region, and the longest at right angles to that."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from ... import kernel
from ...kernel import layouts
from ...kernel.lonlat.tolerances import EDGE_SHARE
from ..data.arrays import Array, cached_property, offsets_of, ranges
from ..data.point_sets import PointSets
from ..globe.sphere import directions, lonlat_of, norm
from ..hulls.in_plane import PlanarHulls
from ..hulls.on_globe import GlobeHulls
from ..hulls.planes import Plane
from ..maps.surfaces import drawing_tolerance
from ..planar import batches
from ..progress import new_reporter
from .pieces import Pieces

# Radians, or 30 km on Earth. So short a great circle is straight in an equidistant plane, to a
# tenth of the drawing tolerance.
SHORT_ARC = 0.0047
# A piece whose diameter is shorter than the best chord by this share cannot tie with it.
LENGTH_ROUNDING = 1e-7
NO_LATITUDES = np.zeros(0)


class Lines(NamedTuple):
    """One for each of some pieces."""

    ends: Array  # of shape (n, 2, 2), in the input's CRS
    lengths: Array
    directions: Array  # of that shape too: two points in the plane, on a line exactly parallel


class Chords:
    """The chords of the pieces that `winners` names: in each set, that with the longest.

    A set has none if it has no piece, or a piece that fits in no hemisphere.
    """

    def __init__(self, pieces: Pieces, plane: Plane) -> None:
        self.hulls = hulls = plane.hulls_of(pieces.sets, "auto")
        self.view: _OnGlobe | _InPlane
        if isinstance(hulls, GlobeHulls):
            self.view = _OnGlobe(pieces, hulls, plane)
        else:
            self.view = _InPlane(pieces, cast(PlanarHulls, hulls), plane)
        owners, diameters = pieces.owners, hulls.diameters.lengths
        self.too_wide = np.unique(owners[hulls.corners.counts == 0])
        usable = np.flatnonzero(~np.isin(owners, self.too_wide))

        # The widest piece mostly wins. The others are searched only if they are wide enough.
        widest = _firsts(usable, owners, -diameters[usable])
        self.winners, self.lines = widest, self.view.longest(widest)
        best = np.zeros(owners.max(initial=0) + 1)
        best[owners[widest]] = self.lines.lengths * (1 - LENGTH_ROUNDING)
        rivals = np.setdiff1d(usable[diameters[usable] >= best[owners[usable]]], widest, True)
        if len(rivals):
            both = np.append(widest, rivals)
            lines = Lines(*map(np.concatenate, zip(self.lines, self.view.longest(rivals))))
            ranks = -lines.lengths, *lines.ends.reshape(-1, 4).T
            won = _firsts(np.arange(len(both)), owners[both], *ranks)
            self.winners, self.lines = both[won], Lines(*(values[won] for values in lines))

    @cached_property
    def crossings(self) -> tuple[PointSets, Array]:
        """The lines at right angles, with as many points as make them true, and their lengths."""
        return self.view.across(self.winners, self.lines)


def _firsts(numbers: Array, owners: Array, *ranks: Array) -> Array:
    """Of each owner's numbers, the one that comes first by these keys."""
    owners = owners[numbers]
    if (owners[1:] > owners[:-1]).all():
        return numbers
    order = np.lexsort((*ranks[::-1], owners))
    return np.asarray(numbers[order[np.diff(owners[order], prepend=-1) > 0]])


def _search(
    pieces: Pieces,
    lines: Array,
    strays: Array,
    parallel: bool,
    latitudes: Array = NO_LATITUDES,
    e2: float = 0.0,
) -> Array:
    """The kernel's table, of shape (pieces, points, 3). Its progress is told by vertices."""
    table = np.empty((len(pieces.owners), layouts.BEST_POINTS, 3))
    report, offsets = new_reporter(), pieces.sets.offsets

    def on_progress(done: float) -> None:
        piece = min(int(done), len(table) - 1)
        vertices = offsets[piece] + (done - piece) * (offsets[piece + 1] - offsets[piece])
        report(float(vertices / offsets[-1]))

    rings = pieces.rings.xy, pieces.rings.offsets, pieces.offsets
    lines, strays, latitudes = map(np.ascontiguousarray, (lines, strays, latitudes))
    kernel.active.find_chords(*rings, lines, parallel, strays, latitudes, e2, on_progress, table)
    return table


def _quarter_turned(lines: Array) -> Array:
    return np.stack([-lines[..., 1], lines[..., 0]], axis=-1)


def _ends_of(table: Array) -> Array:
    return table[:, [layouts.BEST_FIRST, layouts.BEST_SECOND], :2]


def _exact_ends(ends: Array, table: Array, pieces: Pieces) -> Array:
    """With an end that is a vertex as the input has it, and the smaller end first."""
    positions = table[:, [layouts.BEST_FIRST, layouts.BEST_SECOND], 2].astype(np.int64)
    ends = np.where(positions[..., None] < 0, ends, pieces.rings.xy[positions])
    (x1, y1), (x2, y2) = ends.transpose(1, 2, 0)
    return np.where(((x2 < x1) | ((x2 == x1) & (y2 < y1)))[:, None, None], ends[:, ::-1], ends)


class _InPlane:
    def __init__(self, pieces: Pieces, hulls: PlanarHulls, plane: Plane) -> None:
        self._pieces, self._hulls = pieces, hulls
        self._planar = pieces._replace(rings=pieces.rings.with_xy(hulls.planar_sets.xy))
        self._strays = np.zeros(len(pieces.owners))
        self._is_native = plane.is_native
        if not plane.is_native:
            metres = plane.surface.metres
            diameters = hulls.diameters.lengths / hulls.scale * metres
            self._strays = EDGE_SHARE * drawing_tolerance(diameters) / metres

    def longest(self, chosen: Array) -> Lines:
        farthest = self._hulls.planar_sets.xy[self._hulls.diameters.ends.T[chosen]]
        return self._lines(chosen, farthest, False)

    def across(self, chosen: Array, chords: Lines) -> tuple[PointSets, Array]:
        found = self._lines(chosen, _quarter_turned(chords.directions), True)
        return PointSets.from_equal_sizes(found.ends), found.lengths

    def _lines(self, chosen: Array, lines: Array, parallel: bool) -> Lines:
        table = _search(self._planar.select(chosen), lines, self._strays[chosen], parallel)
        ends = _ends_of(table)
        pairs = PointSets.from_equal_sizes(ends)
        lengths = batches.areas_and_perimeters(pairs)[1] / 2 * self._hulls.scale
        if not self._is_native:
            ends = self._hulls.from_plane(pairs, chosen).xy.reshape(-1, 2, 2)
            ends = _exact_ends(ends, table, self._pieces.select(chosen))
        return Lines(ends, lengths, table[:, [layouts.BEST_TAIL, layouts.BEST_HEAD], :2])


class _OnGlobe:
    """Chords are found in each piece's gnomonic plane, and lines across in its equidistant one."""

    def __init__(self, pieces: Pieces, hulls: GlobeHulls, plane: Plane) -> None:
        self._pieces, self._hulls, self._plane = pieces, hulls, plane
        self._lonlat = pieces._replace(rings=pieces.rings.with_xy(hulls.lonlat.xy))
        self._strays = EDGE_SHARE * drawing_tolerance(hulls.diameters.lengths)

    def longest(self, chosen: Array) -> Lines:
        hulls, pieces = self._hulls, self._lonlat.select(chosen)
        projections, geod = hulls.projections.select(chosen), hulls.geod
        farthest = PointSets.from_equal_sizes(hulls.lonlat.xy[hulls.diameters.ends.T[chosen]])
        planar = pieces._replace(rings=pieces.rings.with_xy(projections.gnomonic(pieces.sets).xy))
        strays = self._strays[chosen] / geod.b * (1 + hulls.gnomonic_radii[chosen] ** 2)
        lines = projections.gnomonic(farthest).xy
        table = _search(planar, lines, strays, False, projections.lat, geod.es)
        lonlat = projections.from_gnomonic(PointSets.from_equal_sizes(_ends_of(table)))
        ends = hulls.from_degrees(lonlat, chosen).xy.reshape(-1, 2, 2)
        ends = _exact_ends(ends, table, self._pieces.select(chosen))
        return Lines(ends, self._plane.line_lengths(ends), lonlat.xy.reshape(-1, 2, 2))

    def across(self, chosen: Array, chords: Lines) -> tuple[PointSets, Array]:
        hulls, pieces = self._hulls, self._lonlat.select(chosen)
        projections = hulls.equidistant.projections.select(chosen)
        diameters, longest = hulls.diameters.lengths[chosen], SHORT_ARC * hulls.geod.a
        if diameters.max(initial=0) > longest:
            pieces = pieces._replace(rings=_in_short_arcs(pieces.rings))
        xy = projections.equidistant(pieces.sets, diameters).xy
        lines = projections.equidistant(PointSets.from_equal_sizes(chords.directions), diameters).xy
        planar = pieces._replace(rings=pieces.rings.with_xy(xy))
        ends = _ends_of(_search(planar, _quarter_turned(lines), self._strays[chosen], True))
        parts = 1 + (np.hypot(*(ends[:, 1] - ends[:, 0]).T) // longest).astype(np.int64)
        shares = (ranges(np.zeros_like(parts), parts + 1) / np.repeat(parts, parts + 1))[:, None]
        start, end = np.repeat(ends, parts + 1, axis=0).transpose(1, 0, 2)
        paths = PointSets(start + shares * (end - start), offsets_of(parts + 1))
        paths = hulls.from_plane(paths, chosen)
        ends = paths.xy[np.column_stack([paths.starts, paths.offsets[1:] - 1])]
        return paths, self._plane.line_lengths(ends)


def _in_short_arcs(rings: PointSets) -> PointSets:
    """Rings in degrees, with points added on the great circles of their longer edges."""
    points = directions(rings.xy)
    steps = points[:, rings.following] - points
    parts = 1 + (norm(steps) // SHORT_ARC).astype(np.int64)
    edges = np.repeat(np.arange(len(parts)), parts)
    shares = ranges(np.zeros_like(parts), parts) / parts[edges]
    xy, added = rings.xy[edges], np.flatnonzero(shares)
    xy[added] = lonlat_of(points[:, edges[added]] + shares[added] * steps[:, edges[added]])
    return PointSets(xy, offsets_of(parts)[rings.offsets])
