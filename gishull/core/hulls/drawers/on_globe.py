"""Draws the shapes that were found on the globe."""

from __future__ import annotations

import numpy as np

from ...data.arrays import Array, cached_property, offsets_of, ranges
from ...data.point_sets import PointSets
from ...data.shapes import Kind, Shapes
from ...drawing.shape_builder import ShapeBuilder
from ...globe import ordinary
from ...globe.projections import LocalProjections
from ...maps.map_extent import LongitudeRanges
from ...maps.surfaces import SphereSurface, drawing_tolerance
from ...planar.bounding_shapes import Circles, Rectangles
from ..on_globe import GlobeHulls
from .base import Drawer

# The largest angular radius of a set for which a gnomonic plane about its circle's centre is safe.
CLEAR_OF_HORIZON = np.radians(80)
# Between the corners of a circle's polygon of radius r, a great circle passes inside the
# geodesic by at most this times r**2 / R.
CIRCLE_SIDE_SAG = 2e-5
# A ring around both poles would be a hole in the map, so a circle stops this far along the way to
# the far one. Any vertex that this leaves out is added when the polygon's coverage is checked.
SHORT_OF_FAR_POLE = 0.9999
# Great circles that stand in for a geodesic may use this share of the drawing tolerance.
GEODESIC_SHARE = 0.2
LEAST_SQUARED_ECCENTRICITY = 1e-4  # so that a long line on a sphere is cut into pieces too
THIN = 0.01  # metres; the sides of a thinner hull take more care than the compiled pass has


