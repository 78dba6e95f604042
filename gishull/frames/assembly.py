"""Puts a job's results together with the input's index and attributes."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from geopandas.array import GeometryArray

from ..core.columns.names import make_room, numbered
from ..core.data.arrays import Array
from ..core.diagnostics import Diagnostics
from ..core.jobs.declaration import GROUP_SIZE
from ..core.jobs.job import Job
from .grouping import Groups

# A job's result columns by name. Under further keys are its `sets`, its `sources` if it has
# them, and its shapes as shapely geometries.
Table = dict[str, Array]
SETS, SHAPES, SOURCES = "sets", "shapes", "sources"


def assemble(
    job: Job, frame: gpd.GeoDataFrame, groups: Groups | None, table: Table, diagnostics: Diagnostics
) -> Any:
    """The result as users get it: a GeoDataFrame, or a DataFrame if there are no shapes."""
    layout = job.layout
    if groups is not None and layout.per_group:
        table[GROUP_SIZE] = groups.sizes[table[SETS]]
    own = [
        (c.name, _whole_numbers(table[c.name]) if c.whole else table[c.name])
        for c in layout.columns
    ]
    keys, added = dict(own[: layout.key_count]), dict(own[layout.key_count :])

    if groups is not None and layout.per_group:
        kept, geometry_at = _group_rows(frame, groups, table[SETS], keys, added, diagnostics), 0
        names = kept.columns.tolist()
    else:
        kept = _attributes(frame, groups, table)
        names = kept.columns.tolist()
        geometry_at = frame.columns.get_loc(frame.active_geometry_name)
        names = make_room(names, added, diagnostics)

    # All at once and by position: pandas is slow to insert a column by its name.
    results = pd.DataFrame(dict(enumerate(added.values())), index=kept.index, copy=False)
    result = pd.concat([kept, results], axis=1, ignore_index=True)
    if SHAPES in table:
        result.isetitem(geometry_at, GeometryArray(table[SHAPES], crs=frame.crs))
        result = gpd.GeoDataFrame(result, copy=False)
        # `set_geometry` would insert the column again, which is a fifth of a small call's time.
        result._geometry_column_name = names[geometry_at]
    else:
        del result[geometry_at], names[geometry_at]
    result.columns = pd.Index([*names, *added], name=frame.columns.name, tupleize_cols=False)
    result.attrs = {**deepcopy(frame.attrs), "units": job.unit.name}
    return result


def _group_rows(
    frame: gpd.GeoDataFrame,
    groups: Groups,
    sets: Array,
    own_keys: Table,
    added: Iterable[str],
    diagnostics: Diagnostics,
) -> pd.DataFrame:
    """For each result row: its key as the index, a stand-in for its geometry, and attributes."""
    keys, attributes = groups.keys[sets], groups.attributes
    own_names = [] if attributes is None else attributes.columns.tolist()
    names = [*keys.names, frame.active_geometry_name, *own_names]
    names = make_room(names, [*added, *own_keys], diagnostics)
    index, names = keys.set_names(names[: keys.nlevels]), names[keys.nlevels :]
    if own_keys:
        levels = [] if groups.dissolved else list(map(index.get_level_values, range(index.nlevels)))
        levels += [pd.Index(values, name=name) for name, values in own_keys.items()]
        index = levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)
    rows = pd.DataFrame({0: np.nan}, index=index)
    if attributes is not None and own_names:  # pandas 2 warns of joining no columns
        rows = pd.concat([rows, attributes.take(sets).set_axis(index)], axis=1)
    return rows.set_axis(pd.Index(names, dtype=object, tupleize_cols=False), axis=1)


def _attributes(frame: gpd.GeoDataFrame, groups: Groups | None, table: Table) -> pd.DataFrame:
    """For each result row, the columns of the input row that it comes from."""
    kept = pd.DataFrame(frame)
    if groups is None:
        every_row = SOURCES not in table and len(table[SETS]) == len(frame)
        return kept if every_row else kept.take(table[SETS])
    rows = np.where(table[SOURCES] < 0, groups.first_rows[table[SETS]], table[SOURCES])
    kept = kept.take(rows)
    for key in groups.unlisted_keys:  # or the corners would not say which group they are of
        name, taken = str(key.name or "group"), {str(name).lower() for name in kept}
        kept[numbered(name, taken) if name.lower() in taken else name] = key.array.take(rows)
    return kept


def _whole_numbers(values: Array) -> Array:
    """Floats if any is missing. A nullable type would turn every NaN in a row into `pd.NA`."""
    return values if np.isnan(values).any() else values.astype(np.int64)
