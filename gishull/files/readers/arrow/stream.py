"""Reads the table of another library: a pandas frame, or anything that gives an Arrow stream."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import shapely

from ....core.errors import HullError
from ...arrow.types import without_views
from ...arrow.wkb import geometry_field
from ...disk.scratch import fresh_path
from ...layers.layer import BATCH_ROWS, Layer, ReadOptions
from .geo_metadata import geometry_columns
from .layer import layer_of
from .part import Part, require_distinct

HELD_BYTES = 2**27  # of a stream; the batches after that wait on disk
_BATCH_ROWS = 4 * BATCH_ROWS  # which cost no memory here, being slices


class ArrowInput:
    """Making one takes the whole stream, which can be read only once, where a layer needs more."""

    def __init__(self, name: str, source: Any, scratch: Path) -> None:
        self._name = name
        self._notices: list[str] = []
        self._held: list[pa.RecordBatch] = []
        self._spill: Path | None = None
        self._rows = 0
        self._primary = getattr(source, "active_geometry_name", None)
        try:
            if isinstance(source, pd.DataFrame):
                source = _from_pandas(source, self._notices)
            with pa.RecordBatchReader.from_stream(source) as reader:
                self._schema = reader.schema
                self._take(reader, scratch, isinstance(source, pa.Table))
        except (HullError, MemoryError):
            raise
        except Exception as error:
            cause = str(error).strip().partition("\n")[0].rstrip(".")
            raise HullError(
                f"The rows of {name} could not be taken as a table ({cause}). Check that it has "
                "columns, and that any query behind it runs."
            ) from error

    def __str__(self) -> str:
        return self._name

    def open(self, options: ReadOptions) -> Layer:
        geometries = geometry_columns(self._schema, self._schema.metadata or {}, {})
        if self._primary in geometries:
            geometries = {self._primary: geometries[self._primary], **geometries}
        part = Part("", self._schema, geometries, self._rows, self._read)
        return layer_of([part], options, self._notices)

    def _take(self, batches: pa.RecordBatchReader, scratch: Path, is_in_memory: bool) -> None:
        size = 0
        for batch in batches:
            self._rows += len(batch)
            if is_in_memory or size < HELD_BYTES:
                self._held.append(batch)
                size += batch.get_total_buffer_size()
                continue
            self._spill = self._spill or fresh_path(scratch, ".arrow")
            # A slice of views would bring the text of its whole array along.
            plain = pa.schema(each.with_type(without_views(each.type)) for each in batch.schema)
            with self._spill.open("ab") as file, pa.ipc.new_stream(file, plain) as writer:
                writer.write_batch(batch.cast(plain))

    def _read(self, names: Sequence[str]) -> Iterator[pa.RecordBatch]:
        for batch in chain(self._held, self._spilled()):
            batch = batch.select(names)
            for start in range(0, len(batch), _BATCH_ROWS):
                yield batch.slice(start, _BATCH_ROWS)

    def _spilled(self) -> Iterator[pa.RecordBatch]:
        if self._spill is not None:
            with pa.OSFile(str(self._spill)) as file:
                while file.tell() < file.size():
                    yield from pa.ipc.open_stream(file)


def _from_pandas(frame: pd.DataFrame, notices: list[str]) -> pa.Table:
    """Geometries become marked WKB, and a column that Arrow has no type for becomes text."""
    require_distinct(list(map(str, frame.columns)))
    frame, marked = pd.DataFrame(frame.rename(columns=str)), []
    for name, column in list(frame.items()):
        if column.dtype == "geometry" or (column.dtype == object and _has_geometries(column)):
            shapes = gpd.GeoSeries(column).array
            frame[name] = shapely.to_wkb(shapes, flavor="iso")
            marked.append(geometry_field(name, shapes.crs))
        elif column.dtype == object and not _has_one_type(column):
            frame[name] = column.map(str, na_action="ignore")
            notices.append(f"Column {name!r} has values of several types, so it was read as text.")
    table = pa.Table.from_pandas(frame)
    for field in marked:
        position = table.schema.get_field_index(field.name)
        table = table.set_column(position, field, table[position].cast(field.type))
    return table


def _has_geometries(column: pd.Series) -> bool:
    present = (value for value in column.to_numpy() if pd.isna(value) is not True)
    return isinstance(next(present, None), shapely.Geometry)


def _has_one_type(column: pd.Series) -> bool:
    try:
        pa.array(column, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        return False
    return True
