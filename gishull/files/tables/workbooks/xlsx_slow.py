"""Reads an unusual xlsx worksheet cell by cell, with openpyxl."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import closing
from itertools import repeat
from pathlib import Path
from typing import Any

from .grid import Run, is_blank, require_row
from .number_formats import as_code, code_digits


def slow_runs(
    path: Path, name: str, has_formulas: bool, zero_is_placeholder: bool
) -> Iterator[Run]:
    """A formula with no saved result comes as its own text."""
    unsaved = (None, 0) if zero_is_placeholder else (None,)
    # openpyxl shows either results or formulas, so telling blank from unsaved takes both.
    formulas = _rows(path, name, results=False) if has_formulas else repeat(())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # they are about styles
        for number, (cells, written) in enumerate(
            zip(_rows(path, name, results=True), formulas), 1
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
            yield Run(number, values)


def _rows(path: Path, name: str, *, results: bool) -> Iterator[tuple[Any, ...]]:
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
