"""Rows on their way between workers, with coordinates in place of geometry objects.

A packed row may stand for many of the input's, of which it has a *tally*. When rows of a group are
merged, their tallies are too. So a group's attributes move as one partial result from each
partition, and never row by row.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from dask.dataframe.dispatch import concat

from ..core.columns.aggregates import FUNCTIONS, JOINED_BY, finished, unfit_function
from ..core.data.arrays import Array
from ..core.data.point_sets import PointSets
from ..core.errors import HullError, shown
from ..frames.aggregation import Aggregate, group_codes, reduced, require_fit, side_by_side
from ..frames.columns import plain
from ..frames.grouping import Groups


def require_streamable(aggregates: Sequence[Aggregate]) -> None:
    for each in aggregates:
        if not (isinstance(each.function, str) and each.function in FUNCTIONS):
            name = getattr(each.function, "__name__", each.function)
            raise HullError(
                f"Dask cannot work out the function {shown(name)} from parts of a group. "
                f"Give the name of one of these, as text: {', '.join(FUNCTIONS)}."
            )


class Tallies(NamedTuple):
    rows: Array  # how many there were; 0 for vertices of rows that another tally counts
    points: Array  # how many usable vertices they had
    partials: pd.DataFrame  # a column for each part of each aggregate

    @classmethod
    def of_rows(
        cls, layer: pd.DataFrame, points: Array, aggregates: Sequence[Aggregate]
    ) -> Tallies:
        columns = []
        for position, function, _ in aggregates:
            column = layer.iloc[:, position]
            require_fit(column, function)
            values = _as_floats(column) if function == "mean" else column
            for part in FUNCTIONS[function]:
                columns.append(column.notna().astype(np.int64) if part == "count" else values)
        partials = side_by_side(columns, range(len(columns)), len(layer))
        return cls(np.ones(len(layer), dtype=np.int64), points, partials)

    def take(self, which: Array) -> Tallies:
        return Tallies(self.rows[which], self.points[which], self.partials.take(which))

    def uncounted(self) -> Tallies:
        return self._replace(rows=np.zeros_like(self.rows), points=np.zeros_like(self.points))

    def joined(self, groups: Groups, aggregates: Sequence[Aggregate]) -> Tallies:
        """One for each group."""
        rows, points = (
            np.diff(np.append(0, np.cumsum(counts[groups.rows]))[groups.offsets])
            for counts in (self.rows, self.points)
        )
        columns: list[pd.Series] = []
        if aggregates:
            counted = self.rows > 0
            partials, codes = self.partials[counted], group_codes(groups)[counted]
            for each in aggregates:
                for part in FUNCTIONS[each.function]:
                    values = partials[len(columns)].rename(each.name)
                    columns.append(reduced(values, codes, JOINED_BY[part]))
        return Tallies(rows, points, side_by_side(columns, range(len(columns)), len(rows)))

    def attributes(self, layer: pd.DataFrame, aggregates: Sequence[Aggregate]) -> pd.DataFrame:
        """The final values, from a tally for each whole group. `layer` gives only the dtypes."""
        partials, columns = (column for _, column in self.partials.items()), []
        for position, function, _ in aggregates:
            parts = [next(partials) for _ in FUNCTIONS[function]]
            columns.append(finished(function, parts, partial(_mean, layer.iloc[:0, position])))
        return side_by_side(columns, [each.name for each in aggregates], len(self.rows))


def _as_floats(column: pd.Series) -> pd.Series:
    """Dates have a mean but no sum, and so they are summed as seconds."""
    if column.dtype.kind in "Mm":
        column = plain(column)
        return (column - _zero_of(column)).dt.total_seconds().astype(float)
    try:
        return column.astype(float)
    except (TypeError, ValueError):
        raise unfit_function("mean", column.name, f"values of type {column.dtype}") from None


def _mean(source: pd.Series, sums: pd.Series, counts: pd.Series) -> pd.Series:
    """In the type that pandas gives the mean of such a column as `source`."""
    means = sums / counts.where(counts > 0)
    if source.dtype.kind in "Mm":
        return (_zero_of(plain(source)) + pd.to_timedelta(means, "s").dt.round("us")).astype(
            source.dtype
        )
    return means.astype(source.groupby(np.arange(0)).mean().dtype)


def _zero_of(times: pd.Series) -> pd.Timestamp | pd.Timedelta:
    return pd.Timedelta(0) if times.dtype.kind == "m" else pd.Timestamp(0, tz=times.dt.tz)


class PackedRows(NamedTuple):
    """Attributes and coordinates, in a tuple so that Dask can measure it and spill it to disk."""

    frame: pd.DataFrame
    xy: Array
    offsets: Array  # a set of points for each row of the frame
    roles: Array | None
    tallies: Tallies

    @classmethod
    def of(cls, frame: pd.DataFrame, sets: PointSets, tallies: Tallies) -> PackedRows:
        return cls(frame, sets.xy, sets.offsets, sets.roles, tallies)

    @property
    def sets(self) -> PointSets:
        return PointSets(self.xy, self.offsets, self.roles)

    def take(self, rows: Array) -> PackedRows:
        return PackedRows.of(self.frame.take(rows), self.sets.select(rows), self.tallies.take(rows))


def concat_packed(parts: list[PackedRows]) -> PackedRows:
    rows, points, partials = zip(*(part.tallies for part in parts))
    return PackedRows.of(
        concat_frames([part.frame for part in parts]),
        PointSets.concatenate([part.sets for part in parts]),
        Tallies(np.concatenate(rows), np.concatenate(points), concat_frames(list(partials))),
    )


def concat_frames(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate as Dask does, ignoring empty frames, whose dtypes may be only a guess."""
    whole = concat([frame for frame in frames if len(frame)] or frames[:1], uniform=True)
    whole.attrs = frames[0].attrs
    return whole
