"""The tools' parameters. Saved models refer to their names and choices, so neither may change."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..core.crs_info import PLANES
from ..core.data.shapes import Kind
from ..core.jobs.declaration import Operation
from ..core.jobs.options import EDGES, MINIMIZE, USUAL_LEVEL
from ..core.jobs.units import UNITS
from ..core.planar.algorithms import ALGORITHM_CHOICES
from .help import PARAMETER_HELP

EXTRA_OUTPUTS = {Kind.POINT: "OUTPUT_POINTS", Kind.LINE: "OUTPUT_LINES"}
CHOICES = {
    "PLANE": PLANES,
    "EDGES": EDGES,
    "ALGORITHM": ALGORITHM_CHOICES,
    "MINIMIZE": MINIMIZE,
    "UNITS": tuple(UNITS),
}

# The parameters for core's options, where they are not just its name. Optional outputs take the
# place of `degenerate`.
_OF_OPTION = {
    "by": ["GROUP_BY", "GROUP_EXPRESSION"],
    "plane": ["PLANE", "PLANE_CRS"],
    "degenerate": [],
}
# An edit in place changes each feature's geometry, and nothing else.
_NOT_IN_PLACE = ("GROUP_BY", "GROUP_EXPRESSION", "DISSOLVE", "KEEP_FIELDS", "SUMMARIES", "UNITS")
_SOURCE_TYPES = QgsProcessing.SourceType
_LAYER_TYPES = {
    None: _SOURCE_TYPES.TypeVector,
    Kind.POINT: _SOURCE_TYPES.TypeVectorPoint,
    Kind.LINE: _SOURCE_TYPES.TypeVectorLine,
    Kind.POLYGON: _SOURCE_TYPES.TypeVectorPolygon,
}


def parameters_of(operation: Operation, in_place: bool) -> Iterator[Any]:
    source = QgsProcessingParameterFeatureSource(
        "INPUT", "Input layer", [_SOURCE_TYPES.TypeVectorAnyGeometry]
    )
    yield _with_help(source)
    names = [
        name for option in operation.options for name in _OF_OPTION.get(option, [option.upper()])
    ]
    if operation.per_level:
        names[names.index("PERCENT")] = "PERCENTS"
    if operation.keeps_attributes:
        names += ["KEEP_FIELDS", "SUMMARIES"]
    if operation.kind is None:
        names.append("WITH_GEOMETRY")
    if in_place:
        names = [name for name in names if name not in _NOT_IN_PLACE]
    available = {parameter.name(): parameter for parameter in _new_parameters()}
    yield from (_with_help(available[name]) for name in names)
    layer_type = _LAYER_TYPES[operation.kind]
    yield _with_help(QgsProcessingParameterFeatureSink("OUTPUT", operation.title, layer_type))
    for kind in [] if in_place else degenerate_kinds(operation):
        title = f"Results that are {kind.name.lower()}s"
        extra = QgsProcessingParameterFeatureSink(
            EXTRA_OUTPUTS[kind], title, _LAYER_TYPES[kind], optional=True, createByDefault=False
        )
        yield _with_help(extra)


def degenerate_kinds(operation: Operation) -> list[Kind]:
    """The kinds that a shape can collapse to, each of which gets an optional output."""
    if operation.of_regions or operation.per_pair:
        return []
    return [kind for kind in EXTRA_OUTPUTS if operation.kind and kind < operation.kind]


def _new_parameters() -> list[Any]:
    """They cannot be shared, as a tool owns its own."""
    double = QgsProcessingParameterNumber.Type.Double
    return [
        _order_field(),
        _fields("GROUP_BY", "Group by"),
        QgsProcessingParameterExpression(
            "GROUP_EXPRESSION", "Group expression", parentLayerParameterName="INPUT", optional=True
        ),
        QgsProcessingParameterBoolean(
            "DISSOLVE", "Dissolve: one result for the whole layer", False
        ),
        QgsProcessingParameterNumber(
            "PERCENT", "Percent of vertices", double, defaultValue=100, minValue=0, maxValue=100
        ),
        QgsProcessingParameterString("PERCENTS", "Percents", defaultValue=str(USUAL_LEVEL)),
        QgsProcessingParameterString("WINDOW", "Window", optional=True),
        _choice("MINIMIZE", "Minimize"),
        QgsProcessingParameterBoolean("ACROSS", "Across: draw the line at right angles", False),
        _choice("UNITS", "Units"),
        _fields("KEEP_FIELDS", "Fields that a group keeps"),
        QgsProcessingParameterString(
            "SUMMARIES", "Summaries: such as date:min, date:max", optional=True
        ),
        QgsProcessingParameterBoolean("WITH_GEOMETRY", "Keep each feature's geometry", False),
        _advanced(_choice("PLANE", "Plane")),
        _advanced(QgsProcessingParameterCrs("PLANE_CRS", "Plane CRS", optional=True)),
        _advanced(_choice("EDGES", "Edges")),
        _advanced(_choice("ALGORITHM", "Algorithm")),
    ]


def _fields(name: str, title: str) -> Any:
    return QgsProcessingParameterField(
        name, title, parentLayerParameterName="INPUT", allowMultiple=True, optional=True
    )


def _order_field() -> Any:
    order = QgsProcessingParameterField("ORDER", "Order by", parentLayerParameterName="INPUT")
    # The dialog would pick the layer's first field, which is seldom a time.
    order.setGuiDefaultValueOverride("")
    return order


def _choice(name: str, title: str) -> Any:
    choices = list(CHOICES[name])
    return QgsProcessingParameterEnum(
        name, title, choices, defaultValue=choices[0], usesStaticStrings=True
    )


def _with_help(parameter: Any) -> Any:
    parameter.setHelp(PARAMETER_HELP[parameter.name()])
    return parameter


def _advanced(parameter: Any) -> Any:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter
