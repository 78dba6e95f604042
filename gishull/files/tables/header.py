"""Which row is the header, what the columns are called, and which other rows are not data."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median_high
from typing import NamedTuple

import numpy as np

from ...core.columns.words import MISSING
from ...core.errors import HullError
from ..formats.extensions import WORKSHEET_COLUMNS
from ..layers.layer import ReadOptions
from .cells import CellBlock, Row, Table, Wanted, excerpt
from .geometry_columns import NoCoordinates, candidate_columns, filled_cells
from .positions.angle_parts import with_subheadings

SAMPLE_ROWS = 200  # at the top of a table, among which the header is looked for
_SEARCHED_CHARACTERS = 100  # of a cell, for a digit; coordinates and WKT have one early
_UNIT = re.compile(
    r"[(\[]?((decimal )?(°|deg|degrees?)[ _]?(east|north|e|n)?|dd|m|met(er|re)s|ft|feet)[)\]]?",
    re.IGNORECASE,
)
# The start of a number, an angle or a geometry, but not of a label such as "plot3" or "S1".
COORDINATE = re.compile(r"[-+\u2212]?[.,]?\d|[NSEW] ?\d+[°., ]|[{\\]|[A-Z][\w =;]*\([-( \d]+[ .]")
_NUMERAL_NAME = re.compile(r"\d|[12]\d{3}")  # a year, or a column's position as pandas writes it
_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|mean|average):?", re.IGNORECASE)


class HeaderScore(NamedTuple):
    """How much a row looks like the header. Scores compare field by field, and higher is better."""

    names_geometry: bool = False
    not_title_or_comment: bool = False
    has_several_cells: bool = False
    spans_rows_below: bool = False
    width: int = 0


def find_header(rows: Sequence[Row], options: ReadOptions) -> tuple[int, HeaderScore]:
    """The header's position among rows that are not blank, and a score to compare separators by.

    It is the first row that names coordinates and has numbers below them. A title can name
    coordinates too, but it is narrower than the table or marked as a comment. If no row names
    any, it is the first row of the usual width.
    """
    widths = [max(k for k, cell in enumerate(row.cells, 1) if cell) for row in rows]
    usual_width = median_high(widths)
    first_full = next(
        (k for k, row in enumerate(rows) if widths[k] >= usual_width and not _is_comment(row)), 0
    )
    starts_full = first_full == 0 and usual_width > 1
    scores = {first_full: HeaderScore(spans_rows_below=starts_full, width=usual_width)}
    for k, row in enumerate(rows):
        columns = candidate_columns(row.cells, options)
        if not columns:
            continue
        below = [cell for column in columns for cell in filled_cells(rows[k + 1 :], column)]
        has_numbers = any(char.isdigit() for cell in below for char in cell[:_SEARCHED_CHARACTERS])
        if has_numbers or k <= first_full or (len(columns) > 1 and not below):
            is_title = (
                widths[k] == 1
                and k + 1 < len(rows)
                and bool(candidate_columns(rows[k + 1].cells, options))
            )
            scores[k] = HeaderScore(
                names_geometry=True,
                not_title_or_comment=not (is_title or _is_comment(row)),
                has_several_cells=widths[k] > 1,
                spans_rows_below=len(row.cells) >= median_high(widths[k + 1 :] or [0]),
                width=widths[k],
            )
    # Width decides only between separators. Between rows that are otherwise equal, the first wins.
    position = max(sorted(scores), key=lambda k: scores[k]._replace(width=0))
    return position, scores[position]


def are_coordinates(cells: Sequence[str]) -> bool:
    """Whether most of these could be."""
    return 2 * sum(bool(COORDINATE.match(cell)) for cell in cells) > len(cells)


def require_names(rows: Sequence[Row], position: int, score: HeaderScore) -> None:
    """Refuse a header that is a row of data: it has a number wherever the rows below have one."""
    if score.names_geometry:
        return
    cells, below = rows[position].cells, rows[position + 1 :] or [rows[position]]
    numeric = [cell for k, cell in enumerate(cells) if are_coordinates(filled_cells(below, k))]
    numeric = [cell for cell in numeric if cell.casefold() not in MISSING]
    if all(map(COORDINATE.match, numeric)) and not all(map(_NUMERAL_NAME.fullmatch, numeric)):
        raise NoCoordinates(
            f"The table has no column names: row {rows[position].number} holds data, such as "
            f"{excerpt(numeric[-1])}. Add a row above it that names the columns, with names such "
            "as lon and lat for the coordinates."
        )


def skipped_rows_notice(rows: Sequence[Row], position: int) -> list[str]:
    if not position:
        return []
    title = " ".join(filter(None, rows[0].cells))
    return [
        f"Row {rows[position].number} was taken as the header. "
        f"The text above it, starting {excerpt(title)}, was skipped."
    ]


def column_names(cells: Sequence[str], width: int) -> list[str]:
    """A name for each of at least `width` columns, none of them blank or repeated.

    They differ in more than letter case, as most GIS formats require. A name that is made up never
    takes one that the header gives to a later column.
    """
    if width > WORKSHEET_COLUMNS:
        raise HullError(
            f"The table has {width:,} columns, past the limit of {WORKSHEET_COLUMNS:,}. "
            "Check that each row is on a line of its own."
        )
    given = [" ".join(cell.split()) for cell in cells] + [""] * (width - len(cells))
    reserved = {name.casefold() for name in given}
    names: dict[str, str] = {}
    repeats: dict[str, int] = {}
    for k, cell in enumerate(given, 1):
        name = stem = cell or f"field_{k}"
        while name.casefold() in names or (name != cell and name.casefold() in reserved):
            repeats[stem] = repeats.get(stem, 1) + 1
            name = f"{stem}_{repeats[stem]}"
        names[name.casefold()] = name
    return list(names.values())


def _is_comment(row: Row) -> bool:
    # A lone "#" heads a column of row numbers.
    return row.cells[0].startswith(("#", "//")) and row.cells[0] != "#"


def without_units_row(table: Table, coordinates: list[int], notices: list[str]) -> Table:
    """Skip the first row if it gives a unit for both coordinate columns, as ERDDAP's tables do."""
    units = [cell for k in coordinates for cell in filled_cells(table.sample[:1], k)]
    if len(units) != 2 or not all(map(_UNIT.fullmatch, units)):
        return table
    number = table.sample[0].number
    notices.append(f"Row {number} gives units, such as {excerpt(units[0])}, and was skipped.")
    return _without_first_row(table)


