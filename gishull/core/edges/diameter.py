"""Diameters that may end on an edge."""

from __future__ import annotations

import numpy as np

from ...kernel.layouts import FOR_DIAMETER, LONE
from ..crs_info import CrsInfo
from ..data.arrays import Array, ranges
from ..data.point_sets import ROLE_TYPE, PointSets, Subsets, is_vertex, starts_edge
from ..hulls.base import DiameterLines, Hulls
from ..hulls.on_globe import GlobeHulls
from ..hulls.planes import Plane
from ..maps.bends import MapBending
from ..maps.surfaces import PlaneSurface, SphereSurface, drawing_tolerance
from .interior import surface_of
from .sampling import on_the_map
from .segments import EdgePoints, Segments

# Past 90 degrees of arc, the farthest point of even a straight edge can be between its ends. Points
# this many metres apart then miss the greatest distance by about 8 m, where 100 m are allowed.
SPACING = 20_000.0
# A set whose edges would need more points than this gets them farther apart.
MOST_POINTS = 200_000


def with_diameter_points(sets: PointSets, crs_info: CrsInfo) -> Subsets:
    return diameter_points(sets, crs_info).put_into(sets, FOR_DIAMETER)


def diameter_points(sets: PointSets, crs_info: CrsInfo) -> EdgePoints:
    """Evenly spaced points along all the edges of very wide sets on the globe."""
    bending = MapBending(crs_info, SphereSurface(crs_info))
    segments = Segments.of(sets, np.flatnonzero(starts_edge(sets.all_roles)), bending.extent)
    metres = crs_info.scale
    if bending.extent is not None:
        metres = 2 * np.pi * crs_info.geod.a / bending.extent.width
    lengths = np.hypot(*segments.course.T) * metres
    owners = sets.owners[segments.edges]
    spacings = np.maximum(np.bincount(owners, lengths, len(sets)) / MOST_POINTS, SPACING)
    # An even number of parts, so that a whole parallel has a point opposite each.
    parts = 2 * np.round(lengths / spacings[owners] / 2).astype(np.int64)
    added = np.maximum(parts - 1, 0)
    segment = np.repeat(np.arange(len(parts)), added)
    points = segments.points(segment, ranges(np.ones_like(added), added) / parts[segment])
    return on_the_map(points, sets, bending)


def corrected_diameters(hulls: Hulls, sets: PointSets, plane: Plane) -> tuple[Array, DiameterLines]:
    """The sets whose farthest points may be on an edge, and their diameters.

    A diameter joins two vertices, unless a point on an edge is farther by more than the tolerance.
    `sets` are what `hulls` were made from, with their edges.
    """
    roles = np.append(hulls.sets.all_roles, ROLE_TYPE(LONE))  # for an empty set's position -1
    first, second = is_vertex(roles[hulls.diameters.ends])
    is_wide = _may_end_within_edge(hulls, sets)
    rows = np.flatnonzero(~(first & second) | is_wide)
    if not len(rows):
        return rows, DiameterLines(np.zeros(0), np.zeros((0, 2, 2)))
    lengths, ends = (values[rows] for values in hulls.farthest_points)
    wide = np.flatnonzero(is_wide[rows])
    if len(wide) and isinstance(hulls, GlobeHulls):
        candidates = _candidates(hulls, sets, rows[wide])
        lengths[wide], ends[wide] = plane.hulls_of(candidates, "auto").farthest_points
    some = sets.select(rows)
    vertices = some.keep(is_vertex(some.all_roles)).with_roles(None)
    of_vertices = plane.hulls_of(vertices, "auto").farthest_points
    surface = surface_of(hulls)
    metres = surface.metres / hulls.scale if isinstance(surface, PlaneSurface) else 1.0
    stays = (lengths - of_vertices.lengths) * metres <= drawing_tolerance(lengths * metres)
    lengths[stays], ends[stays] = (values[stays] for values in of_vertices)
    return rows, DiameterLines(lengths, ends)


def _may_end_within_edge(hulls: Hulls, sets: PointSets) -> Array:
    """Which sets have edges, and are so wide that their diameter may end at no corner."""
    if not (isinstance(hulls, GlobeHulls) and hulls.very_wide.any()):
        return np.zeros(len(sets), dtype=bool)
    longest = hulls.geod.inv(0, -90, 0, 90)[2]
    lengths = hulls.diameters.lengths
    room_to_gain = lengths + drawing_tolerance(lengths) < longest
    return np.asarray(hulls.may_end_inside(lengths) & sets.has_edges & room_to_gain)


def _candidates(hulls: GlobeHulls, sets: PointSets, rows: Array) -> PointSets:
    """The vertices, the corners and the spaced points: all that a streamed group would keep."""
    return with_diameter_points(sets.select(rows), hulls.crs_info).joined(
        hulls.corners.select(rows)
    )
