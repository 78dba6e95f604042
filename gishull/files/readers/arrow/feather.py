"""Reads Feather, which is Arrow's IPC format: a file or a stream."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from ...layers.layer import BATCH_ROWS, Layer, ReadOptions
from .geo_metadata import geometry_columns
from .layer import layer_of
from .part import Part, naming_part

_FILE_MAGIC = b"ARROW1"  # a stream has none


def open_feather(path: Path, options: ReadOptions) -> Layer:
    def read(names: Sequence[str]) -> Iterator[pa.RecordBatch]:
        with _opened(path, [schema.get_field_index(name) for name in names]) as (_, batches):
            for batch in batches:
                batch.validate(full=True)  # Arrow takes the offsets in a file on trust
                for start in range(0, len(batch), BATCH_ROWS):
                    yield batch.slice(start, BATCH_ROWS)

    with naming_part(""):
        with _opened(path, []) as (schema, _):
            geometries = geometry_columns(schema, schema.metadata or {}, {})
        # Neither form records its number of rows, so count them in what is likely a small column.
        plain = [k for k, field in enumerate(schema) if pa.types.is_primitive(field.type)]
        with _opened(path, plain[:1] or [0]) as (_, batches):
            rows = sum(map(len, batches))
    return layer_of([Part("", schema, geometries, rows, read)], options)


@contextmanager
def _opened(
    path: Path, positions: list[int]
) -> Iterator[tuple[pa.Schema, Iterator[pa.RecordBatch]]]:
    """The schema and batches of the columns at these positions. An empty list means all columns."""
    options = pa.ipc.IpcReadOptions(included_fields=positions, use_threads=False)
    with path.open("rb") as file:
        is_stream = file.read(len(_FILE_MAGIC)) != _FILE_MAGIC
        file.seek(0)
        if is_stream:
            stream = pa.ipc.open_stream(file, options=options)
            yield stream.schema, iter(stream)
        else:
            reader = pa.ipc.open_file(file, options=options)
            yield reader.schema, map(reader.get_batch, range(reader.num_record_batches))
