"""Opens shapefiles with parts missing or oddly named, without touching them."""

from __future__ import annotations

import codecs
from pathlib import Path

import pyogrio
from pyproj import CRS

from ...formats import shapefile as layout
from ...layers.layer import Layer
from .companions import parts_of, path_for_gdal
from .errors import explained
from .layer import open_vector

# dBase language driver ids that name no code page: none, and "whatever this Windows uses".
_VAGUE_LANGUAGE_DRIVERS = (0, 87)
_ENOUGH_CHARACTERS = 10_000  # beyond ASCII, after which reading on would not change the guess
_CHUNK_BYTES = 2**20
_FILE_CODE = (9994).to_bytes(4, "big")  # how every .shp starts

# What GDAL made of each .prj so far. Identifying one takes longer than reading a small layer.
_KNOWN_CRS: dict[bytes, CRS] = {}


def open_shapefile(path: Path, encoding: str | None, scratch: Path) -> Layer:
    """Open the shapefile. A missing index is rebuilt in the scratch folder."""
    parts = parts_of(path)
    layout.require_complete(parts)
    prj = parts["prj"].read_bytes() if "prj" in parts else b""
    needed = {end: part for end, part in parts.items() if end != "prj" or prj not in _KNOWN_CRS}
    alias = path_for_gdal(path, needed, scratch, writes="shx" not in parts)

    notices = []
    if "shx" not in parts:
        notices.append("There is no .shx file, so the shapes were indexed in the order they come.")
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
        try:
            with explained(alias):
                pyogrio.list_layers(alias)  # writes the index beside the alias
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": None})
        layout.require_complete({**parts, "shx": alias.with_suffix(".shx")})
    if "dbf" not in parts:
        notices.append("There is no .dbf file, so the rows have no attributes.")
    elif encoding is None and not ("cpg" in parts and parts["cpg"].read_bytes().strip()):
        encoding, assumed = _guess_encoding(parts["dbf"])
        notices.append(
            f"There is no .cpg file, so text was read as {assumed}. If wrong, use --encoding."
        )
    layer = open_vector(alias, None, encoding and _gdal_name(encoding), rows=_count_rows(parts))
    if layer.crs is not None and prj:
        _KNOWN_CRS[prj] = layer.crs
    layer.crs = _KNOWN_CRS.get(prj, layer.crs)
    layer.notices += notices
    return layer


def _count_rows(parts: dict[str, Path]) -> int | None:
    """The rows that the .dbf declares, or None if GDAL must look for itself."""
    with parts["shp"].open("rb") as file:
        if "dbf" not in parts or file.read(len(_FILE_CODE)) != _FILE_CODE:
            return None
    with parts["dbf"].open("rb") as file:
        return layout.dbf_sizes(file.read(layout.DBF_HEADER_BYTES))[0]


def _guess_encoding(dbf: Path) -> tuple[str | None, str]:
    """The encoding to ask GDAL for, if any, and its description."""
    with dbf.open("rb") as file:
        header = file.read(layout.DBF_HEADER_BYTES)
        _, records_start, _ = layout.dbf_sizes(header)
        descriptors = file.read(max(records_start - layout.DBF_HEADER_BYTES, 0))
        # Only the names in the descriptors are text. The records follow them.
        starts = range(0, len(descriptors), layout.DESCRIPTOR_BYTES)
        chunk = b" ".join(descriptors[at : at + layout.DESCRIPTOR_NAME_BYTES] for at in starts)
        valid = invalid = 0  # characters beyond ASCII, when read as UTF-8
        while chunk and valid + invalid < _ENOUGH_CHARACTERS:
            if not chunk.isascii():
                text = chunk.decode(errors="replace")
                beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
                replaced = text.count("\ufffd")
                invalid += replaced
                valid += beyond_ascii - replaced
            chunk = file.read(_CHUNK_BYTES)
    if valid > invalid:  # a few may be invalid, since a field's width can cut a character in two
        return "UTF-8", "UTF-8"
    if header[layout.DBF_LANGUAGE_DRIVER_AT] not in _VAGUE_LANGUAGE_DRIVERS:
        return None, "the code page that the .dbf names"
    return ("cp1252", "Windows-1252") if invalid else ("UTF-8", "UTF-8")


def _gdal_name(encoding: str) -> str:
    """Python's name for an encoding, as GDAL spells it."""
    name = codecs.lookup(encoding).name.upper()
    return name.replace("ISO8859", "ISO-8859").replace("UTF-8-SIG", "UTF-8").replace("EUC_", "EUC-")
