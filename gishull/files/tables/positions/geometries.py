"""Geometries from a column of WKT, of GeoJSON, or of WKB as bytes or in hexadecimal."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, Callable, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from ....core.errors import HullError
from ....core.wkb import CurvedGeometry, read_wkb
from ....kernel.wkb_codes import MOST_NESTING
from ...arrow.texts import all_bytes, without_null_words
from ...arrow.wkb import geometries_of, packed, srids
from ...layers.layer import ReadOptions
from ..cells import (
    COMPLAINT_CHARACTERS,
    CellBlock,
    Row,
    excerpt,
    first_true,
)
from ..geometry_columns import GEOJSON_START, HEX_WKB_START
from .doubtful import Doubt
from .utm_zones import zone_column

_SRID = r"(?i)^SRID=(?P<code>\d{1,9}); *"
_GEOJSON_CRS = r'"crs" *:.{0,80}EPSG:+(?:[\d.]*:)?(?P<code>\d{1,9})"'
_WGS84 = "4326"
_NO_BREAK_SPACE = "\u00a0"  # which comes with text copied from a web page
_CURVED = "(?i)CURVE|CIRCULAR|SURFACE"
_IS_CURVED = "is curved. Convert it to straight segments, or give another --wkt column."
_TOO_DEEP = (
    f"is nested more than {MOST_NESTING} collections deep, which is the limit. "
    "Flatten it, or remove the row."
)
_COLLECTION = "(?i)COLLECTION|MULTI"
_BRACKET_OR_COLLECTION = re.compile(r"[()]|COLLECTION|MULTI|EMPTY", re.IGNORECASE)
# Each collection takes an object and a list, and a feature with a multipolygon a few more.
_MOST_JSON_NESTING = 2 * MOST_NESTING + 8
_JSON_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')


class _BadCell(Exception):
    """Has the cell's position, and the rest of a sentence about it."""


class _Spelling(NamedTuple):
    name: str
    # Refuses curves, and nesting so deep that GEOS's recursion may crash. Gives each cell's SRID.
    check: Callable[[pa.Array], pa.Array]
    prepare: Callable[[pa.Array], pa.Array]
    parse: Callable[..., Any]


class GeometryColumn:
    """The geometry of a table with one column for it. It has the same methods as `PointColumns`."""

    decimal_mark = plain_mark = None  # it says nothing of the other columns' mark
    depends_on_mark = False

    def __init__(
        self, position: int, names: list[str], sample: Sequence[Row], options: ReadOptions
    ) -> None:
        self.positions = [position]
        self._name = names[position]
        self._crs, self._where = options.crs, options.where
        in_degrees = self._crs is not None and self._crs.is_geographic
        self._zones = None if in_degrees else zone_column(names, self.positions, sample)
        self.other_positions = self._zones.positions if self._zones else []
        self._srid: str | None = None
        self._has_geojson = False

    def observe(self, block: CellBlock) -> None:
        if (wkb := block.wkb(self.positions[0])) is not None:
            self._observe_srids(block, np.arange(len(wkb)), srids(wkb).cast(pa.string()))
        for spelling, rows, text in self._by_spelling(block) if wkb is None else ():
            self._has_geojson |= spelling is _GEOJSON
            try:
                codes = spelling.check(text)
            except _BadCell as bad:
                raise self._error(block, rows[bad.args[0]], bad.args[1]) from None
            self._observe_srids(block, rows, codes)
        if self._zones and not self._srid:
            x, y = shapely.bounds(self._geometries(block))[:, :2].T
            self._zones.observe(block, x, y)

    def _observe_srids(self, block: CellBlock, rows: Any, codes: pa.Array) -> None:
        if codes.null_count < len(codes):
            self._srid = self._srid or codes.drop_null()[0].as_py()
            if (other := first_true(pc.not_equal(codes, self._srid))) is not None:
                problem = f"is not in SRID {self._srid} like other rows. Use one CRS per table."
                raise self._error(block, rows[other], problem)

    def resolve(self, commas_elsewhere: bool, notices: list[str]) -> CRS | None:
        code = self._srid if self._srid != "0" else None
        if self._zones and not code:
            self._zones.resolve(self._crs, self._where, notices)
        if self._crs is not None or not (code or self._has_geojson):
            return self._crs
        try:
            return CRS.from_epsg(code or _WGS84)
        except CRSError:
            raise HullError(
                f"SRID {self._srid} in column {excerpt(self._name)} is not an EPSG code. "
                "Give the CRS with --crs."
            ) from None

    def doubts(self) -> list[Doubt]:
        return []

    def read(self, block: CellBlock) -> tuple[dict[int, pa.Array], pa.Array]:
        """No attribute columns, and the WKB."""
        moves_rows = self._zones and self._zones.moves_rows
        if not moves_rows and (wkb := block.wkb(self.positions[0])) is not None:
            return {}, wkb
        geometries = self._geometries(block)
        if self._zones and moves_rows:
            xyz, rows = shapely.get_coordinates(geometries, include_z=True, return_index=True)
            self._zones.bring_in(block, xyz[:, :2], rows)
            shapely.set_coordinates(geometries, xyz)
        return {}, pa.array(shapely.to_wkb(geometries, flavor="iso"), pa.large_binary())

    def _geometries(self, block: CellBlock) -> Any:
        if (wkb := block.wkb(self.positions[0])) is not None:
            return geometries_of(wkb, block.row_numbers[0])
        geometries = np.full(len(block.row_numbers), None, dtype=object)
        for spelling, rows, text in self._by_spelling(block):
            cells = spelling.prepare(text).to_numpy(zero_copy_only=False)
            with np.errstate(invalid="ignore", over="ignore"):
                geometries[rows] = spelling.parse(cells, on_invalid="ignore")
            if (failed := shapely.is_missing(geometries[rows])).any():
                complaint = _parser_complaint(spelling, cells[failed.argmax()])
                problem = (
                    f"is not {spelling.name}{complaint}. Correct it, or give another --wkt column."
                )
                raise self._error(block, rows[failed.argmax()], problem)
        return geometries

    def _by_spelling(self, block: CellBlock) -> Iterator[tuple[_Spelling, Any, pa.Array]]:
        """Each spelling that occurs, with the positions and the text of its cells."""
        text = without_null_words(block.text(self.positions[0]))
        is_json, is_hex = (
            np.asarray(pc.match_substring_regex(text, f"^{start}").fill_null(False))
            for start in (GEOJSON_START, HEX_WKB_START)
        )
        is_wkt = np.asarray(text.is_valid()) & ~is_json & ~is_hex
        for spelling, mask in ((_WKT, is_wkt), (_HEX_WKB, is_hex), (_GEOJSON, is_json)):
            if mask.any():
                yield (
                    spelling,
                    np.flatnonzero(mask),
                    text if mask.all() else text.filter(pa.array(mask)),
                )

    def _error(self, block: CellBlock, row: int, problem: str) -> HullError:
        return block.error(row, self.positions[0], self._name, problem)


