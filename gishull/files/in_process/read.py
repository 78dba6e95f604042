"""`gishull.read`: a layer as a GeoDataFrame."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
from pyproj import CRS

from ...core.columns.names import make_room
from ...core.diagnostics import Diagnostics, warn
from ...frames.geometries import collector_paused
from ...frames.types import CrsLike
from ..arrow.types import require_readable_text
from ..arrow.wkb import description_of, geometries_of, is_geometry
from ..layers.layer import Layer
from ..pipeline.run import GEOMETRY, missing_notices
from .source import Sources, settings_for, with_layer


def read(
    source: Sources,
    *,
    layer: str | None = None,
    crs: CrsLike | None = None,
    x: str | None = None,
    y: str | None = None,
    wkt: str | None = None,
    encoding: str | None = None,
    where: str | None = None,
) -> gpd.GeoDataFrame:
    r"""Read a file or a table as a GeoDataFrame, with the readers of the ``gishull`` command.

    A table's columns of coordinates, WKT or WKB are found by their names. Whatever is assumed or
    passed over gets a `HullWarning`.

    Parameters
    ----------
    source : path, DataFrame, Arrow stream, or a list of them
        A file of any format that the command reads, a pandas DataFrame, or anything with
        ``__arrow_c_stream__``, such as a Polars frame or a DuckDB query. A list is merged, in the
        CRS of its first source, with a column ``source`` that says where each row is from.
    layer : str, optional
        The layer or worksheet, which a source with several needs.
    crs : CRS-like, optional
        The CRS of a source that has none, such as "EPSG:32633".
    x, y : str, optional
        A table's columns of x and y, or longitude and latitude. Give both or neither.
    wkt : str, optional
        A table's column of WKT or WKB geometry, in place of `x` and `y`.
    encoding : str, optional
        The encoding of the text in tables and shapefiles, such as "cp1250".
    where : str, optional
        Only the rows that meet this SQL condition, such as ``"animal = 'Rudi' AND hdop < 5"``.

    Returns
    -------
    GeoDataFrame
        Every row, numbered from 0, with its attributes and then ``geometry``. A row with no
        position has None there. Whole numbers and truth values with gaps take pandas's nullable
        types. Dates in a text file stay text.

    Raises
    ------
    HullError
        If the source cannot be read, or has several layers and `layer` does not choose one.

    See Also
    --------
    to_arrow : An operation's result, with no GeoDataFrame on the way.

    Examples
    --------
    >>> import pandas as pd, gishull
    >>> fixes = gishull.read(pd.DataFrame({"animal": "deer", "lon": [10.0, 10.1], "lat": 50.0}))
    >>> fixes.crs.name, fixes.geometry[0]
    ('WGS 84', <POINT (10 50)>)
    """
    options = {"layer": layer, "crs": crs, "x": x, "y": y, "wkt": wkt}
    settings = settings_for(source, "hull", {**options, "encoding": encoding, "where": where})
    return with_layer(source, settings, _as_frame)


def _as_frame(layer: Layer) -> gpd.GeoDataFrame:
    schema = layer.attributes.append(pa.field(GEOMETRY, pa.large_binary()))
    chunks: list[list[pa.Array]] = [[] for _ in schema]
    for batch in layer.batches():
        for field, column, own in zip(schema, batch.columns, chunks):
            require_readable_text(field.name, column)
            own.append(column)
    *attributes, geometry = chunks
    diagnostics = Diagnostics()
    names = make_room(layer.attributes.names, [GEOMETRY], diagnostics)
    columns = dict(enumerate(map(_as_series, layer.attributes, attributes)))
    frame = pd.DataFrame(columns, pd.RangeIndex(sum(map(len, geometry))), copy=False)
    frame.columns = names
    frame[GEOMETRY] = _as_geometries(geometry, layer.crs)
    diagnostics.note(*missing_notices(sum(each.null_count for each in geometry)))
    if layer.edges != "straight":
        diagnostics.note(
            "Its edges are the shortest ways on the globe, which a GeoDataFrame cannot record. "
            'Pass edges="geodesic" to the methods of gdf.hull.'
        )
    if layer.epoch is not None:
        diagnostics.note(f"A GeoDataFrame cannot record the coordinates' epoch, {layer.epoch}.")
    for notice in diagnostics.messages():
        warn(notice)
    return gpd.GeoDataFrame(frame, geometry=GEOMETRY, copy=False)


def _as_series(field: pa.Field, chunks: list[pa.Array]) -> Any:
    if is_geometry(field):
        crs = description_of(field).get("crs")
        return _as_geometries(chunks, crs and CRS.from_user_input(crs))
    column = pa.chunked_array(chunks, None if chunks else field.type)
    if column.null_count and (pa.types.is_integer(column.type) or column.type == pa.bool_()):
        # NaN would make floats of them, and change the long ones.
        nullable = pd.array(np.zeros(0, column.type.to_pandas_dtype())).dtype
        return column.to_pandas(types_mapper=lambda _: nullable)
    return column.to_pandas(date_as_object=False)


def _as_geometries(chunks: list[pa.Array], crs: CRS | None) -> gpd.array.GeometryArray:
    firsts = np.cumsum([1, *map(len, chunks)]).tolist()
    with collector_paused():
        shapes = np.concatenate([np.empty(0, object), *map(geometries_of, chunks, firsts)])
    return gpd.array.GeometryArray(shapes, crs)
