"""Everything that differs between QGIS 3.22 and 4."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import Any

from qgis.core import (
    Qgis,
    QgsException,
    QgsExpression,
    QgsField,
    QgsFields,
    QgsMemoryProviderUtils,
    QgsProject,
    QgsProviderConnectionException,
    QgsVectorLayer,
)
from qgis.PyQt import QtCore

# From QGIS 3.38, the type of a field is a QMetaType rather than a QVariant.
_HAS_META_TYPES = Qgis.QGIS_VERSION_INT >= 33800
_FIELD_TYPES = QtCore.QMetaType.Type if _HAS_META_TYPES else QtCore.QVariant
_QT_CLASSES = ("String", "StringList", "Date", "Time", "DateTime", "ByteArray")
# QGIS 3.22 refuses maps, and joins a list's items with commas.
GEOPACKAGE_TAKES_JSON: bool = Qgis.QGIS_VERSION_INT >= 34000
CONNECTION_ERRORS = (QgsProviderConnectionException, QgsException)  # the second on QGIS 3.22


def field_type(name: str) -> Any:
    """By QVariant's name for it, such as "Double" or "String"."""
    if _HAS_META_TYPES and name in (*_QT_CLASSES, "List", "Map"):
        name = f"Q{name}" if name in _QT_CLASSES else f"QVariant{name}"
    return getattr(_FIELD_TYPES, name)


def new_field(name: str, type_name: str) -> QgsField:
    return QgsField(name, field_type(type_name))


def has_type(field: QgsField, *type_names: str) -> bool:
    return _number(field.type()) in [_number(field_type(name)) for name in type_names]


def _number(member: Any) -> int:
    """The two kinds of type agree in their numbers, and which one a field reports varies."""
    return int(getattr(member, "value", member))


def memory_layer_takes(field: QgsField) -> bool:
    """QGIS 3.22 makes a text field for a map, and then cannot store the map in it."""
    fields = QgsFields()
    fields.append(field)
    layer = QgsMemoryProviderUtils.createMemoryLayer("", fields)
    return [_number(each.type()) for each in layer.fields()] == [_number(field.type())]


def field_names(tool: Any, parameters: Any, name: str, context: Any) -> list[str]:
    """The value of a field parameter. From QGIS 3.40, the older way to read it is deprecated."""
    read = getattr(tool, "parameterAsStrings", None) or tool.parameterAsFields
    return [each for each in read(parameters, name, context) if each]


def python_value(value: Any) -> Any:
    """Qt's dates as Python's. They keep their clock time, whatever this computer's time zone."""
    if isinstance(value, QtCore.QDateTime):
        local = value.timeSpec() == QtCore.Qt.TimeSpec.LocalTime
        return (value if local else value.toUTC()).toPyDateTime()
    if isinstance(value, QtCore.QTime):
        return value.toPyTime()
    return value.toPyDate() if isinstance(value, QtCore.QDate) else value


def is_null(value: Any) -> bool:
    """Whether an attribute is NULL or NaN.

    On Qt 5, NULL is a QVariant that equals None but hashes differently.
    """
    if isinstance(value, (QtCore.QVariant, QtCore.QDate, QtCore.QDateTime, QtCore.QTime)):
        return bool(value.isNull())
    return bool(value is None or value != value)


def is_unset(value: Any) -> bool:
    """Whether it stands for a value to come. Older versions have plain text for that."""
    return type(value).__name__ == "QgsUnsetAttributeValue"


def layer_of(context: Any) -> Any:
    """The layer of an expression's context, or another of the same file. For the main thread."""
    with suppress(TypeError):  # QGIS 3.22 cannot hand this variable to Python
        return context.variable("layer")
    layer = QgsProject.instance().mapLayer(context.variable("layer_id"))
    source = QgsExpression("layer_property(@layer, 'source')").evaluate(context) or ""
    if layer is None and os.path.isfile(source.split("|")[0]):
        return bare_layer(source, "ogr")
    return layer


def bare_layer(source: str, provider: str) -> QgsVectorLayer:
    """Only to be read: it loads no style, and never asks the user for a CRS."""
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    return QgsVectorLayer(source, "", provider, options)