def _codes_in(text: pa.Array, pattern: str) -> pa.Array:
    return pc.struct_field(pc.extract_regex(text, pattern), "code")


def _check_wkt(text: pa.Array) -> pa.Array:
    if (row := first_true(pc.match_substring_regex(text, _CURVED))) is not None:
        raise _BadCell(row, _IS_CURVED)
    many_collections = pc.greater(pc.count_substring_regex(text, _COLLECTION), MOST_NESTING)
    for row in pc.indices_nonzero(many_collections).to_pylist():
        if _nests_too_deep(text[row].as_py()):
            raise _BadCell(row, _TOO_DEEP)
    return _codes_in(text, _SRID)


def _nests_too_deep(wkt: str) -> bool:
    opened_at: list[int] = []  # the bracket depth of each open collection
    depth, previous = 0, ""
    for match in _BRACKET_OR_COLLECTION.finditer(wkt):
        token = match[0].upper()
        if token == "(":
            depth += 1
            if previous in ("COLLECTION", "MULTI"):
                opened_at.append(depth)
                if len(opened_at) > MOST_NESTING:
                    return True
        elif token == ")":
            if opened_at and opened_at[-1] == depth:
                opened_at.pop()
            depth -= 1
        previous = token
    return False


def _plain_wkt(text: pa.Array) -> pa.Array:
    if _NO_BREAK_SPACE.encode() in all_bytes(text):
        text = pc.replace_substring(text, _NO_BREAK_SPACE, " ")
    return pc.replace_substring_regex(text, _SRID, "")


def _from_hex(text: pa.Array) -> pa.Array:
    cells = pc.replace_substring_regex(text, r"^(\\x|0x)", "").to_pylist()
    decoded = []
    for row, cell in enumerate(cells):
        try:
            decoded.append(bytes.fromhex(cell))
        except ValueError:
            raise _BadCell(row, "is not WKB in hexadecimal. It may have been cut short.") from None
    return pa.array(decoded, pa.large_binary())


def _check_hex(text: pa.Array) -> pa.Array:
    wkb = _from_hex(text)
    if _problem_with(wkb):
        raise next(_BadCell(k, why) for k in range(len(wkb)) if (why := _problem_with(wkb[k:][:1])))
    return srids(wkb).cast(pa.string())


def _problem_with(wkb: pa.Array) -> str | None:
    try:
        read_wkb(packed(wkb))
    except CurvedGeometry:
        return _IS_CURVED
    except HullError:
        return f"is damaged WKB, or is nested more than {MOST_NESTING} deep. Export it again."
    return None


def _check_geojson(text: pa.Array) -> pa.Array:
    openings = pc.add(pc.count_substring(text, "["), pc.count_substring(text, "{"))
    for row in pc.indices_nonzero(pc.greater(openings, _MOST_JSON_NESTING)).to_pylist():
        codes = np.frombuffer(_JSON_STRING.sub("", text[row].as_py()).encode(), np.uint8)
        steps = np.isin(codes, list(b"[{")).astype(np.int64) - np.isin(codes, list(b"]}"))
        if steps.cumsum().max() > _MOST_JSON_NESTING:
            raise _BadCell(row, _TOO_DEEP)
    return _codes_in(text, _GEOJSON_CRS)


def _parser_complaint(spelling: _Spelling, cell: str | bytes) -> str:
    """Why GEOS rejects the cell, in brackets for a message."""
    try:
        spelling.parse(cell)
    except shapely.errors.ShapelyError as error:
        return f" ({str(error).split(': ', 1)[-1].strip()[:COMPLAINT_CHARACTERS]})"
    return ""


_WKT = _Spelling("WKT", _check_wkt, _plain_wkt, shapely.from_wkt)
_HEX_WKB = _Spelling("WKB", _check_hex, _from_hex, shapely.from_wkb)
_GEOJSON = _Spelling("GeoJSON", _check_geojson, lambda text: text, shapely.from_geojson)
