"""Notices the failed fixes inside GPX and KML tracks, which receivers record at 0,0."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ....core.errors import NAMES_SHOWN, listing
from ....core.wkb import read_wkb
from ....kernel.layouts import LINE_EDGE
from ...arrow.wkb import packed
from ...layers.layer import Layer, numbered_row

# For each of GPX's layers of lines: its points' tag and layer, and the fields that number them.
_GPX_POINTS = {
    "tracks": ("trkpt", "track_points", ("track_fid", "track_seg_id", "track_seg_point_id")),
    "routes": ("rtept", "route_points", ("route_fid", "route_point_id")),
}
_MOST_IN_CONDITION = 50  # points; a longer condition is no use on a command line


def note_kml_zeros(layer: Layer) -> None:
    if notice := _zeros_notice(layer):
        layer.notices.append(f"{notice} delete those coordinates from the file.")


def note_gpx_zeros(layer: Layer, name: str, open_named: Callable[[str], Layer]) -> None:
    if name not in _GPX_POINTS or not (notice := _zeros_notice(layer)):
        return
    tag, points, fields = _GPX_POINTS[name]
    advice = f"delete those <{tag}> elements from the file"
    tests = []
    for batch in open_named(points).batches():
        sets, _ = read_wkb(packed(batch.columns[-1]))
        rows = sets.offsets.searchsorted(np.flatnonzero(~sets.xy.any(axis=1)), "right") - 1
        for row in batch.select(fields).take(rows).to_pylist():
            tests.append(" AND ".join(f"{field} = {number}" for field, number in row.items()))
    if 0 < len(tests) <= _MOST_IN_CONDITION:
        condition = f'--where "NOT ({" OR ".join(tests)})"'
        advice += f", or give --layer {points} {condition} with --by {fields[0]} or --dissolve"
    layer.notices.append(f"{notice} {advice}.")


def _zeros_notice(layer: Layer) -> str | None:
    """Up to its advice. A lone point is left to the job, and a polygon is no track."""
    found: list[int] = []  # the row of each such vertex
    first = 0
    for batch in filter(len, layer.batches()):
        sets, rings = read_wkb(packed(batch.columns[-1]), first + 1)
        zeros = np.flatnonzero(~sets.xy.any(axis=1))
        if len(zeros) and rings.roles is not None:
            parts = rings.offsets.searchsorted(zeros, "right") - 1
            found += (first + rings.owners[parts[rings.roles[parts] == LINE_EDGE]]).tolist()
        first += len(batch)
    if not found:
        return None
    rows = list(dict.fromkeys(found))
    names = listing(list(map(numbered_row, rows[:NAMES_SHOWN])), len(rows))
    return (
        f"Vertices of tracks at exactly 0,0, which is often a failed fix: {len(found):,}, in "
        f"{names}. They were kept, and stretch a hull to there. To leave them out,"
    )
