"""Hulls on the globe, measured on the ellipsoid.

Each set has projections of its own, about its centre. Its corners are found in the gnomonic
one, where great circles are straight. Its rectangles and its circle are found in the azimuthal
equidistant one. Area, perimeter and diameter are those of geodesics, and need no plane. Nor does
the width of a large set.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.ellipsoid.false_corners import SAME_LINE
from ..crs_info import OVERSHOOT, CrsInfo
from ..data.arrays import Array, cached_property
from ..data.point_sets import PointSets, Subsets
from ..data.rings import Rings
from ..globe.azimuths import middle_azimuths
from ..globe.diameter import farthest_pairs, hull_diameters
from ..globe.enclosing_circle import CentredPlanes, about_smallest_circles
from ..globe.hemisphere import COMPACT, find_centres
from ..globe.projections import LocalProjections, put_points, without_false_corners
from ..globe.ring_areas import geodesic_areas_and_perimeters, straight_areas, stray_holes
from ..globe.sphere import directions, lonlat_of
from ..globe.width import FLAT_DIAMETER, hull_widths
from ..maps.map_extent import LongitudeRanges
from ..planar import batches
from ..planar.algorithms import hulls_by
from ..planar.bounding_shapes import Circles, Rectangles, smallest_circles
from ..vectorised import loops_for
from .base import AreasAndPerimeters, Diameters, GroundWidths, Hulls

# These two are limits on a set's gnomonic radius, the tangent of its angular radius r.
# An equidistant plane stretches lengths by at most r**2 / 6. Up to 25 km on Earth that is 2.7e-6,
# so it hardly matters where in the set the plane is centred.
RADIUS_FOR_ANY_CENTRE = 4e-3
# Up to r = 40 degrees no two points are near 90 degrees apart, so the farthest two are corners.
RADIUS_FOR_CORNER_DIAMETER = 0.84
# Degrees: a micrometre on Earth. This near a pole, a computed longitude is mostly rounding, which
# differs from one processor to the next.
ON_POLE = 1e-11


def to_degrees(sets: PointSets, crs_info: CrsInfo) -> PointSets:
    """The sets in degrees of longitude and latitude. A vertex that is off the globe is an error.

    Longitudes are brought into (-180, 180], so that each meridian has one spelling.
    """
    lonlat = sets.with_xy(crs_info.to_lonlat(sets.xy))
    west, south, east, north = np.abs(lonlat.bounds).max(axis=1, initial=0)
    in_range = max(west, east) < 180 - OVERSHOOT and max(south, north) <= 90
    # The bounds may pass over a NaN, which only a projection gives. A sum does not.
    if not (in_range and (lonlat is sets or np.isfinite(lonlat.xy.sum()))):
        crs_info.require_on_globe(lonlat.xy)
    if in_range:
        return lonlat
    lon, lat = lonlat.xy.T
    lon = lon - 360 * np.round(lon / 360)
    lon[np.abs(lon) > 180 - SAME_LINE] = 180
    return sets.with_xy(np.column_stack([lon, np.clip(lat, -90, 90)]))


class EquidistantHulls(NamedTuple):
    projections: LocalProjections
    corners: Subsets  # in metres east and north of each centre; picked from the hulls' corners


class GlobeHulls(Hulls):
    """Hulls with great circles for edges. A set that fits in no hemisphere has no corners."""

    azimuth_rounding = 1e-7

    def __init__(
        self,
        sets: PointSets,
        crs_info: CrsInfo,
        algorithm: str = "auto",
        vertices: PointSets | None = None,
    ) -> None:
        self.crs_info = crs_info
        self.geod = crs_info.geod
        self.lonlat = to_degrees(sets, crs_info)
        lon, lat, self.in_hemisphere, self.sprawling = find_centres(self.lonlat)
        if vertices is not None and crs_info.in_degrees:
            # Which points on edges are among `sets` depends on how they were thinned.
            west, south, east, north = vertices.bounds
            compact = ~self.sprawling & (np.maximum(east - west, north - south) <= COMPACT)
            lon, lat = np.where(compact, ((west + east) / 2, (south + north) / 2), (lon, lat))
        self.projections = LocalProjections(lon, lat, self.geod)
        self.gnomonic_corners = without_false_corners(self._find_corners(algorithm), self.lonlat)
        super().__init__(sets, self.gnomonic_corners.applied_to(sets), vertices)

    def _find_corners(self, algorithm: str) -> Subsets:
        if self.in_hemisphere.all():
            return hulls_by(algorithm, self.projections.gnomonic(self.lonlat))
        visible = self.lonlat.keep(self.lonlat.per_point(self.in_hemisphere))
        return hulls_by(algorithm, self.projections.gnomonic(visible)).traced_through(visible)

    @cached_property
    def lonlat_corners(self) -> Subsets:
        if self.lonlat is self.sets:
            return self.corners
        return self.gnomonic_corners.applied_to(self.lonlat)

    @cached_property
    def _ordered_corners(self) -> Subsets:
        """`lonlat_corners`, with each ring from its smallest longitude and latitude.

        Where a ring starts otherwise depends on the centre, and so on inner vertices. What is
        measured from these rings depends on the corners alone, to the last bit.
        """
        corners = self.lonlat_corners
        positions = np.empty(len(corners.xy), dtype=np.int64)
        loops_for(len(positions)).start_at_smallest(corners.xy, corners.offsets, positions)
        return corners.pick(positions, corners.offsets)

    @cached_property
    def longitude_ranges(self) -> LongitudeRanges:
        return LongitudeRanges(self.crs_info, self.vertices)

    @cached_property
    def gnomonic_radii(self) -> Array:
        """An upper bound on the tangent of the angle from each centre to its farthest vertex."""
        west, south, east, north = self.gnomonic_corners.bounds
        squared = np.maximum(-west, east) ** 2 + np.maximum(-south, north) ** 2
        return np.where(self.in_hemisphere, np.sqrt(squared), np.inf)

    @cached_property
    def large(self) -> Array:
        """Which hulls are too large to be put in the equidistant plane by a series."""
        return np.asarray((self.gnomonic_radii > RADIUS_FOR_ANY_CENTRE) & self.in_hemisphere)

    @property
    def very_wide(self) -> Array:
        """Which sets are so wide that an end of their diameter may be no corner."""
        return np.asarray(self.gnomonic_radii > RADIUS_FOR_CORNER_DIAMETER)

    @cached_property
    def _large_corners(self) -> Subsets:
        """The large hulls, picked from `lonlat_corners`."""
        corners = self._ordered_corners
        if self.large.all():
            return corners
        return corners.select(np.flatnonzero(self.large)).traced_through(corners)

    @cached_property
    def _large_planes(self) -> CentredPlanes:
        """The large hulls' planes. Each search starts mid-diameter, which is often the centre."""
        rows = np.flatnonzero(self.large)
        lengths, ends = self.diameters
        first, second = (directions(self.lonlat.at(end[rows])) for end in ends)
        centres = lonlat_of(first + second)
        wide = self.very_wide[rows]  # there that middle may be out of sight of a corner
        centres[wide] = self.projections.centres[rows[wide]]
        start = LocalProjections(centres[:, 0], centres[:, 1], self.geod)
        return about_smallest_circles(self._large_corners, start, lengths[rows])

    @cached_property
    def equidistant(self) -> EquidistantHulls:
        """Each hull in its equidistant plane. A large one is centred on its smallest circle."""
        projections, corners = self.projections, self.gnomonic_corners
        if self.large.all():
            xy = np.empty_like(corners.xy)
        else:
            xy = projections.equidistant_by_series(corners).xy
        if self.large.any():
            centred, large_xy, _ = self._large_planes
            put_points(xy, self._large_corners.sources, large_xy)
            projections = LocalProjections(
                projections.lon.copy(), projections.lat.copy(), self.geod
            )
            projections.lon[self.large], projections.lat[self.large] = centred.lon, centred.lat
        # Great circles bend a little in this plane, and rotating calipers need a ring that is
        # exactly convex. So the hull is taken again.
        return EquidistantHulls(projections, batches.hulls_of(corners.with_xy(xy)))

    @cached_property
    def circles(self) -> Circles:
        """The circles of the large hulls were found on the way to their planes."""
        if not self.large.any():
            return smallest_circles(self.planar_corners)
        circles = Circles(np.empty((len(self.large), 2)), np.empty(len(self.large)))
        circles.centre[self.large], circles.radius[self.large] = self._large_planes.circles
        small = np.flatnonzero(~self.large)
        if len(small):
            found = smallest_circles(self.planar_corners.select(small))
            circles.centre[small], circles.radius[small] = found
        return circles

    @cached_property
    def planar_corners(self) -> Subsets:
        return self.equidistant.corners.traced_through(self.corners)

    def from_plane(self, points: PointSets, rows: Array) -> PointSets:
        return self.from_degrees(self._degrees_from_plane(points, rows), rows)

    def _lone_points_from_plane(self, points: PointSets, rows: Array) -> PointSets:
        """A point that falls on a pole gets longitude 0."""
        lonlat = self._degrees_from_plane(points, rows)
        lon, lat = lonlat.xy.T
        on_pole = np.abs(lat) > 90 - ON_POLE
        lon[on_pole], lat[on_pole] = 0, np.copysign(90, lat[on_pole])
        return self.from_degrees(lonlat, rows)

    def _degrees_from_plane(self, points: PointSets, rows: Array) -> PointSets:
        projections, large = self.equidistant.projections.select(rows), self.large[rows]
        if not large.any():
            return projections.from_equidistant_by_series(points)
        if large.all():
            return projections.from_equidistant(points)
        lonlat = np.empty_like(points.xy)
        for chosen, unproject in (
            (~large, LocalProjections.from_equidistant_by_series),
            (large, LocalProjections.from_equidistant),
        ):
            some = points.select(np.flatnonzero(chosen))
            put_points(lonlat, some.sources, unproject(projections.select(chosen), some).xy)
        return points.with_xy(lonlat)

    def from_degrees(self, lonlat: PointSets, rows: Array) -> PointSets:
        """Points in the input's CRS, and in the range of longitudes of the sets `rows`."""
        return self.longitude_ranges.wrap(
            lonlat.with_xy(self.crs_info.from_lonlat(lonlat.xy)), rows
        )

    @cached_property
    def areas_and_perimeters(self) -> AreasAndPerimeters:
        areas, perimeters = geodesic_areas_and_perimeters(self._ordered_corners, self.geod)
        return AreasAndPerimeters(np.abs(areas) * (self.corners.counts > 2), perimeters)

    @cached_property
    def diameters(self) -> Diameters:
        """The farthest pair of corners, or of all points if a set is very wide or has no hull."""
        corners = self._ordered_corners
        lengths, found = hull_diameters(corners, self.geod)
        ends = np.full_like(found, -1)
        ends[found >= 0] = self.corners.sources[corners.sources[found[found >= 0]]]
        wide = self.may_end_inside(lengths)
        if wide.any():
            points = self.lonlat.select(np.flatnonzero(wide))
            order = np.lexsort((*points.xy.T, points.owners))  # so that ties ignore input order
            points = points.pick(order, points.offsets).traced_through(points)
            lengths[wide], found = farthest_pairs(points, self.geod)
            ends[:, wide] = points.sources[found]
        return Diameters(lengths, ends)

    def may_end_inside(self, lengths: Array) -> Array:
        """Which diameters may end at no corner, given how long they are at least."""
        least_radius = self.geod.b**2 / self.geod.a  # of curvature
        longest = 2 * np.arctan(RADIUS_FOR_CORNER_DIAMETER) * least_radius
        return np.asarray(self.very_wide & ~(lengths < longest))

    @cached_property
    def ground_widths(self) -> GroundWidths:
        is_curved = self.diameters.lengths > FLAT_DIAMETER * self.geod.a
        rows = np.flatnonzero(is_curved & (self.corners.counts > 2))
        if not len(rows):
            return super().ground_widths
        corners = self._ordered_corners
        if len(rows) < len(corners):
            corners = corners.select(rows).traced_through(corners)
        lengths, feet, farthest = hull_widths(corners, self.geod)
        feet = self.from_degrees(PointSets.from_equal_sizes(feet[:, None]), rows).xy
        ends = np.stack([feet, self.corners.xy[corners.sources[farthest]]], axis=1)
        return GroundWidths(rows, lengths, ends)

    def azimuth(self, start: Array, end: Array) -> Array:
        """Degrees from true north, at the middle of the geodesic."""
        to_lonlat = self.crs_info.to_clamped_lonlat
        return self._azimuth_between(to_lonlat(start), to_lonlat(end))

    def long_side_azimuth(self, rectangles: Rectangles) -> Array:
        centre = rectangles.centre
        half = rectangles.long_axis * (rectangles.sides[0][:, None] / 2)
        axes = PointSets.from_equal_sizes(np.stack([centre - half, centre + half], axis=1))
        ends = self._degrees_from_plane(axes, np.arange(len(axes))).xy  # NaN where there is no hull
        return self._azimuth_between(ends[::2], ends[1::2])

    def _azimuth_between(self, start: Array, end: Array) -> Array:
        azimuths = middle_azimuths(start, end, self.geod)
        return -azimuths if self.crs_info.mirrored else azimuths

    def ring_areas(self, rings: Rings) -> Array:
        crs_info = self.crs_info
        plain = crs_info.geographic and crs_info.unproject is None
        straight = rings.straight and (plain or crs_info.cylindrical)
        # `lonlat` spells -180 as 180, which would take a whole parallel for no edge at all.
        paths = PointSets((self.sets if straight else self.lonlat).xy, rings.offsets)
        if rings.xy is not None:
            paths = PointSets(rings.xy, rings.offsets)
            paths = paths if straight else to_degrees(paths, crs_info)
        wanted = ~np.isnan(rings.signs) & (paths.counts > 0)
        areas = np.zeros(len(wanted))
        if (rings.signs < 0).any():
            lonlat = paths.with_xy(crs_info.to_lonlat(paths.xy)) if straight else paths
            stray = stray_holes(lonlat, rings.signs, straight)
            areas[stray] = np.nan
            wanted &= ~stray
        if not wanted.all():
            paths = paths.select(np.flatnonzero(wanted))
        if straight:
            areas[wanted] = straight_areas(paths, crs_info)
        else:
            areas[wanted] = geodesic_areas_and_perimeters(paths, self.geod)[0]
        return areas
