"""Tells the kinds of JSON that hold geometry apart, by how a file starts."""

from __future__ import annotations

import re
from pathlib import Path

_SNIFFED_BYTES = 2**16
# Whichever comes first decides, since properties further on may hold any of these words.
_MARKS = re.compile(
    rb'(?P<GeoJSON>"type"\s*:\s*"Feature(Collection)?")'
    rb'|(?P<TopoJSON>"type"\s*:\s*"Topology"|"arcs"\s*:\s*\[\s*\[\s*\[|"objects"\s*:\s*\{(?=.*"arcs"))'
    rb'|(?P<ESRIJSON>"geometryType"\s*:\s*"esriGeometry|"features"\s*:\s*\[\s*\{\s*"attributes")',
    re.DOTALL,
)


def json_driver(path: Path) -> str | None:
    """GDAL's name for the kind of JSON in a file, or None if it shows no sign of geometry."""
    try:
        with path.open("rb") as file:
            head = file.read(_SNIFFED_BYTES)
    except OSError:
        return "GeoJSON"  # reading it will then fail, and be reported
    mark = _MARKS.search(head)
    if mark is None:
        return "GeoJSON" if b'"Feature' in head else None
    # Foreign members of a collection that names its type last may look like another kind's.
    return "GeoJSON" if re.search(rb'"type"\s*:\s*"Feature"', head) else mark.lastgroup
