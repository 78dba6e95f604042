"""The farthest pair on the ellipsoid, for many sets at once, by branch and bound.

The kernel finds the diameter of a small hull in closed form. Other sets are halved into ever
smaller cells, and a pair of cells is dropped once no two of their points can beat the best pair so
far. The bound is of second order in the cells' size. So even a ring, whose opposite points all
nearly tie, keeps only a few partners per cell.

Points all over the globe would keep every cell to the end, since each has a partner near its
antipode. There the latitudes alone rule out all but a few pairs.
"""

from __future__ import annotations

import numpy as np
from pyproj import Geod

from ...kernel import layouts
from ..data.arrays import Array, blocks_of, offsets_of, ranges
from ..data.point_sets import PointSets, Subsets, group_order
from ..planar.batches import as_positions
from ..vectorised import loops_for
from . import closed_forms
from .sphere import directions, dot, norm, unit

# While a set has few pairs of cells, every pair that may tie with the best is followed, so that
# the result does not depend on the set's other points. With more, a pair is followed only if it
# may beat the best by a share TOLERANCE, which is within the 1e-7 that is promised.
FEW_CELL_PAIRS = 2000
TOLERANCE = 4e-8
ROUNDING = 1e-6  # metres
# Up to so many pairs of points, in a whole set and between two cells, it is cheaper to try them
# all than to halve the cells again.
FEW_IN_SET = 48 * 48
FEW_IN_CELLS = 16
FEW_IN_ALL = 12_000  # the same for all the cells that are left, whose next round has a fixed cost
PAIRS_AT_ONCE = 200_000
# From this many points on, a set is first searched by latitude. That search measures so many of
# its likeliest pairs, and gives up if each point then still has more than so many partners.
MANY_POINTS = 10_000
LIKELIEST_PAIRS = 256
MOST_PARTNERS = 8


def hull_diameters(corners: PointSets, geod: Geod) -> tuple[Array, Array]:
    """Each hull's diameter and the positions of its ends, or NaN and -1 if it is empty.

    The kernel settles most hulls in closed form. For a long hull it lists the *rivals*, which are
    the corners that may be the ends.
    Past 90 degrees of arc, the pair found is only sure to be as long as that of the longest chord.
    """
    table = np.full((len(corners), layouts.DIAMETER_COLUMNS), np.nan)
    if closed_forms.nearly_spherical(geod):
        rivals = _settle(corners, geod, table)
    else:
        rivals = corners.select(np.arange(len(corners)))
    lengths = table[:, layouts.DIAMETER_LENGTH] * geod.a
    ends = as_positions(table.T[[layouts.DIAMETER_FIRST, layouts.DIAMETER_SECOND]])
    if len(rivals.xy):
        rest = np.flatnonzero(rivals.counts)
        lengths[rest], found = farthest_pairs(rivals.without_empty(), geod)
        ends[:, rest] = rivals.sources[found]
    return lengths, ends


def _settle(corners: PointSets, geod: Geod, table: Array) -> Subsets:
    """Fill the rows of the table that the kernel can, and return the rivals in the other hulls."""
    rivals = np.empty(len(corners.xy), dtype=np.int64)
    offsets = np.empty(len(corners) + 1, dtype=np.int64)
    normals, places = closed_forms.surface_points(corners, geod)
    loops_for(len(corners.xy)).find_geodesic_diameters(
        corners.xy, corners.offsets, normals, places, geod.es, table, rivals, offsets
    )
    return corners.pick(rivals[: offsets[-1]].copy(), offsets)


def farthest_pairs(lonlat: PointSets, geod: Geod) -> tuple[Array, Array]:
    """Each set's diameter, and the positions of its ends, of shape (2, sets). None may be empty."""
    search = _Search(lonlat, geod)
    open_sets = np.ones(len(lonlat), dtype=bool)
    for k in np.flatnonzero(lonlat.counts >= MANY_POINTS).tolist():
        open_sets[k] = not search.settle_by_latitude(lonlat.offsets[k], lonlat.offsets[k + 1])
    cells = lonlat.select(np.flatnonzero(open_sets))
    a = b = np.arange(len(cells))  # cell a[k] is paired with cell b[k]
    few = FEW_IN_SET
    while len(a):
        pairs = cells.counts[a] * cells.counts[b]
        small = (pairs <= few) | (pairs.sum() <= FEW_IN_ALL)
        search.measure_all_pairs(cells, a[small], b[small])
        cells, a, b = _only_used(cells, a[~small], b[~small])
        if len(a):
            cylinders = _Cylinders(cells, search)
            open_pairs = search.may_gain(cylinders, a, b)
            cells, a, b = _halved(cells, cylinders.upper_half, a[open_pairs], b[open_pairs])
        few = FEW_IN_CELLS
    return search.best, search.ends


