"""Streams a layer through a job, giving batches of results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
import pyarrow as pa

from ...core.columns.names import make_room
from ...core.columns.order import read_order
from ...core.data.arrays import Array, blocks_of, offsets_of
from ...core.data.point_sets import PointSets
from ...core.diagnostics import Diagnostics
from ...core.errors import HullError, group_name
from ...core.jobs.block import Block, Result
from ...core.jobs.group_accumulator import GroupAccumulator
from ...core.jobs.job import Job
from ...core.jobs.operations import GROUP_SIZE, LEVEL
from ...core.jobs.options import read_window
from ...core.jobs.validation import AT_ZERO
from ...core.running.run import run_distinct_windows
from ...core.threads import Outcome, overlapped, reuse_freed_memory
from ...core.wkb import read_wkb, write_wkb
from ...frames.columns import order_column, series_of
from ..arrow import wkb
from ..arrow.spool import Spool
from ..arrow.types import as_type
from ..arrow.wkb import as_iso
from ..layers.field_names import order_positions
from ..layers.layer import Layer
from .grouping import GroupNumbering
from .kept_fields import kept_fields
from .periods import with_keys
from .spelled_values import surveys_of

# About how much WKB a job is given at once, which bounds the memory that it needs.
BLOCK_BYTES = 8 * 2**20
# Less WKB than this, as in a batch of points, is parsed sooner than it is handed to a thread.
LEAST_PARSED_APART = 2**20
GEOMETRY = "geometry"


class Piece(NamedTuple):
    """As much of one of the layer's batches as a job is given at once."""

    first: int  # the number of its first row
    batch: pa.RecordBatch
    ends_batch: bool


