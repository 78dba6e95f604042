"""Runs a job over a source, and pairs each result with the attributes that go before it."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsField

from .compat import python_value
from .core.columns.order import read_order
from .core.columns.reading import OrderColumn
from .core.data.arrays import Array
from .core.data.point_sets import PointSets
from .core.diagnostics import Diagnostics
from .core.jobs.block import BLOCK_VERTICES, Block, Result
from .core.jobs.group_accumulator import GroupAccumulator
from .core.jobs.job import Job
from .core.jobs.options import read_window
from .core.running.run import run_distinct_windows
from .features import Batch, attributes_of, batches_of
from .groups import Groups, hashable
from .progress import Stage, stages

# Groups and rows are done in about so many steps, for the progress bar to move.
PROGRESS_STEPS = 20
LEAST_STEP = 2000  # vertices or rows, below which a step's fixed cost would show


class Rows(NamedTuple):
    result: Result
    attributes: list[list[Any]]  # that each of its rows starts with
    input_wkb: list[bytes] | None = None  # each row's own geometry, if it is one feature's


class Run(NamedTuple):
    """Groups have been read by the time that this is made, since their key's type depends on it."""

    rows: Iterator[Rows]
    expression_field: QgsField | None = None


def per_feature(job: Job, source: Any, feedback: Any) -> Run:
    def rows() -> Iterator[Rows]:
        for batch in batches_of(source, stages(feedback, 1)[0]):
            result = job.run(_block(job, batch))
            at = (result.sets - batch.first).tolist()
            yield Rows(result, [batch.values[k] for k in at], [batch.wkb[k] for k in at])

    return Run(rows())


def per_group(job: Job, source: Any, groups: Groups, feedback: Any, found: Diagnostics) -> Run:
    """The results for groups, sorted by key."""
    per_corner = job.operation.per_corner
    reading, computing, rereading = stages(feedback, 3, 2, 2 if per_corner else 0)
    ids, hashes, first_rows = array("q"), array("q"), array("q")

    def read() -> Iterator[tuple[PointSets, Array]]:
        del ids[:], hashes[:]  # the accumulator may read the source more than once
        for batch in batches_of(source, reading, groups.values_of, groups.needed_fields):
            ids.extend(batch.ids)
            numbers = groups.number(batch.values)
            if per_corner:
                hashes.extend(map(hash, batch.wkb))
                distinct, firsts = np.unique(numbers, return_index=True)
                first_rows.extend((batch.first + firsts[distinct >= len(first_rows)]).tolist())
            yield job.with_edges(batch.sets, batch.rings), numbers

    accumulator = GroupAccumulator(job, read, lambda row: f"feature {ids[row]}")
    found.add(accumulator.diagnostics)
    field = groups.finish(accumulator.sizes, found)
    order = groups.in_key_order()
    results = _results(job, accumulator, groups, order, computing)

    def corner_rows() -> Iterator[Rows]:
        """A corner has the attributes of its feature, and a group with none those of its first."""
        done = list(results)
        wanted = [
            [
                (order[k], first_rows[order[k]] if row < 0 else row)
                for k, row in zip(result.sets.tolist(), np.asarray(result.sources).tolist())
            ]
            for result in done
        ]
        rows = {row for each in wanted for _, row in each}
        attributes = attributes_of(source, rereading, rows, hashes)
        for result, pairs in zip(done, wanted):
            yield Rows(result, [attributes[row] + groups.expression_value(k) for k, row in pairs])

    def group_rows() -> Iterator[Rows]:
        key_size = len(groups.key_fields) + (field is not None)
        for result in results:
            numbers = [order[k] for k in result.sets.tolist()]
            rows = [[*groups.values[k], int(accumulator.sizes[k])] for k in numbers]
            for row, level in zip(rows, () if result.levels is None else result.levels.tolist()):
                row.insert(key_size, level)
            yield Rows(result, rows)

    return Run(corner_rows() if per_corner else group_rows(), field)


def _results(
    job: Job, accumulator: GroupAccumulator, groups: Groups, order: list[int], stage: Stage
) -> Iterator[Result]:
    total, done = accumulator.vertices_held, 0
    ranks = np.argsort(np.array(order, dtype=np.int64))
    for block in accumulator.blocks(ranks, lambda k: groups.name(order[k]), _step_of(total)):
        yield job.run(block)
        done += len(block.sets.xy)
        stage.report(done, total)


def in_order(
    job: Job, source: Any, groups: Groups, order_field: int, feedback: Any, found: Diagnostics
) -> Run:
    """The results of `running`, which sorts the features and so needs all of them in memory."""

    def key_and_attributes(feature: QgsFeature) -> list[Any]:
        return [groups.key_of(feature), feature.attributes()]

    reading, computing, writing = stages(feedback, 1, 2, 2)
    ids, table, parts, numbers = [], [], [], []
    for batch in batches_of(source, reading, key_and_attributes):
        ids += batch.ids
        table += [attributes for _, attributes in batch.values]
        parts.append(job.with_edges(batch.sets, batch.rings))
        numbers.append(groups.number([key for key, _ in batch.values]))
    of_rows = np.concatenate(numbers)
    field = groups.finish(np.bincount(of_rows), found)
    layer = Block.of_rows(PointSets.concatenate(parts), 0, lambda row: f"feature {ids[row]}")
    cells = (python_value(hashable(values[order_field])) for values in table)
    column = OrderColumn.of_values(source.fields()[order_field].name(), cells)
    order = read_order([column], layer.name_row, read_window(job.options.window))
    shared = run_distinct_windows(
        job, layer, order, of_rows, lambda done: computing.report(done, len(ids))
    )
    found.add(shared.distinct.diagnostics)

    def rows() -> Iterator[Rows]:
        step = _step_of(len(ids))
        for start in range(0, len(shared.rows), step):
            result = shared.per_row(slice(start, start + step))
            own = result.sets.tolist()
            yield Rows(result, [table[k] + groups.expression_value(of_rows[k]) for k in own])
            writing.report(start + len(own), len(ids))

    return Run(rows(), field)


def _step_of(total: int) -> int:
    return min(max(total // PROGRESS_STEPS, LEAST_STEP), BLOCK_VERTICES)


def _block(job: Job, batch: Batch) -> Block:
    def name_row(row: int) -> str:
        return f"feature {batch.ids[row - batch.first]}"

    return Block.of_rows(
        job.with_edges(batch.sets, batch.rings), batch.first, name_row, batch.rings
    )
