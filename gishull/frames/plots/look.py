"""The options of a figure that change how it looks, and none of its numbers."""

from __future__ import annotations

from typing import Any, NamedTuple

import geopandas as gpd
import pandas as pd


class Look(NamedTuple):
    diameter: bool = True  # whether hulls get their diameters
    panels: bool = False
    labels: pd.Series | None = None  # a name for each row
    background: gpd.GeoSeries | None = None
    figsize: tuple[float, float] | None = None
    cmap: Any = None
    legend: bool = True
    elapsed: bool = False  # whether each group's running hull starts at zero