class Pipeline:
    """Runs one job over one layer.

    Its batches have the fields of `schema`: the attributes that are kept, the fields that the
    operation adds, and last the geometry. `rows_in` and `diagnostics` are complete once all batches
    have been taken. With several `threads`, those compute while the caller's reads and writes.
    """

    def __init__(
        self,
        layer: Layer,
        job: Job,
        by: Sequence[str],
        keep: Sequence[str],
        progress: Callable[[int], None],
        threads: int = 1,
    ) -> None:
        surveys = surveys_of(layer)
        self.layer, keys = with_keys(layer, by, surveys)
        self.job = job
        self.progress = progress
        self.threads = threads
        self.diagnostics = Diagnostics()
        self.rows_in = 0
        self.numbering = GroupNumbering(self.layer.attributes, keys)
        self.kept = kept_fields(layer.attributes, keep, keys, surveys)

        added = [
            pa.field(c.name, pa.int32() if c.whole else pa.float64()) for c in job.operation.columns
        ]
        # Each of the other fields, and whether it is the input's own, which yields in a clash.
        fields = [(f, k < len(layer.attributes)) for k, f in enumerate(self.layer.attributes)]
        if job.options.grouped and job.operation.aggregates:
            added.insert(0, pa.field(GROUP_SIZE, pa.int64()))
            _, key_columns = self.numbering.sorted_by_key()  # in the types that they come back in
            fields = [
                *(
                    (fields[k][0].with_type(c.type), fields[k][1])
                    for k, c in zip(keys, key_columns)
                ),
                *([(pa.field(LEVEL, pa.float64()), False)] if job.operation.per_level else []),
                *((each.field, True) for each in self.kept),
            ]
        self.added = [field.name for field in added]
        added.append(pa.field(GEOMETRY, pa.large_binary()))
        self.schema = pa.schema([*self._with_room(fields, added), *added])

    def _with_room(
        self, fields: list[tuple[pa.Field, bool]], added: list[pa.Field]
    ) -> Iterator[pa.Field]:
        reserved = [field.name for field in added] + [f.name for f, own in fields if not own]
        names = iter(make_room([f.name for f, own in fields if own], reserved, self.diagnostics))
        for field, own in fields:
            yield field.with_name(next(names) if own else field.name).with_nullable(True)

    def spooled(self, path: Path, with_geometry: bool = False) -> Spool:
        """Run the job into a new spool. `with_geometry` puts each row's result on its own shape."""
        spool = Spool(path, self.schema, self.added, self.job.operation.kind, self.layer.crs)
        if with_geometry:
            spool.keeps_input_geometry, spool.edges = True, self.layer.edges
        spool.fill(self._per_row(with_geometry) if with_geometry else self.batches())
        return spool

    def batches(self) -> Iterator[pa.RecordBatch]:
        if self.job.operation.in_order:
            return self._in_order()
        if not self.job.options.grouped:
            return self._per_row()
        return self._per_group()

    def _per_group(self) -> Iterator[pa.RecordBatch]:
        accumulator = GroupAccumulator(self.job, self._keyed_sets, self.layer.name_row)
        self._note_groups(accumulator.diagnostics, accumulator.sizes)
        order, key_columns = self.numbering.sorted_by_key()

        def name_group(k: int) -> str:
            return group_name(tuple(column[k].as_py() for column in key_columns))

        blocks = accumulator.blocks(np.argsort(order), name_group)
        results = (result() for _, result in overlapped(self.job.run, blocks, self.threads))
        if self.job.operation.per_corner:
            return self._corners_with_attributes(list(results), order)
        attributes = [
            *(each.values(order) for each in self.kept),
            pa.array(accumulator.sizes[order]),
        ]

        def batch_of(result: Result) -> pa.RecordBatch:
            columns = [column.take(result.sets) for column in (*key_columns, *attributes)]
            if result.levels is not None:
                columns.insert(len(key_columns), pa.array(result.levels))
            return self._result_batch(columns, result)

        return map(batch_of, results)

    def _note_groups(self, found: Diagnostics, sizes: Array) -> None:
        """Once all rows have been read, and `sizes` counts them by group number."""
        if self.layer.zeros_noticed:
            found.mentions.pop(AT_ZERO, None)
        self.diagnostics.add(found)
        for notice in self.numbering.notices(sizes):
            self.diagnostics.note(notice)

    def _read(self) -> Iterator[Piece]:
        reuse_freed_memory()
        first = 0
        for whole in self.layer.batches():
            _require_readable_text(whole)
            wkb_offsets = wkb.packed(whole.columns[-1]).offsets
            for start, stop in blocks_of(wkb_offsets, BLOCK_BYTES):
                yield Piece(first + start, whole.slice(start, stop - start), stop == len(whole))
            first += len(whole)

    def _input_batches(self) -> Iterator[tuple[int, pa.RecordBatch]]:
        """Batches of a bounded size, each with the number of its first row."""
        for (first, batch, _), _ in self._worked_on(lambda piece: None, threads=1):
            yield first, batch

    def _worked_on(
        self, work: Callable[[Piece], Outcome], threads: int, least_bytes: int = 0
    ) -> Iterator[tuple[Piece, Callable[[], Outcome]]]:
        """The layer's pieces as `overlapped` gives them, with those under `least_bytes` as light.

        Rows count as read once the caller has had them.
        """

        def is_light(piece: Piece) -> bool:
            return bool(piece.batch.columns[-1].nbytes < least_bytes)

        missing = 0
        with closing(overlapped(work, self._read(), threads, is_light)) as pieces:
            for piece, outcome in pieces:
                yield piece, outcome
                missing += piece.batch.columns[-1].null_count
                if piece.ends_batch:
                    rows = piece.first + len(piece.batch)
                    self.rows_in = max(self.rows_in, rows)
                    self.progress(rows)
        if missing:  # GDAL reads a damaged geometry as a missing one, without a word
            self.diagnostics.note(
                f"Rows with no geometry, or one that cannot be read: {missing:,}. They are kept. "
                "If none should be missing, check the file."
            )

    def _rows(self, geometry: pa.Array, first: int) -> Block:
        sets, rings = read_wkb(wkb.packed(geometry), first + 1)
        return Block.of_rows(self.job.with_edges(sets, rings), first, self.layer.name_row, rings)

    def _keyed_sets(self) -> Iterator[tuple[PointSets, Array]]:
        """For each batch, the vertices of its rows and the group number of each row."""
        for each in self.kept:  # the layer may be read twice
            each.restart()

        def sets_of(piece: Piece) -> PointSets:
            return self._rows(piece.batch.columns[-1], piece.first).sets

        for (first, batch, _), sets in self._worked_on(sets_of, self.threads, LEAST_PARSED_APART):
            groups = self.numbering.number(batch)
            for each in self.kept:
                each.add(batch, groups, first)
            yield sets(), groups

    def _per_row(self, with_geometry: bool = False) -> Iterator[pa.RecordBatch]:
        def columns_of(piece: Piece) -> tuple[list[pa.Array], Diagnostics]:
            first, batch, _ = piece
            result = self.job.run(self._rows(batch.columns[-1], first))
            columns = batch.columns if with_geometry else batch.columns[:-1]
            if self.job.operation.per_corner or len(result.sets) != len(batch):
                columns = [column.take(result.sets - first) for column in columns]
            geometry = columns.pop() if with_geometry else _shapes_of(result)
            return [*columns, *_numbers_of(result), geometry], result.diagnostics

        for _, outcome in self._worked_on(columns_of, self.threads):
            (*columns, geometry), diagnostics = outcome()
            self.diagnostics.add(diagnostics)
            # `as_iso` may warn, and so stays on this thread.
            yield self._batch([*columns, as_iso(geometry) if with_geometry else geometry])

    def _in_order(self) -> Iterator[pa.RecordBatch]:
        """The results of `running`, which sorts the rows and so needs all of them in memory."""
        options, names = self.job.options, self.layer.attributes.names
        positions = order_positions(self.layer.attributes, options.order)
        batches = [batch for _, batch in self._input_batches()]
        if not batches:
            return
        *attributes, geometry = map(pa.concat_arrays, zip(*(batch.columns for batch in batches)))
        rows = self._rows(geometry, 0)
        columns = [order_column(series_of(attributes[k], names[k])) for k in positions]
        order = read_order(columns, self.layer.name_row, read_window(options.window))
        groups = np.concatenate([self.numbering.number(batch) for batch in batches])
        distinct, kept, numbers = run_distinct_windows(self.job, rows, order, groups)
        self._note_groups(distinct.diagnostics, np.bincount(groups))
        results = [*_numbers_of(distinct), _shapes_of(distinct)]
        # Rows share results until here, so only one block's copies are in memory at a time.
        sizes = np.diff(wkb.packed(results[-1]).offsets)[numbers]
        for start, stop in blocks_of(offsets_of(sizes), BLOCK_BYTES):
            own = [each.take(kept[start:stop]) for each in attributes]
            yield self._batch([*own, *(each.take(numbers[start:stop]) for each in results)])

    def _corners_with_attributes(
        self, results: list[Result], order: Array
    ) -> Iterator[pa.RecordBatch]:
        """Read the layer again for the attributes of the rows that corners came from.

        A group with no corner, whose source is -1, gets the attributes of its first row.
        """
        sources = [np.asarray(result.sources) for result in results]
        corner_rows = np.concatenate(sources)
        first_row_of_group = np.full(len(order), -1)
        kept_rows, kept_batches = [], []
        for first, batch in self._input_batches():
            groups, first_in_batch = np.unique(self.numbering.number(batch), return_index=True)
            is_new = first_row_of_group[groups] < 0
            new_first_rows = first + first_in_batch[is_new]
            first_row_of_group[groups[is_new]] = new_first_rows
            in_batch = (corner_rows >= first) & (corner_rows < first + len(batch))
            rows = np.union1d(corner_rows[in_batch], new_first_rows)
            kept_rows.append(rows)
            kept_batches.append(batch.select(range(batch.num_columns - 1)).take(rows - first))
        if not kept_batches:
            return
        sorted_rows = np.concatenate(kept_rows)
        chunks_by_field = zip(*(batch.columns for batch in kept_batches))
        columns = [pa.concat_arrays(chunks) for chunks in chunks_by_field]
        for result, source_rows in zip(results, sources):
            rows = np.where(source_rows < 0, first_row_of_group[order[result.sets]], source_rows)
            at = np.searchsorted(sorted_rows, rows)
            yield self._result_batch([column.take(at) for column in columns], result)

    def _result_batch(self, attributes: list[pa.Array], result: Result) -> pa.RecordBatch:
        self.diagnostics.add(result.diagnostics)
        return self._batch([*attributes, *_numbers_of(result), _shapes_of(result)])

    def _batch(self, columns: list[pa.Array]) -> pa.RecordBatch:
        return pa.record_batch(list(map(as_type, columns, self.schema.types)), schema=self.schema)


def _numbers_of(result: Result) -> list[pa.Array]:
    return [pa.array(values, from_pandas=True) for values in result.columns.values()]


def _shapes_of(result: Result) -> pa.Array:
    return wkb.column(write_wkb(result.shapes, len(result.sets)))


def _require_readable_text(batch: pa.RecordBatch) -> None:
    """GDAL hands over text unchecked, so a wrong encoding shows as invalid UTF-8."""
    for name, column in zip(batch.schema.names, batch.columns):
        try:
            column.validate(full=True)
        except pa.ArrowInvalid:
            raise HullError(
                f"The text in field {name!r} is not in the encoding that was expected. "
                "Name the right one with --encoding, such as cp1252."
            ) from None
