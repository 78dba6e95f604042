"""A table as a layer: one pass infers the types, and each later pass yields the batches."""

from __future__ import annotations

import codecs
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np
import pyarrow as pa
from pyproj import CRS
from pyproj.exceptions import CRSError

from ...core.columns.marks import RowMarks, identity_positions
from ...core.columns.numbers import COMMA, POINT
from ...core.columns.spelling import Spelling
from ...core.data.arrays import Array
from ...core.errors import HullError
from ..arrow.types import coded
from ..layers.field_names import split_suffix
from ..layers.layer import Layer, ReadOptions
from .cells import AttributeColumn, CellBlock, RowNumbers, Table, Wanted, excerpt
from .datums import Datums
from .geometry_columns import CoordinateColumns, find_geometry
from .header import column_names, with_whole_header, without_units_row
from .positions.angle_parts import find_angle_parts, without_parts
from .positions.doubtful import doubt_notices
from .positions.geometries import GeometryColumn
from .positions.points import PointColumns
from .text.delimited import open_delimited
from .workbooks import open_sheet

_LARGEST_BYTES = 2**16
_SURE = 100  # percent: PROJ's confidence that a code stands for the very same CRS

Masks = Callable[[], Iterator[Array]]  # gives the rows to keep of each block


def open_table(
    path: Path, sheet: str | None, options: ReadOptions, scratch: Path | None = None
) -> Layer:
    """`sheet` names a worksheet, and is None for delimited text."""
    if sheet is None:
        table = open_delimited(path, options, scratch)
    else:
        table = open_sheet(path, sheet, options)
    bad_prj = None
    if prj := prj_beside(path):
        try:
            options = _with_crs_of(prj, options, table.notices)
        except HullError as error:
            bad_prj = error
            table.notices.append(f"The file {prj.name} holds no CRS, and was not used.")
    return as_layer(table, options, bad_prj)


def as_layer(table: Table, options: ReadOptions, bad_prj: HullError | None = None) -> Layer:
    """`bad_prj` is raised if the table turns out to have no CRS of its own."""
    reading = _Reading(table, options)
    if reading.needs_other_columns:
        reading = _Reading(table, replace(options, fields=None))

    def with_rows(masks: Masks | None) -> Layer:
        layer = reading.layer(masks)
        if bad_prj and layer.crs is None:
            raise bad_prj
        return layer

    if options.where is None:
        return with_rows(None)
    return replace(reading.attributes_alone(), with_rows=with_rows)


def _with_crs_of(prj: Path, options: ReadOptions, notices: list[str]) -> ReadOptions:
    if options.crs is None:
        crs = crs_in(prj)
        notices.append(f"The file {prj.name} gives the CRS {crs.name}. --crs would override it.")
        return replace(options, crs=crs)
    with suppress(HullError):
        if not (crs := crs_in(prj)).equals(options.crs, ignore_axis_order=True):
            notices.append(f"--crs was used, and not {crs.name} from {prj.name}.")
    return options


