"""Drops the vertices that are too deep inside their set to matter on the globe.

Depth is judged on the input's own map, which takes only comparisons. So most vertices of a large
polygon are never projected.
"""

from __future__ import annotations

import numpy as np

from ...kernel.lonlat.tolerances import (
    DEEP,
    LEAST_SHIFT,
    MANY_VERTICES,
)
from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..maps.bends import MapBending
from ..maps.surfaces import SphereSurface
from ..planar import batches

# Radians (30 degrees). A larger set's centre and diameter may depend on its inner vertices.
LARGEST_SET = np.pi / 6


def shallow_vertices(sets: PointSets, crs_info: CrsInfo) -> Array | None:
    """The positions of the vertices that may be corners, or may have an edge that leaves the hull.

    None stands for all vertices.
    """
    many = sets.counts >= MANY_VERTICES
    if not many.any() or crs_info.as_drawn is not crs_info:
        return None
    bending = MapBending(crs_info, SphereSurface(crs_info))
    if bending.extent is None:
        return None
    west, south, east, north = sets.bounds
    south, north = (bending.latitudes(np.column_stack([west, y])) for y in (south, north))
    x_per_radian = bending.extent.width / (2 * np.pi)
    highest = np.maximum(-south, north)
    # A latitude beyond a pole must stay, for the error to name its row.
    chosen = many & (highest < np.pi / 2)
    chosen &= east - west > bending.extent.overshoot  # or slabs could not be told apart
    chosen &= np.maximum((east - west) / x_per_radian, north - south) < LARGEST_SET
    if not chosen.any():
        return None
    depths = (DEEP * bending.worst_strays(sets) + LEAST_SHIFT) / crs_info.geod.b
    x_margins = np.where(chosen, depths * x_per_radian / np.cos(highest), -1)
    y_margins = depths * (bending.extent.north - bending.extent.south) / np.pi
    if crs_info.is_mercator:
        y_margins = x_margins
    kept = batches.near_boundary(sets, np.column_stack([x_margins, y_margins]))
    if sets.roles is not None and not sets.roles.all():  # lines or polygons among lone points
        return np.union1d(kept, sets.edge_witnesses)
    return kept
