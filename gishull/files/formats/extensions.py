"""The formats by extension, the files that make up a dataset, and how to tell kinds of JSON."""

from __future__ import annotations

import gzip
import os
import re
import zlib
from pathlib import Path, PurePath
from typing import IO

from ...core.errors import HullError

WORKBOOKS = ("xlsx", "xlsm", "xls", "ods")
DELIMITED = ("csv", "tsv", "txt")
TABLES = (*DELIMITED, *(f"{suffix}.gz" for suffix in DELIMITED), *WORKBOOKS)
PARQUET = ("parquet", "geoparquet")
FEATHER = ("feather", "arrow", "arrows", "ipc")
GEOJSON_LINES = ("geojsonl", "geojsons", "geojsonseq", "geojsonld", "ndgeojson", "ndjson", "jsonl")
# Whichever of these a file has, its content tells which kind of JSON it is.
JSON = ("geojson", "json", *GEOJSON_LINES, "esrijson", "topojson")
GZIPPED = tuple(f"{suffix}.gz" for suffix in (*DELIMITED, "geojson", "json", *GEOJSON_LINES))
GZIP_MAGIC = b"\x1f\x8b"
SQLITE = ("sqlite", "sqlite3", "spatialite", "db", "db3")
SQLITE_HEADER = b"SQLite format 3\0"
# The GDAL drivers that may open each extension. The first one also writes it.
DRIVERS = {
    "shp": ("ESRI Shapefile",),
    "gpkg": ("GPKG",),
    "geojson": ("GeoJSON",),
    "json": ("GeoJSON",),
    "fgb": ("FlatGeobuf",),
    "kml": ("KML", "LIBKML"),
    "gpx": ("GPX",),
    "gdb": ("OpenFileGDB",),
    "tab": ("MapInfo File",),
    "mif": ("MapInfo File",),
    "gml": ("GML",),
    "dxf": ("DXF",),
    **dict.fromkeys(SQLITE, ("SQLite", "GPKG")),
    **dict.fromkeys(GEOJSON_LINES, ("GeoJSONSeq",)),
    "esrijson": ("ESRIJSON",),
    "topojson": ("TopoJSON",),
}
READABLE = (*DRIVERS, "kmz", *PARQUET, *FEATHER, *TABLES, "zip")
# Formats whose files cannot hold more than one layer.
ONE_LAYER = (
    *("shp", "geojson", "json", "fgb", "tab", "mif", "dxf", "esrijson"),
    *DELIMITED,
    *GZIPPED,
    *GEOJSON_LINES,
    *PARQUET,
    *FEATHER,
)
WRITABLE = ("shp", "gpkg", "geojson", "json", "fgb", *PARQUET, "kml", "csv", "xlsx")

# The size of an xlsx worksheet, which the format fixes.
WORKSHEET_ROWS = 1_048_576
WORKSHEET_COLUMNS = 16_384

SHAPEFILE_PARTS = ("shp", "shx", "dbf", "prj", "cpg")
# The files beside the main one that GDAL reads too.
COMPANIONS = {
    "shp": SHAPEFILE_PARTS[1:],
    "tab": ("dat", "dbf", "map", "id", "ind"),
    "mif": ("mid",),
    "gml": ("xsd", "gfs"),
}
# Sidecar files describe a dataset's old content, so they must go when it is replaced.
_SIDECARS = {
    "shp": [f".{end}" for end in (*SHAPEFILE_PARTS[1:], "qix", "sbn", "sbx", "qpj", "shp.xml")],
    "gpkg": [".gpkg-wal", ".gpkg-shm", ".gpkg-journal"],
}
_SNIFFED_BYTES = 2**16
_JSON_START = re.compile(rb'(\xef\xbb\xbf)?[\s\x1e]*\{\s*"')
# The first mark in a file decides, since properties further on may hold any of these words.
_MARKS = re.compile(
    rb'(?P<GeoJSON>"type"\s*:\s*"Feature(Collection)?")'
    rb'|(?P<TopoJSON>"type"\s*:\s*"Topology"|"arcs"\s*:\s*\[\s*\[\s*\[|"objects"\s*:\s*\{(?=.*"arcs"))'
    rb'|(?P<ESRIJSON>"geometryType"\s*:\s*"esriGeometry|"features"\s*:\s*\[\s*\{\s*"attributes")',
    re.DOTALL,
)


def extension(path: PurePath) -> str:
    """The extension in lower case, with no leading dot. A gzipped file's has two parts."""
    last = path.suffix[1:].lower()
    both = f"{PurePath(path.stem).suffix[1:].lower()}.gz" if last == "gz" else last
    return both if both in GZIPPED else last


def stem_of(path: PurePath) -> str:
    return PurePath(path.stem).stem if extension(path) in GZIPPED else path.stem


def writable(name: str) -> str:
    """The extension that a format's name stands for, or an error if it cannot be written."""
    chosen = name.lower().lstrip(".")
    if chosen not in WRITABLE:
        raise HullError(
            f"gishull cannot write the format {name!r}. Use one of: {', '.join(WRITABLE)}."
        )
    return chosen


def default_output(path: Path, has_geometry: bool) -> str:
    """The extension of the output for an input, when no format is asked for."""
    if not has_geometry:
        return "csv"
    own = extension(path)
    if own not in ("gdb", *PARQUET) and path.is_dir():  # a partitioned dataset
        return "parquet"
    if own in JSON and json_driver(path) in ("ESRIJSON", "TopoJSON"):
        return "gpkg"
    return own if own in WRITABLE and own not in TABLES else "gpkg"


def existing_files(path: Path) -> list[Path]:
    """The files of the dataset at `path` that exist, the main one first."""
    ends = _SIDECARS.get(extension(path), [])
    stem = os.path.splitext(path)[0]
    spellings = [stem + spelling for end in ends for spelling in (end, end.upper())]
    return [Path(part) for part in (str(path), *spellings) if os.path.lexists(part)]


def head_of(file: IO[bytes]) -> bytes:
    """The first bytes of a file, unpacked if it is gzipped."""
    is_packed = file.read(len(GZIP_MAGIC)) == GZIP_MAGIC
    file.seek(0)
    try:
        return (gzip.GzipFile(fileobj=file, mode="rb") if is_packed else file).read(_SNIFFED_BYTES)
    except (EOFError, zlib.error) as error:
        raise OSError(str(error)) from error


def holds_geojson(path: Path) -> bool:
    """Whether a file that is named as a table is GeoJSON, as building footprints are published."""
    with path.open("rb") as file:
        is_json = _JSON_START.match(head_of(file))
    return bool(is_json) and json_driver(path) == "GeoJSON"


def json_driver(path: Path) -> str | None:
    """GDAL's name for the kind of JSON in a file, or None if it shows no sign of geometry."""
    try:
        with path.open("rb") as file:
            head = head_of(file)
    except OSError:
        return "GeoJSON"  # reading it will then fail, and be reported
    mark = _MARKS.search(head)
    if mark is None:
        return "GeoJSON" if b'"Feature' in head else None
    # Foreign members of a collection that names its type last may look like another kind's.
    return "GeoJSON" if re.search(rb'"type"\s*:\s*"Feature"', head) else mark.lastgroup
