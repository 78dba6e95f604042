"""The worksheets of an OpenDocument spreadsheet.

calamine gives neither their merged ranges nor their error cells, and it expands repeated rows
before they can be counted. The XML must be walked for those, so the values are read on the way.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ...disk import limits
from ...formats.extensions import WORKSHEET_COLUMNS
from .grid import (
    Allowance,
    Grid,
    Merge,
    RepeatedRow,
    Sheet,
    as_code,
    gather,
    is_blank,
    loaded_sheet,
)

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_ROW, _SHEET, _COLUMN = (f"{_TABLE}table-row", f"{_TABLE}table", f"{_TABLE}table-column")
_COLUMN_REPEATS, _STYLE_NAME = f"{_TABLE}number-columns-repeated", f"{_TABLE}style-name"
_ROW_SPAN, _COLUMN_SPAN = f"{_TABLE}number-rows-spanned", f"{_TABLE}number-columns-spanned"
_TYPE, _VALUE, _PARAGRAPH = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_TEXT}p"
_FORMULA = f"{_TABLE}formula"
# LibreOffice writes the booleans of a converted xlsx as these, with a number for the result.
_BOOLEANS: dict[str | None, bool] = {"of:=TRUE()": True, "of:=FALSE()": False}
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LONGEST_CODE = 255  # of a number format, in Excel


def ods_sheets(archive: ZipFile, allowance: Allowance) -> list[Sheet]:
    styles = _Styles()
    sheets: list[Sheet] = []
    if "styles.xml" in archive.namelist():
        for element in _elements(archive, "styles.xml"):
            styles.note(element)
    elements = _elements(archive, "content.xml")
    while True:
        walk = _SheetWalk(styles, allowance)
        grid = Grid(*gather(walk.rows(elements), allowance), walk.merges, styles.from_1904)
        if walk.sheet is None:
            return sheets
        visible = walk.sheet.get(_STYLE_NAME) not in styles.hidden
        name = walk.sheet.get(f"{_TABLE}name") or f"Sheet{len(sheets) + 1}"
        sheets.append(loaded_sheet(name, visible, grid))
        walk.sheet.clear()


def _elements(archive: ZipFile, name: str) -> Iterator[Element]:
    with archive.open(name) as member:
        for _, element in iterparse(member):
            yield element


class _Styles:
    """The settings that bear on values, all of which come before the sheets."""

    def __init__(self) -> None:
        self.hidden: set[str | None] = set()
        self.digits: dict[str | None, int] = {}  # of the cell styles whose format is like 000
        self.from_1904 = False
        self._formats: dict[str | None, int] = {}

    def note(self, element: Element) -> None:
        name = element.get(f"{_STYLE}name")
        if element.tag == f"{_NUMBER}number-style" and len(element) == 1:
            number = element[0]
            digits = int(number.get(f"{_NUMBER}min-integer-digits", 0))
            if 1 < digits <= _LONGEST_CODE and number.get(f"{_NUMBER}decimal-places", "0") == "0":
                self._formats[name] = digits
        elif element.tag == f"{_STYLE}style":
            own, parent = (element.get(f"{_STYLE}{k}-style-name") for k in ("data", "parent"))
            if digits := (self._formats.get(own, 0) if own else self.digits.get(parent, 0)):
                self.digits[name] = digits
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                self.hidden.add(name)
        elif element.tag == f"{_TABLE}null-date":
            self.from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")


class _SheetWalk:
    """Takes the elements of one sheet, and finds its merged ranges on the way."""

    def __init__(self, styles: _Styles, allowance: Allowance) -> None:
        self.sheet: Element | None = None  # once its end is reached
        self.merges: list[Merge] = []
        self._styles, self._allowance = styles, allowance
        self._column_styles: dict[int, str | None] = {}

    def rows(self, elements: Iterator[Element]) -> Iterator[RepeatedRow]:
        number = 1
        for element in elements:
            if element.tag == _ROW:
                repeats = _count(element, f"{_TABLE}number-rows-repeated")
                yield RepeatedRow(number, self._values(element, number), repeats)
                number += repeats
                element.clear()
            elif element.tag == _COLUMN:
                covered = _positions(len(self._column_styles), _count(element, _COLUMN_REPEATS))
                style = element.get(f"{_TABLE}default-cell-style-name")
                self._column_styles.update(dict.fromkeys(covered, style))
            elif element.tag == _SHEET:
                self.sheet = element
                return
            elif number == 1:
                self._styles.note(element)

    def _values(self, row: Element, number: int) -> dict[int, Any]:
        values, position, digits = {}, 0, self._styles.digits
        for cell in row:
            repeats = _count(cell, _COLUMN_REPEATS)
            if not is_blank(value := self._value(cell, number)):
                for k in _positions(position, repeats):
                    style = cell.get(_STYLE_NAME) or self._column_styles.get(k)
                    values[k] = as_code(value, digits[style]) if style in digits else value
                if _ROW_SPAN in cell.attrib or _COLUMN_SPAN in cell.attrib:
                    rows, columns = _count(cell, _ROW_SPAN), _count(cell, _COLUMN_SPAN)
                    end = number + rows - 1, position + columns - 1
                    self.merges.append(Merge(number, position, *end))
            position += repeats
        return values

    def _value(self, cell: Element, number: int) -> Any:
        kind, formula = cell.get(_TYPE), cell.get(_FORMULA)
        if formula in _BOOLEANS:
            return _BOOLEANS[formula]
        if kind in ("float", "percentage", "currency") and (stored := cell.get(_VALUE)):
            return int(stored) if stored.lstrip("-").isdigit() else float(stored)
        if kind and (stored := cell.get(f"{_OFFICE}{kind}-value")):
            return _typed(kind, stored)
        paragraphs = [self._text(each, number) for each in cell if each.tag == _PARAGRAPH]
        if paragraphs or kind == "string":
            return "\n".join(paragraphs)  # which is all that an error cell has
        return formula and "=" + formula.split("=", 1)[-1]

    def _text(self, element: Element, number: int) -> str:
        if element.tag in _SPACES:
            count = min(_count(element, f"{_TEXT}c"), limits.CELL_BYTES + 1)
            self._allowance.spend(count, number)
            return _SPACES[element.tag] * count
        parts = [self._text(child, number) + (child.tail or "") for child in element]
        return (element.text or "") + "".join(parts)


def _count(element: Element, attribute: str) -> int:
    given = element.get(attribute)
    return max(int(given), 1) if given else 1


def _positions(first: int, count: int) -> range:
    """The columns of a repeated cell. One past the limit is enough to have the table refused."""
    return range(min(first, WORKSHEET_COLUMNS), min(first + count, WORKSHEET_COLUMNS + 1))


def _typed(kind: str, stored: str) -> Any:
    if kind == "boolean":
        return stored.lower() in ("true", "1")
    if kind == "date":
        whole, _, fraction = stored.rstrip("Z").partition(".")
        try:
            moment = datetime.fromisoformat(whole) + _seconds(float(f"0.{fraction}"))
        except (ValueError, OverflowError):
            return stored
        return stored if moment.tzinfo else moment
    if kind == "time" and (match := _DURATION.fullmatch(stored)):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        span = timedelta(days, hours=hours, minutes=minutes) + _seconds(seconds)
        if match[1]:
            return -span
        return span if span.days else (datetime.min + span).time()
    return stored


def _seconds(count: float) -> timedelta:
    """A duration rounded to the millisecond, as the other formats' times are."""
    return timedelta(seconds=round(count, 3))
