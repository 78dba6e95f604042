"""The columns of `area_curve`: a range's area against the number of fixes that it is drawn from.

Each repeat shuffles a group's fixes, and its samples are the first so many. Every sample is so
drawn without replacement, and one shuffle serves all the sizes.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ..data.arrays import Array, offsets_of
from ..data.point_sets import PointSets
from ..globe.hemisphere import find_centres
from ..globe.projections import LocalProjections
from ..hulls.percent import FIXED_ERROR
from ..hulls.planes import Plane
from ..planar import batches
from ..progress import new_reporter
from ..threads import map_on_cores
from .block import BLOCK_VERTICES, Block, Result
from .declaration import SAMPLE_SIZE, Analysis, Column
from .options import Options

SMALLEST_SAMPLE = 5
BAND = (0.025, 0.975)
# So many fixes stay in the cache while they are gone through for each size.
SAMPLED_AT_ONCE = BLOCK_VERTICES // 4
GROUND_ROUNDING = 1e-6  # metres
NO_AREA_ON_GLOBE = (
    "Samples that fit in no hemisphere have no area on the globe: {rows}. Split the group, or "
    "choose a projection with plane=, such as EPSG:6933."
)


def _curves(block: Block, plane: Plane, options: Options, result: Result) -> Result:
    plane.coordinates(block.sets)  # which raises while its positions are still the block's
    groups = [block.sets[k] for k in range(len(block.sets))]
    curves = map_on_cores(partial(_curve, plane=plane, options=options), groups)
    names = [SAMPLE_SIZE.name, *(column.name for column in AREA_CURVE.columns)]
    columns = dict(zip(names, np.hstack([np.empty((len(names), 0)), *curves])))
    sets = np.repeat(result.sets, [curve.shape[1] for curve in curves])
    no_hull = np.unique(sets[np.isnan(columns["area_mean"]) & (columns[SAMPLE_SIZE.name] > 0)])
    if len(no_hull):
        result.diagnostics.mention(NO_AREA_ON_GLOBE, block.mention_sets(no_hull - block.first))
    if options.plane == "auto" and plane.is_native:
        result.diagnostics.include_extremes(block.sets.xy)
    return result._replace(sets=sets, columns=columns)


def _curve(xy: Array, plane: Plane, options: Options) -> Array:
    """Rows of the sizes, the mean areas, and the low and high ones."""
    count = len(xy)
    if not count:
        return np.array([[0], [np.nan], [np.nan], [np.nan]])
    # Counted down, so that a single step is all the fixes.
    spaced = np.linspace(count, min(SMALLEST_SAMPLE, count), min(options.steps, count))
    sizes = np.unique(np.round(spaced)).astype(np.int64)
    if options.order is None:
        xy = xy[np.lexsort(xy.T)]  # or the samples would depend on the order of the rows
    sampler = _Sampler(xy, plane, options.percent)
    in_order = sampler.areas(
        np.arange(count)[None], sizes if options.order is not None else sizes[-1:]
    )
    curve = np.vstack([sizes, np.broadcast_to(in_order, (3, len(sizes)))])
    if options.order is None and len(sizes) > 1:
        random, report = np.random.default_rng(options.seed), new_reporter()
        areas, at_once = np.empty((options.repeats, len(sizes) - 1)), SAMPLED_AT_ONCE // count + 1
        for start in range(0, options.repeats, at_once):
            some = areas[start : start + at_once]
            shuffles = random.permuted(np.tile(np.arange(count), (len(some), 1)), axis=1)
            some[:] = sampler.areas(shuffles, sizes[:-1])
            report(start / options.repeats)
        curve[1:, :-1] = areas.mean(axis=0), *np.quantile(areas, BAND, axis=0)
    return np.asarray(curve)


class _Sampler:
    """Measures samples of one group as `mcp` does, but projects the group only once.

    Ranks by distance are taken in one flat plane. Where that plane's error could change which fixes
    a sample keeps, the sample is left to the exact rule.
    """

    def __init__(self, xy: Array, plane: Plane, percent: float) -> None:
        self._xy, self._plane, self._percent = xy, plane, percent
        points = plane.coordinates(PointSets.single(xy))
        flat = points.xy - points.xy[0]
        self._for_hulls: Array | None = points.xy  # a plane in which a hull has the same corners
        error = FIXED_ERROR + 4 * len(xy) * np.finfo(float).eps  # as a share of the group's radius
        if plane.is_local:
            lon, lat, in_hemisphere, _ = find_centres(points)
            projections = LocalProjections(lon, lat, plane.crs_info.geod)
            self._for_hulls = projections.gnomonic(points).xy if in_hemisphere[0] else None
            flat = projections.equidistant_by_geod(points).xy
        self._x, self._y = np.ascontiguousarray(flat.T)
        radius = np.hypot(self._x, self._y).max()
        if plane.is_local:
            angle = radius / plane.crs_info.geod.b
            error += 2 * angle * (plane.crs_info.geod.es + angle) + GROUND_ROUNDING / max(
                radius, GROUND_ROUNDING
            )
        self._margin = 2 * error * radius

    def areas(self, shuffles: Array, sizes: Array) -> Array:
        """With a row for each shuffle, and a column for each size."""
        x, y = self._x[shuffles], self._y[shuffles]
        parts = []
        for size in sizes.tolist():
            drawn = shuffles[:, :size]
            kept = self._within_percent(drawn, x[:, :size], y[:, :size])
            fixes, offsets = drawn[kept], offsets_of(np.count_nonzero(kept, axis=1))
            if self._for_hulls is not None:
                corners = batches.hulls_of(PointSets(self._for_hulls.take(fixes, axis=0), offsets))
                fixes, offsets = fixes[corners.sources], corners.offsets
            parts.append(PointSets(self._xy.take(fixes, axis=0), offsets))
        hulls = self._plane.hulls_of(PointSets.concatenate(parts), "auto")
        return hulls.areas_and_perimeters.areas.reshape(len(sizes), -1).T

    def _within_percent(self, drawn: Array, x: Array, y: Array) -> Array:
        fraction, rank = np.modf((drawn.shape[1] - 1) * (self._percent / 100))
        rank = int(rank)
        if rank + 1 == drawn.shape[1]:
            return np.ones(drawn.shape, dtype=bool)
        squares = np.square(x - x.mean(axis=1, keepdims=True))
        squares += np.square(y - y.mean(axis=1, keepdims=True))
        ranked = np.partition(squares, rank, axis=1)
        low, high = ranked[:, rank], ranked[:, rank + 1 :].min(axis=1)
        kept: Array = squares <= low[:, None]
        unsure = ~((np.sqrt(high) - np.sqrt(low)) * (1 - fraction) > self._margin)
        if unsure.any():
            samples = PointSets.from_equal_sizes(self._xy[drawn[unsure]])
            kept[unsure] = self._plane.within_percent(samples, self._percent).reshape(
                len(samples), -1
            )
        return kept


AREA_CURVE = Analysis(
    (
        Column("area_mean", "Mean area", "mean area of the samples of that size", "area"),
        Column("area_low", "Low area", "their 2.5% quantile", "area"),
        Column("area_high", "High area", "their 97.5% quantile", "area"),
    ),
    _curves,
)