def with_whole_header(table: Table, notices: list[str]) -> Table:
    """With a heading, if only a blank one, for each column, and with any row of subheadings."""
    cells = table.header.cells
    if table.separator is None:  # a worksheet's rows end at their last value
        width = max((len(row.cells) for row in table.sample), default=0)
        cells = cells + [""] * (width - len(cells))
    if table.sample and (joined := with_subheadings(cells, table.sample[0].cells)):
        notices.append(f"Row {table.sample[0].number} was taken as a second row of the header.")
        table, cells = _without_first_row(table), joined[: len(cells)]
    return replace(table, header=table.header._replace(cells=cells))


def _without_first_row(table: Table) -> Table:
    number = table.sample[0].number

    def blocks(wanted: Wanted) -> Iterator[CellBlock]:
        for block in table.blocks(wanted):
            if block.row_numbers[0] != number:
                yield block
            elif len(block.row_numbers) > 1:
                yield block.take(np.arange(1, len(block.row_numbers)))

    return replace(table, blocks=blocks, sample=table.sample[1:])


def summary_notices(last: Row | None) -> list[str]:
    """A notice if the last row looks like a total.

    The row is kept: a total can pass for a position, but a place can be called "Total" too.
    """
    if last is None or not _SUMMARY.fullmatch(label := next(filter(None, last.cells), "")):
        return []
    return [
        f"Row {last.number} starts with {excerpt(label)} and was read as data. "
        "If it sums up the rows above it, remove it."
    ]
