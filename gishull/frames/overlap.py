"""The frame of `overlap`, from that of `mcp`."""

from __future__ import annotations

from copy import deepcopy

import geopandas as gpd
import numpy as np
import pandas as pd

from ..core.columns.names import make_room
from ..core.diagnostics import Diagnostics
from ..core.jobs.declaration import LEVEL
from ..core.jobs.job import Job
from ..core.jobs.overlap import other_names, overlaps_of
from .geometries import collector_paused
from .host import ShapelyHost


def overlap_frame(ranges: gpd.GeoDataFrame, job: Job) -> gpd.GeoDataFrame:
    """`ranges` is the result of `job.for_ranges`."""
    levels = job.options.levels
    with collector_paused():
        shapes, areas = np.asarray(ranges.geometry.array), ranges["hull_area"].to_numpy(float)
        found = overlaps_of(shapes, areas, levels, job.plane, ShapelyHost())
    columns = job.in_units(found.columns)
    keys = ranges.index[:: len(levels)].droplevel(-1)
    others = make_room(other_names(keys.names), map(str, keys.names), Diagnostics())
    arrays = [
        keys.get_level_values(k)[groups]
        for groups in (found.groups, found.others)
        for k in range(keys.nlevels)
    ]
    index = pd.MultiIndex.from_arrays(
        [*arrays, columns.pop(LEVEL)], names=[*keys.names, *others, LEVEL]
    )
    name = ranges.active_geometry_name
    result = gpd.GeoDataFrame(
        {name: gpd.array.from_shapely(found.shapes), **columns},
        index,
        geometry=name,
        crs=ranges.crs,
    )
    result.attrs = {**deepcopy(ranges.attrs), "units": job.unit.name}
    return result
