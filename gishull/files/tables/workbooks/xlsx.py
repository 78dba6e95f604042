"""The worksheets of an xlsx or xlsm workbook, read by calamine, or by openpyxl if unusual."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import cache, cached_property, partial
from itertools import chain, repeat
from pathlib import Path
from typing import Any, Callable
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook

from ....core.data.arrays import Array
from ...libraries import is_at_least
from .grid import (
    BLANK,
    Allowance,
    Grid,
    RepeatedRow,
    Sheet,
    as_code,
    code_digits,
    gather,
    is_blank,
    require_row,
)
from .xlsx_checks import Corrections, Unusual, merges_in, require_compact, shared_text_sizes
from .xlsx_package import Package, SheetPart, chunks

# A sheet this small is read to learn whether it holds more than spaces. A larger one is searched.
_SMALL_SHEET_BYTES = 2**16
_CONTENT_TAG = re.compile(rb"[<:](?:v|f|is)(?:>| [^/>])")
_FORMULA_TAG = re.compile(rb"[<:]f[ >]")


def xlsx_sheets(path: Path, archive: ZipFile) -> list[Sheet]:
    book, sheets = _Book(path, Package(archive)), []
    for part in book.package.sheets:
        grid = cache(partial(book.grid, part))
        holds_data = partial(book.holds_data, part, grid)
        sheets.append(Sheet(part.name, part.visible, holds_data, grid))
    return sheets


class _Book:
    def __init__(self, path: Path, package: Package) -> None:
        self.path, self.package = path, package
        self._allowance = Allowance(path.stat().st_size)

    def holds_data(self, part: SheetPart, grid: Callable[[], Grid]) -> bool:
        with ZipFile(self.path) as archive:
            if not any(map(_CONTENT_TAG.search, chunks(archive, part.member, b"row>"))):
                return False
            is_large = archive.getinfo(part.member).file_size > _SMALL_SHEET_BYTES
        return is_large or bool(len(grid().row_numbers))

    def grid(self, part: SheetPart) -> Grid:
        try:
            return self._fast_grid(part)
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException:  # a panic in Rust is not an Exception
            pass  # openpyxl forgives more, and says what is wrong if it fails too
        return self._slow_grid(part)

    @cached_property
    def _text_sizes(self) -> Array:
        with ZipFile(self.path) as archive:
            return shared_text_sizes(archive, self.package.shared_strings)

    @cached_property
    def _calamine(self) -> CalamineWorkbook:
        # Given a path, calamine would go by the extension and keep the file open.
        with self.path.open("rb") as file:
            return CalamineWorkbook.from_filelike(file)

    def _fast_grid(self, part: SheetPart) -> Grid:
        if self.package.from_1904 and not is_at_least("python-calamine", "0.9.1"):
            raise Unusual  # it would read the dates four years early; Python 3.10 has no newer one
        with ZipFile(self.path) as archive, ThreadPoolExecutor(1) as pool:
            require_compact(archive, part.member, self._text_sizes, self._allowance.left)
            # calamine releases the interpreter while it parses, so the search costs no time.
            searching = pool.submit(Corrections, archive, part.member, self.package)
            cells, top, left = self._rectangle(part.name)
            corrections = searching.result()
        if corrections.cells:
            rows, positions = (np.array(list(corrections.cells)) - (top, left)).T
            # calamine leaves a formula with no result out of its rectangle.
            margins = [
                (max(-int(places.min()), 0), max(int(places.max()) + 1 - size, 0))
                for places, size in zip((rows, positions), cells.shape)
            ]
            (above, _), (before, _) = margins
            if np.any(margins):
                cells = np.pad(cells, margins, constant_values=np.array(BLANK, object))
            values = np.array(list(corrections.cells.values()), object)
            cells[rows + above, positions + before] = values
            top, left = top - above, left - before
        kept = _filled_rows(cells)
        cells = cells if len(kept) == len(cells) else cells[kept]
        columns = {k: cells[:, k - left] for k in range(left, left + cells.shape[1])}
        return Grid(kept + top, columns, corrections.merges, self.package.from_1904)

    def _rectangle(self, name: str) -> tuple[Array, int, int]:
        """The cells, with the row number and the position of the first."""
        # `Corrections` finds the merged ranges. From 0.12, calamine warns unless it is told so.
        options = {"load_merged_cells": False} if is_at_least("python-calamine", "0.12") else {}
        sheet = self._calamine.get_sheet_by_name(name, **options)
        if sheet.start is None:
            raise Unusual
        cells = np.fromiter(chain.from_iterable(sheet.iter_rows()), object)
        # The rows start at the top of the sheet, but the columns at the first that has a value.
        return cells.reshape(-1, sheet.width)[-sheet.height :], sheet.start[0] + 1, sheet.start[1]

    def _slow_grid(self, part: SheetPart) -> Grid:
        merges, has_formulas = [], False
        with ZipFile(self.path) as archive:
            for xml in chunks(archive, part.member, b">"):
                merges += merges_in(xml)
                has_formulas = has_formulas or bool(_FORMULA_TAG.search(xml))
        rows = _slow_rows(self.path, part.name, has_formulas, self.package.zero_is_placeholder)
        return Grid(*gather(rows, self._allowance), merges, self.package.from_1904)


def _filled_rows(cells: Array) -> Array:
    """Most rows show at their first cell that they are not blank, so the rest are not looked at."""
    blank = np.arange(len(cells))
    for column in cells.T:
        blank = blank[np.fromiter(map(is_blank, column[blank]), bool, len(blank))]
    return np.delete(np.arange(len(cells)), blank)


def _slow_rows(
    path: Path, name: str, has_formulas: bool, zero_is_placeholder: bool
) -> Iterator[RepeatedRow]:
    """Read a sheet cell by cell with openpyxl. A formula with no saved result comes as its text."""
    unsaved = (None, 0) if zero_is_placeholder else (None,)
    # openpyxl shows either results or formulas, so telling blank from unsaved takes both.
    formulas = _openpyxl_cells(path, name, results=False) if has_formulas else repeat(())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # its warnings are about styles
        for number, (cells, written) in enumerate(
            zip(_openpyxl_cells(path, name, results=True), formulas), 1
        ):
            require_row(number)
            if not cells:
                continue
            values = {k: _value(cell) for k, cell in enumerate(cells) if not is_blank(cell.value)}
            for k, cell in enumerate(written):
                if (
                    cell.data_type == "f"
                    and cells[k].data_type == "n"
                    and cells[k].value in unsaved
                ):
                    values[k] = str(getattr(cell.value, "text", cell.value))
            yield RepeatedRow(number, values)


def _openpyxl_cells(path: Path, name: str, *, results: bool) -> Iterator[tuple[Any, ...]]:
    import openpyxl  # which is slow to import

    with path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)
        with closing(book):
            sheet = book[name]
            sheet.reset_dimensions()  # some programs declare too small a range, which hides cells
            yield from sheet.iter_rows()


def _value(cell: Any) -> Any:
    if cell.data_type == "n" and cell.has_style:
        return as_code(cell.value, code_digits(cell.number_format))
    return cell.value
