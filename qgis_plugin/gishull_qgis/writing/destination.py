"""One output layer: opens it as its format needs, and checks that every row arrived."""

from __future__ import annotations

import os
import re
from typing import Any

from qgis.core import QgsFeature, QgsFeatureSink, QgsField, QgsFields, QgsVectorLayer

from ..compat import GEOPACKAGE_TAKES_JSON, has_type, memory_layer_takes, new_field
from ..core.errors import HullError
from ..text import as_text
from .target import Target

_FAST_INSERT = QgsFeatureSink.Flag.FastInsert
# The width and decimals for a shapefile's fields that have none. With its defaults, GDAL warns of
# every area over 100 km² that it was "not successfully written".
_SHAPEFILE_SIZES = {"Double": (33, 15), "Int": (9, 0), "LongLong": (18, 0), "String": (254, 0)}
# A spatial index takes no row without a geometry, and changes the order of the rest.
_LAYER_OPTIONS = {"fgb": ["SPATIAL_INDEX=NO"]}


class Destination:
    """Once opened, `sink` is None for an optional output that was not asked for."""

    def __init__(self, tool: Any, name: str, parameters: Any, context: Any) -> None:
        self.name = name
        self._tool, self._parameters, self._context = tool, parameters, context
        self.title: str = tool.parameterDefinition(name).description()
        self.target = Target.of_output(parameters.get(name), context)
        self.sink: Any = None
        self.layer_id = ""  # or its path
        self.rows = 0
        self._as_text: list[int] = []

    def open(self, fields: list[QgsField], wkb_type: Any, crs: Any) -> None:
        written = QgsFields()
        for position, field in enumerate(fields):
            if not _takes(self.target, field):
                field = new_field(field.name(), "String")
                self._as_text.append(position)
            written.append(_sized(field) if self.target.is_shapefile else field)
        self.sink, self.layer_id = self._tool.parameterAsSink(
            self._parameters,
            self.name,
            self._context,
            written,
            wkb_type,
            crs,
            layerOptions=_LAYER_OPTIONS.get(self.target.extension, []),
        )

    def add(self, feature: QgsFeature, attributes: list[Any]) -> None:
        if self._as_text:
            attributes = list(attributes)
            for position in self._as_text:
                attributes[position] = as_text(attributes[position])
        feature.setAttributes(attributes)
        if not self.sink.addFeature(feature, _FAST_INSERT):
            raise self._write_error()
        self.rows += 1

    def close(self) -> None:
        if not self.sink.flushBuffer():
            raise self._write_error()
        self.sink = None  # only this finishes a file
        self._follow_table_file()
        found = self._rows_in_file()
        if found >= self.rows:
            return
        advice = "Choose a GeoPackage."
        if self.target.extension == "fgb":
            advice = "Choose a GeoPackage, or a newer QGIS: this one's GDAL cannot write them."
            if not self.target.appends:
                os.remove(self.layer_id)  # it must not pass for the result
        raise HullError(
            f"The output {self.layer_id} took only {found:,} of the {self.rows:,} rows, since its "
            f"format drops those with no geometry. {advice}"
        )

    def discard(self, feedback: Any) -> None:
        """After a run that did not finish."""
        self.sink = None

    def _follow_table_file(self) -> None:
        """A shapefile with no geometry is only a .dbf, and QGIS would try to load the .shp."""
        table = os.path.splitext(self.layer_id)[0] + ".dbf"
        if self.target.is_shapefile and not os.path.exists(self.layer_id) and os.path.exists(table):
            loading = self._context.layersToLoadOnCompletion()
            if self.layer_id in loading:
                loading[table] = loading.pop(self.layer_id)
                self._context.setLayersToLoadOnCompletion(loading)
            self.layer_id = table

    def _rows_in_file(self) -> int:
        """Some formats drop rows without a word. Others cannot be read, and have to be trusted."""
        path = self.layer_id.split("|")[0]
        if not (self.target.path and self.rows and os.path.isfile(path)):
            return self.rows
        if not os.path.getsize(path):
            return 0
        options = QgsVectorLayer.LayerOptions(False)  # with no style
        options.skipCrsValidation = True
        layer = QgsVectorLayer(self.layer_id, "", "ogr", options)
        count = layer.featureCount() if layer.isValid() else -1
        return int(count) if count >= 0 else self.rows

    def _write_error(self) -> HullError:
        cause = self.sink.lastError()
        if re.search(r"(?i)\bspace\b|\bdisk\b|quota", cause):
            advice = "Make room on the disk"
        elif self.target.extension == "gpkg":
            advice = "Choose a temporary layer"
        else:
            advice = "Choose a GeoPackage"
        return HullError(f"Row {self.rows + 1:,} could not be written ({cause}). {advice}.")


def _takes(target: Target, field: QgsField) -> bool:
    """Whether it holds this field's values as they are. If not, they are written as text."""
    if has_type(field, "ByteArray"):
        return not target.is_shapefile
    if not has_type(field, "List", "StringList", "Map"):
        return True
    if not target.path:
        return not target.in_memory or memory_layer_takes(field)
    if target.extension == "gpkg":
        return GEOPACKAGE_TAKES_JSON
    # GeoJSON needs no exception: GDAL writes text that is JSON as the list or map that it spells.
    return target.extension == "sqlite" and not has_type(field, "Map")


def _sized(field: QgsField) -> QgsField:
    field = QgsField(field)
    for type_name, (width, decimals) in _SHAPEFILE_SIZES.items():
        if has_type(field, type_name) and field.length() <= 0:
            field.setLength(width)
            field.setPrecision(decimals)
    return field
