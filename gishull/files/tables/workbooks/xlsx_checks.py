"""Searches a worksheet's XML, far faster than parsing it, for what calamine would get wrong.

calamine blanks error cells and formulas with no result, rounds long integers and ignores number
formats. It also allocates the whole rectangle around the cells, with a copy of a shared text for
each use, and aborts the process if that fails.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache
from html import unescape
from typing import Any
from zipfile import ZipFile

import numpy as np

from ....core.data.arrays import Array
from ...disk import limits
from ...formats.extensions import WORKSHEET_ROWS
from .grid import Merge, as_code
from .xlsx_package import Package, chunks

# The rectangle may always have this many places, or so many for each filled cell, if more.
_PLACES_ALWAYS_ALLOWED = 2**22
_PLACES_PER_CELL = 8
_LETTERS = 26
_CELL = re.compile(
    rb'<c r="(?P<column>[A-Z]+)(?P<row>\d+)"(?P<attributes>[^>]*)(?<!/)>\s*'
    rb"(?P<has_formula><f[^>]*(?:/>|>(?P<formula>[^<]*)</f>))?\s*(?:<v>(?P<value>[^<]*)</v>)?"
)
_TYPE = re.compile(rb'\st="(?!n")(\w+)"')
_STYLE = re.compile(rb'\ss="(\d+)"')
_ERROR = re.compile(rb't="e"')
_LONG_INTEGER = re.compile(rb"<v>-?\d{16,}</v>")
_NO_RESULT = re.compile(rb"<f[^>]*(?:/>|>[^<]*</f>)\s*(?:</c>|<v ?/>|<v>(?:0|0\.0)?</v>)")
_SHARED_TEXT = re.compile(rb't="s"[^>]*>\s*<v>(\d+)')
_DECLARED_COUNT = re.compile(rb"uniqueCount\s*=\s*.(\d+)")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']\$?([A-Z]+)\$?(\d+):\$?([A-Z]+)\$?(\d+)""")


class Unusual(Exception):
    """calamine cannot be trusted with the sheet, so openpyxl must read it."""


def require_compact(archive: ZipFile, member: str, text_sizes: Array, allowed: int) -> None:
    """Raise `Unusual` unless calamine can hold the sheet, with `allowed` bytes for its text."""
    height = width = 1
    cells = text_bytes = 0
    longest = int(text_sizes.max(initial=0))
    for k, xml in enumerate(chunks(archive, member, b"row>")):
        is_plain = (k or b"<sheetData" in xml) and b":c " not in xml  # with no prefixes
        if not is_plain or max(len(xml), longest) > limits.CELL_BYTES:
            raise Unusual
        if count := xml.count(b"</c>"):
            cells += count
            height, width = _extended(height, width, xml)
            # The bound is enough unless some text is longer than the XML of a few cells.
            if longest * count <= _PLACES_PER_CELL * len(xml):
                text_bytes += longest * count
            else:
                text_bytes += text_sizes[list(map(int, _SHARED_TEXT.findall(xml)))].sum()
    places = max(_PLACES_ALWAYS_ALLOWED, _PLACES_PER_CELL * cells)
    if height * width > places or height > WORKSHEET_ROWS or text_bytes > allowed:
        raise Unusual


def _extended(height: int, width: int, xml: bytes) -> tuple[int, int]:
    """The size of a rectangle from A1 that also holds these cells, apart from the empty ones."""
    last = _cell_at(xml, xml.rfind(b"</c>"))
    height, width = max(height, int(last["row"])), max(width, _position(last["column"]) + 1)
    # Matching only the cells that may lie outside it spares an object for each of the rest.
    letter = ord("A") + min(width, _LETTERS) - 1
    inside = rb' r="[A-%c]\d{1,%d}"' % (letter, len(str(height)))
    outside = re.findall(rb'<c(?!%b)(?=[\s>])(?: r="([A-Z]+)(\d+)")?[^>]*(?<!/)>' % inside, xml)
    if not outside:
        return height, width
    columns, rows = map(set, zip(*outside))
    if b"" in columns:
        raise Unusual
    return max(height, *map(int, rows)), max(width, max(map(_position, columns)) + 1)


