"""What every reader hands over: one layer, as Arrow batches that can be read again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Callable

import pyarrow as pa
from pyproj import CRS

BATCH_ROWS = 16_384


@dataclass(frozen=True)
class ReadOptions:
    crs: CRS | None = None
    layer: str | None = None
    encoding: str | None = None
    x: str | None = None
    y: str | None = None
    wkt: str | None = None


@dataclass
class Layer:
    """A batch has the columns of `attributes`, and then the geometry as WKB, null where missing."""

    crs: CRS | None
    attributes: pa.Schema
    rows: int | None  # if known
    batches: Callable[[], Iterator[pa.RecordBatch]]
    notices: list[str] = field(default_factory=list)  # what was assumed
