"""A workbook's sheets as tables."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from ....core.errors import HullError, listing
from ...layers.layer import BATCH_ROWS, ReadOptions
from ..cells import CellBlock, Row, Table, Wanted, excerpt
from ..geometry_columns import candidate_columns
from ..header import SAMPLE_ROWS, find_header, require_names, skipped_rows_notice, summary_notices
from .blocks import Cells, SheetBlock, spelling
from .columns import SheetColumn
from .grid import Grid, Sheet, with_merges_filled
from .opening import damage_reported, sheets_of

_BLOCK_CELLS = 2**19  # bounds the memory of a batch from a very wide sheet


class _SheetName(str):
    """A name that keeps hold of its sheet, so that opening it does not parse the file again."""

    sheet: Sheet


def sheet_names(path: Path) -> list[str]:
    """The visible worksheets that hold data, or else the hidden ones."""
    with damage_reported(path):
        sheets = sheets_of(path)
        filled = [sheet for sheet in sheets if sheet.visible and _may_hold_data(sheet)]
        filled = filled or [sheet for sheet in sheets if _may_hold_data(sheet)]
    names: list[str] = []
    for sheet in filled:
        name = _SheetName(sheet.name)
        name.sheet = sheet
        names.append(name)
    return names


def open_sheet(path: Path, sheet: str, options: ReadOptions) -> Table:
    with damage_reported(path):
        grid = (sheet.sheet if isinstance(sheet, _SheetName) else _named(path, sheet)).grid()
    if not len(grid.row_numbers):
        raise HullError(f"The sheet {excerpt(sheet)} is empty. A table needs a header row.")
    # The header is found before merged cells are filled, which would make a title look like one.
    head = _rows(grid, slice(SAMPLE_ROWS))
    position, score = find_header(head, options)
    require_names(head, position, score)
    notices = skipped_rows_notice(head, position)
    if grid.merges:
        coordinates = candidate_columns(head[position].cells, options)
        grid, merge_notices = with_merges_filled(grid, head[position].number, coordinates)
        notices += merge_notices
        head = _rows(grid, slice(SAMPLE_ROWS))
    if len(head) > position + 1:
        notices += summary_notices(_rows(grid, slice(-1, None))[0])
    step = min(BATCH_ROWS, _BLOCK_CELLS // len(grid.columns))

    @cache
    def cells(start: int, column: int) -> Cells:
        return Cells(grid.columns[column][start : start + step])

    def blocks(wanted: Wanted) -> Iterator[CellBlock]:
        kept = [k for k in grid.columns if wanted.positions is None or k in wanted.positions]
        for start in range(position + 1, len(grid.row_numbers), step):
            numbers = grid.row_numbers[start : start + step]
            yield SheetBlock(numbers, {k: cells(start, k) for k in kept})

    new_column = partial(SheetColumn, from_1904=grid.from_1904)
    return Table(head[position], head[position + 1 :], blocks, new_column, None, notices)


def _may_hold_data(sheet: Sheet) -> bool:
    try:
        return sheet.holds_data()
    except HullError:
        return True  # the error is raised again, as that sheet's own failure


def _named(path: Path, name: str) -> Sheet:
    sheets = {sheet.name: sheet for sheet in sheets_of(path)}
    if name not in sheets:
        known = listing([excerpt(title) for title in sheets], len(sheets))
        raise HullError(f"There is no sheet {excerpt(name)}. The workbook has {known}.")
    return sheets[name]


def _rows(grid: Grid, which: slice) -> list[Row]:
    """The chosen rows as text, each up to its last cell that is not blank."""
    rows = [Row(number, []) for number in grid.row_numbers[which].tolist()]
    for position, column in grid.columns.items():
        for row, text in zip(rows, map(spelling, column[which])):
            if text:
                row.cells.extend([""] * (position - len(row.cells)) + [text])
    return rows
