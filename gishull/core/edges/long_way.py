"""Finds the edges that span more than half a turn of longitude, which are taken the short way."""

from __future__ import annotations

import numpy as np

from ...kernel.layouts import PATH_END, RING_EDGE, SHORT_WAY_EDGE
from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets, starts_edge
from ..globe.sphere import is_whole_turn
from ..maps.map_extent import MapExtent

# Metres. On a map whose x is not longitude, a shorter edge is not looked at.
LONG_EDGE = 1e6
# Degrees by which the longitudes from PROJ may be off at the sides of a world map.
INVERSE_ERROR = 1e-5


def with_short_ways(sets: PointSets, crs_info: CrsInfo) -> tuple[PointSets, Array]:
    """The sets with the long edges marked in their roles, and the positions where those start.

    A polygon's edge of a full turn is not marked: it is the whole parallel. Nor is an edge
    along a pole, which has no length either way.
    """
    extent = MapExtent.of(crs_info)
    if sets.roles is None or not (extent or crs_info.on_globe):
        return sets, np.empty(0, dtype=np.int64)
    if extent is None:
        edges, full_turn, on_pole = _long_on_projection(sets, crs_info)
    else:
        edges, full_turn, on_pole = _long_on_cylinder(sets, extent)
    edges = edges[~(on_pole | (full_turn & (sets.roles[edges] == RING_EDGE)))]
    if not len(edges):
        return sets, edges
    roles = sets.roles.copy()
    # Only a cylindrical map has a straight line across its side. Other maps use the geodesic.
    roles[edges] = PATH_END if extent is None else SHORT_WAY_EDGE
    return sets.with_roles(roles), edges


def _edges_wider_than(sets: PointSets, width: float) -> Array:
    """The positions of the unmarked edges that span more than this in x."""
    if (sets.bounds[2] - sets.bounds[0]).max(initial=0) <= width:
        return np.empty(0, dtype=np.int64)
    wide = np.flatnonzero(np.abs(np.diff(sets.xy[:, 0])) > width)
    roles = sets.all_roles[wide]
    return np.compress(starts_edge(roles) & (roles != SHORT_WAY_EDGE), wide)


def _long_on_cylinder(sets: PointSets, extent: MapExtent) -> tuple[Array, Array, Array]:
    """The long edges, which of them make a full turn, and which lie along a pole."""
    edges = _edges_wider_than(sets, extent.width / 2 + extent.overshoot)
    start, end = sets.xy[edges], sets.xy[edges + 1]
    full_turn = is_whole_turn((end[:, 0] - start[:, 0]) * (360 / extent.width))
    return edges, full_turn, extent.on_pole(start) & (start[:, 1] == end[:, 1])


def _long_on_projection(sets: PointSets, crs_info: CrsInfo) -> tuple[Array, Array, Array]:
    """As `_long_on_cylinder`, on any other map. The longitude of an edge's middle shows its way."""
    edges = _edges_wider_than(sets, LONG_EDGE / crs_info.scale)
    if not len(edges):
        return edges, edges < 0, edges < 0
    start, end = sets.xy[edges], sets.xy[edges + 1]
    with np.errstate(invalid="ignore"):  # a point off the map is NaN or infinite
        probes = np.stack([crs_info.to_lonlat(xy) for xy in (start, (start + end) / 2, end)])
        spans = np.abs((np.diff(probes[..., 0], axis=0) + 180) % 360 - 180).sum(axis=0)
        long = spans > 180 + INVERSE_ERROR
        on_pole = (np.abs(probes[..., 1]) > 90 - INVERSE_ERROR).all(axis=0)
        return edges[long], (spans > 360 - INVERSE_ERROR)[long], on_pole[long]
