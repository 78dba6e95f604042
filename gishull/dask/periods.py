"""Adds the period of each row to a partitioned frame, for a `pd.Grouper`.

Two things follow from the whole column and not from one partition: how text is read as dates, and
where periods of several days start. Where they matter, a few rows of each partition settle them.
"""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..frames.columns import plain, telling_rows_of
from ..frames.grouping import source_of
from ..frames.periods import dates_of, period_labels


def with_periods(layer: Any, column: str, grouper: pd.Grouper) -> Any:
    source = source_of(layer._meta, grouper)
    only_dates = layer[[grouper.key] if grouper.key in layer.columns else []]
    sample = ends = None
    if grouper.freq is not None:
        if plain(source).dtype.kind not in "Mm":
            sample = _pooled(only_dates, _sample, grouper)
        if grouper.freq.n != 1 or grouper.origin != "start_day" or source.dtype.kind == "m":
            ends = _pooled(only_dates, _ends, grouper, sample)
    meta = _assign(layer._meta, None, None, grouper, column)
    return layer.map_partitions(
        _assign, sample, ends, grouper=grouper, column=column, meta=meta, enforce_metadata=False
    )


def _pooled(layer: Any, step: Any, grouper: pd.Grouper, *others: Any) -> Any:
    """What `step` gives for all partitions, as a single one, which Dask hands to every task."""
    meta = step(layer._meta, *(None for _ in others), grouper=grouper)
    parts = layer.map_partitions(step, *others, grouper=grouper, meta=meta, enforce_metadata=False)
    return parts.clear_divisions().repartition(npartitions=1)


def _sample(partition: pd.DataFrame, grouper: pd.Grouper) -> pd.Series:
    source = source_of(partition, grouper)
    return source.iloc[telling_rows_of(source)]


def _ends(partition: pd.DataFrame, sample: pd.Series | None, grouper: pd.Grouper) -> pd.Series:
    dates = dates_of(source_of(partition, grouper), sample).dropna()
    return dates.iloc[[dates.argmin(), dates.argmax()]] if len(dates) else dates


def _assign(
    partition: pd.DataFrame,
    sample: pd.Series | None,
    ends: pd.Series | None,
    grouper: pd.Grouper,
    column: str,
) -> Any:
    key = source_of(partition, grouper)
    if grouper.freq is not None:
        key = period_labels(dates_of(key, sample), grouper, ends)
    return partition.assign(**{column: key.array})
