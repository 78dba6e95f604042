"""Reads Parquet with geometry: one file, or a folder of parts."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa

from ....core.errors import NAMES_SHOWN, HullError, listing
from ...layers.layer import BATCH_ROWS, Layer
from ...layers.passed_over import PassedOver
from .geo_metadata import geometry_columns
from .layer import layer_of
from .part import Part, naming_part
from .partitions import hive_keys, part_files

_READ_BUFFER_BYTES = 2**20  # with no buffer, a column's whole row group is read at once


def open_parquet(path: Path) -> Layer:
    if not path.is_dir():
        return layer_of([_part(path, "", {})])
    files, others = part_files(path)
    if not files:
        raise HullError(
            "It is a folder with no Parquet file in it. Check that it was written whole."
        )
    inside = [file.relative_to(path) for file in files]
    labels = [each.as_posix() for each in inside]
    parts, plain = [], []
    for file, label, keys in zip(files, labels, hive_keys(inside)):
        try:
            parts.append(_part(file, label, keys))
        except PassedOver as reason:
            plain.append(str(reason))
    if plain:  # to pass over a dataset of which some parts have geometry would lose their rows
        raise (HullError if parts else PassedOver)(plain[0])
    layer = layer_of(parts)
    if others:
        names = [each.relative_to(path).as_posix() for each in others[:NAMES_SHOWN]]
        layer.notices.append(
            f"Files in it that are not Parquet were left out: {listing(names, len(others))}."
        )
    return layer


def _part(path: Path, label: str, keys: dict[str, pa.Scalar]) -> Part:
    from pyarrow import parquet

    def read(names: Sequence[str]) -> Iterator[pa.RecordBatch]:
        with parquet.ParquetFile(path, buffer_size=_READ_BUFFER_BYTES, pre_buffer=False) as file:
            yield from file.iter_batches(BATCH_ROWS, columns=names, use_threads=False)

    with naming_part(label), parquet.ParquetFile(path) as file:
        schema = file.schema_arrow
        # What a writer adds to the footer after the rows is not in the Arrow schema stored there.
        metadata = {**(schema.metadata or {}), **(file.metadata.metadata or {})}
        logical_types = {
            column.path: json.loads(column.logical_type.to_json())
            for column in file.schema
            # In pyarrow 22, their `type` is "UNKNOWN".
            if str(column.logical_type).startswith(("Geometry", "Geography"))
        }
        geometries = geometry_columns(schema, metadata, logical_types)
        rows = file.metadata.num_rows
        return Part(label, schema.with_metadata(metadata), geometries, rows, read, keys)