class _Reading:
    """Making one takes the first pass, over the columns that the options need."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._where = options.where
        self._notices: list[str] = []
        table = with_whole_header(table, self._notices)
        self._names = column_names(table.header.cells, len(table.header.cells))
        self._geometry = self._find_geometry(table, options)
        self._table = without_units_row(table, self._geometry.positions, self._notices)
        self._marks = RowMarks(self._names)
        self._datums = Datums(self._names, self._geometry.positions, options.crs)
        self._wanted = self._wanted_for(options)
        self._rows = RowNumbers()
        self._columns = self._observe_columns()

    @property
    def needs_other_columns(self) -> bool:
        """Whether those that were left unread may decide between a decimal point and a comma."""
        depends = any(each.depends_on_mark for each in (self._geometry, *self._columns))
        return depends and self._wanted.positions is not None and self._table.separator != ","

    def attributes_alone(self) -> Layer:
        """All rows, for a condition to choose from. A coordinate that is no number is null."""
        geometry, columns = self._geometry, deepcopy(self._columns)
        mark = geometry.decimal_mark or self._only_mark
        for column in columns:
            column.resolve("", mark, [])
        axes = geometry.axes if isinstance(geometry, PointColumns) else []
        parsed = self._wanted.numeric  # which the condition does not name

        def read(block: CellBlock) -> tuple[dict[int, pa.Array], pa.Array]:
            rows, numbers = len(block.row_numbers), {}
            for axis in axes:
                k = axis.position
                values = np.full(rows, np.nan) if parsed else axis.numbers_among(block.text(k))
                numbers[k] = pa.array(values, from_pandas=True)
            return numbers, pa.nulls(rows, pa.large_binary())

        coordinates = [] if parsed else [axis.position for axis in axes]
        return self._as_layer(columns, mark, self._blocks, read, coordinates)

    def layer(self, masks: Masks | None) -> Layer:
        """With `masks` if there is a condition, and then the first pass has left the rows alone."""
        geometry, columns, names = self._geometry, self._columns, self._names
        blocks = partial(self._blocks, masks)
        for block in blocks() if masks else ():
            self._observe_rows(block)
        notices = [*self._table.notices, *self._notices]
        crs = self._datums.resolve(geometry.resolve(COMMA in self._proven_marks, notices), notices)
        if crs is None:
            notices.append("The table names no CRS, so measures are in its own units. Give --crs.")
        notices += doubt_notices(geometry.doubts(), self._marks, self._where)
        mark = geometry.decimal_mark or self._only_mark
        for column in columns:
            column.resolve(names[column.position], mark, notices)
        notices += _renaming_notices(self._table.header.cells, names, self._kept)
        layer = self._as_layer(columns, mark, blocks, geometry.read, [])
        layer.crs, layer.notices = crs, notices
        layer.rows, layer.name_row = self._rows.count, self._rows.name_row
        layer.zeros_noticed, layer.marks_noticed = isinstance(geometry, PointColumns), True
        return layer

    @property
    def _kept(self) -> list[int]:
        """The positions of the columns that become fields."""
        coordinates = self._geometry.positions if isinstance(self._geometry, PointColumns) else []
        return sorted([*coordinates, *(column.position for column in self._columns)])

    def _as_layer(
        self,
        columns: list[AttributeColumn],
        mark: str | None,
        blocks: Callable[[], Iterator[CellBlock]],
        read_geometry: Callable[[CellBlock], tuple[dict[int, pa.Array], pa.Array]],
        written_coordinates: list[int],
    ) -> Layer:
        kept, types = self._kept, {column.position: column.type for column in columns}
        attributes = pa.schema([(self._names[k], types.get(k, pa.float64())) for k in kept])
        wkb_name = column_names([*attributes.names, "geometry"], 0)[-1]
        schema = attributes.append(pa.field(wkb_name, pa.large_binary()))
        is_text_file = self._table.separator is not None
        typed = [k for k in types if is_text_file and types[k] != pa.string()] + written_coordinates

        def batches() -> Iterator[pa.RecordBatch]:
            for block in blocks():
                arrays, wkb = read_geometry(block)
                arrays.update({column.position: column.read(block) for column in columns})
                yield pa.RecordBatch.from_arrays([*(arrays[k] for k in kept), wkb], schema=schema)

        def written() -> Iterator[dict[int, pa.Array]]:
            return ({kept.index(k): block.text(k) for k in typed} for block in blocks())

        layer = Layer(None, attributes, None, batches, written=written if typed else None)
        layer.crs_decided = True
        layer.evidence = lambda position, number: Spelling.with_mark(mark)
        return layer

    def _find_geometry(self, table: Table, options: ReadOptions) -> PointColumns | GeometryColumn:
        header, sample, names = table.header, table.sample, self._names
        parts = find_angle_parts(header.cells, sample)
        header = header._replace(cells=without_parts(header.cells, parts, sample))
        found = find_geometry(header, names, sample, options, self._notices)
        if not isinstance(found, CoordinateColumns):
            return GeometryColumn(found, names, sample, options)
        if not found.in_degrees and options.crs and options.crs.is_geographic:
            # The CRS says what their names do not.
            meanings = {found.x: "lon", found.y: "lat"}
            headings = [meanings.get(k, cell) for k, cell in enumerate(table.header.cells)]
            parts = find_angle_parts(headings, sample)
        return PointColumns(found, parts, names, sample, options)

    def _wanted_for(self, options: ReadOptions) -> Wanted:
        geometry, wanted = self._geometry, Wanted()
        if geometry.plain_mark:
            wanted = Wanted(None, frozenset(geometry.positions), geometry.plain_mark)
        if options.fields is None:
            return wanted
        fields = {split_suffix(name, self._names, ())[0].casefold() for name in options.fields}
        named = {k: name.casefold() for k, name in enumerate(self._names)}
        if not fields <= set(named.values()):  # an error will have to list them all
            return wanted
        try:
            tested = options.where.positions_in(self._names) if options.where else {}
        except HullError:  # it may name a column beyond a worksheet's header
            return wanted
        needed = [*geometry.positions, *geometry.other_positions, *self._marks.positions]
        needed += self._datums.positions
        needed += [*tested.values(), *(k for k in named if named[k] in fields)]
        needed += identity_positions(self._names) if options.identities else []
        return wanted._replace(positions=frozenset(needed))

    def _observe_columns(self) -> list[AttributeColumn]:
        """The attribute columns that have a name or a value."""
        table, headings = self._table, self._table.header.cells
        columns = {k: table.new_column(k) for k in self._wanted.among(len(headings))}
        for block in table.blocks(self._wanted):
            if self._where is None:
                self._observe_rows(block)
            for k in self._wanted.among(max(block.columns) + 1):
                if k not in columns:  # a worksheet may have cells beyond its header
                    columns[k] = table.new_column(k)
                if k not in self._geometry.positions:
                    columns[k].observe(block)
        self._names = column_names(headings, max(columns) + 1)
        named = {k for k, heading in enumerate(headings) if heading} - set(self._geometry.positions)
        return [column for k, column in columns.items() if column.filled or k in named]

    def _observe_rows(self, block: CellBlock) -> None:
        self._geometry.observe(block)
        self._datums.observe(block)
        self._marks.observe(
            lambda k: coded(block.text(k)), lambda row: f"row {block.row_numbers[row]}"
        )
        self._rows.add(block.row_numbers)

    def _blocks(self, masks: Masks | None = None) -> Iterator[CellBlock]:
        blocks = self._table.blocks(self._wanted)
        if masks is None:
            return blocks
        return (
            block if kept.all() else block.take(np.flatnonzero(kept))
            for kept, block in zip(masks(), blocks)
            if kept.any()
        )

    @property
    def _proven_marks(self) -> set[str]:
        # Between commas, a cell such as "1,2" is more likely a list than a number.
        if self._table.separator == ",":
            return {POINT}
        return {mark for column in self._columns if (mark := column.proven_mark)}

    @property
    def _only_mark(self) -> str | None:
        marks = self._proven_marks
        return marks.pop() if len(marks) == 1 else None


def _renaming_notices(headings: list[str], names: list[str], kept: list[int]) -> list[str]:
    changed = [
        excerpt(names[k])
        for k in kept
        if k >= len(headings) or names[k] != " ".join(headings[k].split())
    ]
    if not changed:
        return []
    return [f"Columns with no name or a repeated one were named {', '.join(changed)}."]


def prj_beside(path: Path) -> Path | None:
    names = (f"{stem}.{suffix}" for stem in (path.stem, path.name) for suffix in ("prj", "PRJ"))
    spellings = map(path.with_name, names)
    return next((prj for prj in spellings if prj.is_file() and prj.stat().st_size), None)


def crs_in(prj: Path) -> CRS:
    with prj.open("rb") as file:
        content = file.read(_LARGEST_BYTES)
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_utf16 else "utf-8-sig", "replace").strip()
    try:
        crs = CRS.from_user_input(text)
    except CRSError:
        raise HullError(
            f"The file {prj.name} beside it holds no CRS. Remove it, or give --crs."
        ) from None
    # Esri's dialect has no codes, and some formats can record nothing else.
    code = crs.to_authority(min_confidence=_SURE)
    return CRS.from_authority(*code) if code else crs
