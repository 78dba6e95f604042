"""Result geometry as plain arrays, for each front end to build its own objects from."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...kernel import wkb_codes
from .arrays import Array, ranges
from .point_sets import PointSets, group_order

# Adding this to the WKB code of a point, line or polygon gives the code of its multi-part form.
TO_MULTI = wkb_codes.WKB_MULTIPOINT - wkb_codes.WKB_POINT


class Kind(IntEnum):
    """A geometry type. The values are the codes that WKB has for them."""

    POINT = wkb_codes.WKB_POINT
    LINE = wkb_codes.WKB_LINESTRING
    POLYGON = wkb_codes.WKB_POLYGON


class Shapes(NamedTuple):
    """Shapes of one kind. Part k belongs to result `rows[k]`; a row that repeats is multi-part.

    A row's parts are adjacent. Rings run counter-clockwise, and do not repeat their first point.
    """

    kind: Kind
    rows: Array
    parts: PointSets

    def renumbered(self, rows: Array) -> Shapes:
        """Move the shape of result k to result `rows[k]`, or leave it out if that is negative."""
        new = rows[self.rows]
        kept = np.flatnonzero(new >= 0)
        parts = self.parts if len(kept) == len(new) else self.parts.select(kept)
        return Shapes(self.kind, new[kept], parts)


def copied_to_rows(shapes: list[Shapes], results: int, numbers: Array) -> list[Shapes]:
    """Give new row k the shape of result `numbers[k]`. There are `results` results in all."""
    takers, offsets = group_order(numbers, results)
    copies = []
    for drawn in shapes:
        firsts = np.flatnonzero(np.diff(drawn.rows, prepend=-1))  # the first part of each shape
        part_counts = np.diff(firsts, append=len(drawn.rows))
        owners = drawn.rows[firsts]
        times = offsets[owners + 1] - offsets[owners]
        firsts, part_counts = np.repeat(firsts, times), np.repeat(part_counts, times)
        rows = np.repeat(takers[ranges(offsets[owners], times)], part_counts)
        parts = drawn.parts.select(ranges(firsts, part_counts))
        copies.append(Shapes(drawn.kind, rows, PointSets(parts.xy, parts.offsets)))
    return copies


def by_corner_count(corners: PointSets) -> list[Shapes]:
    """A point, a line or a polygon for each set, as it has one, two or more corners."""
    kinds = np.minimum(corners.counts, Kind.POLYGON.value)
    found = []
    for kind in Kind:
        rows = np.flatnonzero(kinds == kind.value)
        if len(rows):
            found.append(
                Shapes(kind, rows, corners if len(rows) == len(kinds) else corners.select(rows))
            )
    return found
