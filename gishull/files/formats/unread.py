"""Notices for what looks like GIS data in a folder or archive, but is not read."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path, PurePath

from .extensions import extension, stem_of

_VECTOR = (
    "It is in a format that gishull does not read. Convert it to a GeoPackage to have it done."
)
_POINT_CLOUD = "It is a point cloud, which gishull does not read. Export its points as CSV."
_RASTER = "It is a raster or a set of tiles, and gishull reads only vector layers and tables."
_ARCHIVE = "It is packed in a way that gishull does not read. Unpack it to have it done."
_SPREADSHEET = "It is a kind of spreadsheet that gishull does not read. Save it as .xlsx or .csv."
_PARQUET = "It looks like Parquet. Rename it to .parquet to have it done."
POINTER = "It only points to other data. Give that data itself."

_REASONS = {
    suffix: reason
    for reason, suffixes in {
        _VECTOR: "dgn dwg mdb accdb e00 osm pbf o5m gmt jml sxf vfk 000 mvt mapml gdb geodatabase "
        "fit tcx jsonfg wkt wkb",
        _POINT_CLOUD: "las laz zlas e57 pcd",
        _RASTER: "tif tiff geotiff jp2 img ecw sid asc dem bil bsq bip hgt nc hdf grib grib2 grb "
        "grd rst sdat mbtiles pmtiles tpk tpkx vtpk",
        _ARCHIVE: "7z rar tar tgz gz bz2 xz zst shz lpk lpkx mpk mpkx",
        _SPREADSHEET: "xlsb fods numbers",
        _PARQUET: "pq parq",
        POINTER: "vrt gdalg qlr lyr lyrx",
    }.items()
    for suffix in suffixes.split()
}
# A picture is a raster only with one of these beside it, to place it on the map.
_WORLD_FILES = {"png": ("pgw", "pngw"), "jpg": ("jgw", "jpgw"), "jpeg": ("jgw", "jpgw")}
# Formats that are folders of many files, for which one notice will do.
_LOOSE_PARTS = {
    "gdbtable": "It is part of a geodatabase, whose folder must be named *.gdb. Rename the folder.",
    "adf": "It is part of an ArcInfo coverage or grid, which gishull does not read.",
}
_SHAPEFILE_SIDECARS = ("dbf", "shx", "prj", "cpg", "sbn", "sbx", "qix", "qpj")
_MIDI_MUSIC = b"MThd"  # how the other kind of .mid file starts
_SNIFFED_BYTES = 4096


def reason_not_read(path: PurePath) -> str | None:
    """Why a file of this name is not read, if its name alone says that it is GIS data."""
    name = path.name.lower()
    return POINTER if name.endswith(".gdalg.json") else _REASONS.get(name.rpartition(".")[2])


def unread_among(paths: Iterable[Path]) -> dict[Path, str]:
    """A notice for each dataset among these files of one folder.

    The caller leaves out the files that it does read.
    """
    by_stem: dict[str, dict[str, Path]] = defaultdict(dict)
    notices: dict[Path, str] = {}
    loose = dict(_LOOSE_PARTS)
    for path in paths:
        if path.name.startswith((".", "~$")):
            continue
        suffix = extension(path)
        by_stem[stem_of(path).casefold()][suffix] = path
        reason = suffix and (reason_not_read(path) or loose.pop(suffix, None))
        if suffix == "xml" and _is_gml(path):
            reason = "It looks like GML. Rename it to .gml to have it done."
        if reason and not os.path.isdir(path):
            notices[path] = reason
    for parts in by_stem.values():
        for picture, world_files in _WORLD_FILES.items():
            if picture in parts and parts.keys() & {*world_files, "wld"}:
                notices[parts[picture]] = _RASTER
        notices.update(_without_main_file(parts))
    return notices


def _without_main_file(parts: dict[str, Path]) -> dict[Path, str]:
    """A notice if these files of one stem are what is left of a shapefile or a MapInfo table."""
    if "mid" in parts and "mif" not in parts and not _head_of(parts["mid"]).startswith(_MIDI_MUSIC):
        return {parts["mid"]: _missing("mif", [parts["mid"]])}
    if "shp" in parts or "tab" in parts:
        return {}
    if "map" in parts and "id" in parts:
        return {parts["map"]: _missing("tab", [parts["map"], parts["id"]])}
    sidecars = [parts[suffix] for suffix in _SHAPEFILE_SIDECARS if suffix in parts]
    # A raster, a drawing or a table may have a .prj or a .cpg of its own.
    if sidecars and ("dbf" in parts or "shx" in parts or len(sidecars) == len(parts)):
        return {sidecars[0]: _missing("shp", sidecars)}
    return {}


def _missing(suffix: str, parts: list[Path]) -> str:
    names = ", ".join(part.name for part in parts)
    return f"There is no .{suffix} file for {names}, so there is nothing to read. Copy it here too."


def _is_gml(path: Path) -> bool:
    head = _head_of(path)
    return b"opengis.net/gml" in head and (b"FeatureCollection" in head or b"featureMember" in head)


def _head_of(path: Path) -> bytes:
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(_SNIFFED_BYTES)
    except OSError:
        return b""
