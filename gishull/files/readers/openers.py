"""Picks the reader for each format of layers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Callable

import pyarrow as pa

from ...core.errors import HullError
from ..formats.extensions import (
    DRIVERS,
    FEATHER,
    GEOJSON_LINES,
    JSON,
    PARQUET,
    READABLE,
    SQLITE,
    extension,
    json_driver,
)
from ..formats.gdal import gdal_safe_path
from ..formats.unread import reason_not_read
from ..layers.layer import Layer, PassedOver, ReadOptions
from .arrow.feather import open_feather
from .arrow.parquet import open_parquet
from .gdal.geodatabase import geodatabase_layers
from .gdal.geojson import open_geojson
from .gdal.gml import gml_layers
from .gdal.kml import kml_layers
from .gdal.layer import FEW_LAYERS, NO_GEOMETRY, open_vector, spatial_layers
from .gdal.mapinfo import open_mif, open_tab
from .gdal.other_json import open_esri_json, topojson_layers
from .gdal.shapefile import open_shapefile
from .gdal.single_tables import single_tables
from .gdal.sqlite import safe_database
from .gdal.tracks import note_gpx_zeros

Opener = Callable[[], Layer]

# Files of these formats often hold something other than a layer: a log, a table or a picture.
_GENERAL_PURPOSE = ("tab", "mif", "gml", "dxf", *SQLITE, *GEOJSON_LINES)


def openers_of(path: Path, options: ReadOptions, scratch: Path) -> dict[str, Opener]:
    """A function that opens each layer of a file, by the layer's name."""
    suffix = extension(path)
    if suffix in JSON:
        openers = _in_json(path, options, scratch)
    elif suffix == "gml":
        openers = gml_layers(path, scratch)
    elif only := _only_layer(path, options, scratch):
        openers = {path.stem: only}
    elif suffix == "kml":
        openers = kml_layers(path, scratch, options.period_fields)
    elif suffix == "gdb":
        openers = geodatabase_layers(path, scratch, options.period_fields)
    elif suffix == "gpx":
        openers = _in_gpx(gdal_safe_path(path, scratch), options)
    elif suffix == "gpkg" or suffix in SQLITE:
        openers = _in_database(safe_database(path, scratch), options, scratch)
    else:
        raise HullError(
            reason_not_read(path)
            or f"Its format is not known. gishull reads: {', '.join(READABLE)}."
        )
    if suffix in _GENERAL_PURPOSE:
        return {name: partial(_with_geometry, opener) for name, opener in openers.items()}
    return openers


def _only_layer(path: Path, options: ReadOptions, scratch: Path) -> Opener | None:
    """The opener for a format that holds one layer, and None for any other."""
    suffix, encoding = extension(path), options.encoding
    if suffix in PARQUET:
        return partial(open_parquet, path, options)
    if suffix in FEATHER:
        return partial(open_feather, path, options)
    return {
        "shp": lambda: open_shapefile(path, encoding, scratch),
        "fgb": lambda: open_vector(
            gdal_safe_path(path, scratch), None, period_fields=options.period_fields
        ),
        "dxf": lambda: recoded(open_vector(gdal_safe_path(path, scratch), None), encoding),
        "tab": lambda: recoded(open_tab(path, scratch), encoding),
        "mif": lambda: recoded(open_mif(path, scratch), encoding),
    }.get(suffix)


def _in_json(path: Path, options: ReadOptions, scratch: Path) -> dict[str, Opener]:
    driver = json_driver(path) or DRIVERS[extension(path)][0]
    if driver == "TopoJSON":
        layers = topojson_layers(path, scratch)
        return {name: partial(_with_geometry, opener) for name, opener in layers.items()}
    if driver == "ESRIJSON":
        return {path.stem: partial(_with_geometry, partial(open_esri_json, path, scratch))}
    return {path.stem: partial(open_geojson, path, scratch, options.period_fields)}


def _in_database(path: Path, options: ReadOptions, scratch: Path) -> dict[str, Opener]:
    names = spatial_layers(path)
    are_many = len(names) > FEW_LAYERS and options.layer is None
    copies = single_tables(path, names, scratch) if are_many else {}
    return {
        name: partial(
            open_vector, copies.get(name, path), name, period_fields=options.period_fields
        )
        for name in names
    }


def _in_gpx(path: Path, options: ReadOptions) -> dict[str, Opener]:
    open_named = partial(open_vector, path, period_fields=options.period_fields)

    def open_layer(name: str) -> Layer:
        layer = open_named(name)
        note_gpx_zeros(layer, name, open_named)
        return layer

    names = spatial_layers(path)
    if options.layer is None:  # GDAL lists all five kinds, used or not
        names = [name for name in names if any(map(len, open_named(name).batches()))] or names[:1]
    return {name: partial(open_layer, name) for name in names}


def _with_geometry(open_layer: Opener) -> Layer:
    layer = open_layer()
    if all(batch.columns[-1].null_count == len(batch) for batch in layer.batches()):
        raise PassedOver(NO_GEOMETRY)
    return layer


def recoded(layer: Layer, encoding: str | None) -> Layer:
    """Apply `--encoding` to a format whose text GDAL passes on as it is, if the file names none."""
    if encoding is None:
        return layer

    def batches() -> Iterator[pa.RecordBatch]:
        for batch in layer.batches():
            columns = [_as_utf8(column, encoding) for column in batch.columns]
            yield pa.record_batch(columns, batch.schema.names)

    return replace(layer, batches=batches)


def _as_utf8(column: pa.Array, encoding: str) -> pa.Array:
    """Text that is UTF-8 already is left alone, since GDAL has then converted it."""
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:
        values = column.view(pa.binary()).to_pylist()
        try:
            return pa.array([v if v is None else v.decode(encoding) for v in values], pa.string())
        except UnicodeDecodeError:
            raise HullError(
                f"Its text is not in the encoding {encoding}. Name the right one with --encoding."
            ) from None
    return column
