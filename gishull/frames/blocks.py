"""Cuts a layer into blocks of sets that fit the processor's cache."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array, blocks_of, offsets_of, ranges
from ..core.job import Block
from .geometries import point_sets, vertex_offsets
from .grouping import Groups

BLOCK_VERTICES = 100_000


class RowBlocks:
    """One set per row. Coordinates are read a block at a time, so memory stays small."""

    def __init__(self, geometries: Array, labels: pd.Index) -> None:
        self.geometries = geometries
        self.labels = labels
        self.offsets = vertex_offsets(geometries)
        self.spans = blocks_of(self.offsets, BLOCK_VERTICES)

    def name_row(self, row: int) -> str:
        return f"row {_shown(self.labels[row])}"

    def rows_of(self, vertices: Array) -> Array:
        return np.searchsorted(self.offsets, vertices, side="right") - 1

    def block(self, start: int, stop: int) -> Block:
        return Block(
            point_sets(self.geometries[start:stop], self.offsets[start : stop + 1]),
            lambda k: self.name_row(start + k),
            lambda vertices: self.rows_of(vertices + self.offsets[start]),
            self.name_row,
        )


class GroupBlocks(RowBlocks):
    """One set per group."""

    def __init__(self, geometries: Array, labels: pd.Index, groups: Groups) -> None:
        super().__init__(geometries, labels)
        self.groups = groups
        # In row order: geometries lie in memory as they were made, and any other order is slow.
        self.all = point_sets(geometries, self.offsets)
        self.one_each = bool((self.all.counts == 1).all())
        self.set_offsets = groups.offsets
        if not self.one_each:
            self.set_offsets = offsets_of(self.all.counts[groups.rows])[groups.offsets]
        self.spans = blocks_of(self.set_offsets, BLOCK_VERTICES)

    def block(self, start: int, stop: int) -> Block:
        rows = self.groups.rows[self.groups.offsets[start] : self.groups.offsets[stop]]
        sources = rows if self.one_each else ranges(self.offsets[rows], self.all.counts[rows])
        offsets = self.set_offsets[start : stop + 1]
        return Block(
            self.all.pick(sources, offsets - offsets[0]),
            self._name_group(start),
            lambda vertices: self.rows_of(sources[vertices]),
            self.name_row,
        )

    def _name_group(self, start: int) -> Any:
        keys = self.groups.keys
        if isinstance(keys, pd.RangeIndex) and keys.name is None and len(keys) == 1:
            return lambda k: "the whole layer"
        return lambda k: f"group {_shown(keys[start + k])}"


def _shown(label: Any) -> str:
    if isinstance(label, tuple):
        return f"({', '.join(map(_shown, label))})"
    return repr(str(label)) if isinstance(label, str) else str(label)
