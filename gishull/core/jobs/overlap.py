"""`overlap`: what the ranges of each two groups share. A host finds it, and core measures it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..errors import HullError
from ..hulls.planes import Plane
from ..regions.host import Host
from ..threads import map_on_cores
from ..wkb import Packed, read_wkb
from .declaration import LEVEL, Analysis, Column

MOST_PAIRS = 5_000_000
PAIRS_AT_ONCE = 800

OVERLAP = Analysis(
    (
        Column("share_area", "Shared area", "area that the two ranges share", "area"),
        Column("overlap", "Overlap", "that over the first group's area"),
        Column("jaccard", "Jaccard index", "that over the area of their union"),
    ),
    None,
)


class Overlaps(NamedTuple):
    """A row for each ordered pair of groups and each level, in that order."""

    groups: Array
    others: Array
    columns: dict[str, Array]  # in the plane's units
    shapes: Array  # the host's


def other_names(keys: Sequence[Hashable]) -> list[str]:
    return ["other" if key is None else f"other_{key}" for key in keys]


def overlaps_of(
    ranges: Array, areas: Array, levels: Sequence[float], plane: Plane, host: Host
) -> Overlaps:
    """From the rows that `mcp` gives: one for each group and level, in that order."""
    first, second = _meeting(np.where(areas > 0, ranges, np.array(None)), len(levels), host)

    def shared(start: int) -> tuple[Array, Array]:
        some = slice(start, start + PAIRS_AT_ONCE)
        shapes = host.intersections(ranges[first[some]], ranges[second[some]])
        sets, rings = read_wkb(Packed.of(host.to_wkb(shapes)))
        within = plane.ring_measures(PointSets(sets.xy, rings.offsets))[0]
        return shapes, np.bincount(rings.owners, np.abs(within) * rings.signs, len(sets))

    parts = map_on_cores(shared, range(0, max(len(first), 1), PAIRS_AT_ONCE))
    shapes, shares = map(np.concatenate, zip(*parts))
    # A range is drawn a little outside its true course, so as to cover its fixes.
    shares = np.minimum(shares, np.minimum(areas[first], areas[second]))
    pairs = np.tile(np.flatnonzero(shares > 0), 2)
    swapped = np.arange(len(pairs)) >= len(pairs) // 2
    own, other = np.where(swapped, (second[pairs], first[pairs]), (first[pairs], second[pairs]))
    order = np.lexsort((other, own // len(levels)))
    own, other, pairs = own[order], other[order], pairs[order]
    columns = {
        LEVEL: np.take(levels, own % len(levels)),
        "share_area": shares[pairs],
        "overlap": shares[pairs] / areas[own],
        "jaccard": np.minimum(shares[pairs] / (areas[own] + areas[other] - shares[pairs]), 1),
    }
    return Overlaps(own // len(levels), other // len(levels), columns, shapes[pairs])


def _meeting(ranges: Array, levels: int, host: Host) -> Array:
    """The rows of each two ranges of one level that meet, of shape (2, pairs)."""
    found, count = [np.zeros((2, 0), dtype=np.int64)], 0
    for level in range(levels):
        for pairs in host.meeting_pairs(ranges[level::levels]):
            found.append(pairs * levels + level)
            count += 2 * pairs.shape[1]
            if count > MOST_PAIRS:
                raise HullError(
                    f"More than {MOST_PAIRS:,} pairs of ranges overlap, which is too many to work "
                    "out. Take fewer groups or levels at a time, such as one season or one site."
                )
    return np.hstack(found)
