"""Puts a job's results together with the input's index and attributes."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from geopandas.array import GeometryArray

from ..core.arrays import Array
from ..core.columns import make_room, numbered
from ..core.findings import Findings
from ..core.job import Job
from ..core.operations import GROUP_SIZE
from .grouping import Groups

# A job's columns by name, and these three:
Table = dict[str, Array]
SETS, SHAPES, SOURCES = "sets", "shapes", "sources"


def assemble(
    job: Job, frame: gpd.GeoDataFrame, groups: Groups | None, table: Table, findings: Findings
) -> Any:
    added: dict[str, Any] = {}
    if groups is not None and not job.operation.per_corner:
        added[GROUP_SIZE] = groups.sizes[table[SETS]]
    for column in job.operation.columns:
        values = table[column.name]
        added[column.name] = _whole_numbers(values) if column.whole else values

    geometry_name = frame.active_geometry_name
    if groups is not None and GROUP_SIZE in added:
        keys, geometry_at = groups.keys[table[SETS]], 0
        names = make_room([geometry_name, *keys.names], added, findings)
        kept, names = pd.DataFrame(index=keys.set_names(names[1:])), names[:1]
    else:
        kept = _attributes(frame, groups, table)
        geometry_at = frame.columns.get_loc(geometry_name)
        names = make_room(
            [*kept.columns[:geometry_at], geometry_name, *kept.columns[geometry_at:]],
            added,
            findings,
        )
    geometry_name = names.pop(geometry_at)
    kept.columns = pd.Index(names, name=frame.columns.name, tupleize_cols=False)
    for name, values in added.items():
        kept[name] = pd.Series(values, index=kept.index, copy=False)
    if SHAPES in table:
        kept.insert(geometry_at, geometry_name, GeometryArray(table[SHAPES], crs=frame.crs))
        kept = gpd.GeoDataFrame(kept, geometry=geometry_name, copy=False)
    kept.attrs = {**frame.attrs, "units": job.units}
    return kept


def _attributes(frame: gpd.GeoDataFrame, groups: Groups | None, table: Table) -> pd.DataFrame:
    """The other columns of the input row that each result row comes from."""
    others = np.asarray(frame.columns != frame.active_geometry_name)
    kept = pd.DataFrame(pd.DataFrame(frame).iloc[:, others])
    if groups is None:
        every_row = SOURCES not in table and len(table[SETS]) == len(frame)
        return kept if every_row else kept.take(table[SETS])
    for key in groups.unlisted_keys:  # or the corners would not say which group they are of
        name, taken = str(key.name or "group"), {str(name).lower() for name in [*frame, *kept]}
        kept[numbered(name, taken) if name.lower() in taken else name] = key.array
    first_rows = groups.first_rows[table[SETS]]
    return kept.take(np.where(table[SOURCES] < 0, first_rows, table[SOURCES]))


def _whole_numbers(values: Array) -> Array:
    """Floats if any is missing. A nullable type would turn every NaN in a row into `pd.NA`."""
    return values if np.isnan(values).any() else values.astype(np.int64)
