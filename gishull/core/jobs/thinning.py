"""Thinning: dropping the vertices of a part of a group that cannot matter, whatever else comes.

A streamed group, or one spread over Dask's partitions, arrives in parts. Each part is thinned to
its *outer points*, which give the same hull and the same drawing as all of them would.

That is not enough for a very wide group on the globe, whose diameter may end at an inner vertex.
Once the outer points of the whole group are known, `InteriorCaps` tells which others to fetch.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets, Subsets, group_order, is_vertex
from ..edges.diameter import with_diameter_points
from ..edges.hulls import FollowedEdges
from ..globe.diameter import farthest_pairs
from ..globe.sphere import directions, dot
from ..hulls.base import Hulls
from ..hulls.in_plane import NativeHulls, ProjectedHulls
from ..hulls.on_globe import GlobeHulls, to_degrees
from ..hulls.planes import Plane
from ..hulls.tears import outermost_in_longitude
from ..planar import batches
from .block import Block
from .validation import naming_rows

# Two impossible cosines for a cap's radius. No point is within the first, and all are within the
# second.
EMPTY_CAP = 2.0
WHOLE_GLOBE = -2.0
# Radians. A pair of vertices wins even if points on edges are farther by the drawing tolerance,
# which is at most a third of this.
CAP_MARGIN = 1e-4


def outer_points(plane: Plane, algorithm: str, block: Block) -> Subsets:
    """The points that settle each set's hull and its drawing, with no edges left between them.

    The source of a point on an edge is the vertex that starts that edge.
    """
    sets = block.sets
    with naming_rows(block):
        if sets.roles is None:
            return sets.keep(_outer(plane.hulls_of(sets, algorithm)))
        edges = FollowedEdges(plane, sets, algorithm, None)
    points = edges.with_added_points()
    is_own = is_vertex(points.all_roles)
    outer = np.zeros(len(is_own), dtype=bool)
    outer[is_own] = _outer(edges.of_vertices)
    if not is_own.all():
        outer |= _outer(plane.hulls_of(points, algorithm))
    # Any one vertex of a line or polygon shows that the drawn shape has edges to cover.
    outer[points.edge_witnesses] = True
    return points.keep(outer).traced_through(points)


def _outer(hulls: Hulls) -> Array:
    outer = np.zeros(len(hulls.sets.xy), dtype=bool)
    outer[hulls.corners.sources] = True
    if not isinstance(hulls, NativeHulls):
        # The drawn shape must cover every vertex on the input's map, so those corners count too.
        outer[batches.hulls_of(hulls.sets).sources] = True
    if isinstance(hulls, ProjectedHulls) and hulls.crs_info.on_globe:
        # Without these, a group all round the globe could pass for one that the map's edge tears.
        outer[outermost_in_longitude(hulls.sets, hulls.crs_info)] = True
    if isinstance(hulls, GlobeHulls):
        lon, lat = hulls.lonlat.xy.T
        outer |= (lon == 180) | (np.abs(lat) == 90)  # these have more than one place on a map
        if not hulls.in_hemisphere.all():
            outer[_corners_by_octant(hulls)] = True
    return outer


def _corners_by_octant(hulls: GlobeHulls) -> Array:
    """Of each set that fits in no hemisphere, a few vertices that fit in none either.

    Such a set has no corners, but its part in each octant of the globe has.
    """
    unfit = hulls.lonlat.select(np.flatnonzero(~hulls.in_hemisphere))
    lon, lat = unfit.xy.T
    octants = 8 * unfit.owners + 2 * (lon // 90 % 4) + (lat < 0)
    parts = unfit.applied_to(hulls.sets)
    parts = parts.pick(*group_order(octants, 8 * len(unfit))).traced_through(parts)
    return GlobeHulls(parts, hulls.crs_info).corners.traced_through(parts).sources


class InteriorCaps(NamedTuple):
    """For each set on the globe, a spherical cap in which no inner vertex can end the diameter."""

    centres: Array  # directions, of shape (3, sets)
    cosines: Array  # of the angular radii, or EMPTY_CAP or WHOLE_GLOBE

    @classmethod
    def of(cls, outer: PointSets, crs_info: CrsInfo) -> InteriorCaps:
        """From the outer points of whole sets."""
        hulls = GlobeHulls(outer.with_roles(None), crs_info)
        centres = directions(np.column_stack([hulls.projections.lon, hulls.projections.lat]))
        cosines = np.where(hulls.very_wide, EMPTY_CAP, WHOLE_GLOBE)
        wide = np.flatnonzero(hulls.very_wide & hulls.in_hemisphere)
        if len(wide):
            corners, geod = hulls.lonlat_corners.select(wide), crs_info.geod
            to_corners = dot(directions(corners.xy), centres[:, wide[corners.owners]])
            # A vertex at an angle r from the centre is at most r + `set_radius` from any other.
            # To be a diameter's end it must beat the best pair of corners. No distance is longer
            # than its angle times the ellipsoid's greatest radius of curvature, a**2 / b.
            set_radius = np.arccos(corners.reduce(np.minimum, to_corners))
            angle_to_beat = farthest_pairs(corners, geod)[0] / (geod.a**2 / geod.b)
            radii = angle_to_beat - set_radius - CAP_MARGIN
            cosines[wide] = np.where(radii > 0, np.cos(radii), EMPTY_CAP)
        return cls(centres, cosines)

    @classmethod
    def concatenate(cls, blocks: Iterable[InteriorCaps]) -> InteriorCaps:
        return cls(*(np.concatenate(parts, axis=-1) for parts in zip(*blocks)))

    @property
    def need_inner_vertices(self) -> Array:
        """Which sets need more than their outer points."""
        return np.asarray(self.cosines != WHOLE_GLOBE)

    def select(self, sets: Array) -> InteriorCaps:
        return InteriorCaps(self.centres[:, sets], self.cosines[sets])

    def outside(self, parts: PointSets, crs_info: CrsInfo) -> Subsets:
        """The points of a part of each set that are outside its cap, so may end its diameter."""
        points = parts.keep(parts.per_point(self.need_inner_vertices))
        if points.roles is not None:
            points = with_diameter_points(points, crs_info).traced_through(points)
        cosines = dot(directions(to_degrees(points, crs_info).xy), self.centres[:, points.owners])
        return points.keep(cosines <= points.per_point(self.cosines)).traced_through(points)
