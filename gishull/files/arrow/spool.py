"""Results parked on disk, so that a writer knows all about them before its first row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyproj import CRS

from ...core.data.shapes import Kind
from .wkb import GeometryType, type_codes


@dataclass
class Spool:
    """The results for one layer, in a temporary Arrow IPC stream that can be read many times.

    The last column is the geometry. It is there even if the results have none, and then
    `has_geometry` is false.
    """

    path: Path
    schema: pa.Schema
    added: list[str]  # the names of the fields that the operation added
    kind: Kind | None  # of the shapes that the operation makes, if it makes any
    crs: CRS | None
    keeps_input_geometry: bool = False
    edges: str = "straight"  # of the input's geometry, if that is kept
    epoch: float | None = None  # as in `Layer`
    rows: int = 0
    shape_counts: Counter[GeometryType] = field(default_factory=Counter)
    metadata: dict[str, str] | None = None  # for GDAL to store with the layer

    def fill(self, batches: Iterable[pa.RecordBatch]) -> None:
        with self.path.open("wb") as file, pa.ipc.new_stream(file, self.schema) as writer:
            for batch in batches:
                writer.write_batch(batch)
                self.rows += len(batch)
                counts = np.bincount(type_codes(batch.columns[-1]))
                for code in np.flatnonzero(counts[1:]) + 1:
                    self.shape_counts[GeometryType.of(int(code))] += int(counts[code])

    def batches(self) -> Iterator[pa.RecordBatch]:
        with pa.OSFile(str(self.path)) as file:
            yield from (batch for batch in pa.ipc.open_stream(file) if len(batch))

    @property
    def fields(self) -> list[pa.Field]:
        """Every field but the geometry."""
        return list(self.schema)[:-1]

    @property
    def has_geometry(self) -> bool:
        return self.kind is not None or self.keeps_input_geometry

    @property
    def written_names(self) -> list[str]:
        """The header of a table, which has a geometry column only if the results have one."""
        return list(self.schema.names if self.has_geometry else self.schema.names[:-1])

    @property
    def geometry_types(self) -> list[GeometryType]:
        """The types that occur, or the operation's usual one if no row has a geometry."""
        return sorted(self.shape_counts) or ([GeometryType(int(self.kind))] if self.kind else [])
