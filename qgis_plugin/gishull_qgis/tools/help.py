"""What the toolbox shows of each tool, and core's advice in the dialog's words."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from textwrap import fill
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QIcon

from ..core.columns.aggregates import FUNCTIONS
from ..core.jobs.declaration import Operation

_FOLDER = Path(__file__).absolute().parent.parent
GROUP_TITLES = {
    "hulls": "Hulls and home ranges",
    "bounding": "Bounding shapes",
    "measures": "Lengths and measures",
}
GROUP_OF_TOOL = {
    **dict.fromkeys(("hull", "mcp", "eoo", "overlap", "running", "vertices"), "hulls"),
    **dict.fromkeys(("rectangle", "circle"), "bounding"),
    **dict.fromkeys(("diameter", "width", "chord", "measure", "compactness"), "measures"),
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
        "those nearest their mean. For a decimal, write a point, as in 97.5."
    ),
    "WINDOW": "Use only the last so many features, or those within a span of time such as 7D.",
    "MINIMIZE": "What the rectangle has least of: area or width.",
    "KEEP_FIELDS": (
        "Each group gets its first value that is not NULL in these fields. With no groups, every "
        "field is kept anyway."
    ),
    "SUMMARIES": (
        "For groups: field:function, with commas between them, as in timestamp:min, timestamp:max, "
        f"kg:mean. The functions are {', '.join(FUNCTIONS)}. They skip NULL, and first and last go "
        "by the layer's order. Each gives a field such as timestamp_min."
    ),
    "ACROSS": "Draw the longest line at right angles to the longest one: a lake's greatest width.",
    "UNITS": "The unit of lengths. Areas are in its square.",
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
# What a tool's summary leaves unsaid.
REMARKS = {
    "mcp": (
        "For GPS fixes, tick the animal's field under Group by, and type 50,95 under Percents. "
        "Each animal then has two rows: its core area and its home range. For a range in each "
        "month, set the Group expression to format_date(\"timestamp\", 'yyyy-MM')."
    ),
    "eoo": "b1_class and b2_class name thresholds of criterion B. They are not an assessment.",
    "overlap": "The other group's key is in a field such as other_animal.",
    "diameter": "It may leave the shape. For a lake's length, use Longest line inside.",
    "width": "It may leave the shape. For a lake's width, use Longest line inside, with Across.",
    "measure": "A group of polygons has no solidity or reock here. Compactness gives those.",
    "compactness": (
        "Invalid polygons are repaired first. Scores from the perimeter fall as a border is drawn "
        "in finer detail, so compare only layers of one scale."
    ),
    "chord": "It may touch the shore, but crosses no hole. A long shore can take minutes.",
}
ON_UNITS = (
    "Lengths are in metres and areas in square metres, unless Units or a field's name says "
    "otherwise. Layers in degrees or Web Mercator are measured on the ellipsoid, also across the "
    "antimeridian and at the poles. There are two exceptions: a layer with no CRS is measured in "
    "its own units, and a Plane or Plane CRS that is itself in degrees gives degrees. The log and "
    "the fields' aliases say which."
)
COMMON_TAGS = ("convex hull", "minimum bounding geometry", "geodesic", "antimeridian")
TAGS = {
    "hull": ("home range", "MCP", "minimum convex polygon", "extent of occurrence", "envelope"),
    "mcp": ("home range", "minimum convex polygon", "GPS", "animal"),
    "eoo": ("EOO", "AOO", "area of occupancy", "Red List", "IUCN", "species"),
    "overlap": ("home range", "MCP", "intersection", "Jaccard", "shared", "animal"),
    "chord": ("lake", "maximum length", "maximum width", "fetch", "landslide"),
    "compactness": ("Polsby-Popper", "Schwartzberg", "Reock", "district", "building", "roundness"),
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
    r"\bby=(?=['\"])": "Group by ",
    r"\bby=": "Group by",
    r"units=\"(\w+)\"": r"The unit \1",
    r"use measure\b": "use Shape measures",
    r"use compactness\b": "use Compactness",
    r"dissolve=True": "Dissolve",
    r"percent=": "Percent ",
    r"algorithm=": "Algorithm ",
    r"window=": "Window ",
}


def icon(name: str) -> QIcon:
    return QIcon(str(_FOLDER / "icons" / f"{name}.svg"))


def url_of(tool: str) -> str:
    return f"{(_FOLDER / 'help.html').as_uri()}#{tool}"


def short_help(operation: Operation, parameters: Iterable[Any]) -> str:
    opening = f"{operation.summary} {_rows_of(operation)} {REMARKS.get(operation.name, '')}".strip()
    columns = [(each.name, each.meaning) for each in operation.layout(grouped=True).columns]
    if QgsApplication.platform() == "qgis_process":  # which prints it, and lists parameters itself
        fields = "\n".join(f"  {name}: {meaning}" for name, meaning in columns)
        return f"{fill(opening)}\n\nFields:\n{fields}\n\n{fill(ON_UNITS)}"
    return (
        f"<p>{escape(opening)}</p>"
        f"<h3>Parameters</h3>{_list_of((each.description(), each.help()) for each in parameters)}"
        f"<h3>Fields</h3>{_list_of(columns)}<p>{escape(ON_UNITS)}</p>"
    )


def _rows_of(operation: Operation) -> str:
    if operation.in_order:
        return "Each group runs by itself."
    if operation.per_pair:
        return "There is a row for each level and each two groups that overlap, both ways round."
    if operation.always_groups:
        each = "each group and level" if operation.per_level else "each group"
        return f"There is a row for {each}; with no group, the whole layer is one."
    return "There is a result for each feature, for each group, or for the whole layer."


def _list_of(entries: Iterable[tuple[str, str]]) -> str:
    items = (f"<li><b>{escape(name)}</b>: {escape(text)}</li>" for name, text in entries)
    return f"<ul>{''.join(items)}</ul>"


def in_dialog_words(message: str) -> str:
    for pattern, words in _SPELLINGS.items():
        message = re.sub(pattern, words, message)
    return message
