"""Opens TopoJSON, and Esri JSON, which is the answer of an ArcGIS server saved as a file."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

import pyarrow as pa
import pyarrow.compute as pc

from ....core.errors import HullError
from ...disk.scratch import fresh_path
from ...formats.gdal import gdal_safe_path
from ...layers.layer import Layer
from .layer import open_vector, spatial_layers

# This driver takes text such as "12:30" for a time, and has no option against it. So it reads a
# copy in which text starts with this mark, a noncharacter that Unicode keeps for internal use.
_MARK = "\ufdd0"
_MORE_PAGES = re.compile(rb'"exceededTransferLimit"\s*:\s*true')


def topojson_layers(path: Path, scratch: Path) -> dict[str, Callable[[], Layer]]:
    try:
        topology = json.loads(path.read_bytes(), object_hook=_with_marked_text)
    except (ValueError, RecursionError) as error:
        raise HullError(
            f"It is damaged, or is not TopoJSON ({error}). Copy or export it again."
        ) from error
    copy = fresh_path(scratch, ".topojson")
    copy.write_text(json.dumps(topology), encoding="ascii")
    return {name: partial(_open, copy, name) for name in spatial_layers(copy, "TopoJSON")}


def _with_marked_text(member: dict[str, Any]) -> dict[str, Any]:
    is_geometry = "type" in member and member.keys() & {"arcs", "coordinates", "geometries"}
    if (is_geometry or member.get("type", "") is None) and type(member.get("properties")) is dict:
        member["properties"] = {
            key: _MARK + value if isinstance(value, str) else value
            for key, value in member["properties"].items()
        }
    return member


def _open(path: Path, name: str) -> Layer:
    layer = open_vector(path, name, driver="TopoJSON")

    def batches() -> Iterator[pa.RecordBatch]:
        for batch in layer.batches():
            yield pa.record_batch(list(map(_unmarked, batch.columns)), batch.schema.names)

    return replace(layer, batches=batches)


def _unmarked(column: pa.Array) -> pa.Array:
    if isinstance(column, pa.ExtensionArray):  # JSON, for a property of several types
        return pa.ExtensionArray.from_storage(column.type, _unmarked(column.storage))
    if pa.types.is_list(column.type):
        return pa.ListArray.from_arrays(
            column.offsets, _unmarked(column.values), column.type, mask=column.is_null()
        )
    return pc.replace_substring(column, _MARK, "") if pa.types.is_string(column.type) else column


def open_esri_json(path: Path, scratch: Path) -> Layer:
    layer = open_vector(gdal_safe_path(path, scratch), None, driver="ESRIJSON")
    if _MORE_PAGES.search(path.read_bytes()):  # GDAL loads the whole of such a file too
        layer.notices.append(
            "The file says that the server had more rows than it sent. Only those in the file "
            "were read: download the other pages too."
        )
    return layer
