"""Applies `--encoding` to formats whose text GDAL passes on as it is, if the file names none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from ...core.errors import HullError
from ..layers.layer import Layer


def recoded(layer: Layer, encoding: str | None) -> Layer:
    if encoding is None:
        return layer

    def batches() -> Iterator[pa.RecordBatch]:
        for batch in layer.batches():
            columns = [_as_utf8(column, encoding) for column in batch.columns]
            yield pa.record_batch(columns, batch.schema.names)

    return replace(layer, batches=batches)


def _as_utf8(column: pa.Array, encoding: str) -> pa.Array:
    """Text that is UTF-8 already is left alone, since GDAL has then converted it."""
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:
        values = column.view(pa.binary()).to_pylist()
        try:
            return pa.array([v if v is None else v.decode(encoding) for v in values], pa.string())
        except UnicodeDecodeError:
            raise HullError(
                f"Its text is not in the encoding {encoding}. Name the right one with --encoding."
            ) from None
    return column
