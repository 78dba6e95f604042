"""Writes GeoParquet, or plain Parquet for results with no geometry."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
from pyproj import CRS

from ..arrow.spool import Spool
from ..arrow.types import as_type, decoded
from ..arrow.wkb import SURFACE_NAMES, description_of, is_geometry
from .fields import fit_names

# On fewer rows, choosing the columns that get a dictionary takes longer than giving each one.
MANY_ROWS = 4096
# With more than this share of distinct values, a dictionary makes a column larger.
_MOSTLY_DISTINCT = 0.9
# The thread is handed this much at a time, so a smaller file needs none. At most two lots are held.
LOT_BYTES = 4 * 2**20


def write_parquet(spool: Spool, path: Path) -> list[str]:
    from pyarrow import parquet

    names, notices = fit_names(spool, fold=str)  # in Parquet, letter case tells names apart
    fields = [field.with_name(name) for field, name in zip(spool.fields, names)]
    geometries = {field.name: _further_column(field) for field in fields if is_geometry(field)}
    if spool.has_geometry:
        fields.append(spool.schema[-1])
        geometries = {fields[-1].name: _primary_column(spool), **geometries}
    schema = pa.schema(
        pa.field(field.name, pa.binary() if field.name in geometries else field.type)
        for field in fields
    )
    if geometries:
        geo = {"version": "1.0.0", "primary_column": next(iter(geometries)), "columns": geometries}
        schema = schema.with_metadata({"geo": json.dumps(geo)})
    batches = spool.batches()
    sample = list(islice(batches, 1))
    encoded = _worth_a_dictionary(schema, sample[0]) if spool.rows >= MANY_ROWS else True
    with (
        writing_behind(path) as file,
        parquet.ParquetWriter(file, schema, use_dictionary=encoded) as writer,
    ):
        for batch in chain(sample, batches):
            columns = [
                as_type(decoded(column), field.type) if field.name in geometries else column
                for column, field in zip(batch.columns, schema)
            ]
            writer.write_batch(pa.record_batch(columns, schema=schema))
    return notices


def _worth_a_dictionary(schema: pa.Schema, row_group: pa.RecordBatch) -> list[str]:
    """The paths of the columns whose values repeat, going by one row group.

    Arrow gives up on a dictionary only when it passes a megabyte, which in row groups as small as
    ours is late or never. Hashing shapes and measures would then take most of the time of writing.
    """
    from pyarrow import parquet

    distinct = {f.name for f, column in zip(schema, row_group.columns) if _seldom_repeats(column)}
    # A nested field is several columns, whose paths only the writer knows.
    empty = pa.BufferOutputStream()
    parquet.ParquetWriter(empty, schema).close()
    stored = parquet.read_metadata(pa.BufferReader(empty.getvalue())).schema
    return [column.path for column in stored if column.path not in distinct]


def _seldom_repeats(column: pa.Array) -> bool:
    try:
        return bool(pc.count_distinct(column).as_py() > _MOSTLY_DISTINCT * len(column))
    except pa.ArrowNotImplementedError:  # for a nested type, or one that is a dictionary already
        return False


def _primary_column(spool: Spool) -> dict[str, Any]:
    types = spool.geometry_types
    # GeoParquet 1.0 has no names for these, and takes an empty list for types that are not known.
    if any(each.has_m or each.base in SURFACE_NAMES for each in types):
        types = []
    names = [each.base_name + " Z" * each.has_z for each in types]
    return _column(spool.crs, names, spool.edges == "geodesic", spool.epoch)


def _further_column(field: pa.Field) -> dict[str, Any]:
    description = description_of(field)
    crs = CRS.from_user_input(description["crs"]) if description.get("crs") else None
    is_spherical = description.get("edges", "planar") != "planar"
    return _column(crs, [], is_spherical, description.get("epoch"))


def _column(
    crs: CRS | None, types: list[str], is_spherical: bool, epoch: float | None
) -> dict[str, Any]:
    """GeoParquet's description of a geometry column."""
    column: dict[str, Any] = {
        "encoding": "WKB",
        "geometry_types": types,
        "crs": crs and crs.to_json_dict(),
    }
    if epoch is not None:
        column["epoch"] = epoch
    return {**column, "edges": "spherical"} if is_spherical else column


@contextmanager
def writing_behind(path: Path) -> Iterator[Sink]:
    """A new file that goes to the disk while its later bytes are made. Errors come by the end."""
    with path.open("wb") as file, ThreadPoolExecutor(1) as pool:
        sink = Sink(file, pool)
        yield sink
        sink.finish()


class Sink:
    """The few methods of a file that Arrow calls in order to write."""

    closed = False

    def __init__(self, file: BinaryIO, pool: ThreadPoolExecutor) -> None:
        self._file, self._pool = file, pool
        self._storing: Future[None] | None = None
        self._pending: list[bytes] = []
        self._pending_start = self._size = 0

    def write(self, data: bytes | memoryview) -> None:
        self._pending.append(bytes(data))  # the caller may use its buffer again
        self._size += len(self._pending[-1])
        if self._size - self._pending_start >= LOT_BYTES:
            self._wait()
            self._storing = self._pool.submit(self._store, self._pending, self._pending_start)
            self._pending, self._pending_start = [], self._size

    def finish(self) -> None:
        self._wait()
        self._file.writelines(self._pending)

    def _wait(self) -> None:
        if self._storing is not None:
            self._storing.result()

    def _store(self, pieces: list[bytes], start: int) -> None:
        self._file.writelines(pieces)
        if sys.platform == "linux":
            # This hint starts the writing to the disk, which leaves less for `publish` to await.
            with suppress(OSError):
                os.posix_fadvise(self._file.fileno(), start, 0, os.POSIX_FADV_DONTNEED)
