"""The symbols of results, which let the input show through."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsProperty,
    QgsSimpleLineSymbolLayer,
    QgsSymbolLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

# Tableau's ten, as in the library's plots, but with its grey last.
PALETTE = (
    *("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd"),
    *("#8c564b", "#e377c2", "#bcbd22", "#17becf", "#7f7f7f"),
)
LINE_COLOUR = PALETTE[3]
GOLDEN_ANGLE = 137.508  # further hues this far apart never come close to the last few
OUTLINE_MILLIMETRES, LINE_MILLIMETRES, END_MILLIMETRES = 0.4, 0.7, 2.6
PENS = ("solid", "dash", "dot", "dash dot", "dash dot dot")  # from the outermost level inward
_GEOMETRY_TYPES = QgsWkbTypes.GeometryType


def colour_of(group: int) -> QColor:
    if group < len(PALETTE):
        return QColor(PALETTE[group])
    return QColor.fromHsl(int(group * GOLDEN_ANGLE) % 360, 165, 95 + 25 * (group % 3))


def plain_colour(layer: Any) -> QColor:
    """For a layer with no groups."""
    return QColor(
        LINE_COLOUR if layer.geometryType() == _GEOMETRY_TYPES.LineGeometry else PALETTE[0]
    )


def symbol_for(layer: Any, colour: QColor, fill_opacity: float, depth: int = 0) -> Any:
    """`depth` counts the levels outside this one."""
    if layer.geometryType() == _GEOMETRY_TYPES.PointGeometry:
        return QgsMarkerSymbol.createSimple({"color": colour.name()})
    if layer.geometryType() == _GEOMETRY_TYPES.LineGeometry:
        return _line_with_ends(colour.name())
    fill = f"{colour.red()},{colour.green()},{colour.blue()},{round(255 * fill_opacity)}"
    outline = {"outline_width": str(OUTLINE_MILLIMETRES), "outline_style": PENS[depth % len(PENS)]}
    return QgsFillSymbol.createSimple({"color": fill, "outline_color": colour.name(), **outline})


def _line_with_ends(colour: str) -> Any:
    """Bold, and with a dot at each end, so that it cannot be taken for a piece of an outline."""
    symbol = QgsLineSymbol.createSimple({"line_color": colour, "line_width": str(LINE_MILLIMETRES)})
    # QGIS gives the input a random colour, which may be the line's own.
    casing = QgsSimpleLineSymbolLayer(QColor("white"), 2 * LINE_MILLIMETRES)
    casing.setLocked(True)  # so that it stays white when the user picks another colour
    symbol.insertSymbolLayer(0, casing)
    dot = {"color": colour, "outline_color": "white", "size": str(END_MILLIMETRES)}
    for end in ("firstvertex", "lastvertex"):
        marker = QgsMarkerLineSymbolLayer.create({"placement": end})
        marker.setSubSymbol(QgsMarkerSymbol.createSimple(dot))
        symbol.appendSymbolLayer(marker)
    return symbol


def colour_by_hash(symbol: Any, key: str, fill_opacity: float) -> None:
    """For more groups than a legend can list. `key` is an expression."""
    hue = f"rand(0, 359, {key})"  # the same for the same seed
    opacity = fill_opacity if isinstance(symbol, QgsFillSymbol) else 1
    for part in (each for each in symbol.symbolLayers() if not each.isLocked()):
        part = part.subSymbol().symbolLayer(0) if part.subSymbol() else part
        for name, alpha in (("StrokeColor", 255), ("FillColor", round(255 * opacity))):
            colour = QgsProperty.fromExpression(f"color_hsla({hue}, 65, 45, {alpha})")
            part.setDataDefinedProperty(getattr(QgsSymbolLayer.Property, f"Property{name}"), colour)
