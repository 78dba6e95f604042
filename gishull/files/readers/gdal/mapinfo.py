"""Opens MapInfo tables and interchange files that hold their own data."""

from __future__ import annotations

import re
from pathlib import Path

from ....core.errors import HullError
from ...formats.unread import POINTER
from ...layers.layer import Layer, PassedOver
from .companions import parts_of, path_for_gdal
from .errors import damaged
from .layer import open_vector

_LARGEST_TAB_BYTES = 2**24  # a .tab only describes the other files
_IS_VIEW_OR_SEAMLESS = re.compile(
    rb'^\s*(create\s+view|open\s+table|"\\IsSeamless"\s*=\s*"TRUE")', re.IGNORECASE | re.MULTILINE
)
_TYPE = re.compile(rb'^\s*type\s+"?(\w+)', re.IGNORECASE | re.MULTILINE)
_OWN_DATA = ("NATIVE", "LINKED", "DBF")  # a linked table has a local copy of its rows


def open_tab(path: Path, scratch: Path) -> Layer:
    with path.open("rb") as file:
        text = file.read(_LARGEST_TAB_BYTES + 1).replace(b"\r", b"\n")
    parts = parts_of(path)
    if b"!table" not in text[:64].lower() or len(text) > _LARGEST_TAB_BYTES:
        if parts.keys() >= {"map", "id"}:
            raise damaged("It has the .map and .id files of a MapInfo table, but not its header")
        raise PassedOver("It is not a MapInfo table. If it is tab-separated text, name it .tsv.")
    if _IS_VIEW_OR_SEAMLESS.search(text):
        raise PassedOver(POINTER)
    kind = match[1].decode().upper() if (match := _TYPE.search(text)) else "NATIVE"
    if kind not in _OWN_DATA:
        raise PassedOver(f"It is a MapInfo table of the type {kind}. {POINTER}")
    if not parts.keys() & {"map", "id"}:
        raise PassedOver("There is no .map file, so it holds no geometry.")
    for suffix in ("dbf" if kind == "DBF" else "dat", "map", "id"):
        if suffix not in parts:
            raise HullError(f"Its .{suffix} file is missing. Copy it beside the .tab file.")
    return open_vector(path_for_gdal(path, parts, scratch, writes=False), None)


def open_mif(path: Path, scratch: Path) -> Layer:
    parts = parts_of(path)
    layer = open_vector(path_for_gdal(path, parts, scratch, writes=False), None)
    mid = parts.get("mid")
    if mid is None:
        if layer.attributes.names:
            layer.notices.append("There is no .mid file, so the attributes are empty.")
    # GDAL takes a .mif that is cut short for a whole one.
    elif layer.rows is not None and (records := _count_records(mid)) > layer.rows:
        raise damaged(f"It has {layer.rows:,} shapes but {records:,} rows of attributes")
    return layer


def _count_records(mid: Path) -> int:
    """The records that are not blank. A line break inside quotes does not end one."""
    records, in_quotes = 0, False
    with mid.open(encoding="latin-1") as file:
        for line in file:
            in_quotes ^= line.count('"') % 2 == 1
            records += not in_quotes and bool(line.strip(" \n\x1a"))
    return records
