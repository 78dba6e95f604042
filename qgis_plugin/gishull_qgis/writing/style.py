"""Gives a loaded result its name, its fields' aliases, and a style that lets the input show."""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsProcessingLayerPostProcessorInterface,
    QgsProperty,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsVectorLayerUtils,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ..compat import has_type
from ..core.jobs.job import Job
from .fields import OutputFields

# Tableau's ten, as in the library's plots, but with its grey last.
PALETTE = (
    *("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd"),
    *("#8c564b", "#e377c2", "#bcbd22", "#17becf", "#7f7f7f"),
)
GOLDEN_ANGLE = 137.508  # further hues this far apart never come close to the last few
MOST_IN_LEGEND = 200  # more groups still have their colours, but no entry each
FILL_OPACITY = 0.25
RUNNING_FILL_OPACITY = 0.02
STACK_OPACITY = 0.55  # the most that all of a group's nested shapes have together
OUTLINE_MILLIMETRES = 0.4
_SIZE_FIELDS = ("hull_area", "rect_area", "circ_rad", "diam_len", "min_width")
_GEOMETRY_TYPES = QgsWkbTypes.GeometryType


class Look(NamedTuple):
    names: list[str]  # of all the fields, as they were given to the output
    keys: list[str]
    aliases: dict[str, str]
    fill_opacity: float
    layer_opacity: float

    @classmethod
    def of(cls, job: Job, fields: OutputFields) -> Look:
        names = [field.name() for field in fields.fields]
        if job.operation.in_order:
            # It has a shape for each fix, and so many fills may add up to an opaque one.
            return cls(names, fields.keys, fields.aliases, RUNNING_FILL_OPACITY, STACK_OPACITY)
        levels = max(len(job.options.levels), 1)
        fill = min(FILL_OPACITY, 1 - (1 - STACK_OPACITY) ** (1 / levels))
        return cls(names, fields.keys, fields.aliases, fill, 1)


class Styler(QgsProcessingLayerPostProcessorInterface):
    """QGIS calls this on its main thread, once it has loaded the layer."""

    # QGIS owns each one, but would let its Python half be collected before the call.
    waiting: ClassVar[list[Styler]] = []

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        Styler.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        apply_look(layer, self._look)
        if self in Styler.waiting:
            Styler.waiting.remove(self)


def layer_name(title: str, source_name: str, job: Job) -> str:
    """Such as "Home range (MCP) of fixes, 50% and 95%"."""
    name = f"{title} of {source_name}" if source_name else title
    options = job.options
    if not options.levels and options.percent == 100:
        return f"{name}, window {options.window}" if options.window else name
    *lower, last = (f"{level:g}%" for level in options.levels or [options.percent])
    return f"{name}, {', '.join(lower)} and {last}" if lower else f"{name}, {last}"


def apply_look(layer: Any, look: Look) -> None:
    for name, alias in look.aliases.items():
        if (position := _position(layer, name, look)) >= 0:
            layer.setFieldAlias(position, alias)
    if not layer.isSpatial():
        return
    renderer = _renderer(layer, look)
    size = next((name for name in _SIZE_FIELDS if name in look.aliases), None)
    if size:  # the largest first, and so at the bottom
        clause = QgsFeatureRequest.OrderByClause(QgsExpression.quotedColumnRef(size), False)
        renderer.setOrderBy(QgsFeatureRequest.OrderBy([clause]))
        renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)
    layer.setOpacity(look.layer_opacity)
    layer.triggerRepaint()


def _position(layer: Any, name: str, look: Look) -> int:
    """Of a field in the loaded layer, or -1.

    Formats cut and respell names, so it goes by the order if the layer has just the fields that
    were written, after at most a key of the format's own.
    """
    loaded = layer.fields().names()
    added = len(loaded) - len(look.names)
    if added in (0, 1) and loaded[-1].lower() == look.names[-1].lower():
        return added + look.names.index(name)
    return int(layer.fields().lookupField(name))


def _renderer(layer: Any, look: Look) -> Any:
    key = _key_expression(layer, look)
    plain = _symbol(layer, _colour(0), look)
    if not key:
        return QgsSingleSymbolRenderer(plain)
    labels = list(dict.fromkeys(QgsVectorLayerUtils.getValues(layer, key)[0]))
    if len(labels) > MOST_IN_LEGEND:
        _colour_by_hash(plain, key, look)
        return QgsSingleSymbolRenderer(plain)
    categories = [
        QgsRendererCategory(label, _symbol(layer, _colour(k), look), label)
        for k, label in enumerate(labels)
    ]
    return QgsCategorizedSymbolRenderer(key, categories)


def _key_expression(layer: Any, look: Look) -> str:
    """For the text of a row's key, which is never NULL or empty: QGIS keeps those for "others"."""
    parts = []
    for position in (_position(layer, name, look) for name in look.keys):
        if position >= 0:
            field = layer.fields()[position]
            value = QgsExpression.quotedColumnRef(field.name())
            value = f"to_json({value})" if has_type(field, "List", "StringList", "Map") else value
            parts.append(f"coalesce(nullif(to_string({value}), ''), '(blank)')")
    return " || ', ' || ".join(parts)


def _colour(number: int) -> QColor:
    if number < len(PALETTE):
        return QColor(PALETTE[number])
    return QColor.fromHsl(int(number * GOLDEN_ANGLE) % 360, 165, 95 + 25 * (number % 3))


def _symbol(layer: Any, colour: QColor, look: Look) -> Any:
    solid, width = colour.name(), str(OUTLINE_MILLIMETRES)
    if layer.geometryType() == _GEOMETRY_TYPES.PointGeometry:
        return QgsMarkerSymbol.createSimple({"color": solid})
    if layer.geometryType() == _GEOMETRY_TYPES.LineGeometry:
        return QgsLineSymbol.createSimple({"line_color": solid, "line_width": width})
    fill = f"{colour.red()},{colour.green()},{colour.blue()},{round(255 * look.fill_opacity)}"
    return QgsFillSymbol.createSimple(
        {"color": fill, "outline_color": solid, "outline_width": width}
    )


def _colour_by_hash(symbol: Any, key: str, look: Look) -> None:
    hue = f"rand(0, 359, {key})"  # the same for the same seed
    opacity = look.fill_opacity if isinstance(symbol, QgsFillSymbol) else 1
    for name, alpha in (("PropertyStrokeColor", 255), ("PropertyFillColor", round(255 * opacity))):
        colour = QgsProperty.fromExpression(f"color_hsla({hue}, 65, 45, {alpha})")
        symbol.symbolLayer(0).setDataDefinedProperty(getattr(QgsSymbolLayer.Property, name), colour)
