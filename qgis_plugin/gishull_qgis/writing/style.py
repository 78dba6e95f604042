"""How a loaded result is drawn: a hue for each group, an outline for each level."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFeatureRequest,
    QgsGraduatedSymbolRenderer,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleSymbolRenderer,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtGui import QColor

from ..compat import has_type
from ..core.jobs.declaration import LEVEL
from ..core.jobs.job import Job
from .fields import OutputFields
from .symbols import colour_by_hash, colour_of, plain_colour, symbol_for

MOST_IN_LEGEND = 200  # more groups still have their colours, but no entry each
FILL_OPACITY = 0.25
RUNNING_FILL_OPACITY = 0.02
STACK_OPACITY = 0.55  # the most that all of a group's nested shapes have together
SCORE_OPACITY = 0.85  # where the fill itself is the result
SCORE = "polsby"
SCORE_COLOURS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")  # viridis, from 0 to 1
_SIZE_FIELDS = ("hull_area", "mcp_km2", "share_area", "rect_area", "circ_rad", "diam_len")


class Look(NamedTuple):
    names: list[str]  # of all the fields, as they were given to the output
    keys: list[str]
    aliases: dict[str, str]
    levels: tuple[float, ...]
    fill_opacity: float
    layer_opacity: float

    @classmethod
    def of(cls, job: Job, fields: OutputFields) -> Look:
        names, levels = [field.name() for field in fields.fields], job.options.levels
        if job.operation.in_order:
            # It has a shape for each fix, and so many fills may add up to an opaque one.
            return cls(names, fields.keys, fields.aliases, (), RUNNING_FILL_OPACITY, STACK_OPACITY)
        # What two groups share is there twice, and their two hues would mix.
        keys = [] if job.operation.per_pair else fields.keys
        fill = min(FILL_OPACITY, 1 - (1 - STACK_OPACITY) ** (1 / max(len(levels), 1)))
        return cls(names, keys, fields.aliases, levels, fill, 1)

    def position_in(self, layer: Any, name: str) -> int:
        """Of a field in the loaded layer, or -1.

        Formats cut and respell names, so it goes by the order if the layer has just the fields
        that were written, after at most a key of the format's own.
        """
        loaded = layer.fields().names()
        added = len(loaded) - len(self.names)
        if added in (0, 1) and loaded[-1].lower() == self.names[-1].lower():
            return added + self.names.index(name)
        return int(layer.fields().lookupField(name))


def apply_style(layer: Any, look: Look) -> None:
    renderer = _by_score(layer) if SCORE in look.aliases else _by_group(layer, look)
    size = next((name for name in _SIZE_FIELDS if name in look.aliases), None)
    if size:  # the largest first, and so at the bottom
        clause = QgsFeatureRequest.OrderByClause(QgsExpression.quotedColumnRef(size), False)
        renderer.setOrderBy(QgsFeatureRequest.OrderBy([clause]))
        renderer.setOrderByEnabled(True)
    layer.setRenderer(renderer)
    layer.setOpacity(look.layer_opacity)


def _by_score(layer: Any) -> Any:
    """The classes are the same for every layer, so that two maps can be compared."""
    classes = []
    for k, colour in enumerate(SCORE_COLOURS):
        low, high = k / len(SCORE_COLOURS), (k + 1) / len(SCORE_COLOURS)
        symbol = symbol_for(layer, QColor(colour), SCORE_OPACITY)
        symbol.symbolLayer(0).setStrokeColor(QColor(colour).darker())
        symbol.symbolLayer(0).setStrokeWidth(0)  # a hairline, which hides no small building
        classes.append(QgsRendererRange(low, high, symbol, f"Polsby-Popper {low:g} to {high:g}"))
    return QgsGraduatedSymbolRenderer(SCORE, classes)


def _by_group(layer: Any, look: Look) -> Any:
    key, labels = _colour_key(layer, look)
    is_listed = 0 < len(labels) <= MOST_IN_LEGEND
    colours = {label: colour_of(k) for k, label in enumerate(labels)} if is_listed else {}
    levels = [f"{level:g}%" for level in reversed(look.levels)]

    def symbol(label: str, depth: int) -> Any:
        own = symbol_for(layer, colours.get(label, plain_colour(layer)), look.fill_opacity, depth)
        if labels and not is_listed:
            colour_by_hash(own, key, look.fill_opacity)
        return own

    if not (colours or levels):
        return QgsSingleSymbolRenderer(symbol("", 0))
    categories = []
    for label in colours or [""]:
        for depth, level in enumerate(levels or [""]):
            text = ", ".join(filter(None, [label, level]))
            categories.append(QgsRendererCategory(text, symbol(label, depth), text))
    parts = ([key] if is_listed else []) + ([_level_text(look.levels)] if levels else [])
    return QgsCategorizedSymbolRenderer(" || ', ' || ".join(parts), categories)


def _level_text(levels: tuple[float, ...]) -> str:
    """An expression. It goes by the nearest level, as a file may have rounded the number."""
    field = QgsExpression.quotedColumnRef(LEVEL)
    cases = (f"WHEN {field} < {(a + b) / 2} THEN '{a:g}%'" for a, b in zip(levels, levels[1:]))
    last = f"'{levels[-1]:g}%'"
    return f"CASE {' '.join(cases)} ELSE {last} END" if len(levels) > 1 else last


def _colour_key(layer: Any, look: Look) -> tuple[str, list[str]]:
    """An expression for the first key that has several values, and those values as text.

    The text is never NULL or empty, since QGIS keeps those for "all other values".
    """
    found: list[tuple[str, list[str]]] = []
    for position in (look.position_in(layer, name) for name in look.keys):
        if position >= 0:
            field = layer.fields()[position]
            value = QgsExpression.quotedColumnRef(field.name())
            value = f"to_json({value})" if has_type(field, "List", "StringList", "Map") else value
            key = f"coalesce(nullif(to_string({value}), ''), '(blank)')"
            found.append((key, list(dict.fromkeys(QgsVectorLayerUtils.getValues(layer, key)[0]))))
            if len(found[-1][1]) > 1:
                return found[-1]
    return found[0] if found else ("", [])