class _Search:
    """The best pair so far in each set. `i` and `j` are always positions of points."""

    def __init__(self, lonlat: PointSets, geod: Geod) -> None:
        self.geod = geod
        self.owners = lonlat.owners
        self.lon, self.lat = np.ascontiguousarray(lonlat.xy.T)
        # The ellipsoid is this sphere squashed, so no distance on it is longer than here.
        squash = np.array([[1.0], [1.0], [geod.b / geod.a]])
        self.on_sphere = unit(directions(lonlat.xy) * squash)
        self.semi_axes = squash * geod.a
        self.shortest_degree = np.radians(geod.b**2 / geod.a)  # of latitude
        self.pole_to_pole = geod.inv(0, -90, 0, 90)[2]
        self.best = np.zeros(len(lonlat))
        self.ends = np.stack([lonlat.starts, lonlat.starts])

    def upper_bound(self, i: Array, j: Array) -> Array:
        """A cheap upper bound: the way on the sphere, or the way over the nearer pole."""
        chord = norm(self.on_sphere.take(i, axis=1) - self.on_sphere.take(j, axis=1))
        around = 2 * self.geod.a * np.arcsin(np.minimum(chord / 2 + 1e-15, 1))
        over_pole = self.pole_to_pole - self.shortest_degree * np.abs(self.lat[i] + self.lat[j])
        return np.asarray(np.minimum(around, over_pole) * (1 + 1e-14))

    def measure(self, i: Array, j: Array) -> tuple[Array, Array, Array]:
        """Measure these pairs, and keep each set's best. Returns both azimuths and the distance."""
        forward, back, lengths = self.geod.inv(self.lon[i], self.lat[i], self.lon[j], self.lat[j])
        as_long = lengths >= self.best[self.owners[i]]
        self._keep_best(np.stack([i[as_long], j[as_long]]), lengths[as_long])
        return forward, back, lengths

    def _keep_best(self, pairs: Array, lengths: Array) -> None:
        """Keep each set's longest pair. Of equally long pairs, the smallest by (x, y) wins."""
        sets = self.owners[pairs[0]]
        tied = sets[lengths == self.best[sets]]
        pairs = np.concatenate([pairs, self.ends[:, tied]], axis=1)
        sets, lengths = np.append(sets, tied), np.append(lengths, self.best[tied])
        np.maximum.at(self.best, sets, lengths)
        longest = lengths == self.best[sets]
        pairs, sets = pairs[:, longest], sets[longest]
        a, b = self.lon[pairs] + 1j * self.lat[pairs]  # complex numbers sort by x, then y
        order = np.lexsort((np.maximum(a, b), np.minimum(a, b), sets))
        first = order[np.diff(sets[order], prepend=-1) > 0]
        self.ends[:, sets[first]] = pairs[:, first]

    def measure_all_pairs(self, cells: Subsets, a: Array, b: Array) -> None:
        """Between each two cells: the pair with the highest bound, then any that may beat it."""
        for start, stop in blocks_of(offsets_of(cells.counts[a] * cells.counts[b]), PAIRS_AT_ONCE):
            left, right = a[start:stop], b[start:stop]
            first = ranges(cells.starts[left], cells.counts[left])
            right = np.repeat(right, cells.counts[left])
            lowest = np.maximum(cells.starts[right], first + 1)  # each pair in one cell once
            partners = cells.offsets[right + 1] - lowest
            i = cells.sources[np.repeat(first, partners)]
            j = cells.sources[ranges(lowest, partners)]
            if not len(i):
                continue
            upper_bounds = self.upper_bound(i, j)
            sets = self.owners[i]
            runs = np.append(np.flatnonzero(np.diff(sets, prepend=-1)), len(i))
            likeliest = PointSets(np.empty((0, 2)), runs).argmax(upper_bounds)
            self.measure(i[likeliest], j[likeliest])
            upper_bounds[likeliest] = 0
            rivals = upper_bounds > self.best[sets]
            self.measure(i[rivals], j[rivals])

    def settle_by_latitude(self, start: int, stop: int) -> bool:
        """Find one set's best pair, if it is nearly antipodal. Returns whether it was.

        The way over a pole is a bound. So a pair can only match one that falls short of pole to
        pole by little if its latitudes are opposite to within as little.
        """
        order = start + np.argsort(self.lat[start:stop], kind="stable")
        lat = self.lat[order]
        southern = order[: np.searchsorted(lat, 0)]
        if not 0 < len(southern) < len(order):
            return False
        mirrored = order[np.minimum(np.searchsorted(lat, -self.lat[southern]), len(lat) - 1)]
        bounds = self.upper_bound(southern, mirrored)
        likeliest = np.argsort(-bounds, kind="stable")[:LIKELIEST_PAIRS]
        self.measure(southern[likeliest], mirrored[likeliest])

        owner = self.owners[start]
        window = (self.pole_to_pole - self.best[owner] + ROUNDING) / self.shortest_degree
        low = np.maximum(np.searchsorted(lat, -lat - window), np.arange(1, len(lat) + 1))
        partners = np.maximum(np.searchsorted(lat, -lat + window, side="right") - low, 0)
        if partners.sum() > MOST_PARTNERS * len(lat):
            return False
        for first, last in blocks_of(offsets_of(partners), PAIRS_AT_ONCE):
            i = np.repeat(order[first:last], partners[first:last])
            j = order[ranges(low[first:last], partners[first:last])]
            rivals = self.upper_bound(i, j) > self.best[owner] - ROUNDING
            self.measure(i[rivals], j[rivals])
        return True

    def may_gain(self, cells: _Cylinders, a: Array, b: Array) -> Array:
        """Which pairs of cells can still hold the best pair, as positions in `a` and `b`."""
        i, j = cells.middle[a], cells.middle[b]
        radii = cells.radius[a] + cells.radius[b]
        upper_bounds = np.minimum(self.upper_bound(i, j) + radii, self.pole_to_pole)
        crowded = np.bincount(self.owners[i])[self.owners[i]] > FEW_CELL_PAIRS
        live = np.flatnonzero(upper_bounds > self._length_to_beat(i, crowded))
        a, b, i, j = a[live], b[live], i[live], j[live]
        radii, crowded = radii[live], crowded[live]
        forward, back, lengths = self.measure(i, j)
        # Under positive curvature, squared distance grows no faster than it does in a plane.
        outward = cells.extent(a, -self._heading(i, forward)) + cells.extent(
            b, -self._heading(j, back)
        )
        bound = np.sqrt(np.maximum(lengths**2 + 2 * lengths * outward + radii**2, 0))
        promising = np.minimum(bound, lengths + radii) > self._length_to_beat(i, crowded)
        return np.compress(promising & (radii > ROUNDING), live)  # a point cannot be halved

    def _length_to_beat(self, points: Array, crowded: Array) -> Array:
        best = self.best[self.owners[points]]
        return np.where(crowded, best * (1 + TOLERANCE) + ROUNDING, best - ROUNDING)

    def _heading(self, points: Array, azimuths: Array) -> Array:
        """The directions in space of these azimuths."""
        lon, lat, azimuths = np.radians([self.lon[points], self.lat[points], azimuths])
        east, north = np.sin(azimuths), np.cos(azimuths)
        inward = north * np.sin(lat)
        x = -east * np.sin(lon) - inward * np.cos(lon)
        y = east * np.cos(lon) - inward * np.sin(lon)
        return np.stack([x, y, north * np.cos(lat)])


