"""Opens shapefiles with parts missing or oddly named, without touching them."""

from __future__ import annotations

import codecs
import os
import struct
from pathlib import Path

import pyogrio
from pyproj import CRS

from ...core.errors import HullError
from ..formats import SHAPEFILE_PARTS
from ..gdal import link
from ..layer import Layer
from ..scratch import fresh_path
from .vector import open_vector

# dBase language codes that say nothing: none, and "whatever this Windows uses".
UNTELLING_CODES = (0, 87)

# What GDAL made of each .prj so far. Identifying one takes longer than reading a small layer.
_KNOWN_CRS: dict[bytes, CRS] = {}


def open_shapefile(path: Path, encoding: str | None, scratch: Path) -> Layer:
    parts = _parts_of(path)
    require_complete(parts)
    prj = parts["prj"].read_bytes() if "prj" in parts else b""
    alias = fresh_path(scratch, ".shp")
    for end, part in parts.items():
        if end != "prj" or prj not in _KNOWN_CRS:
            link(part, alias.with_suffix(f".{end}"))

    notices = []
    if "shx" not in parts:
        notices.append("There is no .shx file, so the shapes were indexed in the order they come.")
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
        try:
            pyogrio.list_layers(alias)  # writes the index beside the alias
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": None})
        require_complete({**parts, "shx": alias.with_suffix(".shx")})
    if "dbf" not in parts:
        notices.append("There is no .dbf file, so the rows have no attributes.")
    elif encoding is None and not ("cpg" in parts and parts["cpg"].read_bytes().strip()):
        encoding, assumed = _guess_encoding(parts["dbf"])
        notices.append(
            f"There is no .cpg file, so text was read as {assumed}. If wrong, use --encoding."
        )
    layer = open_vector(alias, None, encoding and _gdal_name(encoding))
    if layer.crs is not None and prj:
        _KNOWN_CRS[prj] = layer.crs
    layer.crs = _KNOWN_CRS.get(prj, layer.crs)
    layer.notices += notices
    return layer


def require_complete(parts: dict[str, Path]) -> None:
    """GDAL reads what is cut off as missing shapes or rows, and goes on."""
    records = {}
    for end in parts.keys() & {"shp", "shx", "dbf"}:
        with parts[end].open("rb") as file:
            header = file.read(32).ljust(32, b"\xff")
        if end == "dbf":
            records[end], start, length = struct.unpack_from("<IHH", header, 4)
            promised = start + records[end] * length
        else:
            promised = 2 * struct.unpack_from(">I", header, 24)[0]
            records |= {"shx": (promised - 100) // 8} if end == "shx" else {}
        if parts[end].stat().st_size < promised:
            raise HullError(f"Its .{end} file is cut short or damaged. Copy or export it again.")
    if len(set(records.values())) > 1:
        raise HullError(
            f"It has {records['shx']:,} shapes but {records['dbf']:,} rows of attributes. "
            "Its files do not belong together: copy or export it again."
        )


def _parts_of(path: Path) -> dict[str, Path]:
    parts = {end: path.with_suffix(f".{end}") for end in SHAPEFILE_PARTS} | {"shp": path}
    parts = {end: part for end, part in parts.items() if part.is_file()}
    if len(parts) < len(SHAPEFILE_PARTS):
        wanted = {f"{path.stem}.{end}".casefold(): end for end in SHAPEFILE_PARTS}
        others = [path.parent / n for n in os.listdir(path.parent) if n.casefold() in wanted]
        # Where both a.shp and A.shp exist, only the extension's case may differ.
        twins = sum(wanted[part.name.casefold()] == "shp" for part in others) > 1
        for part in sorted(others):
            if part.stem == path.stem or not twins:
                parts.setdefault(wanted[part.name.casefold()], part)
    return parts


def _guess_encoding(dbf: Path) -> tuple[str | None, str]:
    """The encoding to ask GDAL for, if any, and its description."""
    with dbf.open("rb") as file:
        header = file.read(32)
        descriptors = file.read(max(struct.unpack_from("<H", header, 8)[0] - 32, 0))
        chunk = b" ".join(descriptors[at : at + 11] for at in range(0, len(descriptors), 32))
        good = bad = 0
        while chunk and good + bad < 10_000:
            if not chunk.isascii():
                text = chunk.decode(errors="replace")
                bad += text.count("\ufffd")
                good += len(text) - len(text.encode("ascii", "ignore")) - text.count("\ufffd")
            chunk = file.read(2**20)
    if good > bad:  # a field's width may cut the odd character in two
        return "UTF-8", "UTF-8"
    if header[29] not in UNTELLING_CODES:
        return None, "the code page that the .dbf names"
    return ("cp1252", "Windows-1252") if bad else ("UTF-8", "UTF-8")


def _gdal_name(encoding: str) -> str:
    name = codecs.lookup(encoding).name.upper()
    return name.replace("ISO8859", "ISO-8859").replace("UTF-8-SIG", "UTF-8").replace("EUC_", "EUC-")
