"""Reads `by=` and `order` for a partitioned frame.

A key, as in pandas, is one thing to group or sort by. One that is given as values rather than by
name is added to the frame as a column, so that each partition carries its own share of it.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import dask.dataframe as dd
import pandas as pd
from dask.base import is_dask_collection

from ..core.columns.names import numbered
from ..core.columns.spelling import Spelling
from ..core.errors import HullError
from ..frames.columns import coded_column, plain
from ..frames.grouping import is_array, is_key, is_name, keys_of, source_of
from ..frames.periods import dates_of, period_labels
from .graph import Graph, Plan, TaskKey
from .internals import meta_of, share_partitions


class Key(NamedTuple):
    """Where a task finds the values of one key in its partition."""

    column: Hashable  # the name of a column or of an index level
    added: bool = False  # whether the column was added to hold the key
    name: Hashable = None  # the name that added values came with, which the result shows

    def values(self, frame: pd.DataFrame) -> pd.Series:
        (values,) = keys_of(frame, self.column)
        return values.rename(self.name) if self.added else values


def listed(empty: pd.DataFrame, by: Any) -> list[Any]:
    """Each key in `by`. A list that can only be a value per row is one key."""
    if by is None:
        return []
    if not isinstance(by, (list, tuple)) or is_name(empty, by):
        return [by]
    if any(is_key(empty, item) for item in by):
        return list(by)
    # Distinct strings are more likely misspelt names than values, and are reported as such later.
    misspelt = by and all(isinstance(item, str) for item in by) and len(set(by)) == len(by)
    return list(by) if misspelt else [pd.Series(by).array]


def with_keys(layer: Any, given: list[Any], purpose: str) -> tuple[Any, list[Key]]:
    """The layer with a column for each key that is not in it yet, and the keys.

    `purpose` is the verb for error messages: "group" or "order".
    """
    keys = []
    for item in given:
        if not (is_dask_collection(item) or is_array(item) or isinstance(item, pd.Grouper)):
            keys_of(meta_of(layer), item, purpose)  # raises if there is no such column
            keys.append(Key(item))
            continue
        names = [*layer.columns, *meta_of(layer).index.names]
        column = numbered("key", {str(name).lower() for name in names})
        if isinstance(item, pd.Grouper):
            keys.append(Key(column, added=True, name=source_of(meta_of(layer), item).name))
            layer = _with_periods(layer, column, item)
            continue
        named = isinstance(item, (dd.Series, pd.Series, pd.Index))
        keys.append(Key(column, added=True, name=item.name if named else None))
        if getattr(item, "ndim", 1) != 1:
            raise HullError(f"A key to {purpose} by has one value per row. List several keys.")
        if isinstance(item, dd.Series):
            layer = _with_series(layer, column, item)
        elif is_dask_collection(item):
            layer = layer.assign(**{column: item})
        else:
            layer = _with_values(layer, column, item)
    return layer, keys


def _with_series(layer: Any, column: str, series: Any) -> Any:
    """Add a lazy Series as a column.

    Dask's `assign` will not do: it adds rows to an empty partition, and it silently gives a missing
    key to a row whose label the Series lacks.
    """
    # Divisions may have to be computed, so they are asked for only if the two come from apart.
    if not share_partitions(layer, series) and series.divisions != layer.divisions:
        if isinstance(series, dd.Index):  # which is matched to the rows by position, not by label
            layer, series = layer.clear_divisions(), series.clear_divisions()
        if series.divisions != layer.divisions:
            series = series.repartition(npartitions=1)
    meta = _assign_aligned(meta_of(layer), meta_of(series), column)
    return layer.map_partitions(_assign_aligned, series, column, meta=meta, enforce_metadata=False)


def _assign_aligned(partition: pd.DataFrame, values: Any, column: str) -> Any:
    try:
        (aligned,) = keys_of(partition, values if len(partition) else values[:0])
    except HullError:
        raise HullError(
            "A lazy key does not line up with the rows of a partition. Assign it as a column "
            "before filtering, sorting or repartitioning the frame, and name that column."
        ) from None
    return partition.assign(**{column: aligned.array})


def _with_values(layer: Any, column: str, values: Any) -> Any:
    """Add values that are in memory, one for each row of the whole frame, as a column."""
    meta = meta_of(layer).assign(**{column: pd.Series(values).array[:0]})
    return Plan(_assign_values, (column, values), meta, keeps_partitions=True).on(layer)


def _assign_values(graph: Graph, column: str, values: Any) -> list[TaskKey]:
    """The lengths of the partitions are not known yet, so a chain of tasks counts the rows."""
    given, start, partitions = graph.constant(values), graph.constant(0), []
    for number, partition in enumerate(graph.partitions, 1):
        last = number == len(graph.partitions)
        partitions.append(
            graph.add(_assign_slice, partition, given, start, column=column, last=last)
        )
        start = graph.add(_rows_so_far, start, partition)
    return partitions


def _rows_so_far(before: int, partition: pd.DataFrame) -> int:
    return before + len(partition)


def _assign_slice(partition: pd.DataFrame, values: Any, start: int, column: str, last: bool) -> Any:
    stop = start + len(partition)
    if isinstance(values, pd.Series):
        aligned = values.iloc[start:stop]
        (aligned,) = keys_of(
            partition, aligned if aligned.index.equals(partition.index) else values
        )
    elif stop > len(values) or (last and stop < len(values)):
        raise HullError(
            f"{len(values):,} values were given as a key, which is not one for each row. "
            "Name a column, or give a Series of the same frame."
        )
    else:
        aligned = pd.Series(values[start:stop])
    return partition.assign(**{column: aligned.array})


def _with_periods(layer: Any, column: str, grouper: pd.Grouper) -> Any:
    """Add the period of each row as a column.

    Two things follow from the whole column and not from one partition: the spelling of its dates,
    and the ends from which periods of several days are counted. Each is found only if it matters.
    """
    source = source_of(meta_of(layer), grouper)
    only_dates = layer[[grouper.key] if grouper.key in layer.columns else []]
    spellings = ends = None
    if grouper.freq is not None:
        if plain(source).dtype.kind not in "Mm":
            spellings = _pooled(only_dates, _spelling, grouper)
        if grouper.freq.n != 1 or grouper.origin != "start_day" or source.dtype.kind == "m":
            ends = _pooled(only_dates, _ends, grouper, spellings)
    options = {"grouper": grouper, "column": column}
    meta = _assign_periods(meta_of(layer), None, None, **options)
    return layer.map_partitions(
        _assign_periods, spellings, ends, **options, meta=meta, enforce_metadata=False
    )


def _pooled(layer: Any, step: Any, grouper: pd.Grouper, *others: Any) -> Any:
    """What `step` gives for all partitions, as a single one, which Dask hands to every task."""
    meta = step(meta_of(layer), *(None for _ in others), grouper=grouper)
    parts = layer.map_partitions(step, *others, grouper=grouper, meta=meta, enforce_metadata=False)
    return parts.clear_divisions().repartition(npartitions=1)


def _spelling(partition: pd.DataFrame, grouper: pd.Grouper) -> pd.DataFrame:
    return pd.DataFrame([coded_column(source_of(partition, grouper)).spelling])


def _dates(partition: pd.DataFrame, spellings: Any, grouper: pd.Grouper) -> pd.Series:
    parts = [] if spellings is None else map(Spelling._make, spellings.to_numpy().tolist())
    whole = reduce(or_, parts, Spelling())
    return dates_of(source_of(partition, grouper), None if whole == Spelling() else whole)


def _ends(partition: pd.DataFrame, spellings: Any, grouper: pd.Grouper) -> pd.Series:
    dates = _dates(partition, spellings, grouper).dropna()
    return dates.iloc[[dates.argmin(), dates.argmax()]] if len(dates) else dates


def _assign_periods(
    partition: pd.DataFrame, spellings: Any, ends: Any, grouper: Any, column: Any
) -> Any:
    if grouper.freq is None:
        key = source_of(partition, grouper)
    else:
        key = period_labels(_dates(partition, spellings, grouper), grouper, ends)
    return partition.assign(**{column: key.array})
