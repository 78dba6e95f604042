"""One output layer: opens it as its format needs, and checks that every row arrived."""

from __future__ import annotations

import os
import re
from functools import partial
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessingException,
)

from ..compat import (
    CONNECTION_ERRORS,
    GEOPACKAGE_TAKES_JSON,
    bare_layer,
    has_type,
    memory_layer_takes,
    new_field,
)
from ..core.errors import HullError
from ..text import as_text
from .database import uri_of_all_rows, with_fitting_geometry_column, without_password
from .removal import remove_output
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
        self._is_new_file = bool(self.target.path) and not os.path.exists(self.target.path)
        self._just_opened: list[tuple[Any, str]] = []  # the sink and its id, until they are stored
        self._opened_as = ""  # the first `layer_id`

    def open(self, fields: list[QgsField], wkb_type: Any, crs: Any) -> None:
        written = QgsFields()
        for position, field in enumerate(fields):
            if not _takes(self.target, field):
                field = new_field(field.name(), "String")
                self._as_text.append(position)
            written.append(_sized(field) if self.target.is_shapefile else field)
        value = with_fitting_geometry_column(
            self._parameters.get(self.name), self.target, wkb_type, written.names()
        )
        open_sink = partial(
            self._tool.parameterAsSink,
            {**self._parameters, self.name: value},
            self.name,
            self._context,
            written,
            wkb_type,
            layerOptions=_LAYER_OPTIONS.get(self.target.extension, []),
        )
        try:
            # Cancelled could be raised between a plain call and the storing of its result, and
            # `discard` would not know of the output. Here, no step of Python lies between them.
            self._just_opened.extend(map(open_sink, [crs]))
        except QgsProcessingException as error:
            raise QgsProcessingException(without_password(str(error))) from None
        self._store_sink()

    def _store_sink(self) -> None:
        if self._just_opened:
            self.sink, self.layer_id = self._just_opened[0]
            self._opened_as = self.layer_id
            self._just_opened.clear()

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
        found = self._rows_found()
        if found >= self.rows:
            return
        name = self.target.table if self.target.uri else self.layer_id
        shortfall = f"The output {name} took only {found:,} of the {self.rows:,} rows"
        if self.target.uri:
            raise HullError(
                f"{shortfall}. A database refuses a value or a type of geometry that does not fit "
                "its column. Choose a GeoPackage."
            )
        if self.target.extension == "gpkg":
            raise HullError(
                f"{shortfall}. Check that the disk has room, and that no other program has the "
                "file open."
            )
        advice = "Choose a GeoPackage."
        if self.target.extension == "fgb":
            advice = "Choose a GeoPackage, or a newer QGIS: this one's GDAL cannot write them."
        raise HullError(f"{shortfall}, since its format drops those with no geometry. {advice}")

    def discard(self, feedback: Any) -> None:
        """After a run that did not finish, since a short output would pass for the result."""
        self._store_sink()
        self.sink = None
        if not self._opened_as:
            return
        loading = self._context.layersToLoadOnCompletion()
        if loading.pop(self.layer_id, None) is not None:
            self._context.setLayersToLoadOnCompletion(loading)
        if self.target.in_memory:
            self._context.temporaryLayerStore().removeMapLayer(self.layer_id)
        elif not self.target.appends:
            self._remove(feedback)
        elif self.rows:
            feedback.pushWarning(
                f"The run stopped early, and the rows that it had appended to {self.target.place} "
                f"(about {self.rows:,}) are still there. Delete them before running it again."
            )
        self._opened_as = ""

    def _remove(self, feedback: Any) -> None:
        try:
            remove_output(self.target, self._opened_as, self._is_new_file)
        except (OSError, *CONNECTION_ERRORS) as error:
            feedback.pushWarning(
                f"The run stopped early, and its unfinished output, {self.target.place}, could "
                f"not be removed ({without_password(str(error))}). Delete it: it may lack rows."
            )
        else:
            feedback.pushInfo(f"The unfinished output was removed: {self.target.place}.")

    def _follow_table_file(self) -> None:
        """A shapefile with no geometry is only a .dbf, and QGIS would try to load the .shp."""
        table = os.path.splitext(self.layer_id)[0] + ".dbf"
        if self.target.is_shapefile and not os.path.exists(self.layer_id) and os.path.exists(table):
            loading = self._context.layersToLoadOnCompletion()
            if self.layer_id in loading:
                loading[table] = loading.pop(self.layer_id)
                self._context.setLayersToLoadOnCompletion(loading)
            self.layer_id = table

    def _rows_found(self) -> int:
        """Some formats drop rows without a word. Others cannot be read, and have to be trusted."""
        if self.target.uri and not self.target.appends:
            # QGIS 3.22 does not report an error in the last rows that it sends to a database.
            return self._count(uri_of_all_rows(self.target), self.target.provider)
        path = self.layer_id.split("|")[0]
        if not (self.target.path and self.rows and os.path.isfile(path)):
            return self.rows
        if not os.path.getsize(path):
            return 0
        return self._count(self.layer_id, "ogr")

    def _count(self, source: str, provider: str) -> int:
        layer = bare_layer(source, provider)
        count = layer.featureCount() if layer.isValid() else -1
        return int(count) if count >= 0 else self.rows

    def _write_error(self) -> HullError:
        cause = without_password(self.sink.lastError())
        advice = _advice(self.target, cause)
        return HullError(f"Row {self.rows + 1:,} could not be written ({cause}). {advice}.")


def _advice(target: Target, cause: str) -> str:
    """The only other output that it suggests is a GeoPackage, so it cannot lead in a circle."""
    if re.search(r"(?i)\bspace\b|\bdisk\b|quota", cause):
        return "Make room on the disk"
    if re.search(r"(?i)\blocked\b", cause):
        return "Stop whatever else is writing to that file"
    if target.in_memory or target.extension == "gpkg":
        return "Correct that value in the input, or leave its field out with the tool Drop field(s)"
    return "Choose a GeoPackage"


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
