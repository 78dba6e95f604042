"""Turns the corners of a block's shapes into geometry that is true on the input's map.

A shape is *plain* if straight sides on the map are within the tolerance, and else *curved*.
"""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...kernel.lonlat.tolerances import HARMLESS_STRAY, LEAST_SHIFT, MARGIN_SHARE, PLAIN_SHARE
from ..crs_info import LARGEST_MISS
from ..data.arrays import Array, cached_property
from ..data.point_sets import PointSets
from ..data.shapes import Kind, Shapes, by_corner_count
from ..globe.sphere import norm
from ..maps.bends import MapBending
from ..maps.map_extent import LongitudeRanges
from ..maps.straight_runs import with_straight_runs
from ..maps.surfaces import Surface, drawing_tolerance
from ..planar import batches
from .antimeridian import AntimeridianCutter, as_parts
from .coverage import gaps_to, with_border_vertices, with_every_vertex
from .densify import SHIFT_EVERY_EDGE, Enclosure
from .world_outline import outline_strips

# In metres:
SLIVER_WIDTH = 1e-4  # the sides of a thinner ring could cross, unless they are shifted apart
SPECK_SIZE = 1e-3  # a smaller set may be drawn as a line, even if it has an area on the globe

# A ring that has been widened by its sides' stray bends a little more than before.
WIDENING = 1.2
# The ring is then off by the widening plus the stray, and that sum must fit in the tolerance.
WIDENED_SHARE = PLAIN_SHARE / (1 + WIDENING)