class _Cylinders:
    """A cylinder in space around each cell, with its axis through a point of the cell."""

    def __init__(self, cells: Subsets, search: _Search) -> None:
        # One coordinate at a time and in place, since a cell may have millions of points.
        points = search.on_sphere.take(cells.sources, axis=1)
        points *= search.semi_axes
        low = np.minimum.reduceat(points, cells.starts, axis=1)
        high = np.maximum.reduceat(points, cells.starts, axis=1)
        from_box = np.zeros(len(cells.sources))
        for values, centre in zip(points, (low + high) / 2):
            from_box -= (values - cells.per_point(centre)) ** 2
        middle = cells.argmax(from_box)
        self.middle = cells.sources[middle]

        for values in points:  # which are now offsets from the middle
            values -= cells.per_point(values[middle])
        self.axis = unit(points[:, cells.argmax(dot(points, points))])
        along = np.zeros(len(cells.sources))
        for values, share in zip(points, self.axis):
            along += values * cells.per_point(share)
        self.back = cells.reduce(np.minimum, along)
        self.front = cells.reduce(np.maximum, along)
        for values, share in zip(points, self.axis):  # and now offsets from the axis
            values -= along * cells.per_point(share)
        major, minor = search.geod.a, search.geod.b
        self.radius = 2 * major * np.arcsin(np.minimum(self.front / (2 * minor), 1))
        # A chord leaves the direction and length of its geodesic at third order.
        bending = self.radius**3 / minor**2
        self.thickness = np.sqrt(cells.reduce(np.maximum, dot(points, points))) + bending
        self.upper_half = along > cells.per_point((self.back + self.front) / 2)

    def extent(self, cells: Array, direction: Array) -> Array:
        """At most how far each cell reaches from its middle in a direction."""
        share = dot(self.axis[:, cells], direction)
        along = np.maximum(share * self.back[cells], share * self.front[cells])
        return np.asarray(along + self.thickness[cells])


def _only_used(cells: Subsets, a: Array, b: Array) -> tuple[Subsets, Array, Array]:
    """Drop the cells that are in no pair, and renumber the rest."""
    used = np.zeros(len(cells), dtype=bool)
    used[a] = used[b] = True
    if used.all():
        return cells, a, b
    numbers = np.cumsum(used) - 1
    return cells.select(np.flatnonzero(used)).traced_through(cells), numbers[a], numbers[b]


def _halved(cells: Subsets, upper: Array, a: Array, b: Array) -> tuple[Subsets, Array, Array]:
    """Split each cell in two, and so each pair of cells into four."""
    order, offsets = group_order(2 * cells.owners + upper, 2 * len(cells))
    halves = cells.pick(order, offsets).traced_through(cells)
    a = (2 * a[:, None] + [0, 0, 1, 1]).ravel()
    b = (2 * b[:, None] + [0, 1, 0, 1]).ravel()
    real = (a <= b) & (halves.counts[a] > 0) & (halves.counts[b] > 0)
    return halves, a[real], b[real]
