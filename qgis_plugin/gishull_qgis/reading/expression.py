"""`GROUP_EXPRESSION`: a key that is worked out for each feature."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsDistanceArea,
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsInterval,
)
from qgis.PyQt import QtCore

from ..compat import is_null, new_field
from ..core.errors import HullError
from ..text import as_text

KEY_NAME = "group"
_TYPE_NAMES = {
    bool: "Bool",
    int: "LongLong",
    float: "Double",
    QtCore.QDate: "Date",
    QtCore.QTime: "Time",
    QtCore.QDateTime: "DateTime",
}
# The text of any other object is its address, which says nothing of its value.
_SPELLED_TYPES = (str, list, dict, QgsGeometry, QgsInterval, QtCore.QByteArray)


class GroupExpression:
    def __init__(self, text: str, source: Any, scope: Any, context: Any) -> None:
        """`scope` is the expression context, and `context` that of Processing."""
        self._expression, self._scope = QgsExpression(text), scope
        if self._expression.hasParserError():
            problem = " ".join(self._expression.parserErrorString().split())
            raise HullError(f"The Group expression cannot be read ({problem}). Correct it.")
        fields = source.fields()
        for name in self._expression.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES}:
            if fields.lookupField(name) < 0:
                raise HullError(
                    f"The Group expression names {name!r}, which is no field. The fields are: "
                    f"{', '.join(fields.names())}. If it is text, put it in single quotes."
                )
        # So that $area and the like are what they would be in the field calculator.
        measurer = QgsDistanceArea()
        measurer.setSourceCrs(source.sourceCrs(), context.transformContext())
        measurer.setEllipsoid(context.ellipsoid())
        self._expression.setGeomCalculator(measurer)
        self._expression.setDistanceUnits(context.distanceUnit())
        self._expression.setAreaUnits(context.areaUnit())
        scope.setFields(fields)
        self._expression.prepare(scope)

    def value_for(self, feature: QgsFeature) -> Any:
        self._scope.setFeature(feature)
        value = self._expression.evaluate(self._scope)
        if self._expression.hasEvalError():
            raise HullError(
                f"The Group expression fails for feature {feature.id()} "
                f"({self._expression.evalErrorString()}). Correct it, or the feature."
            )
        if is_null(value):
            return None
        if type(value) in _TYPE_NAMES:
            return value
        if not isinstance(value, _SPELLED_TYPES):
            raise HullError(
                f"The Group expression gives a {type(value).__name__}, which cannot be a key. Make "
                "it give text, a number or a date."
            )
        return as_text(value)


def field_for(values: Iterable[Any]) -> QgsField:
    """One that holds all of an expression's values. If their types differ, that is text."""
    types = {type(value) for value in values if value is not None}
    if types == {int, float}:
        types = {float}
    name = _TYPE_NAMES.get(types.pop(), "String") if len(types) == 1 else "String"
    return new_field(KEY_NAME, name)
