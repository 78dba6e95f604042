"""`mcp`: the vertices that each set keeps at each of several percentages.

The levels nest, so a set falls into *bands*: the vertices that one level adds to the level below.
A level's hull is that of its band and the outer points of the level below. So a further level
costs little more than its result.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

import numpy as np

from ..data.arrays import Array, blocks_of, offsets_of
from ..data.point_sets import PointSets, Subsets
from ..hulls.planes import Plane
from .block import BLOCK_VERTICES, Block, Result
from .declaration import LEVEL, LEVEL_COLUMNS
from .thinning import InteriorCaps, outer_points
from .validation import naming_rows

SQUARE_METRES_PER_HECTARE = 1e4
SQUARE_METRES_PER_KM2 = 1e6


class LevelSets:
    """A set for each set of a block at each level, with the levels of one set side by side."""

    def __init__(self, block: Block, plane: Plane, levels: tuple[float, ...]) -> None:
        self._block, self._plane, self._levels = block, plane, levels
        sets = block.sets
        vertices = sets.with_roles(None)
        bands = self._bands(vertices)
        self._used = np.cumsum([np.diff(band.searchsorted(sets.offsets)) for band in bands], axis=0)
        self._usable = sets.counts if block.point_counts is None else block.point_counts
        if levels[-1] == 100:
            self._used[-1] = self._usable
        parts = self._thinned(vertices, bands) if len(bands) > 1 else [vertices.keep_at(bands[0])]
        if sets.roles is not None:  # 100% follows the edges, so it takes the sets as they are
            parts[-1] = sets.pick(np.arange(len(sets.xy)), sets.offsets)
        pool = PointSets.concatenate(parts)
        sources = np.concatenate([part.sources for part in parts])
        self._pool = Subsets(pool.xy, pool.offsets, sources, pool.roles)

    def blocks(self) -> Iterator[Block]:
        # The pool holds one level after another.
        by_set = np.arange(len(self._pool)).reshape(len(self._levels), -1).T.ravel()
        for first, stop in blocks_of(offsets_of(self._pool.counts[by_set]), BLOCK_VERTICES):
            sets = self._pool.select(by_set[first:stop])
            block = self._block.picked(sets.traced_through(self._pool))
            yield replace(block, first=first, name_set=self._name)

    def labelled(self, result: Result) -> Result:
        """The result of `blocks`, with each row's own set and level, and the further columns."""
        sets, levels = np.divmod(result.sets, len(self._levels))
        areas = result.columns["hull_area"]
        if self._plane.units != "metres":
            areas = np.full(len(areas), np.nan)
        values = (
            self._usable[sets].astype(float),
            self._used[levels, sets].astype(float),
            areas / SQUARE_METRES_PER_HECTARE,
            areas / SQUARE_METRES_PER_KM2,
        )
        added = {column.name: each for column, each in zip(LEVEL_COLUMNS, values)}
        added[LEVEL] = np.take(self._levels, levels)
        return result._replace(sets=self._block.first + sets, columns={**result.columns, **added})

    def _bands(self, vertices: PointSets) -> list[Array]:
        """For each level, the positions of the vertices that it adds."""
        if self._levels == (100,):
            return [np.arange(len(vertices.xy))]
        with naming_rows(self._block):
            distances = self._plane.distances_from_mean(vertices)
        bands, left = [], np.ones(len(vertices.xy), dtype=bool)
        for level in self._levels:
            bands.append(np.flatnonzero(left if level == 100 else left & distances.within(level)))
            left[bands[-1]] = False
        return bands

    def _thinned(self, vertices: PointSets, bands: list[Array]) -> list[Subsets]:
        """The points of each level that can matter."""
        parts: list[Subsets] = []
        for band in bands:
            candidates = vertices.keep_at(_merged(parts[-1].sources, band) if parts else band)
            outer = outer_points(self._plane, "auto", self._block.picked(candidates))
            parts.append(outer.traced_through(candidates))
        if not self._plane.is_local:
            return parts
        # The diameter of a very wide set may end at an inner vertex, at any level.
        wide = InteriorCaps.of(parts[-1], self._plane.crs_info).need_inner_vertices
        if not wide.any():
            return parts
        in_wide_set = vertices.per_point(wide)
        inner = accumulate((band[in_wide_set[band]] for band in bands), _merged)
        return [vertices.keep_at(np.union1d(part.sources, own)) for part, own in zip(parts, inner)]

    def _name(self, number: int) -> str:
        own, level = divmod(number, len(self._levels))
        return f"{self._block.name_set(self._block.first + own)} at {self._levels[level]:g}%"


def _merged(first: Array, second: Array) -> Array:
    """The stable sort takes linear time on two runs that are in order."""
    return np.sort(np.concatenate([first, second]), kind="stable")
