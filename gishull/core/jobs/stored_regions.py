"""Runs a job on the regions of rows that are stored as WKB, as those of a stream are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

from ..data.arrays import Array
from ..diagnostics import Diagnostics
from ..regions.host import Host
from ..wkb import Packed, read_wkb
from .block import Block, Result
from .job import Job
from .repair import repairs_of, unions_of


class StoredRegions:
    """Only a row that may be invalid, or has to be united, becomes an object of the host."""

    def __init__(self, job: Job, host: Host) -> None:
        self.job, self.host = job, host

    def of_rows(self, wkb: Packed, block: Block) -> tuple[Packed, Diagnostics]:
        """Each row's region, or no bytes. `wkb` is returned itself if all rows are regions."""
        host = self.host
        repairs = repairs_of(block, self.job, host, lambda rows: host.from_wkb(wkb.items(rows)))
        if not len(repairs.rows):
            return wkb, repairs.diagnostics
        items = wkb.items()
        for row, region in zip(repairs.rows.tolist(), host.to_wkb(repairs.regions)):
            items[row] = region
        return Packed.of(items), repairs.diagnostics

    def run_on_rows(self, wkb: Packed, block: Block) -> Result:
        regions, diagnostics = self.of_rows(wkb, block)
        if regions is not wkb:
            block = self._block(regions, block.first, block.name_set)
            # A row with no area keeps the geometry that it has.
            regions = Packed.of([new or old for new, old in zip(regions.items(), wkb.items())])
        result = self.job.run(block)
        diagnostics.add(result.diagnostics)
        return result._replace(regions=regions, diagnostics=diagnostics)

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
