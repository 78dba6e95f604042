"""Opens a file geodatabase. GDAL leaves out a missing table, and reads a cut one as empty."""

from __future__ import annotations

import struct
from functools import partial
from pathlib import Path
from typing import Callable

from pyogrio import raw
from pyogrio.errors import DataLayerError

from ...disk.scratch import fresh_path
from ...formats.gdal import gdal_safe_path, try_link
from ...layers.layer import Layer
from .errors import damaged, explained
from .layer import FEW_LAYERS, open_vector, spatial_layers

# How a .gdbtable starts: its version, and its count of rows in version 3 and then in version 4.
_HEADER = struct.Struct("<II8xQ16x")
_LONG_IDS = 4  # the version


def geodatabase_layers(
    path: Path, scratch: Path, period_fields: frozenset[str]
) -> dict[str, Callable[[], Layer]]:
    path = gdal_safe_path(path, scratch)
    listed = spatial_layers(path)
    files = {file.name.lower(): file for file in path.iterdir()} if path.is_dir() else {}
    # A table's files are named for its row in the catalogue.
    stems = {name: f"a{row:08x}" for row, name, _ in _rows(path, "GDB_SystemCatalog", "FileFormat")}
    missing = [
        name
        for _, name, definition in _rows(path, "GDB_Items", "Definition")
        if name in stems
        and "DEFeatureClassInfo" in str(definition)
        and not any(f"{stems[name]}.gdbtable{end}" in files for end in ("", ".cdf", ".sdc"))
    ]

    tables: dict[str, list[Path]] = {}  # the files, by stem
    for file_name, file in files.items():
        tables.setdefault(file_name.partition(".")[0], []).append(file)
    system = [stem for name, stem in stems.items() if name.startswith("GDB_")]

    def alone(stem: str) -> Path:
        """Links to one layer's files. GDAL parses the definition of every table that it finds."""
        folder = fresh_path(scratch, ".gdb")
        folder.mkdir()
        parts = (file for each in {*system, stem} for file in tables.get(each, ()))
        return folder if all(try_link(file, folder / file.name) for file in parts) else path

    def open_layer(name: str) -> Layer:
        if name not in stems:
            return open_vector(path, name, period_fields=period_fields)
        table, index = f"{stems[name]}.gdbtable", f"{stems[name]}.gdbtablx"
        # With no index GDAL would guess where the rows are, and could bring back deleted ones.
        if lost := [part for part in (table, index) if part not in files]:
            raise damaged(f"Its part {lost[0]} is missing")
        folder = alone(stems[name]) if len(listed) > FEW_LAYERS else path
        layer = open_vector(folder, name, period_fields=period_fields)
        with files[table].open("rb") as file:
            header = file.read(_HEADER.size)
        if len(header) < _HEADER.size:
            raise damaged(f"Its part {table} is cut short")
        version, short_count, long_count = _HEADER.unpack(header)
        rows = long_count if version == _LONG_IDS else short_count
        if layer.rows is not None and layer.rows < rows:
            raise damaged(f"Only {layer.rows:,} of its {rows:,} rows can be read")
        return layer

    return {name: partial(open_layer, name) for name in (*listed, *missing)}


def _rows(path: Path, table: str, field: str) -> list[tuple[int, str, object]]:
    """The id, name and one more field of each row of a system table, which old versions lack."""
    with explained(path):
        try:
            options = {"read_geometry": False, "return_fids": True, "LIST_ALL_TABLES": "YES"}
            _, ids, _, columns = raw.read(path, table, columns=["Name", field], **options)
        except DataLayerError:
            return []
    return list(zip(ids.tolist(), *columns))
