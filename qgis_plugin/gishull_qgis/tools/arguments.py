"""Reads the values that a tool was given.

For one that it cannot read, QGIS gives a parameter's default and no error. Models and scripts pass
values that no dialog has checked, so each is checked here.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ..compat import field_names, is_null
from ..core.columns.aggregates import FUNCTIONS, unknown_function
from ..core.columns.words import truth_of
from ..core.errors import HullError
from ..core.jobs.options import level_notices, levels_in, read_levels
from .parameters import CHOICES

# How alike two names must be: enough for GROUPBY and PERCENT, and not for two unrelated ones.
_MISSPELLING_LIKENESS = 0.85


class Arguments:
    """A parameter that this tool lacks reads as empty."""

    def __init__(self, tool: Any, parameters: dict[str, Any], context: Any) -> None:
        self._tool, self._context = tool, context
        self.parameters = dict(parameters)
        for definition in tool.parameterDefinitions():
            name = definition.name()
            if name in parameters and name != "INPUT" and not definition.isDestination():
                self.parameters[name] = _readable(self._evaluated(name, parameters[name]))

    def _evaluated(self, name: str, value: Any) -> Any:
        """What a data-defined value comes to. Any other is returned as it is."""
        if not isinstance(value, QgsProperty):
            return value
        if not value.isActive():
            return None
        if not is_null(value.staticValue()):
            return value.staticValue()
        expression = QgsExpression(value.asExpression())
        result = expression.evaluate(self._context.expressionContext())
        if expression.hasParserError() or expression.hasEvalError():
            problem = " ".join(
                (expression.parserErrorString() or expression.evalErrorString()).split()
            )
            raise HullError(
                f"{self._title(name)} is data-defined, and its expression fails ({problem}). It is "
                "read once for the whole run, so it cannot use a feature's fields."
            )
        return None if is_null(result) else result

    def misspelling_notices(self) -> list[str]:
        """QGIS passes over a name that the tool lacks, such as PERCENT for PERCENTS."""
        names = [each.name() for each in self._tool.parameterDefinitions()]
        not_given = [name for name in names if name not in self.parameters]
        return [
            f"This tool has no parameter {given}, so it was not used. Was {meant} meant?"
            for given in self.parameters
            if given not in names
            for meant in get_close_matches(given.upper(), not_given, 1, _MISSPELLING_LIKENESS)
        ]

    def has(self, name: str) -> bool:
        return self._tool.parameterDefinition(name) is not None

    def input(self) -> Any:
        """The input as a layer, or as text that names one. None if it is neither."""
        given = self.parameters.get("INPUT")
        if isinstance(given, QgsProcessingFeatureSourceDefinition):
            given = given.source
        given = self._evaluated("INPUT", given)
        return given if isinstance(given, (str, QgsMapLayer)) else None

    def input_layer(self) -> Any:
        """The layer behind the input, or None. Ask once the input is open, as this loads none."""
        given = self.input()
        if isinstance(given, str):
            return QgsProcessingUtils.mapLayerFromString(given, self._context, False)
        return given

    def selected_only(self) -> bool:
        given = self.parameters.get("INPUT")
        return (
            isinstance(given, QgsProcessingFeatureSourceDefinition) and given.selectedFeaturesOnly
        )

    def text(self, name: str) -> str:
        if not self.has(name):
            return ""
        given = self.parameters.get(name)
        if isinstance(given, list):  # QGIS would read it as empty
            return ",".join(map(str, given))
        return str(self._tool.parameterAsString(self.parameters, name, self._context)).strip()

    def choice(self, name: str) -> str:
        """By its name or, as a model's Enum input gives it, by its index."""
        choices, text = CHOICES[name], self.text(name)
        known = {**{str(k): each for k, each in enumerate(choices)}, **{c: c for c in choices}}
        if text and text.lower() not in known:
            raise HullError(
                f"{self._title(name)} is {text!r}. Use one of {', '.join(choices)}, or its index "
                f"from 0 to {len(choices) - 1}."
            )
        return known.get(text.lower(), choices[0])

    def flag(self, name: str) -> bool:
        text = self.text(name)
        truth = truth_of(text.lower() or "false")
        if truth is None:
            raise HullError(f"{self._title(name)} is {text!r}. Use true or false.")
        return truth

    def require_order(self) -> None:
        if self.has("ORDER") and not self.text("ORDER"):
            raise HullError("Choose the field to order by, such as the time of each fix.")

    def percent(self) -> float:
        text = self.text("PERCENT")
        try:
            return float(text or 100)
        except ValueError:
            raise HullError(
                f"{self._title('PERCENT')} is {text!r}. Give one number above 0 and at most 100, "
                "with a decimal point. For several, use the tool Home range (MCP)."
            ) from None

    def levels(self) -> tuple[float, ...]:
        text = self.text("PERCENTS") or self._tool.parameterDefinition("PERCENTS").defaultValue()
        try:
            return read_levels(levels_in(text))
        except ValueError:  # which a HullError is too
            raise HullError(
                f"{self._title('PERCENTS')} is {text!r}. Give levels above 0 and at most 100, with "
                "commas between them, such as 50,95."
            ) from None

    def level_notices(self) -> list[str]:
        """A script's list of numbers leaves no doubt about its commas."""
        is_list = isinstance(self.parameters.get("PERCENTS"), list)
        return [] if is_list else level_notices(self.text("PERCENTS"))

    def crs(self, name: str) -> Any:
        """None if it was left empty."""
        crs = self._tool.parameterAsCrs(self.parameters, name, self._context)
        if crs.isValid():
            return crs
        given = self.parameters.get(name)
        # A CRS object no longer knows the text that it failed to parse: see `has_blank_crs`.
        if is_null(given) or self.has_blank_crs(name):
            return None
        if not self.text(name) and not hasattr(given, "crs"):  # a layer stands for its CRS
            return None
        raise HullError(
            f"{self._title(name)} is {self.text(name)!r}, which is no known CRS. "
            "Give one such as EPSG:6933, or leave it empty."
        )

    def has_blank_crs(self, name: str) -> bool:
        """Whether a script gave a CRS object that is not valid, whether by mistake or for none."""
        given = self.parameters.get(name)
        return isinstance(given, QgsCoordinateReferenceSystem) and not given.isValid()

    def fields(self, name: str, fields: Any, purpose: str) -> list[int]:
        """The positions of the fields. `purpose` ends an error message, as "group by" does."""
        return list(dict.fromkeys(_position(fields, each, purpose) for each in self._names(name)))

    def kept(self, fields: Any) -> list[tuple[int, str | None]]:
        """The position of each field that a group keeps, and the function that summarizes it."""
        summaries = _summaries_in(self.text("SUMMARIES"))
        kept = [_field_and_function(text, fields) for text in self._names("KEEP_FIELDS")]
        for text in summaries:
            kept.append(_field_and_function(text, fields))
            if kept[-1][1] is None:
                raise HullError(
                    f"{self._title('SUMMARIES')} has {text!r}. Give each as field:function, with "
                    f"one of: {', '.join(FUNCTIONS)}."
                )
        return list(dict.fromkeys(kept))

    def _names(self, name: str) -> list[str]:
        if not self.has(name):
            return []
        if self._tool.parameterDefinition(name).allowMultiple():
            return field_names(self._tool, self.parameters, name, self._context)
        # Here a semicolon is part of the name.
        return [self._tool.parameterAsString(self.parameters, name, self._context)]

    def _title(self, name: str) -> str:
        return f"{self._tool.parameterDefinition(name).description().split(':')[0]} ({name})"