class GlobeDrawer(Drawer):
    """Hulls and rectangles have great circles for sides; diameters and widths are geodesics."""

    hulls: GlobeHulls

    @cached_property
    def _builder(self) -> ShapeBuilder:
        return self._builder_of(self.hulls.vertices, slice(None))

    def _builder_of(self, vertices: PointSets, rows: Array | slice) -> ShapeBuilder:
        crs_info = self.hulls.crs_info
        sizes = self.measured.diameter_lengths[rows], self.hulls.thickness[rows]
        ranges = LongitudeRanges(crs_info, vertices)
        return ShapeBuilder(ranges, SphereSurface(crs_info), vertices, *sizes)

    def _draw_hulls(self, corners: PointSets) -> list[Shapes]:
        """The compiled pass draws all that it can, however their corners were found."""
        hulls = self.hulls
        if not (len(corners) and ordinary.has_compiled_pass(hulls.crs_info)):
            return self._builder.draw_hulls(corners)
        tolerances = drawing_tolerance(self.measured.diameter_lengths)
        tolerances[~(hulls.thickness > THIN)] = 0
        rings = ordinary.draw_hulls(corners, hulls.vertices, tolerances, hulls.geod.a)
        rows = np.flatnonzero(rings.counts)
        if len(rows) == len(rings):
            return [Shapes(Kind.POLYGON, rows, rings)]
        if not len(rows):
            return self._builder.draw_hulls(corners)
        shapes = [Shapes(Kind.POLYGON, rows, rings.without_empty())]
        rest = np.flatnonzero((rings.counts == 0) & (corners.counts > 0))
        if len(rest):
            builder = self._builder_of(hulls.vertices.select(rest), rest)
            shapes += [each.renumbered(rest) for each in builder.draw_hulls(corners.select(rest))]
        return shapes

    def _draw_segments(self, ends: PointSets) -> list[Shapes]:
        return self._builder.draw_lines(self._along_geodesics(ends))

    def _draw_rectangles(self, rectangles: Rectangles, rows: Array) -> list[Shapes]:
        """Each rectangle is fitted again, on the same hull edge, in the gnomonic plane.

        Its sides are great circles there, as the hull's edges are, so no vertex can pass them.
        """
        hulls = self.hulls
        projections, corners = self._gnomonic_planes(rows)
        edge = hulls.equidistant.corners.sources[rectangles.edge]
        edge = edge - hulls.corners.starts[rows] + corners.starts
        in_metres = corners.with_xy(corners.xy * corners.per_point(projections.radii))
        refitted = rectangles.around(in_metres, edge)

        def rings_with(margin: Array) -> PointSets:
            rings = _widened(refitted, in_metres, margin, hulls.large[rows], hulls.geod.b)
            gnomonic = rings.with_xy(rings.xy / rings.per_point(projections.radii))
            return hulls.from_degrees(projections.from_gnomonic(gnomonic), rows)

        return self._builder.draw_rings(rings_with, rows)

    def _gnomonic_planes(self, rows: Array) -> tuple[LocalProjections, PointSets]:
        """The planes in which to fit these hulls' rectangles, and the corners in them.

        The first centre of a sprawling set depends on its inner vertices, which a streamed group
        has lost. So the centre of its circle serves instead. A set that nearly fills a
        hemisphere keeps its first centre, which is that of its smallest cap.
        """
        hulls = self.hulls
        if not hulls.sprawling[rows].any():
            return hulls.projections.select(rows), hulls.gnomonic_corners.select(rows)
        recentred = hulls.sprawling & (hulls.circles.radius < CLEAR_OF_HORIZON * hulls.geod.b)
        of_circles, first = hulls.equidistant.projections, hulls.projections
        lon, lat = np.where(recentred, (of_circles.lon, of_circles.lat), (first.lon, first.lat))
        projections = LocalProjections(lon[rows], lat[rows], hulls.geod)
        return projections, projections.gnomonic(hulls.lonlat_corners.select(rows))

    def _draw_circles(self, circles: Circles, rows: Array) -> list[Shapes]:
        hulls = self.hulls
        radius = circles.radius * (1 + CIRCLE_SIDE_SAG * circles.radius / hulls.geod.a)
        latitudes = hulls.equidistant.projections.lat[rows]
        to_far_pole = np.radians(90 + np.abs(latitudes)) * hulls.geod.b
        drawn = Circles(circles.centre, np.minimum(radius, SHORT_OF_FAR_POLE * to_far_pole))
        return self._builder.draw_rings(
            lambda margin: hulls.from_plane(drawn.rings(margin), rows), rows
        )

    def _along_geodesics(self, ends: PointSets) -> PointSets:
        """Add points to each line, until the great circles between them follow its geodesic."""
        geod, crs_info = self.hulls.geod, self.hulls.crs_info
        # Over a length L, the two are less than e**2 L**2 / 8R apart.
        gap_per_square_metre = max(geod.es, LEAST_SQUARED_ECCENTRICITY) / (8 * geod.a)
        steps = np.sqrt(GEODESIC_SHARE * self._builder.tolerance / gap_per_square_metre)
        long = np.flatnonzero((ends.counts == 2) & (self.measured.diameter_lengths > steps))
        if not len(long):
            return ends
        start, end = (crs_info.to_clamped_lonlat(ends.xy[ends.starts[long] + k]) for k in (0, 1))
        azimuth, _, length = geod.inv(*start.T, *end.T)
        added = np.zeros(len(ends), dtype=np.int64)
        added[long] = length // steps[long]
        line = np.repeat(np.arange(len(long)), added[long])
        number = ranges(np.ones_like(long), added[long])
        distance = number * (length / (added[long] + 1))[line]
        lon, lat, _ = geod.fwd(start[line, 0], start[line, 1], azimuth[line], distance)
        between = crs_info.from_lonlat(np.column_stack([lon, lat]))
        xy = np.insert(ends.xy, ends.starts[long][line] + 1, between, axis=0)
        return PointSets(xy, offsets_of(ends.counts + added))


def _widened(
    rectangles: Rectangles, corners: PointSets, margins: Array, large: Array, radius: float
) -> PointSets:
    """The rectangles' rings in the gnomonic plane, with margins that are metres on the ground.

    Far from its centre that plane magnifies, so each corner of a large hull needs a wider margin.
    """
    if not large.any():
        return rectangles.rings(margins)
    x, y = corners.xy.T
    magnified = corners.per_point(margins * large) * np.sqrt(1 + (x * x + y * y) / radius**2)
    sides = []
    for direction in (rectangles.along, rectangles.leftward):
        dx, dy = corners.per_point(direction).T
        places = x * dx + y * dy
        pads = magnified * np.sqrt(1 + (places / radius) ** 2)
        origin = (rectangles.origin * direction).sum(axis=1)
        sides.append(corners.reduce(np.minimum, places - pads) - origin)
        sides.append(corners.reduce(np.maximum, places + pads) - origin)
    back, front, low, high = np.where(large, sides, rectangles[-4:])
    return rectangles._replace(back=back, front=front, low=low, high=high).rings(margins * ~large)
