"""Runs a job on the regions of rows that are stored as WKB, as those of a stream are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Callable

import numpy as np

from ..data.arrays import Array
from ..diagnostics import Diagnostics
from ..regions.host import Host
from ..wkb import Packed, read_wkb
from .block import Block, Result
from .job import Job
from .repair import Repairs, repairs_of, unions_of


class StoredRegions:
    """Only a row that may be invalid, or has to be united, becomes an object of the host."""

    def __init__(self, job: Job, host: Host) -> None:
        self.job, self.host = job, host

    def of_rows(self, wkb: Packed, block: Block) -> tuple[list[bytes | None], Diagnostics]:
        """Each row's region, or None."""
        repairs = self._repairs(wkb, block)
        return _replaced(wkb, repairs.rows, self.host.to_wkb(repairs.regions)), repairs.diagnostics

    def run_on_rows(self, wkb: Packed, block: Block) -> Result:
        rows, regions, only_redrawn, diagnostics = self._repairs(wkb, block)
        new = np.array(self.host.to_wkb(regions), dtype=object)
        if not only_redrawn.all():
            measured = Packed.of(_replaced(wkb, rows[~only_redrawn], new[~only_redrawn]))
            block = self._block(measured, block.first, block.name_set)
        has_area = new.astype(bool)  # a row with none keeps the geometry that it has
        if has_area.any():
            wkb = Packed.of(_replaced(wkb, rows[has_area], new[has_area]))
        result = self.job.run(block)
        diagnostics.add(result.diagnostics)
        return result._replace(regions=wkb, diagnostics=diagnostics)

    def run_on_groups(
        self,
        regions: Sequence[bytes | None],
        offsets: Array,
        first: int,
        name_group: Callable[[int], str],
    ) -> Result:
        """Group `first + k` has the regions from `offsets[k]` to `offsets[k + 1]`."""
        host = self.host
        members = host.from_wkb(regions)
        unions = Packed.of(host.to_wkb(unions_of(members, offsets, self.job, host)))
        return self.job.run(self._block(unions, first, name_group))._replace(regions=unions)

    def _block(self, regions: Packed, first: int, name: Callable[[int], str]) -> Block:
        sets, rings = read_wkb(regions)
        return Block.of_rows(self.job.with_edges(sets, rings), first, name, rings)

    def _repairs(self, wkb: Packed, block: Block) -> Repairs:
        host = self.host
        return repairs_of(block, self.job, host, lambda rows: host.from_wkb(wkb.items(rows)))


def _replaced(wkb: Packed, rows: Array, new: Iterable[bytes | None]) -> list[bytes | None]:
    items = wkb.items()
    for row, item in zip(rows.tolist(), new):
        items[row] = item
    return items
