"""The expression functions as QGIS sees them: their arguments, help and errors."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable
from html import escape
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsExpressionFunction,
    QgsFields,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)

from ..compat import is_null
from ..core.errors import HullError, shown
from ..host import geometry_of
from .evaluator import COLUMNS, SHAPES, evaluator_for
from .read_ahead import ReadAhead

SHAPE, MEASURE = "gishull_shape", "gishull_measure"
_PARAMETER = QgsExpressionFunction.Parameter


class Function(QgsExpressionFunction):
    """QGIS calls it on any thread, and on several at once."""

    def __init__(self, name: str, argument: str, choices: Iterable[str], help_text: str) -> None:
        parameters = [_PARAMETER("geometry"), _PARAMETER(argument), _PARAMETER("crs", True)]
        super().__init__(name, parameters, "gishull", help_text)
        self._argument, self._choices = argument, tuple(choices)

    def handlesNull(self) -> bool:
        return True  # or else leaving out the CRS would give NULL

    def usesGeometry(self, node: Any) -> bool:
        return False  # its arguments say so themselves

    def referencedColumns(self, node: Any) -> set[str]:
        return set()

    def prepare(self, node: Any, expression: Any, context: Any) -> bool:
        ReadAhead.offer_to(context)
        return True

    def func(self, values: list[Any], context: Any, expression: Any, node: Any) -> Any:
        geometry, name, crs = values
        try:
            return self._value(geometry, name, crs, context)
        except HullError as error:
            expression.setEvalErrorString(f"{self.name()}: {error}")
            return None

    def _value(self, geometry: Any, name: Any, crs: Any, context: Any) -> Any:
        if name not in self._choices:
            raise HullError(
                f"The {self._argument} {shown(None if is_null(name) else name)} is not known. Use "
                f"one of these, in single quotes: {', '.join(self._choices)}."
            )
        if not (isinstance(geometry, QgsGeometry) or is_null(geometry)):
            raise HullError(f"{shown(geometry)} is no geometry. Give one first, such as $geometry.")
        if not isinstance(geometry, QgsGeometry) or geometry.isEmpty():
            return None
        value = evaluator_for(name, _crs_for(crs, context)).value_of(geometry, context)
        return geometry_of(value) if isinstance(value, bytes) else value


def _crs_for(given: Any, context: Any) -> QgsCoordinateReferenceSystem:
    """The last argument, or else the layer's. With no layer, it is one that is not valid."""
    if is_null(given):
        own = None if context is None else context.variable("_layer_crs")
        return QgsCoordinateReferenceSystem() if is_null(own) else own
    is_crs = isinstance(given, QgsCoordinateReferenceSystem)
    crs = given if is_crs else QgsCoordinateReferenceSystem(str(given))
    if not (is_crs or crs.isValid()):
        raise HullError(
            f"{shown(given)} is no known CRS. Give one such as 'EPSG:4326', or leave it out."
        )
    return crs


def _help(gives: str, call: str, choices: dict[str, str], examples: dict[str, str]) -> str:
    def items(entries: dict[str, str]) -> str:
        listed = (f"<li><code>{escape(k)}</code>: {escape(v)}</li>" for k, v in entries.items())
        return f"<ul>{''.join(listed)}</ul>"

    return (
        f"<p>{gives} For no geometry it is NULL.</p><h4>Syntax</h4><p><code>{call}</code></p>"
        "<p><i>crs</i> is the CRS that the geometry is in, by default the layer's. In degrees or "
        "Web Mercator, the work is done on the ellipsoid. Warnings go to Log Messages.</p>"
        f"<h4>Examples</h4>{items(examples)}<h4>Choices</h4>"
        + items({f"'{name}'": meaning for name, meaning in choices.items()})
    )


def _new_functions() -> list[Function]:
    shape_help = _help(
        "A shape around or within a geometry, in the same CRS.",
        "gishull_shape(geometry, shape[, crs])",
        {name: operation.summary for name, operation in SHAPES.items()},
        {
            "gishull_shape($geometry, 'diameter')": "as a geometry generator, draws each diameter",
            "gishull_shape(collect($geometry), 'hull')": "the hull of the whole layer",
        },
    )
    measure_help = _help(
        "A measure of a geometry, with lengths in metres and areas in square metres.",
        "gishull_measure(geometry, column[, crs])",
        {name: column.meaning for name, (_, column) in COLUMNS.items()},
        {
            "gishull_measure($geometry, 'diam_len') / 1000": "the diameter in kilometres",
            "gishull_measure(geom_from_wkt('LINESTRING(0 0, 3 4)'), 'diam_len', 'EPSG:32633')": "5",
        },
    )
    return [
        Function(SHAPE, "shape", SHAPES, shape_help),
        Function(MEASURE, "column", COLUMNS, measure_help),
    ]


def register() -> None:
    unregister()
    for function in _new_functions():
        # It must never be freed: QGIS holds a bare pointer, which a thread may still follow after
        # this module is gone.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(function))
        QgsExpression.registerFunction(function)
    _parse_virtual_fields()


def unregister() -> None:
    for name in (SHAPE, MEASURE):
        QgsExpression.unregisterFunction(name)
    _parse_virtual_fields()


def _parse_virtual_fields() -> None:
    """Each knows a function by its place in QGIS's list, and crashes if that place is gone."""
    for layer in QgsProject.instance().mapLayers().values():
        fields = layer.fields() if isinstance(layer, QgsVectorLayer) else QgsFields()
        for position in range(fields.count()):
            if fields.fieldOrigin(position) == QgsFields.FieldOrigin.OriginExpression:
                layer.updateExpressionField(position, layer.expressionField(position))
