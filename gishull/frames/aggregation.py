"""Reads `aggfunc=`, and gives each group one value of the attributes that it names."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from ..core.columns.aggregates import (
    ARITHMETIC,
    COMPARING,
    FUNCTIONS,
    unfit_function,
    unknown_function,
)
from ..core.columns.names import numbered
from ..core.errors import HullError, shown
from .grouping import Groups

_OR_PANDAS = "; or, on one machine, any other that pandas has for groups"


class Aggregate(NamedTuple):
    """One column of the result."""

    position: int  # of its source, among the layer's columns
    function: Any  # one of `FUNCTIONS`, or whatever else pandas takes
    name: Hashable


def aggregates_of(
    layer: gpd.GeoDataFrame, key_names: Sequence[Hashable], aggfunc: Any
) -> list[Aggregate]:
    columns = layer.columns.tolist()
    attributes = [k for k, name in enumerate(columns) if name != layer.active_geometry_name]
    if isinstance(aggfunc, Mapping):
        chosen = [
            (k, aggfunc[name]) for name in aggfunc for k in _positions(name, columns, attributes)
        ]
    else:
        _named_functions(aggfunc)  # a wrong one is an error even if there is no column for it
        chosen = [(k, aggfunc) for k in attributes if columns[k] not in key_names]
    aggregates: list[Aggregate] = []
    for position, given in chosen:
        for suffix, function in _named_functions(given):
            name = columns[position] if suffix is None else f"{columns[position]}_{suffix}"
            taken = [each.name for each in aggregates]
            if name in taken:
                name = numbered(str(name), {str(each).lower() for each in taken})
            aggregates.append(Aggregate(position, function, name))
    return aggregates


def _positions(name: Hashable, columns: list[Hashable], attributes: list[int]) -> list[int]:
    positions = [k for k in attributes if columns[k] == name]
    if not positions:
        names = ", ".join(str(columns[k]) for k in attributes) or "none"
        raise HullError(f"aggfunc= names {shown(name)}, which is no attribute. Those are: {names}.")
    return positions


def _named_functions(given: Any) -> list[tuple[str | None, Any]]:
    """Each function, after what it adds to its column's name. Only those in a list add any."""
    named: list[tuple[str | None, Any]] = [(None, given)]
    if isinstance(given, (list, tuple)):
        named = [
            each if isinstance(each, tuple) else (getattr(each, "__name__", str(each)), each)
            for each in given
        ]
        named = [(str(suffix).strip("<>"), function) for suffix, function in named]  # "<lambda>"
    for _, function in named:
        is_method = isinstance(function, str) and hasattr(SeriesGroupBy, function)
        if not (is_method or callable(function)):
            raise unknown_function(function, _OR_PANDAS)
    return named


def aggregated(frame: pd.DataFrame, groups: Groups, aggregates: list[Aggregate]) -> pd.DataFrame:
    numbers = group_codes(groups)
    columns = [reduced(frame.iloc[:, k], numbers, function) for k, function, _ in aggregates]
    return side_by_side(columns, [each.name for each in aggregates], len(groups.keys))


def group_codes(groups: Groups) -> pd.Categorical:
    """The group of each row, in a form that pandas need not hash again."""
    return pd.Categorical.from_codes(groups.numbers, pd.RangeIndex(len(groups.keys)))


def side_by_side(columns: list[pd.Series], names: Sequence[Hashable], rows: int) -> pd.DataFrame:
    """By position, whatever the columns' labels."""
    index = pd.RangeIndex(rows)
    table = pd.DataFrame({k: each.set_axis(index) for k, each in enumerate(columns)}, index=index)
    return table.set_axis(pd.Index(names, dtype=object, tupleize_cols=False), axis=1)


def reduced(column: pd.Series, groups: pd.Categorical, function: Any) -> pd.Series:
    """One value for each group, in their order."""
    require_fit(column, function)
    is_own = isinstance(function, str) and function in FUNCTIONS
    every_group = pd.RangeIndex(len(groups.categories))
    if function in COMPARING and column.dtype == object:
        # Here pandas would compare the nulls too.
        known = column.notna().to_numpy()
        column, groups = column[known], groups[known]
    try:
        grouped = column.groupby(groups, observed=True)
        values = getattr(grouped, function)() if is_own else grouped.agg(function)
    except (TypeError, NotImplementedError) as error:
        if is_own:
            raise unfit_function(function, column.name, f"values of type {column.dtype}") from None
        if callable(function):
            raise
        raise HullError(
            f"pandas cannot take the {function} of {shown(column.name)} ({error}). "
            "Give aggfunc= a dict, with a function for each column that is wanted."
        ) from None
    if not (isinstance(values, pd.Series) and isinstance(values.index, pd.CategoricalIndex)):
        raise unknown_function(function, f"{_OR_PANDAS}, if it gives each one value")
    return values.set_axis(np.asarray(values.index.codes)).reindex(every_group)


def require_fit(column: pd.Series, function: Any) -> None:
    """pandas would join text end to end, and call that its sum."""
    if function in ARITHMETIC and _holds_text(column):
        raise unfit_function(function, column.name, "text")


def _holds_text(column: pd.Series) -> bool:
    if column.dtype == object:
        return any(isinstance(value, (str, bytes)) for value in column)
    return bool(pd.api.types.is_string_dtype(column.dtype))
