"""Decides whether GDAL's feature ids say anything that a row's place does not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyogrio import raw

from ....core.columns.names import numbered
from ...formats import shapefile as layout
from ...layers.layer import CountingIds
from .sqlite import key_range

# The drivers whose files store ids, with the id of a first row. Other drivers make ids up, or give
# the stored ones as an ordinary field.
FIRST_ID = {"ESRI Shapefile": 0, "GPKG": 1, "SQLite": 1, "OpenFileGDB": 1, "MapInfo File": 1}
_DEFAULT_NAME = "fid"
_DELETED = b"*"  # the first byte of a deleted record in a .dbf
_CHUNK_BYTES = 2**20


def ids_of(
    path: Path,
    layer: str | int | None,
    info: dict[str, Any],
    fields: Sequence[str],
    batches: Sequence[pa.RecordBatch] | None,
) -> str | CountingIds | None:
    """The name under which to carry the ids, unless they only count the rows or are made up.

    `batches`, with the ids first, are the whole layer if that has been read already.
    """
    name, taken = info["fid_column"], {field.lower() for field in fields}

    def free(wanted: str) -> str:
        return numbered(wanted, taken) if wanted.lower() in taken else wanted

    if name.lower() in ("", _DEFAULT_NAME, "rowid", "_rowid_"):
        first = FIRST_ID[info["driver"]]
        # GDAL itself numbers a database view that has no key, and from 0.
        is_keyless = not name and info["driver"] in ("GPKG", "SQLite")
        starts = {first, 0} if is_keyless else {first}
        if batches is not None:
            counts_rows = _ids_count_rows(batches, starts)
        else:
            counts_rows = _layer_counts_rows(path, layer, info, starts)
        if counts_rows:
            return None if is_keyless else CountingIds(free(_DEFAULT_NAME), first)
        name = _DEFAULT_NAME
    return free(name)


def _ids_count_rows(batches: Iterable[pa.RecordBatch], starts: set[int]) -> bool:
    """Whether the ids go up by one, from one of `starts`."""
    for batch in filter(len, batches):
        ids = batch.column(0).to_numpy(zero_copy_only=False)
        if ids[0] not in starts or (np.diff(ids) != 1).any():
            return False
        starts = {ids[-1] + 1}
    return True


def _layer_counts_rows(
    path: Path, layer: str | int | None, info: dict[str, Any], starts: set[int]
) -> bool:
    """Read the ids alone, unless there is a quicker way to tell."""
    if info["driver"] == "ESRI Shapefile" and not _has_deleted_records(path.with_suffix(".dbf")):
        return True
    if info["driver"] == "GPKG" and key_range(path, info["layer_name"]) == (1, info["features"]):
        return True
    options = {"columns": [], "read_geometry": False, "return_fids": True, "use_pyarrow": True}
    with raw.open_arrow(path, layer, **options) as (_, reader):
        return _ids_count_rows(reader, starts)


def _has_deleted_records(dbf: Path) -> bool:
    if not dbf.exists():
        return False
    with dbf.open("rb") as file:
        _, records_start, record_bytes = layout.dbf_sizes(file.read(layout.DBF_HEADER_BYTES))
        file.seek(records_start)
        while record_bytes and (chunk := file.read(_CHUNK_BYTES // record_bytes * record_bytes)):
            if _DELETED in chunk[::record_bytes]:
                return True
    return False
