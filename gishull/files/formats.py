"""The file formats, by extension."""

from __future__ import annotations

import os
from pathlib import Path

from ..core.errors import HullError

TABLES = ("csv", "tsv", "txt", "xlsx")
PARQUET = ("parquet", "geoparquet")
# The GDAL drivers that may open each. The first one writes it.
DRIVERS = {
    "shp": ("ESRI Shapefile",),
    "gpkg": ("GPKG",),
    "geojson": ("GeoJSON",),
    "json": ("GeoJSON",),
    "fgb": ("FlatGeobuf",),
    "kml": ("KML", "LIBKML"),
    "gpx": ("GPX",),
    "gdb": ("OpenFileGDB",),
}
READABLE = (*DRIVERS, *PARQUET, *TABLES, "zip")
ONE_LAYER = ("shp", "geojson", "json", "fgb", "csv", "tsv", "txt", *PARQUET)
WRITABLE = ("shp", "gpkg", "geojson", "json", "fgb", *PARQUET, "kml", "csv", "xlsx")

SHAPEFILE_PARTS = ("shp", "shx", "dbf", "prj", "cpg")
# Files that describe a dataset's old content, and go when it is replaced.
_COMPANIONS = {
    "shp": [f".{end}" for end in (*SHAPEFILE_PARTS[1:], "qix", "sbn", "sbx", "qpj", "shp.xml")],
    "gpkg": [".gpkg-wal", ".gpkg-shm", ".gpkg-journal"],
}


def extension(path: Path) -> str:
    return path.suffix[1:].lower()


def writable(name: str) -> str:
    chosen = name.lower().lstrip(".")
    if chosen not in WRITABLE:
        raise HullError(
            f"gishull cannot write the format {name!r}. Use one of: {', '.join(WRITABLE)}."
        )
    return chosen


def default_output(path: Path, has_geometry: bool) -> str:
    if not has_geometry:
        return "csv"
    own = extension(path)
    return own if own in WRITABLE and own not in TABLES else "gpkg"


def existing_files(path: Path) -> list[Path]:
    """The files of the dataset at `path` that exist, the main one first."""
    ends = _COMPANIONS.get(extension(path), [])
    stem = os.path.splitext(path)[0]
    spellings = [stem + end for low in ends for end in (low, low.upper())]
    return [Path(part) for part in (str(path), *spellings) if os.path.lexists(part)]