class ShapeBuilder:
    """Draws one shape for each of `sets`.

    In metres, `sizes` are the sets' diameters, which set the tolerance, and `widths` are the hulls'
    areas over their perimeters, which show the slivers.
    """

    def __init__(
        self,
        ranges: LongitudeRanges,
        surface: Surface,
        sets: PointSets,
        sizes: Array,
        widths: Array,
    ) -> None:
        self.ranges = ranges
        self.sizes, self.widths = sizes, widths
        self.tolerance = drawing_tolerance(sizes)
        self.bending = MapBending(ranges.crs_info, surface)
        self.cutter = AntimeridianCutter(self.bending)
        self.sets = ranges.wrap(sets)

    @cached_property
    def _vertices(self) -> PointSets:
        return self.sets.with_roles(None)

    def draw_hulls(self, corners: PointSets) -> list[Shapes]:
        corners = self.ranges.wrap(corners)
        # A hull with no area is drawn as a line, unless it has edges to cover that are collinear
        # on the globe but bent on the map.
        polygons = corners.counts > 2
        lines_with_edges = ~polygons & (corners.counts > 0) & self.sets.has_edges
        shapes, plain, bent = self._plain_hulls(corners, polygons | lines_with_edges)
        if plain.all():
            return shapes
        if lines_with_edges.any():
            bent |= self._cut_aslant(corners)
        curved = ~plain & (polygons | (lines_with_edges & bent))
        shapes += self.draw_lines(corners.keep(corners.per_point(~plain & ~curved)))
        rows = np.flatnonzero(curved)
        rings = with_straight_runs(corners if curved.all() else corners.select(rows), self.bending)
        return shapes + self._draw_curved_rings(
            rings, rows, HARMLESS_STRAY, self._margins(rows), self.widths[rows]
        )

    def _plain_hulls(self, corners: PointSets, wanted: Array) -> tuple[list[Shapes], Array, Array]:
        """The hull of the map's own coordinates covers all, and is true where the map is flat.

        Also returns which sets were drawn, and which are not collinear on the map.
        """
        allowed = PLAIN_SHARE * self.tolerance
        narrow = self.bending.narrow(self.sets) | self._along_pole
        flat = self._within(corners, self._worst_strays, allowed)
        candidates = np.flatnonzero(wanted & narrow & (flat | (corners.counts <= 2)))
        everything = len(candidates) == len(corners)
        hulls = batches.hulls_of(
            self._vertices if everything else self._vertices.select(candidates)
        )
        good = flat[candidates] & self._within(
            hulls, self._worst_strays[candidates], allowed[candidates]
        )
        # Points along a parallel are a line on the map, but have an area on the globe.
        good &= (
            (hulls.counts > 2)
            | (corners.counts[candidates] <= 2)
            | (self.sizes[candidates] < SPECK_SIZE)
        )
        good |= self._along_pole[candidates]
        plain, bent = np.zeros((2, len(corners)), dtype=bool)
        plain[candidates], bent[candidates] = good, hulls.counts > 2
        numbers = np.where(good, candidates, -1)
        return [drawn.renumbered(numbers) for drawn in by_corner_count(hulls)], plain, bent

    def _cut_aslant(self, corners: PointSets) -> Array:
        """Which sets came cut at the antimeridian, at a point that a line may miss by rounding."""
        extent = self.bending.extent
        if extent is None:
            return np.zeros(len(corners), dtype=bool)
        west, south, east, north = self.sets.bounds
        is_cut = (west == self.ranges.west) & (east == extent.east_edges(self.ranges.west))
        x = corners.xy[:, 0]
        inland = (x > corners.per_point(west)) & (x < corners.per_point(east))
        aslant = corners.reduce(np.logical_or, inland & ~extent.on_pole(corners.xy))
        return np.asarray(is_cut & aslant & (south < north))

    @cached_property
    def _along_pole(self) -> Array:
        """Which sets are one point of the surface, however wide they are on the map."""
        extent, (_, south, _, north) = self.bending.extent, self.sets.bounds
        if extent is None or not extent.point_poles:
            return np.zeros(len(self.sets), dtype=bool)
        return np.asarray((north == extent.south) | (south == extent.north))

    @cached_property
    def _worst_strays(self) -> Array:
        return self.bending.worst_strays(self.sets)

    def _within(self, rings: PointSets, worst_strays: Array, allowed: Array) -> Array:
        """Which rings have no side that strays more than is allowed. Most are settled by bounds."""
        within = worst_strays <= allowed
        unsure = np.flatnonzero(~within)
        if len(unsure):
            some = rings if len(unsure) == len(rings) else rings.select(unsure)
            within[unsure] = self.bending.ring_strays(some) <= allowed[unsure]
        # A line covers its input only if it is plain, so a line is worth probing.
        lines = np.flatnonzero(~within & (rings.counts == 2))
        if len(lines):
            strays = self.bending.ring_strays(rings.select(lines), probed=True)
            within[lines] = strays <= allowed[lines]
        return np.asarray(within)

    def _margins(self, rows: Array) -> Array:
        """How far, in metres on the surface, the edges of each set may pass outside its hull."""
        margins = np.minimum(
            MARGIN_SHARE * self.tolerance[rows], self._worst_strays[rows] + LEAST_SHIFT
        )
        return np.where(self.sets.has_edges[rows], margins, 0)

    def draw_lines(self, paths: PointSets) -> list[Shapes]:
        """A line through each set's points, or its one point."""
        paths = self.ranges.wrap(paths.with_roles(None))
        flat = self.bending.ring_strays(paths) <= PLAIN_SHARE * self.tolerance
        plain = (paths.counts < 2) | ((paths.counts == 2) & flat)
        if plain.all():
            return by_corner_count(paths)
        rows = np.flatnonzero(~plain)
        parts, owners = self.cutter.trace(
            paths.select(rows), self.ranges.west[rows], self.tolerance[rows], None
        )
        plain_shapes = by_corner_count(paths.keep(paths.per_point(plain)))
        return [*plain_shapes, Shapes(Kind.LINE, rows[owners], parts)]

    def draw_rings(self, outline: Callable[[Array], PointSets], rows: Array) -> list[Shapes]:
        """Convex rings around these sets. `outline` makes them with a margin given in metres."""
        if not len(rows):
            return []
        # Straight sides will do for a small ring, given as much margin as they may cut in. The
        # ring is then convex on the map, so it covers the edges between the vertices too.
        strays = self.bending.ring_strays(outline(np.full(len(rows), 2 * LEAST_SHIFT)))
        small = strays <= WIDENED_SHARE * self.tolerance[rows]
        pad = 2 * LEAST_SHIFT + np.where(small, WIDENING * strays, 0)
        if not small.all():
            pad[~small] += self._margins(rows[~small])
        rings = outline(pad)
        plain = small & (self.bending.ring_strays(rings) + LEAST_SHIFT <= pad)
        if self.bending.extent is not None:  # a corner just past its side has been moved onto it
            west, _, east, _ = rings.bounds
            sides = self.ranges.west[rows]
            plain &= (west > sides) & (east < self.bending.extent.east_edges(sides))
        straight: PointSets = rings.select(np.flatnonzero(plain))
        straight = straight.reversed(batches.signed_areas(straight) < 0)
        curved = np.flatnonzero(~plain & rings.reduce(np.logical_and, np.isfinite(rings.xy.sum(1))))
        shapes = self._draw_curved_rings(
            rings.select(curved),
            rows[curved],
            LEAST_SHIFT,
            np.zeros(len(curved)),
            (self.widths[rows] + pad / 2)[curved],
        )
        return [Shapes(Kind.POLYGON, rows[plain], straight), *shapes]

    def _draw_curved_rings(
        self, rings: PointSets, rows: Array, slack: float, margins: Array, widths: Array
    ) -> list[Shapes]:
        if not len(rows):
            return []
        enclosure = Enclosure(np.where(widths < SLIVER_WIDTH, SHIFT_EVERY_EDGE, slack), margins)
        rings = self._without_near_duplicates(rings)
        parts, owners = self.cutter.trace(
            rings, self.ranges.west[rows], self.tolerance[rows], enclosure
        )
        return self._covering_every_vertex(parts, rows[owners])

    def _without_near_duplicates(self, rings: PointSets) -> PointSets:
        """Drop corners a rounding error apart, which may swap places. `_mended` restores them."""
        steps = self.bending.surface.lift(rings.xy)
        for axis in steps:
            axis -= axis.take(rings.following)
        distinct = norm(steps) > LEAST_SHIFT
        if distinct.all():
            return rings
        wanted = distinct | rings.per_point(rings.reduce(np.add, distinct * 1) < 2)
        return rings.with_roles(None).keep(wanted).applied_to(rings)

    def _covering_every_vertex(self, parts: PointSets, owners: Array) -> list[Shapes]:
        """The polygons of the sets `owners`, mended where they leave a vertex out."""
        sets = self._vertices
        drawn = np.bincount(owners, minlength=len(sets)) > 0
        outside = sets.keep(sets.per_point(drawn) & ~batches.covered(parts, owners, sets))
        flawed = np.flatnonzero(outside.counts)
        if not len(flawed):
            return [Shapes(Kind.POLYGON, owners, parts)]
        by_owner = np.argsort(owners, kind="stable")
        firsts, lasts = np.searchsorted(owners[by_owner], [flawed, flawed + 1])
        mended = [
            self._mended([parts[at] for at in by_owner[first:last].tolist()], outside[k], k)
            for k, first, last in zip(flawed.tolist(), firsts.tolist(), lasts.tolist())
        ]
        whole = np.flatnonzero(~np.isin(owners, flawed))
        return [
            Shapes(Kind.POLYGON, owners[whole], parts.select(whole)),
            Shapes(Kind.POLYGON, *as_parts(flawed, mended)),
        ]

    def _mended(self, rings: list[Array], outside: Array, row: int) -> list[Array]:
        crs_info, extent = self.bending.crs_info, self.bending.extent
        tolerance = self.tolerance[row]
        if extent is not None:
            units_per_metre = extent.width / (2 * np.pi * crs_info.geod.a)
            own_extent = extent.at(self.ranges.west[row])
            rings = with_border_vertices(rings, outside, own_extent, tolerance * units_per_metre)
        elif crs_info.on_globe:
            # A vertex that rounding left out is much nearer than this to the ring.
            far = gaps_to(rings, outside) > LARGEST_MISS / crs_info.scale
            if far.any():
                rings = rings + outline_strips(rings, outside[far], tolerance, crs_info)
        return with_every_vertex(rings, outside)
