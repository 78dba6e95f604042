"""Which row is the header, and what the columns are called."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median_high
from typing import NamedTuple

from ...core.errors import HullError
from ..formats.extensions import WORKSHEET_COLUMNS
from ..layers.layer import ReadOptions
from .cells import Row, excerpt
from .geometry_columns import candidate_columns, filled_cells

SAMPLE_ROWS = 200  # at the top of a table, among which the header is looked for
_SEARCHED_CHARACTERS = 100  # of a cell, for a digit; coordinates and WKT have one early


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
