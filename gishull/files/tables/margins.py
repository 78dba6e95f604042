"""Rows at a table's edges that are not data: units below the header, totals at the end."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .cells import CellBlock, Row, Table, Wanted, excerpt
from .geometry_columns import filled_cells
from .positions.angle_parts import with_subheadings

_UNIT = re.compile(
    r"[(\[]?((decimal )?(°|deg|degrees?)[ _]?(east|north|e|n)?|dd|m|met(er|re)s|ft|feet)[)\]]?",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|mean|average):?", re.IGNORECASE)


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
