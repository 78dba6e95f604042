"""The `.hull` accessor of GeoDataFrame and GeoSeries."""

from __future__ import annotations

from typing import Any

import geopandas as gpd

from ..core.findings import warn
from .run import run


class HullAccessor:
    """Convex hulls and what is measured from them. The layer itself is never changed.

    Options of every method:

    by : name, list of names, or array
        One result per group, indexed by sorted key. By default, one result per row.
    dissolve : bool
        One result for the whole layer.
    plane : "auto", "native", "local" or a CRS
        Where to measure. "auto" is on the ground for lon/lat and Mercator, otherwise native.
    degenerate : "keep", "null", "drop" or "raise"
        What becomes of a set with no area.

    Lengths are in metres whenever the CRS allows; `attrs["units"]` of the result says.
    """

    def __init__(self, layer: gpd.GeoDataFrame | gpd.GeoSeries) -> None:
        self._layer = layer

    def compute(
        self,
        by: Any = None,
        *,
        dissolve: bool = False,
        plane: Any = "auto",
        degenerate: str = "keep",
    ) -> gpd.GeoDataFrame:
        """Counter-clockwise hulls, with `hull_area`, `hull_perim`, `hull_verts`, `diam_len`."""
        return self._run("hull", by=by, dissolve=dissolve, plane=plane, degenerate=degenerate)

    def diameter(
        self,
        by: Any = None,
        *,
        dissolve: bool = False,
        plane: Any = "auto",
        degenerate: str = "keep",
    ) -> gpd.GeoDataFrame:
        """Farthest-pair lines, with `diam_len`, `diam_azim` and the coordinates of both ends."""
        return self._run("diameter", by=by, dissolve=dissolve, plane=plane, degenerate=degenerate)

    def _run(self, operation: str, **options: Any) -> Any:
        result, warnings = run(self._layer, operation, **options)
        for message in warnings:
            warn(message)
        return result


def register() -> None:
    # pandas' own registration would hide a column called "hull" in every plain DataFrame.
    gpd.GeoDataFrame.hull = gpd.GeoSeries.hull = property(HullAccessor, doc=HullAccessor.__doc__)
