"""The range of longitudes that each set was given in, and that its results come back in."""

from __future__ import annotations

import numpy as np

from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from .map_extent import MapExtent


class LongitudeRanges:
    """For each set, a full turn of x from `west`: as a rule -180 to 180, or 0 to 360.

    A map whose x is not longitude has no `extent`, and nothing is wrapped.
    """

    def __init__(self, crs_info: CrsInfo, sets: PointSets) -> None:
        self.crs_info = crs_info
        self.extent = MapExtent.of(crs_info)
        self.west = self.extent.west_edges(sets) if self.extent else np.zeros(len(sets))

    def wrap(self, points: PointSets, rows: Array | slice = slice(None)) -> PointSets:
        """Bring set k of `points` into the range of the input's set `rows[k]`."""
        return self.extent.wrap(points, self.west[rows]) if self.extent else points
