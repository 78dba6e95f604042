"""Applies `--where` to a table's cells, before their coordinates are checked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa

from ..where.condition import Condition
from .cells import CellBlock, Column
from .positions.axis import Axis


class ChosenRows:
    """Leaves only the rows that meet a condition.

    `columns` are the attributes, with their types resolved.
    """

    def __init__(
        self,
        condition: Condition,
        names: Sequence[str],
        columns: Sequence[Column],
        axes: Sequence[Axis],
    ) -> None:
        self._condition = condition
        self._columns = {column.position: column for column in columns}
        self._axes = {axis.position: axis for axis in axes}
        fields = sorted([*self._columns, *self._axes])
        found = condition.positions_in([names[k] for k in fields])
        self._positions = {name: fields[k] for name, k in found.items()}

    def among(self, blocks: Iterable[CellBlock]) -> Iterator[CellBlock]:
        for block in blocks:
            values, written = {}, {}
            for name, k in self._positions.items():
                if k in self._axes:
                    written[name] = block.text(k)
                    numbers = self._axes[k].numbers_among(written[name])
                    values[name] = pa.array(numbers, mask=np.isnan(numbers))
                else:
                    values[name] = self._columns[k].read(block)
            kept = self._condition.met_by(values, len(block.row_numbers), written)
            if kept.any():
                yield block if kept.all() else block.take(np.flatnonzero(kept))
