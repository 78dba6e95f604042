"""The worksheets of an Excel 97-2003 workbook.

xlrd reads them, because calamine would hide their error cells and number formats, and can abort
the process on a damaged file. A sheet has at most 65,536 rows, so speed matters little.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import xlrd

from .grid import (
    Allowance,
    Grid,
    Merge,
    RepeatedRow,
    Sheet,
    as_code,
    as_duration,
    as_moment,
    code_digits,
    gather,
    is_blank,
    loaded_sheet,
)

_ELAPSED_TIME = re.compile(r"\[(hh?|mm?|ss?)\]", re.IGNORECASE)


def xls_sheets(path: Path) -> list[Sheet]:
    content = path.read_bytes()
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = {key: each.format_str or "" for key, each in book.format_map.items()}
    patterns = {k: formats.get(style.format_key, "") for k, style in enumerate(book.xf_list)}
    allowance, from_1904 = Allowance(len(content)), bool(book.datemode)
    sheets = []
    for sheet in book.sheets():
        merges = [
            Merge(top + 1, left, bottom, right - 1)
            for top, bottom, left, right in sheet.merged_cells
        ]
        grid = Grid(*gather(_rows(sheet, patterns, from_1904), allowance), merges, from_1904)
        sheets.append(loaded_sheet(sheet.name, not sheet.visibility, grid))
    return sheets


def _rows(sheet: Any, patterns: dict[int, str], from_1904: bool) -> Iterator[RepeatedRow]:
    for number, cells in enumerate(sheet.get_rows(), 1):
        values = {
            position: _value(cell, patterns.get(cell.xf_index, ""), from_1904)
            for position, cell in enumerate(cells)
            if not is_blank(cell.value)
        }
        yield RepeatedRow(number, values)


def _value(cell: Any, pattern: str, from_1904: bool) -> Any:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):  # a number that is no date stays a number
            if _ELAPSED_TIME.search(pattern):
                return as_duration(cell.value)
            moment = as_moment(cell.value, from_1904)
            return moment.time() if 0 <= cell.value < 1 else moment
    return as_code(cell.value, code_digits(pattern))