def _position(fields: Any, name: str, purpose: str) -> int:
    position = int(fields.lookupField(name))
    if position < 0:
        known = ", ".join(fields.names())
        raise HullError(f"There is no field {name!r} to {purpose}. The fields are: {known}.")
    return position


def _summaries_in(text: str) -> list[str]:
    """A comma or semicolon ends one only after its function, since a field's name may have them."""
    return [each.strip() for each in re.findall(r"[^,;\s][^:]*(?::[^,;]*)?", text)]


def _field_and_function(text: str, fields: Any) -> tuple[int, str | None]:
    """From "date:min", or from a field's name alone, which may have a colon of its own."""
    name, colon, function = text.rpartition(":")
    if not colon or fields.lookupField(text) >= 0:
        return _position(fields, text, "keep"), None
    position, function = _position(fields, name.strip(' "'), "keep"), function.strip().lower()
    if function not in FUNCTIONS:
        raise unknown_function(function)
    return position, function


def _readable(value: Any) -> Any:
    """A script's value in a form that QGIS can read. It takes any other object for an empty one."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, QgsExpression):
        return value.expression()
    is_qgis_own = any(each.__module__.startswith(("qgis", "PyQt")) for each in type(value).__mro__)
    if value is None or is_qgis_own or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, Iterable) and not isinstance(value, dict):
        return [_readable(each) for each in value]
    return str(value)
