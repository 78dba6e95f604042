"""What the toolbox shows of each tool, and core's advice in the dialog's words."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any

from qgis.PyQt.QtGui import QIcon

from ..core.jobs.declaration import Operation

GROUP_TITLES = {
    "hulls": "Hulls and home ranges",
    "bounding": "Bounding shapes",
    "measures": "Lengths and measures",
}
GROUP_OF_TOOL = {
    **dict.fromkeys(("hull", "mcp", "running", "vertices"), "hulls"),
    **dict.fromkeys(("rectangle", "circle"), "bounding"),
    **dict.fromkeys(("diameter", "width", "measure"), "measures"),
}
PARAMETER_HELP = {
    "INPUT": "Any geometry type. Invalid and curved geometries are fine; Z and M are ignored.",
    "ORDER": "The dates, times or numbers that put features in order. Ties keep the layer's order.",
    "GROUP_BY": "A group for each combination of these fields' values. NULL is a value too.",
    "GROUP_EXPRESSION": (
        "A further key, or the only one, which becomes the field 'group'. For months, use "
        "format_date(\"timestamp\", 'yyyy-MM')."
    ),
    "DISSOLVE": "Take all features as one group. Leave Group by and Group expression empty.",
    "PERCENT": (
        "Use only this share of the vertices, those nearest their mean. For several levels at "
        "once, use Home range (MCP)."
    ),
    "PERCENTS": (
        "The levels, with commas between them, such as 50,95. Each keeps that share of the fixes, "
        "those nearest their mean. 100 gives the extent of occurrence."
    ),
    "WINDOW": "Use only the last so many features, or those within a span of time such as 7D.",
    "MINIMIZE": "What the rectangle has least of: area or width.",
    "KEEP_FIELDS": (
        "Each group gets its first value that is not NULL in these fields. With no groups, every "
        "field is kept anyway."
    ),
    "WITH_GEOMETRY": "Write the measures on the input's own geometry, to map them. Not for groups.",
    "PLANE": (
        "Where to measure. local: on the ground. native: in the coordinates as they stand. "
        "auto: local for degrees and Mercator, otherwise native."
    ),
    "PLANE_CRS": "Measure in this CRS, whatever Plane says.",
    "EDGES": (
        "straight: an edge of a line or polygon is the straight line on the layer's map. "
        "geodesic: it is the shortest way between its ends, so only vertices count."
    ),
    "ALGORITHM": "How the hull is found. All give the same result, and auto is the fastest.",
    "OUTPUT": (
        "Every row. One whose shape is a point or a line that this layer cannot hold has its "
        "numbers, and no geometry."
    ),
    "OUTPUT_POINTS": "The rows whose shape is a point, with that point.",
    "OUTPUT_LINES": "The rows whose shape is a line, with that line.",
}
HOME_RANGE_EXAMPLE = (
    "<h3>Example</h3><p>For GPS fixes with the fields <i>animal</i>, <i>sex</i> and "
    "<i>timestamp</i>:</p><ol><li>Under Group by, tick <i>animal</i>.</li>"
    "<li>Under Percents, type <code>50,95</code>.</li>"
    "<li>Under Fields that a group keeps, tick <i>sex</i>.</li>"
    "<li>For a range in each month, set the Group expression to "
    "<code>format_date(\"timestamp\", 'yyyy-MM')</code>.</li></ol>"
    "<p>Each animal then has two rows: its core area and its home range. <b>area_ha</b> is their "
    "size, and <b>n_used</b> the number of fixes behind each.</p>"
)
UNITS = (
    "<p>Lengths are in metres and areas in square metres. Layers in degrees or Web Mercator are "
    "measured on the ellipsoid, also across the antimeridian and at the poles. There are two "
    "exceptions: a layer with no CRS is measured in its own units, and a Plane or Plane CRS that "
    "is itself in degrees gives degrees. The log and the fields' aliases say which.</p>"
)
COMMON_TAGS = ("convex hull", "minimum bounding geometry", "geodesic", "antimeridian")
TAGS = {
    "hull": ("home range", "MCP", "minimum convex polygon", "extent of occurrence", "envelope"),
    "mcp": ("home range", "minimum convex polygon", "extent of occurrence", "EOO", "GPS", "animal"),
    "diameter": ("farthest pair", "Feret", "longest line", "maximum distance", "length"),
    "width": ("Feret", "narrowest", "caliper", "minimum diameter"),
    "rectangle": ("oriented bounding box", "orientation", "building", "azimuth"),
    "circle": ("enclosing circle", "radius", "centre"),
    "measure": ("compactness", "solidity", "elongation", "Reock", "Feret", "shape", "statistics"),
    "running": ("home range", "MCP", "asymptote", "moving window", "cumulative", "time"),
    "vertices": ("corners", "outermost points", "home range", "MCP"),
}
# Patterns for the Python keywords in core's messages, and what the dialog calls each.
_SPELLINGS = {
    r"plane=\"(\w+)\"": r"the Plane '\1'",
    r"edges=\"(\w+)\"": r"setting Edges to '\1'",
    r"plane=": "the Plane CRS",
    r"\bby=": "Group by",
    r"dissolve=True": "Dissolve",
    r"percent=": "Percent ",
    r"algorithm=": "Algorithm ",
    r"window=": "Window ",
}


def icon(name: str) -> QIcon:
    return QIcon(str(Path(__file__).parent.with_name("icons") / f"{name}.svg"))


def short_help(operation: Operation, parameters: Iterable[Any]) -> str:
    if operation.in_order:
        rows = "Each group runs by itself."
    elif operation.per_level:
        rows = "There is a row for each group and level; with no group, the whole layer is one."
    else:
        rows = "There is a result for each feature, for each group, or for the whole layer."
    columns = [(each.name, each.meaning) for each in operation.layout(grouped=True).columns]
    return (
        f"<p>{escape(operation.summary)} {rows}</p>"
        f"{HOME_RANGE_EXAMPLE if operation.per_level else ''}"
        f"<h3>Parameters</h3>{_list_of((each.description(), each.help()) for each in parameters)}"
        f"<h3>Fields</h3>{_list_of(columns)}{UNITS}"
    )


def _list_of(entries: Iterable[tuple[str, str]]) -> str:
    items = (f"<li><b>{escape(name)}</b>: {escape(text)}</li>" for name, text in entries)
    return f"<ul>{''.join(items)}</ul>"


def in_dialog_words(message: str) -> str:
    for pattern, words in _SPELLINGS.items():
        message = re.sub(pattern, words, message)
    return message
