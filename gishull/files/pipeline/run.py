"""Streams a layer through a job, giving batches of results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
import pyarrow as pa

from ...core.columns.names import make_room
from ...core.columns.reading import CodedColumn
from ...core.data.arrays import Array, blocks_of, offsets_of
from ...core.data.point_sets import PointSets
from ...core.data.rings import Rings
from ...core.data.shapes import Kind
from ...core.errors import group_name
from ...core.jobs.block import Result, SharedResult
from ...core.jobs.declaration import GROUP_SIZE, Column
from ...core.jobs.job import Job
from ...core.jobs.messages import BLANK_RATIOS
from ...core.jobs.overlap import other_names
from ...core.jobs.validation import AT_ZERO
from ...core.streaming import Corners, Stream
from ...core.threads import reuse_freed_memory
from ...core.wkb import Packed, read_wkb, write_wkb
from ...frames.host import ShapelyHost
from ..arrow import wkb
from ..arrow.spool import Spool
from ..arrow.types import as_type, require_readable_text
from ..layers.field_names import order_positions
from ..layers.layer import Layer
from ..layers.spelled_field import SpelledField
from .doubts import FieldDoubts
from .grouping import GroupNumbering, with_keys
from .kept_fields import kept_fields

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


class Pipeline(Stream[Piece, "list[pa.Array]"]):
    """Runs one job over one layer.

    Its batches have the fields of `schema`, the last of which is the geometry: the result's, or
    `with_geometry`, each row's own. `rows_in` is complete once all batches have been taken. With
    several `threads`, those compute while the caller's thread reads and writes.
    """

    def __init__(
        self,
        layer: Layer,
        job: Job,
        by: Sequence[str],
        keep: Sequence[str],
        progress: Callable[[int], None] | None,
        threads: int = 1,
        with_geometry: bool = False,
    ) -> None:
        super().__init__(job, threads)
        self._spelled = cache(partial(SpelledField, layer))
        self.layer, keys = with_keys(layer, by, self._spelled)
        self._progress, self._with_geometry = progress, with_geometry
        self._writes_input = with_geometry or job.operation.shows_regions
        self.rows_in = self._missing = 0
        self._numbering = GroupNumbering(self.layer.attributes, keys)
        self._kept = kept_fields(layer.attributes, keep, keys, self._spelled)
        self._order = order_positions(layer.attributes, job.options.order)
        self._doubts = FieldDoubts(layer, job, bool(keys))
        self.schema = self._schema(keys, len(layer.attributes))

    def _schema(self, keys: list[int], own_count: int) -> pa.Schema:
        """The input's own fields, which come before any periods, yield in a clash of names."""
        layout, fields = self.job.layout, list(self.layer.attributes)
        key_fields, attributes = [], [(field, k < own_count) for k, field in enumerate(fields)]
        if layout.per_group:
            types = (column.type for column in self._numbering.key_columns())
            key_fields = [(fields[k].with_type(t), k < own_count) for k, t in zip(keys, types)]
            attributes = [(each.field, True) for each in self._kept]
        if self.job.operation.per_pair:
            others = other_names([field.name for field, _ in key_fields])
            key_fields += [
                (key.with_name(name), False) for (key, _), name in zip(key_fields[:], others)
            ]
        added = [(pa.field(column.name, _type_of(column)), False) for column in layout.columns]
        every = layout.arranged(key_fields, attributes, added)
        every.append((pa.field(GEOMETRY, pa.large_binary()), False))
        own, reserved = (
            [f.name for f, is_own in every if is_own == side] for side in (True, False)
        )
        names = iter(make_room(own, reserved, self.diagnostics))
        return pa.schema(
            field.with_name(next(names) if is_own else field.name).with_nullable(True)
            for field, is_own in every
        )

    def spooled(self, path: Path) -> Spool:
        """Run the job into a new spool."""
        layout = self.job.layout
        added = [column.name for column in layout.columns[layout.key_count :]]
        spool = Spool(path, self.schema, added, self.job.operation.kind, self.layer.crs)
        spool.keeps_input_geometry, spool.edges = self._writes_input, self._edges
        spool.epoch = self.layer.epoch
        spool.fill(self.batches())
        return spool

    def table(self) -> pa.Table:
        """Run the job into memory. The geometry, if the result has any, is marked as GeoArrow's."""
        *columns, geometry = pa.Table.from_batches(self.batches(), self.schema).columns
        table = pa.table(columns, pa.schema(list(self.schema)[:-1]))
        if self.job.operation.kind is None and not self._writes_input:
            return table
        field = wkb.geometry_field(GEOMETRY, self.layer.crs, self._edges, self.layer.epoch)
        return table.append_column(field, geometry)

    @property
    def _edges(self) -> str:
        """Of the result's geometry. Our own shapes are drawn with straight edges."""
        return self.layer.edges if self._writes_input else "straight"

    def batches(self) -> Iterator[pa.RecordBatch]:
        for *columns, geometry in self.outputs():
            # `as_iso` may warn, and so stays on this thread.
            columns.append(wkb.as_iso(geometry) if self._writes_input else geometry)
            columns = list(map(as_type, columns, self.schema.types))
            yield pa.record_batch(columns, schema=self.schema)
        if self.layer.zeros_noticed:
            self.diagnostics.mentions.pop(AT_ZERO, None)
        self.diagnostics.note(*self._doubts.notices())
        if self.diagnostics.has_polygons and self.job.leaves_ratios_blank:
            self.diagnostics.note(BLANK_RATIOS)
        self.diagnostics.note(*missing_notices(self._missing))

    def read(self) -> Iterator[Piece]:
        reuse_freed_memory()
        first = 0
        for whole in self.layer.batches():
            for name, column in zip(whole.schema.names, whole.columns):
                require_readable_text(name, column)
            for start, stop in blocks_of(wkb.packed(whole.columns[-1]).offsets, BLOCK_BYTES):
                yield Piece(first + start, whole.slice(start, stop - start), stop == len(whole))
            first += len(whole)

    def parse(self, piece: Piece) -> tuple[PointSets, Rings]:
        return read_wkb(self.wkb_of(piece), piece.first + 1)

    def wkb_of(self, piece: Piece) -> Packed:
        return wkb.packed(piece.batch.columns[-1])

    def host(self) -> ShapelyHost:
        return ShapelyHost()

    def is_light(self, piece: Piece) -> bool:
        return bool(piece.batch.columns[-1].nbytes < LEAST_PARSED_APART)

    def report_read(self, piece: Piece) -> None:
        rows = piece.first + len(piece.batch)
        if rows > self.rows_in:
            self.rows_in = rows
            self._missing += piece.batch.columns[-1].null_count
        if piece.ends_batch and self._progress:
            self._progress(rows)

    def name_row(self, row: int) -> str:
        return self.layer.name_row(row)

    def number_groups(self, piece: Piece, is_new: bool) -> Array:
        groups = self._numbering.number(piece.batch)
        if is_new:
            self._doubts.observe(piece.batch, piece.first)
            for each in self._kept:
                each.add(piece.batch, groups, piece.first)
        return groups

    def sort_groups(self, sizes: Array) -> Array:
        self._keys = self._numbering.key_columns()
        self._kept_values = [each.values(len(sizes)) for each in self._kept]
        self.diagnostics.note(*self._numbering.notices(sizes))
        return self._numbering.sorted_by_key()

    def name_group(self, group: int) -> str:
        return group_name(tuple(column[group].as_py() for column in self._keys))

    def order_columns(self, pieces: Sequence[Piece]) -> list[CodedColumn]:
        return [self._spelled(k).whole([piece.batch for piece in pieces]) for k in self._order]

    def join_rows(self, piece: Piece, result: Result) -> list[pa.Array]:
        columns = piece.batch.columns if self._with_geometry else piece.batch.columns[:-1]
        if self.job.operation.per_corner or len(result.sets) != len(piece.batch):
            columns = [column.take(result.sets - piece.first) for column in columns]
        geometry = columns.pop() if self._with_geometry else self._shapes_of(result)
        return [*columns, *self._numbers_of(result), geometry]

    def join_groups(self, result: Result, groups: Array) -> list[pa.Array]:
        keys, kept = ([each.take(groups) for each in of] for of in (self._keys, self._kept_values))
        return [
            *self.job.layout.arranged(keys, kept, self._numbers_of(result)),
            self._shapes_of(result),
        ]

    def join_pairs(self, result: Result, groups: Array, others: Array) -> list[pa.Array]:
        keys = [each.take(numbers) for numbers in (groups, others) for each in self._keys]
        return [*keys, *self._numbers_of(result), self._shapes_of(result)]

    def join_corners(self, corners: list[Corners]) -> Iterator[list[pa.Array]]:
        """Read the layer again, for the attributes of the rows that corners came from."""
        wanted = np.unique(np.concatenate([each.rows for each in corners]))
        found = []
        for first, batch, _ in self.read():
            start, stop = wanted.searchsorted([first, first + len(batch)])
            found.append([each.take(wanted[start:stop] - first) for each in batch.columns[:-1]])
        attributes = list(map(pa.concat_arrays, zip(*found)))
        for result, _, rows in corners if found else ():
            own = [column.take(wanted.searchsorted(rows)) for column in attributes]
            yield [*own, *self._numbers_of(result), self._shapes_of(result)]

    def join_windows(
        self, pieces: Sequence[Piece], groups: Array, shared: SharedResult
    ) -> Iterator[list[pa.Array]]:
        """Rows share results until here, so only one block's copies are in memory at a time."""
        distinct, rows, numbers = shared
        attributes = list(map(pa.concat_arrays, zip(*(p.batch.columns[:-1] for p in pieces))))
        results = [*self._numbers_of(distinct), self._shapes_of(distinct)]
        sizes = np.diff(wkb.packed(results[-1]).offsets)[numbers]
        for start, stop in blocks_of(offsets_of(sizes), BLOCK_BYTES):
            own = [each.take(rows[start:stop]) for each in attributes]
            yield [*own, *(each.take(numbers[start:stop]) for each in results)]

    def _shapes_of(self, result: Result) -> pa.Array:
        if result.regions is not None and self.job.operation.kind == Kind.POLYGON:
            return wkb.column(result.regions)
        return wkb.column(write_wkb(result.shapes, len(result.sets)))

    def _numbers_of(self, result: Result) -> list[pa.Array]:
        return [pa.array(result.columns[c.name], from_pandas=True) for c in self.job.layout.columns]


def missing_notices(rows: int) -> list[str]:
    """GDAL reads a damaged geometry as a missing one, without a word."""
    notice = (
        f"Rows with no geometry, or one that cannot be read: {rows:,}. They add to no shape or "
        "measure. If none should be missing, check the input."
    )
    return [notice] if rows else []


def _type_of(column: Column) -> pa.DataType:
    if column.text:
        return pa.string()
    return pa.int64() if column.name == GROUP_SIZE else pa.int32() if column.whole else pa.float64()
