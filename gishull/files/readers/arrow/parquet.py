"""Reads Parquet: one file, or a folder of parts with keys in their paths."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pyarrow as pa

from ....core.errors import NAMES_SHOWN, HullError, listing
from ...formats.extensions import PARQUET, extension
from ...layers.layer import BATCH_ROWS, Layer, ReadOptions
from ...libraries import require
from .geo_metadata import geometry_columns
from .layer import layer_of
from .part import Part, naming_part

_READ_BUFFER_BYTES = 2**20  # with no buffer, a column's whole row group is read at once
_NULL_KEY = "__HIVE_DEFAULT_PARTITION__"
_MAGIC = b"PAR1"
# A key is an integer only if it fits 64 bits and reads back as it is spelled, so 007 stays text.
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def open_parquet(path: Path, options: ReadOptions) -> Layer:
    if not path.is_dir():
        return layer_of([_part(path, "", {})], options)
    files, others = part_files(path)
    if not files:
        raise HullError(
            "It is a folder with no Parquet file in it. Check that it was written whole."
        )
    inside = [file.relative_to(path) for file in files]
    labels = [each.as_posix() for each in inside]
    names = [each.relative_to(path).as_posix() for each in others[:NAMES_SHOWN]]
    left_out = f"Files in it that are not Parquet were left out: {listing(names, len(others))}."
    parts = list(map(_part, files, labels, hive_keys(inside)))
    return layer_of(parts, options, [left_out] if others else [])


def _part(path: Path, label: str, keys: dict[str, pa.Scalar]) -> Part:
    from pyarrow import parquet

    def read(names: Sequence[str]) -> Iterator[pa.RecordBatch]:
        with parquet.ParquetFile(path, buffer_size=_READ_BUFFER_BYTES, pre_buffer=False) as file:
            yield from file.iter_batches(BATCH_ROWS, columns=names, use_threads=False)

    with naming_part(label), _opened(path) as file:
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


def _opened(path: Path) -> Any:
    """Before it knew Parquet's own geometry types, pyarrow failed on them or dropped their CRS."""
    from pyarrow import parquet

    require_types = partial(require, "pyarrow", "21", "A column of Parquet's own geometry type")
    try:
        file = parquet.ParquetFile(path)
    except OSError as error:
        if "LogicalType that is not recognized" in str(error):
            require_types()
        raise
    if any(str(column.logical_type) == "Undefined" for column in file.schema):
        require_types()
    return file


def part_files(folder: Path) -> tuple[list[Path], list[Path]]:
    """The parts in natural order, so part 2 before part 10; and the files that are not parts."""
    if (folder / "_delta_log").is_dir():
        raise HullError(
            "It is a Delta table, whose parts may hold deleted rows. Export it as GeoParquet."
        )
    parts: list[Path] = []
    others: list[Path] = []
    for path in _data_files(folder, frozenset()):
        (parts if _is_parquet(path) else others).append(path)
    return parts, others


def hive_keys(paths: Sequence[Path]) -> list[dict[str, pa.Scalar]]:
    """For each relative path, the values that its folders named `key=value` give."""
    spelled = []
    for path in paths:
        pairs = (name.split("=", 1) for name in path.parent.parts if "=" in name[1:])
        spelled.append({unquote(k): None if v == _NULL_KEY else unquote(v) for k, v in pairs})
    texts = {
        key
        for keys in spelled
        for key, value in keys.items()
        if value is not None and not _INTEGER.fullmatch(value)
    }
    return [
        {
            key: pa.scalar(value, pa.string()).cast(pa.string() if key in texts else pa.int64())
            for key, value in keys.items()
        }
        for keys in spelled
    ]


def _data_files(folder: Path, ancestors: frozenset[Path]) -> Iterator[Path]:
    real = folder.resolve()
    if real in ancestors:  # a link that leads back up
        return
    for path in sorted(folder.iterdir(), key=_natural_order):
        # Writers keep their own records under such names, as _SUCCESS and _metadata.
        if path.name.startswith(".") or (path.name.startswith("_") and "=" not in path.name):
            continue
        if path.is_dir():
            yield from _data_files(path, ancestors | {real})
        else:
            yield path


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    pieces = re.split(r"([0-9]+)", path.name)
    return [int(piece) if k % 2 else piece for k, piece in enumerate(pieces)], path.name


def _is_parquet(path: Path) -> bool:
    """The extension counts even on a damaged file. Hive's parts have none, so bytes count too."""
    if not path.is_file():
        return path.is_symlink() and extension(path) in PARQUET
    with path.open("rb") as file:
        return extension(path) in PARQUET or file.read(len(_MAGIC)) == _MAGIC
