"""`--explode`: a layer with a row for each part of each multi-part geometry."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...core.columns.names import make_room
from ...core.data.arrays import Array, offsets_of, ranges
from ...core.diagnostics import Diagnostics
from ...core.wkb import read_wkb
from ...frames.host import ShapelyHost, single_parts
from ...kernel.wkb_codes import WKB_COLLECTION, WKB_MULTIPOINT
from ..arrow import wkb
from .layer import Layer

PART = "part"


def exploded(layer: Layer) -> Layer:
    """Any other row stays as it is, as its own part 0, and so does one with no parts."""
    renaming, parts = Diagnostics(), _Parts(layer)
    names = make_room(layer.attributes.names, [PART], renaming)
    fields = [field.with_name(name) for field, name in zip(layer.attributes, names)]
    attributes = pa.schema([*fields, (PART, pa.int32())], layer.attributes.metadata)
    return replace(
        layer,
        attributes=attributes,
        rows=None,
        batches=lambda: parts.batches(attributes),
        notices=[*layer.notices, *renaming.notes],
        name_row=parts.name_row,
        input_of=lambda row: layer.input_of(parts.origin(row)[0]),
        rows_added=lambda: parts.added,
        written=None,
    )


class _Parts:
    """Splits the rows, and remembers those that had several parts, so as to name them."""

    def __init__(self, layer: Layer) -> None:
        self._layer = layer
        # For each such row, after a stand-in: its first part's row, its own row, and its parts.
        self._splits = [(-1, -1, 1)]

    @property
    def added(self) -> int:
        first, row, count = self._splits[-1]
        return first + count - 1 - row

    def origin(self, row: int) -> tuple[int, int | None]:
        """The input's row, and the number of the part if that row has several."""
        first, own, count = self._splits[bisect_right(self._splits, (row + 1,)) - 1]
        return (own, row - first) if row < first + count else (own + row - first - count + 1, None)

    def name_row(self, row: int) -> str:
        own, part = self.origin(row)
        return self._layer.name_row(own) + ("" if part is None else f" part {part}")

    def batches(self, attributes: pa.Schema) -> Iterator[pa.RecordBatch]:
        read = given = 0
        for batch in self._layer.batches():
            geometry, counts = _split(batch.columns[-1], read)
            offsets = offsets_of(counts)
            for row in np.flatnonzero(counts > 1).tolist():
                if read + row > self._splits[-1][1]:  # or this is a second reading
                    self._splits.append((given + int(offsets[row]), read + row, int(counts[row])))
            columns = batch.columns[:-1]
            if len(geometry) > len(batch):
                rows = np.repeat(np.arange(len(batch)), counts)
                columns = [column.take(rows) for column in columns]
            numbers = pa.array(ranges(np.zeros_like(counts), counts), pa.int32())
            names = [*attributes.names, batch.schema.names[-1]]
            yield pa.record_batch([*columns, numbers, geometry], names=names)
            read, given = read + len(batch), given + len(geometry)


def _split(geometry: pa.Array, first_row: int) -> tuple[pa.Array, Array]:
    """The parts of all rows, and how many each row has."""
    read_wkb(wkb.packed(geometry), first_row + 1)  # which names the row of a damaged geometry
    geometry = wkb.as_iso(wkb.column(wkb.packed(geometry)))
    kinds, counts = wkb.type_codes(geometry) % wkb.WITH_Z, np.ones(len(geometry), dtype=np.int64)
    several = np.flatnonzero((kinds >= WKB_MULTIPOINT) & (kinds <= WKB_COLLECTION))
    if not len(several):
        return geometry, counts
    host, rows = ShapelyHost(), [[each] for each in geometry.to_pylist()]
    for row, whole in zip(several.tolist(), host.from_wkb([rows[k][0] for k in several])):
        rows[row] = host.to_wkb(single_parts(whole)) or rows[row]
        counts[row] = len(rows[row])
    return pa.array([part for row in rows for part in row], pa.large_binary()), counts
