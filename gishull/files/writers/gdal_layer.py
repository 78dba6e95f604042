"""Streams a spool to GDAL, explains GDAL's failures, and checks that an output is whole."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
from pyogrio import raw
from pyogrio.errors import DataLayerError, DataSourceError

from ...core.columns.names import numbered
from ...core.errors import HullError
from ..arrow.spool import Spool
from .fields import Converter, GdalField, stored_type

INCOMPLETE = "The output could not be written in full. Check the drive, and run this again."
_NOT_THE_CAUSE = re.compile(
    r"Error while writing batch to OGR layer: |sqlite3_exec\(.*?\) failed: ", re.DOTALL
)
_TAIL_BYTES = 64  # room for an ending and the white space after it


class WriteFailed(HullError):
    """A library failed to write, and may be wrong about why. A full disk is the usual cause."""


class Geometry(NamedTuple):
    """How the geometry is stored."""

    layer_type: str  # as pyogrio names it
    crs: str | None
    convert: Converter = lambda geometry: geometry


def write_layer(
    spool: Spool,
    path: Path,
    layer: str | None,
    driver: str,
    columns: Sequence[GdalField],
    geometry: Geometry | None,
    options: dict[str, Any],
) -> None:
    """`options` are GDAL's layer creation options. With no `geometry`, the layer has none."""
    geometry_options = {}
    if geometry:
        name = unused_name("geometry", columns)
        columns = [*columns, GdalField(name, geometry.convert)]
        geometry_options = {
            "geometry_name": name,
            "geometry_type": geometry.layer_type,
            "crs": geometry.crs,
        }
    schema = pa.schema(
        pa.field(column.name, stored_type(column.convert, field.type), metadata=column.metadata)
        for column, field in zip(columns, spool.schema)
    )
    own_errors: list[Exception] = []  # GDAL would hand our error back as a mere string

    def batches() -> Iterator[pa.RecordBatch]:
        try:
            for batch in spool.batches():
                arrays = [column.convert(array) for column, array in zip(columns, batch.columns)]
                yield pa.record_batch(arrays, schema=schema)
        except Exception as error:
            own_errors.append(error)
            raise

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            raw.write_arrow(
                pa.RecordBatchReader.from_batches(schema, batches()),
                str(path),
                layer,
                driver,
                layer_options=options,
                layer_metadata=spool.metadata,
                **geometry_options,
            )
    except RuntimeError as error:  # the base of pyogrio's errors
        raise (own_errors[0] if own_errors else _explained(error, driver)) from None


def unused_name(name: str, columns: Sequence[GdalField]) -> str:
    taken = {column.name.lower() for column in columns}
    return numbered(name, taken) if name in taken else name


def require_ending(path: Path, ending: bytes) -> None:
    """Check how a text file ends, which is far cheaper than parsing it."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        if not file.read().rstrip().replace(b"\r", b"").endswith(ending):
            raise WriteFailed(INCOMPLETE)


@contextmanager
def reading_back() -> Iterator[None]:
    """For checking an output by reading it, since GDAL may not report a failed write."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"Measured \(M\) geometry types")
            yield
    except (DataLayerError, DataSourceError, OSError, pa.ArrowInvalid):
        raise WriteFailed(INCOMPLETE) from None


def _explained(error: Exception, driver: str) -> WriteFailed:
    cause = _NOT_THE_CAUSE.sub("", str(error)).rstrip(". ")
    return WriteFailed(
        f"GDAL could not write the {driver} file: {cause}. If the cause is a field or a shape, "
        "write GeoParquet instead."
    )