class Corrections:
    """A sheet's merged ranges, and true values for the cells that calamine gets wrong.

    Raises `Unusual` if the sheet has a fault that cannot be corrected.
    """

    def __init__(self, archive: ZipFile, member: str, package: Package) -> None:
        self.merges: list[Merge] = []
        self.cells: dict[tuple[int, int], Any] = {}  # by row number and position
        self._package = package
        for xml in chunks(archive, member, b"row>"):
            if b't="d"' in xml:
                raise Unusual  # dates as ISO text, which the two libraries read differently
            self.merges += merges_in(xml)
            self._correct(xml)

    def _correct(self, xml: bytes) -> None:
        for cell in self._suspects(xml):
            if (value := self._true_value(cell)) is not None:
                self.cells[int(cell["row"]), _position(cell["column"])] = value
        # calamine takes a date before 1900 for a time of day.
        if styles := self._package.date_styles:
            negative = _with_style(styles) + rb"[^>]*>\s*(?:<f[^>]*(?:/>|>[^<]*</f>)\s*)?<v>-"
            if re.search(negative, xml):
                raise Unusual

    def _suspects(self, xml: bytes) -> Iterator[re.Match[bytes]]:
        signs = [_ERROR, _LONG_INTEGER, _NO_RESULT]
        if styles := self._package.code_styles:
            signs.append(re.compile(_with_style(styles) + rb"[^>/]*>"))
        for sign in signs:
            for match in sign.finditer(xml):
                if cell := _CELL.match(xml, xml.rfind(b"<c ", 0, match.start() + 1)):
                    yield cell

    def _true_value(self, cell: re.Match[bytes]) -> Any:
        """The cell's value, or None if calamine reads it correctly."""
        value = (cell["value"] or b"").decode()
        if kind := _TYPE.search(cell["attributes"]):
            return value if kind[1] == b"e" else None
        is_placeholder = self._package.zero_is_placeholder and value in ("0", "0.0")
        if cell["has_formula"] and (not value or is_placeholder):
            if not cell["formula"]:
                raise Unusual  # it shares another cell's formula, which openpyxl can work out
            return "=" + unescape(cell["formula"].decode())
        style = _STYLE.search(cell["attributes"])
        digits = self._package.code_styles.get(int(style[1]) if style else 0, 0)
        if value.lstrip("-").isdigit() and (digits or _LONG_INTEGER.search(cell[0])):
            return as_code(int(value), digits)
        return as_code(float(value), digits) if value and digits else None


def shared_text_sizes(archive: ZipFile, member: str | None) -> Array:
    """The bytes of each shared string, with its markup."""
    sizes: list[int] = []
    declared = None
    for xml in chunks(archive, member, b"</si>") if member else ():
        declared = declared or _DECLARED_COUNT.search(xml)
        sizes += map(len, xml.replace(b"<si/>", b"</si>").split(b"</si>")[:-1])
    if declared and int(declared[1]) > len(sizes) + _PLACES_ALWAYS_ALLOWED:
        raise Unusual  # calamine makes room for as many as are declared
    return np.array(sizes, int)


def merges_in(xml: bytes) -> list[Merge]:
    return [
        Merge(int(top), _position(left), int(bottom), _position(right))
        for left, top, right, bottom in _MERGE.findall(xml)
    ]


def _cell_at(xml: bytes, offset: int) -> re.Match[bytes]:
    if cell := _CELL.match(xml, xml.rfind(b"<c ", 0, offset)):
        return cell
    raise Unusual


def _with_style(styles: Iterable[int]) -> bytes:
    return b's="(?:%b)"' % b"|".join(b"%d" % style for style in styles)


@cache
def _position(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    return sum((letter - ord("A") + 1) * _LETTERS**k for k, letter in enumerate(letters[::-1])) - 1
