"""The hull as it grows or moves: for each row, that of the rows in its window.

Most rows leave the hull as it was. So the job runs once for each run of windows that have the same
corners, and their rows share its result.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Callable

import numpy as np

from ...kernel.layouts import ON_EDGE
from ..columns.order import Order
from ..columns.times import SMALL, from_timedelta
from ..data.arrays import Array, ranges
from ..data.point_sets import PointSets, Subsets, group_order, is_vertex
from ..diagnostics import Diagnostics, Mention
from ..edges.diameter import diameter_points
from ..edges.hulls import FollowedEdges
from ..errors import NAMES_SHOWN, HullError
from ..jobs.block import Block, Result, SharedResult
from ..jobs.job import Job
from ..jobs.options import read_window
from ..jobs.validation import naming_rows, note_points_at_zero, validated
from .on_globe import spreads
from .vertices import DistinctWindows, distinct_windows


def run_distinct_windows(
    job: Job,
    rows: Block,
    order: Order,
    groups: Array,
    progress: Callable[[int], None] = lambda rows_done: None,
) -> SharedResult:
    """`rows` is the whole layer, a set per row. Rows that leave a hull as it was share a result."""
    diagnostics = Diagnostics(notes=list(order.notes))
    note_points_at_zero(rows, job.plane.crs_info, diagnostics)
    rows = validated(rows, job.plane, diagnostics)
    with naming_rows(rows):
        if rows.sets.roles is not None:
            rows = rows.picked(_with_edge_points(job, rows.sets, groups))
        in_plane = job.plane.coordinates(rows.sets)

    sequence = order.sequence(groups)
    sets = rows.sets.select(sequence)
    in_plane = sets if in_plane is rows.sets else sets.applied_to(in_plane)
    times = order.keys[0][sequence] if order.is_time else None
    starts = window_starts(times, groups[sequence], read_window(job.options.window))

    windows = distinct_windows(job.plane, sets, in_plane, starts)
    blocks = (_SharedBlock.of(some, sequence, rows) for some in windows)
    return _run_blocks(job, blocks, len(sequence), diagnostics, progress)


def _with_edge_points(job: Job, rows: PointSets, groups: Array) -> Subsets:
    """Each row with the points on its edges that may matter in any window."""
    points = FollowedEdges(job.plane, rows, "auto", None).with_added_points()
    if not job.plane.is_local:
        return points
    # The diameter of a wide window may end in the middle of any edge.
    lonlat = job.plane.coordinates(rows)
    count = int(groups.max(initial=0)) + 1
    narrow, _ = spreads(lonlat.pick(*group_order(rows.per_point(groups), count)))
    wide = rows.keep(rows.per_point(~narrow[groups]))
    spaced = diameter_points(wide, job.plane.crs_info)
    vertices = np.flatnonzero(is_vertex(points.all_roles))
    spaced = spaced._replace(edges=vertices[wide.sources[spaced.edges]])
    return spaced.put_into(points, ON_EDGE).traced_through(points)


@dataclass
class _SharedBlock(Block):
    """Set k stands for the layer's rows `sharers[offsets[k]:offsets[k + 1]]`."""

    sharers: Array = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    offsets: Array = field(default_factory=lambda: np.zeros(1, dtype=np.int64))

    @classmethod
    def of(cls, windows: DistinctWindows, sequence: Array, layer: Block) -> _SharedBlock:
        sharers = sequence[windows.places]
        first_sharers = sharers[windows.offsets[:-1]]
        return cls(
            windows.sets,
            first=0,
            name_set=lambda k: layer.name_row(first_sharers[k]),
            rows_of=lambda vertices: first_sharers[windows.sets.owners[vertices]],
            name_row=layer.name_row,
            sharers=sharers,
            offsets=windows.offsets,
        )

    def mention_sets(self, sets: Array) -> Mention:
        """A message is about every row that shares one of these sets."""
        rows = self.sharers[ranges(self.offsets[sets], np.diff(self.offsets)[sets])]
        return Mention([self.name_row(row) for row in rows[:NAMES_SHOWN].tolist()], len(rows))


def _run_blocks(
    job: Job,
    blocks: Iterable[_SharedBlock],
    row_count: int,
    diagnostics: Diagnostics,
    progress: Callable[[int], None],
) -> SharedResult:
    """Number the results of all blocks in one series, and note which one each row has."""
    numbers = np.empty(row_count, dtype=np.int64)
    results, total, rows_done = [], 0, 0
    for block in blocks:
        result = job.run(block)
        new_numbers = np.arange(total, total + len(result.sets))
        of_sets = np.full(len(block.sets), -1)  # it stays so for the sets that are dropped
        of_sets[result.sets] = new_numbers
        numbers[block.sharers] = np.repeat(of_sets, np.diff(block.offsets))
        results.append(result._replace(sets=new_numbers))
        diagnostics.add(result.diagnostics)
        total += len(result.sets)
        rows_done += len(block.sharers)
        progress(rows_done)
    kept = np.flatnonzero(numbers >= 0)
    return SharedResult(Result.concatenate(results, diagnostics), kept, numbers[kept])


def window_starts(times: Array | None, groups: Array, window: int | timedelta | None) -> Array:
    """For each place, the first place in its window.

    `groups` are already sorted, and so are `times`, in nanoseconds, if the order is one of times.
    """
    if isinstance(window, timedelta):
        return _starts_by_time(times, groups, from_timedelta(window))
    places = np.arange(len(groups))
    starts: Array = np.maximum.accumulate(np.where(np.diff(groups, prepend=-1) != 0, places, 0))
    return starts if window is None else np.maximum(starts, places - min(window, len(places)) + 1)


def _starts_by_time(times: Array | None, groups: Array, span: int) -> Array:
    if not len(groups):
        return groups
    if times is None:
        raise HullError(
            "A window that is a span of time needs dates in the order column. "
            "Order by a date column first, or give the window as a number of rows. "
            "Excel's serial dates are read if the column has a name such as 'date'."
        )
    # A group and the rank of a time make one ascending key, so one search serves all groups.
    times, ranks = np.unique(times, return_inverse=True)
    if span >= SMALL:
        times = times.astype(object)
    too_early = times - span
    earliest_ranks = np.searchsorted(times, too_early, side="right")[ranks]
    base = groups * len(times)
    return np.asarray(np.searchsorted(base + ranks, base + earliest_ranks))
