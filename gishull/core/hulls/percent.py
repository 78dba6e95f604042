"""The minimum convex polygon's rule: keep the vertices nearest to their set's mean position.

The rule goes by distances from a mean that does not depend on the order of the vertices. Such
distances cost several times as much as the hull, so each of three steps settles what it safely can:

1. Cheap estimates rank all vertices, from a *rough* mean that is summed in the order given.
2. The vertices that the estimates leave in doubt are measured, still from the rough mean.
3. Where the last bits decide, as among the ties of a grid, they are measured from the exact mean.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from pyproj import Geod

from ..data.arrays import Array, take_rows
from ..data.point_sets import PointSets, Subsets
from ..globe.closed_forms import surface_points
from ..globe.projections import LocalProjections
from ..globe.sphere import directions, lonlat_of, norm, unit
from ..vectorised import loops_for

EPSILON = float(np.finfo(np.float64).eps)
# Vertices equally far from the mean stay or go together, however their distances round. This is a
# share of the set's longest distance.
ROUNDING = 2e-15
# A share of the coordinates' size. It covers ROUNDING, the rounding in a mean and in an estimate,
# and the error of a geodesic (15 nm on Earth), which together are under a tenth of it.
FIXED_ERROR = 1e-13
# Radians: 50 km on Earth. Within it, a distance in closed form is as good as a geodesic's.
CLOSED_FORM_RADIUS = 0.008
UNDERFLOW = 1e-150  # the square of a shorter distance may lose digits
# Each round of an exact sum takes 51 - log2(n) bits. Three take all that a mean can show.
SUM_ROUNDS = 3
# From this many vertices in a set, the kernel's sort leaves the cache and NumPy's is the quicker.
HUGE_SET = 100_000


class DistancesFromMean(ABC):
    """The vertices of some sets, ranked once by distance from their mean for any number of levels.

    A true distance is its estimate, give or take its set's error, times a factor that is at most
    `scale` and varies by at most a ratio `distortion`.
    """

    def __init__(
        self, sets: PointSets, estimates: Array, errors: Array, scale: float, distortion: float
    ) -> None:
        self.sets = sets
        self.estimates = estimates
        self.scale = scale
        self.distortion = distortion
        # A vertex is truly the farther of two if it leads by more than `distortion` and this.
        self.margins = (1 + distortion) * errors
        self.ranked = _sorted_within(sets, estimates)

    @abstractmethod
    def from_rough_mean(self, vertices: Subsets) -> Array:
        """The distances of some vertices of every set."""

    @abstractmethod
    def from_exact_mean(self, sets: PointSets, vertices: PointSets) -> Array:
        """The distances of some vertices of these sets, as the rule has them."""

    def within(self, percent: float) -> Array:
        """Which vertices are at or below their set's quantile, by NumPy's default rule.

        That quantile lies a `fraction` of the way from the distance of one rank to the next.
        """
        sets = self.sets
        fraction, rank = np.modf(np.maximum(sets.counts - 1, 0) * (percent / 100))
        rank = rank.astype(np.int64)
        low, high = _at_rank_and_next(sets, self.ranked, rank)
        # Where those ranks are well apart, the quantile falls between them whatever its value.
        settled = (high - self.distortion * low) * (1 - fraction) > self.margins
        surely_within = np.where(settled, low, self._surely_nearer(low))
        kept: Array = self.estimates <= sets.per_point(surely_within)
        if not settled.all():
            doubtful = sets.keep(~kept & self._may_affect_quantile(~settled, high))
            rank -= sets.reduce(np.add, kept.astype(np.int64))
            kept[doubtful.sources] = self._within_by_measuring(doubtful, rank, fraction)
        return kept

    def _surely_nearer(self, estimates: Array) -> Array:
        """For each set, the estimate up to which a vertex is truly nearer than the given one."""
        return np.asarray((estimates - self.margins) / self.distortion)

    def _may_affect_quantile(self, chosen: Array, high: Array) -> Array:
        """In the chosen sets, the vertices that may be as near as `high`, or be the farthest."""
        sets = self.sets
        farthest = _at_rank_and_next(sets, self.ranked, sets.counts - 1)[0]
        up_to = np.where(chosen, self.distortion * high + self.margins, -np.inf)
        beyond = np.where(chosen, self._surely_nearer(farthest), np.inf)
        near, far = self.estimates <= sets.per_point(up_to), self.estimates > sets.per_point(beyond)
        return np.asarray(near | far)

    def _within_by_measuring(self, vertices: Subsets, rank: Array, fraction: Array) -> Array:
        """Which of the doubtful vertices are kept. `rank` counts among those vertices alone."""
        distances = self.from_rough_mean(vertices)
        low, limits = map(vertices.per_point, _quantiles(vertices, distances, rank, fraction))
        kept: Array = distances <= limits

        # The exact mean could move a vertex across a limit that it is close to, unless it is the
        # very vertex of that rank, or a copy of it, and no other is close.
        close = np.abs(distances - limits) <= vertices.per_point(self.scale * self.margins)
        west, south, east, north = vertices.keep(close).bounds
        close_above = vertices.reduce(np.logical_or, close & (distances > low))
        unsure = np.flatnonzero(close_above | (west < east) | (south < north))
        if len(unsure):
            some = vertices.select(unsure)
            distances = self.from_exact_mean(self.sets.select(unsure), some)
            limits = _quantiles(some, distances, rank[unsure], fraction[unsure])[1]
            kept[some.sources] = distances <= some.per_point(limits)
        return kept


class PlanarDistances(DistancesFromMean):
    """Straight distances. From the rough mean, they are their own estimates."""

    def __init__(self, sets: PointSets) -> None:
        firsts = _first_points(sets)
        x, y = (values - sets.per_point(first) for values, first in zip(sets.xy.T, firsts.T))
        for values in (x, y):
            values -= sets.per_point(_rough_means(sets, values))
        distances = np.sqrt(x * x + y * y)
        longest = sets.reduce(np.maximum, distances)
        errors = _error_of_sums(sets, longest) + FIXED_ERROR * longest + UNDERFLOW
        super().__init__(sets, distances, errors, scale=1.0, distortion=1.0)

    def from_rough_mean(self, vertices: Subsets) -> Array:
        return np.asarray(self.estimates[vertices.sources])

    def from_exact_mean(self, sets: PointSets, vertices: PointSets) -> Array:
        offsets = []
        for of_sets, of_vertices, least in zip(sets.xy.T, vertices.xy.T, sets.bounds):
            means = _exact_means(sets, of_sets - sets.per_point(least))
            offsets.append(of_vertices - vertices.per_point(least) - vertices.per_point(means))
        return np.asarray(np.hypot(*offsets))


class GroundDistances(DistancesFromMean):
    """Geodesic distances from the mean of the vertices' directions.

    The estimate is the chord between two directions, which stands for their angle: a ratio of two
    chords is never farther from 1 than that of their angles. A geodesic is that angle times a
    radius of curvature, which is between b**2 / a and a**2 / b.
    """

    def __init__(self, lonlat: PointSets, geod: Geod) -> None:
        self.geod = geod
        # Directions are taken less that of the set's first vertex, with longitudes counted from it.
        offsets = surface_points(lonlat, geod)[0].T
        first_lon, first_lat = _first_points(lonlat).T
        firsts = directions(np.column_stack([np.zeros(len(lonlat)), first_lat]))
        means = firsts + np.stack([_rough_means(lonlat, axis) for axis in offsets])
        self.rough_means = lonlat_of(means)
        self.rough_means[:, 0] += first_lon

        squares = np.zeros(len(lonlat.xy))
        for axis, of_means in zip(offsets, unit(means) - firsts):
            squares += np.square(axis - lonlat.per_point(of_means))
        chords = np.sqrt(squares)
        # The shorter a mean is, the more an error turns it. One within its error has no direction.
        self.longest_chords = lonlat.reduce(np.maximum, chords)
        errors = _error_of_sums(lonlat, self.longest_chords) + FIXED_ERROR
        errors /= np.maximum(norm(means) - errors, EPSILON)
        least, greatest = sorted([geod.b**2 / geod.a, geod.a**2 / geod.b])
        super().__init__(lonlat, chords, errors, scale=greatest, distortion=greatest / least)

    def from_rough_mean(self, vertices: Subsets) -> Array:
        planes = LocalProjections(self.rough_means[:, 0], self.rough_means[:, 1], self.geod)
        small = self.longest_chords < CLOSED_FORM_RADIUS
        return np.asarray(np.hypot(*planes.equidistant(vertices, np.where(small, 0, np.inf)).xy.T))

    def from_exact_mean(self, sets: PointSets, vertices: PointSets) -> Array:
        means = np.stack([_exact_means(sets, axis) for axis in directions(sets.xy)])
        starts = take_rows(lonlat_of(means), vertices.owners)
        return np.asarray(self.geod.inv(*starts.T, *vertices.xy.T)[2])


def _first_points(sets: PointSets) -> Array:
    """Each set's first point, or zeros for an empty set."""
    return np.nan_to_num(sets.at(np.where(sets.counts > 0, sets.starts, -1)))


