"""Reads `by=` and `dissolve=`: which group each row is in, and the index of the result."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.columns.keys import look_alike_notices
from ..core.data.arrays import Array
from ..core.data.point_sets import group_order
from ..core.errors import HullError, group_name
from ..core.jobs.options import require_one_grouping
from .periods import dates_of, period_labels


class Groups(NamedTuple):
    """Group k holds the rows `rows[offsets[k]:offsets[k + 1]]`, in their own order."""

    keys: pd.Index
    rows: Array
    offsets: Array
    sizes: Array  # in rows of the input, which may have been merged since
    unlisted_keys: list[pd.Series]  # the keys that are no column of the layer, with a value per row
    dissolved: bool = False
    attributes: pd.DataFrame | None = None  # with a row for each group, if `aggfunc` asks for any
    point_counts: Array | None = None  # each group's usable vertices, if it has been thinned since

    @property
    def first_rows(self) -> Array:
        return np.asarray(self.rows[self.offsets[:-1]])

    @property
    def numbers(self) -> Array:
        """The group of each row."""
        numbers = np.empty(len(self.rows), dtype=np.int64)
        numbers[self.rows] = np.repeat(np.arange(len(self.keys)), np.diff(self.offsets))
        return numbers

    def name(self, group: int) -> str:
        """For a message."""
        key = () if self.dissolved else self.keys[group]
        return group_name(key if isinstance(key, tuple) else (key,))


def groups_of(frame: pd.DataFrame, by: Any, dissolve: bool) -> Groups | None:
    """The groups that `by=` or `dissolve=` ask for, or None for one result per row."""
    if not isinstance(dissolve, (bool, np.bool_)):
        raise HullError(
            f"dissolve={dissolve!r} is not True or False. To group by a column, use by=."
        )
    require_one_grouping(by is not None, bool(dissolve))
    if by is None and not dissolve:
        return None
    return groups_by(frame, [] if dissolve else keys_of(frame, by), len(frame))


def groups_by(layer: pd.DataFrame, keys: list[pd.Series], length: int) -> Groups:
    """Group `length` rows by these keys. With no key, they all form one group.

    `layer` serves only to tell which keys are its own columns.
    """
    if not keys:
        whole = np.unique([0, length])
        index = pd.RangeIndex(len(whole) - 1)
        return Groups(index, np.arange(length), whole, np.diff(whole), [], True)
    numbers, count = _ranks(keys[0])
    for key in keys[1:]:
        minor, minor_count = _ranks(key)
        numbers, count = _ranks(pd.Series(numbers * minor_count + minor))
    rows, offsets = group_order(numbers, count)
    levels = [pd.Index(key.iloc[rows[offsets[:-1]]], tupleize_cols=False) for key in keys]
    index = levels[0] if len(keys) == 1 else pd.MultiIndex.from_arrays(levels)
    unlisted = [key for key in keys if not is_name(layer, key.name)]
    return Groups(index, rows, offsets, np.diff(offsets), unlisted)


def key_warnings(groups: Groups | None) -> list[str]:
    """About the keys of all groups. A null key needs none, as the result shows it."""
    if groups is None:
        return []
    keys = groups.keys
    levels = keys.levels if isinstance(keys, pd.MultiIndex) else [keys]
    messages = []
    for number, level in enumerate(levels):
        if level.dtype.kind in "OU":
            if level is not keys and isinstance(level, pd.CategoricalIndex):
                level = keys.unique(number)  # some categories may have no row
            messages += look_alike_notices(level.name, level.tolist())
    return messages


def keys_of(frame: pd.DataFrame, by: Any, purpose: str = "group") -> list[pd.Series]:
    """Read `by` as a list of keys, each a Series with one value per row.

    A list may hold several keys, or be itself one key's values. `purpose` goes into errors.
    """
    if isinstance(by, (list, tuple)) and not is_name(frame, by):
        if not len(by) and len(frame):
            raise HullError("by= is empty. Name a column, or use dissolve=True for one group.")
        keys = [is_key(frame, item) for item in by]
        if (any(keys) and all(keys)) or (len(by) != len(frame) and all(map(_could_be_key, by))):
            return [_key(frame, item, purpose) for item in by]
        by = pd.Series(by, index=frame.index if len(by) == len(frame) else None).array
    return [_key(frame, by, purpose)]


def is_key(frame: pd.DataFrame, item: Any) -> bool:
    """Whether an item of a list is a key by itself, and not one row's value."""
    return is_name(frame, item) or is_array(item) or isinstance(item, pd.Grouper)


def source_of(frame: pd.DataFrame, grouper: pd.Grouper) -> pd.Series:
    """The column or index level that a Grouper goes by."""
    if grouper.key is not None:
        return _key(frame, grouper.key, "group")
    try:
        return pd.Series(frame.index.get_level_values(grouper.level or 0), index=frame.index)
    except (KeyError, IndexError):
        raise HullError(
            f"The index has no level {grouper.level!r} to group by. Its levels are: "
            f"{', '.join(map(str, frame.index.names))}. Name a column with key=."
        ) from None


def is_name(frame: pd.DataFrame, name: Any) -> bool:
    """Whether it names a column or an index level."""
    try:
        return name is not None and (name in frame.columns or name in frame.index.names)
    except (TypeError, ValueError):
        return False


def is_array(value: Any) -> bool:
    return bool(pd.api.types.is_list_like(value)) and not isinstance(value, (tuple, dict, set))


def _could_be_key(item: Any) -> bool:
    return isinstance(item, (str, pd.Grouper)) or is_array(item)


def _key(frame: pd.DataFrame, by: Any, purpose: str) -> pd.Series:
    if isinstance(by, pd.Grouper):
        source = source_of(frame, by)
        return source if by.freq is None else period_labels(dates_of(source), by)
    if is_array(by):
        return _array_key(frame, by)
    if not isinstance(by, Hashable) or not is_name(frame, by):
        names = [*frame.columns, *(name for name in frame.index.names if name is not None)]
        raise HullError(
            f"There is no column {by!r} to {purpose} by. "
            f"The columns are: {', '.join(map(str, names))}."
        )
    if by not in frame.columns:
        return pd.Series(frame.index.get_level_values(by), index=frame.index)
    key = frame[by]
    if key.ndim > 1:
        raise HullError(f"Several columns are called {by!r}. Rename all but one.")
    return key


def _array_key(frame: pd.DataFrame, by: Any) -> pd.Series:
    if isinstance(by, pd.Series) and not by.index.equals(frame.index):
        if not (by.index.is_unique and frame.index.isin(by.index).all()):
            raise HullError(
                "The Series given as a key has another index than the layer. "
                "Align it, or pass its .values to match by position."
            )
        return by.reindex(frame.index)
    if getattr(by, "ndim", 1) != 1 or not hasattr(by, "__len__") or len(by) != len(frame):
        raise HullError(
            f"by= must name columns, or give one value for each of the {len(frame):,} rows."
        )
    return pd.Series(by)


def _ranks(key: pd.Series) -> tuple[Array, int]:
    """Each value's place among the sorted distinct ones, nulls last, and their number."""
    try:
        ranks, values = pd.factorize(key, sort=True)
    except TypeError as error:
        raise HullError(
            f"The values of the key {key.name!r} cannot be sorted into groups ({error}). "
            "Convert them to one type, such as text."
        ) from None
    nulls = ranks < 0
    ranks[nulls] = len(values)
    return ranks, len(values) + int(nulls.any())
