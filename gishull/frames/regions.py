"""The regions of a frame's rows or groups, in blocks for a job."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from ..core.data.arrays import Array, blocks_of, offsets_of
from ..core.diagnostics import Diagnostics
from ..core.jobs.block import Block
from ..core.jobs.repair import UNITED_VERTICES, Repairs, repairs_of, unions_of
from ..core.threads import map_on_cores
from .blocks import RowBlocks, Span, block_of
from .grouping import Groups
from .host import ShapelyHost

HOST = ShapelyHost()


class RowRegions:
    """One set per row. `geometries` and `diagnostics` are complete once all blocks are taken."""

    def __init__(self, rows: RowBlocks) -> None:
        self._rows, self.spans = rows, rows.spans
        self._repairs: dict[int, Repairs] = {}  # by the block's first row

    def blocks(self, span: Span) -> Iterator[Block]:
        job = self._rows.job
        for block in self._rows.blocks(span):
            geometries = self._rows.geometries[block.first : block.first + len(block.sets)]
            repairs = self._repairs[block.first] = repairs_of(block, job, HOST, geometries.take)
            changed = ~repairs.only_redrawn
            if changed.any():
                geometries = geometries.copy()
                geometries[repairs.rows[changed]] = repairs.regions[changed]
                block = block_of(geometries, block.first, block.name_row, job)
            yield block

    @property
    def regions(self) -> Array:
        """None where a row has no area."""
        regions = self._rows.geometries.copy()
        for first, repairs in self._repairs.items():
            regions[first + repairs.rows] = repairs.regions
        return regions

    @property
    def geometries(self) -> Array:
        """A row with no area keeps the geometry that it has."""
        regions = self.regions
        return np.where(shapely.is_missing(regions), self._rows.geometries, regions)

    @property
    def diagnostics(self) -> Diagnostics:
        diagnostics = Diagnostics()
        for first in sorted(self._repairs):
            diagnostics.add(self._repairs[first].diagnostics)
        return diagnostics


class GroupRegions:
    """One set per group, for the union of its rows. `geometries` is filled as blocks are taken."""

    def __init__(self, rows: RowBlocks, groups: Groups) -> None:
        self._job, self._groups = rows.job, groups
        of_rows = RowRegions(rows)
        map_on_cores(lambda span: sum(1 for _ in of_rows.blocks(span)), of_rows.spans)
        self._members, self.diagnostics = of_rows.regions[groups.rows], of_rows.diagnostics
        sizes = offsets_of(shapely.get_num_coordinates(self._members))
        self.spans = blocks_of(sizes[groups.offsets], UNITED_VERTICES)
        self.geometries = np.full(len(groups.keys), None, dtype=object)

    def blocks(self, span: Span) -> Iterator[Block]:
        start, stop = span
        unions = unions_of(self._members, self._groups.offsets[start : stop + 1], self._job, HOST)
        self.geometries[start:stop] = unions
        yield block_of(unions, start, self._groups.name, self._job)