def _rough_means(sets: PointSets, values: Array) -> Array:
    return np.asarray(sets.reduce(np.add, values) / np.maximum(sets.counts, 1))


def _error_of_sums(sets: PointSets, longest: Array) -> Array:
    """At most how far off a rough mean is, if it is of offsets from one of the set's vertices.

    The offsets are at most twice the longest distance, and each addition rounds by half of EPSILON.
    The other factor of two allows for up to three axes.
    """
    return np.asarray(2 * EPSILON * sets.counts * longest)


def _exact_means(sets: PointSets, values: Array) -> Array:
    """Each set's mean, to the same last bit in whatever order its points come."""
    total = np.zeros(len(sets))
    for _ in range(SUM_ROUNDS):
        # Round the values to a grid so coarse that every partial sum is exact, and so the same in
        # any order. The next round sums what the rounding took off.
        ceiling = sets.reduce(np.maximum, np.abs(values)) * sets.counts
        if not ceiling.any():
            break
        grid = sets.per_point(np.ldexp(4.0, np.frexp(ceiling)[1]))
        coarse = (values + grid) - grid
        total += sets.reduce(np.add, coarse)
        values = values - coarse
    return np.asarray(total / np.maximum(sets.counts, 1))


def _quantiles(
    sets: PointSets, distances: Array, rank: Array, fraction: Array
) -> tuple[Array, Array]:
    """Each set's distance of that rank, and the limit up to which its vertices are kept."""
    low, high = _at_rank_and_next(sets, _sorted_within(sets, distances), rank)
    return low, low + (high - low) * fraction + ROUNDING * sets.reduce(np.maximum, distances)


def _sorted_within(sets: PointSets, values: Array) -> Array:
    if len(values) > HUGE_SET * len(sets):
        return np.concatenate([np.sort(each) for each in np.split(values, sets.starts[1:])])
    ranked = np.empty_like(values)
    loops_for(len(values)).sort_within_sets(values, sets.offsets, ranked)
    return ranked


def _at_rank_and_next(sets: PointSets, ranked: Array, rank: Array) -> tuple[Array, Array]:
    """Each set's value of a rank, and the next if it has one. An empty set gets any value."""
    if not len(ranked):
        return np.zeros(len(sets)), np.zeros(len(sets))
    at = sets.starts + rank
    following = np.minimum(at + 1, sets.offsets[1:] - 1)
    return ranked.take(at, mode="clip"), ranked.take(following, mode="clip")
