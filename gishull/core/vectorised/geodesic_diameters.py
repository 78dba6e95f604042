"""The diameters of many small hulls on the ellipsoid, by trying every pair of the kernel's rivals.

The kernel keeps the best pair as it goes, so among near ties its answer may depend on the order of
its search. Such a hull goes to the kernel, as does one that is long or has many rivals.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import kernel
from ...kernel import layouts
from ...kernel.ellipsoid import farthest_pair, geodesics, trigonometry
from ...kernel.ellipsoid.farthest_pair import LONGEST_DIAMETER, MOST_PARTNERS, TIED
from ...kernel.types import SurfacePoint, Vector
from ..data.arrays import Array
from ..data.point_sets import PointSets
from .runs import Runs, filled_sets

# Beyond this many rivals, the kernel's branch and bound is quicker than trying every pair.
MOST_RIVALS = 256
# A pair this many times TIED short of the longest cannot tie with any pair that ties the longest.
CLEARLY_SHORTER = 3

# These functions have no branches, so they take arrays as they are.
_chord_slack: Any = farthest_pair.chord_slack
_geodesic_length: Any = geodesics.geodesic_length
_sine_versine: Any = trigonometry.sine_versine


def find_geodesic_diameters(
    lonlat: Array,
    offsets: Array,
    normals: Array,
    places: Array,
    e2: float,
    table_out: Array,
    rivals_out: Array,
    rival_offsets_out: Array,
) -> None:
    points, hulls, numbers = filled_sets(lonlat, offsets)
    is_left = offsets[1:] > offsets[:-1]
    if len(points):
        vectors = (each[offsets[0] : offsets[-1]].T.copy() for each in (normals, places))
        settled, lengths, first, second = _settle(points, hulls, e2, *vectors)
        rows = numbers[settled]
        table_out[rows, layouts.DIAMETER_LENGTH] = lengths
        table_out[rows, layouts.DIAMETER_FIRST] = first + offsets[0]
        table_out[rows, layouts.DIAMETER_SECOND] = second + offsets[0]
        is_left[rows] = False

    rows = np.flatnonzero(is_left)
    rest = PointSets(lonlat, offsets).select(rows)
    at, ends = rest.sources, np.empty_like(rest.offsets)
    table = np.full((len(rows), layouts.DIAMETER_COLUMNS), np.nan)
    if len(rows):
        kernel.active.find_geodesic_diameters(
            rest.xy, rest.offsets, normals[at], places[at], e2, table, rivals_out, ends
        )
    else:
        ends[0] = 0
    rivals_out[: ends[-1]] = at[rivals_out[: ends[-1]]]
    rival_offsets_out[:] = ends[rows.searchsorted(np.arange(len(offsets)))]
    done = np.flatnonzero(ends[1:] == ends[:-1])
    for column in (layouts.DIAMETER_FIRST, layouts.DIAMETER_SECOND):
        table[done, column] = at[table[done, column].astype(np.int64)]
    table_out[rows[done]] = table[done]


def _settle(
    points: Array, hulls: Runs, e2: float, normals: Array, places: Array
) -> tuple[Array, Array, Array, Array]:
    """The hulls whose diameter is beyond doubt, with its length and the positions of its ends."""
    rivals, shortest, shares = _rivals(hulls, places, e2)
    if not len(rivals):
        return rivals, rivals, rivals, rivals
    i, j = _long_pairs(rivals, hulls, places, shortest)
    pairs = Runs.of_labels(hulls.owners[i])
    numbers = hulls.owners[i[pairs.starts]]
    a, b = (SurfacePoint(Vector(*normals[:, at]), Vector(*places[:, at])) for at in (i, j))
    sines = _sine_versine(points.imag[hulls.starts[numbers]]).sine
    lengths = _geodesic_length(a, b, pairs.spread(sines), e2)
    longest = pairs.spread(pairs.largest(lengths))
    tied = lengths >= longest * (1.0 - TIED)
    # The kernel may pass over a pair whose chord is not among the longest.
    squared = _squares(places[:, i] - places[:, j])
    measured = squared >= pairs.spread(pairs.largest(squared) * shares[numbers]) * (1.0 + TIED)
    doubtful = np.where(tied, ~measured, lengths >= longest * (1.0 - CLEARLY_SHORTER * TIED))

    swap = points[j] < points[i]
    first, second = np.where(swap, j, i), np.where(swap, i, j)
    for ends in (first, second):  # of tied pairs the smallest wins
        keys = np.where(tied, points[ends], np.inf)
        best = pairs.first(np.minimum, keys)
        tied &= keys == pairs.spread(keys[best])
    sure = ~pairs.any(doubtful)
    return numbers[sure], lengths[best[sure]], first[best[sure]], second[best[sure]]


def _squares(vectors: Array) -> Array:
    x, y, z = vectors
    return np.asarray(x * x + y * y + z * z)


def _rivals(hulls: Runs, places: Array, e2: float) -> tuple[Array, Array, Array]:
    """The corners that may end a diameter, in the hulls that are not left to the kernel.

    For every hull, also the least squared chord worth measuring, and its share of the longest.
    """

    def squares_from(origins: Array) -> Array:
        return _squares(places - origins.repeat(hulls.counts, axis=1))

    a = places[:, hulls.first(np.maximum, squares_from(places[:, hulls.starts]))]
    b = places[:, hulls.first(np.maximum, squares_from(a))]
    squared, from_middle = _squares(a - b), squares_from(0.5 * (a + b))
    radii = np.sqrt(hulls.largest(from_middle))
    slack = _chord_slack(2.0 * radii, e2)
    nearest = np.sqrt(squared) * (1.0 - slack) - radii
    rivals = np.flatnonzero(from_middle >= hulls.spread(nearest * np.abs(nearest)))
    counts = hulls.count(rivals)
    wanted = (2.0 * radii <= LONGEST_DIAMETER) & (counts * np.sqrt(slack) <= MOST_PARTNERS)
    wanted &= (counts <= MOST_RIVALS) & ((squared > 0) | (counts == 1))
    shares = (1.0 - slack) * (1.0 - slack)
    return rivals[wanted.repeat(counts)], squared * shares, shares


def _long_pairs(rivals: Array, hulls: Runs, places: Array, shortest: Array) -> tuple[Array, Array]:
    """The pairs with a chord worth measuring, hull by hull. A lone point is paired with itself."""
    owners, places = hulls.owners[rivals], places.take(rivals, axis=1)
    limits, stops = shortest[owners], owners.searchsorted(owners, side="right")
    at, gap, found = np.arange(len(rivals)), 0, []
    while len(at):
        squared = _squares(places.take(at, axis=1) - places.take(at + gap, axis=1))
        long = at[squared >= limits.take(at)]
        found.append(np.stack([long, long + gap]))
        gap += 1
        at = at[at + gap < stops.take(at)]
    pairs = rivals[np.concatenate(found, axis=1)]
    first, second = pairs[:, pairs[0].argsort()]
    return first, second
