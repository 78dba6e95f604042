"""A column that gives each row's UTM zone."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
from pyproj import CRS, Transformer
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import UTMConversion

from ....core.data.arrays import Array
from ....core.errors import HullError
from ...arrow.texts import without_null_words
from ...where.advice import field_sql, where_flag
from ...where.condition import Condition
from ..cells import CellBlock, Row, cell_error, excerpt
from ..geometry_columns import filled_cells, words_of

_ZONES = 60
_ZONE_WORD = "(?:zones?|zn|zona|huso|fuseau|fuso)"
# Words that may go with it, unlike "time" or "habitat".
_GRID_WORDS = r"(?:utm|mga|amg|grid|map|gps|verbatim|(?:wgs|nad|gda|etrs)\d*|n[or]|num|number)*"
_ZONE_NAME = re.compile(
    rf"{_GRID_WORDS}{_ZONE_WORD}{_GRID_WORDS}|.*utm{_ZONE_WORD}{_GRID_WORDS}|utmz?"
)
_LETTER_NAME = re.compile(r"(utm|lat|latitude)?(zone)?(band|letter|hem|hemi|hemisphere|ns)")
_LETTER = "north|south|[c-hj-np-x]"
_ZONE_CELL = re.compile(
    rf"(?:utm)? ?(?:zone|z)? ?(-?)(\d\d?)(?:\.0+)?[\s_/-]*({_LETTER})?", re.IGNORECASE
)
_EPSG_CELL = re.compile(r"(?i)(?:epsg:? ?)?32([67])(\d\d)")  # a zone on WGS 84
_BEFORE_LETTER = "\t"  # joins a zone's cell and that of its letter
_EASTINGS, _NORTHINGS = (0, 1_000_000), (-10_000_000, 10_000_000)
_USUAL_EASTINGS = (100_000, 900_000)  # which reach a little beyond a zone's edges
_BAND_S_NORTHINGS = (3_530_000, 4_440_000)  # 32° to 40° north
_SOUTHERN_FALSE_NORTHING = 10_000_000
# Under a name as vague as "zone", numbers count only if they are this close to each other.
_NEARBY_ZONES = 4
_MOST_DISTINCT = 1_000  # cells; a column with more is something else


class Zone(NamedTuple):
    number: int
    is_south: bool

    def __str__(self) -> str:
        return f"{self.number} {'south' if self.is_south else 'north'}"


class _Cell(NamedTuple):
    number: int
    letter: str  # in lower case: a latitude band, "north", "south" or nothing


class _Rows(NamedTuple):
    """The rows that have one spelling of a zone."""

    total: int
    first: int
    could_be_band_s: bool


def zone_column(
    names: Sequence[str], axes: Sequence[int], sample: Sequence[Row]
) -> ZoneColumn | None:
    words = ["".join(words_of(name)) for name in names]
    found = [k for k, name in enumerate(words) if _ZONE_NAME.fullmatch(name) and k not in axes]
    if not found:
        return None
    named_utm = {k for k in found if "utm" in words[k] and words[k] != "utm"}
    position = max(found, key=lambda k: (k in named_utm, words[k] != "utm"))
    # A bird has a band too, so a column with just that name must follow the zone.
    letters = [
        k
        for k, name in enumerate(words)
        if _LETTER_NAME.fullmatch(name)
        and (k == position + 1 or name not in ("band", "letter"))
        and _are_letters(filled_cells(sample, k), are_bands=name.endswith(("band", "letter")))
    ]
    return ZoneColumn([position, *letters[:1]], names[position], position in named_utm)


def _are_letters(cells: list[str], *, are_bands: bool) -> bool:
    pattern = _LETTER if are_bands else "north|south|n|s"
    return bool(cells) and all(re.fullmatch(pattern, cell.lower()) for cell in cells)


class ZoneColumn:
    """Call `observe` on every block, `resolve` once, and then `bring_in`.

    Studies have zones of their own too. So unless it is `named_utm`, its values must look the part.
    Its position may be followed by that of a column for the latitude band or the hemisphere.
    """

    def __init__(self, positions: list[int], name: str, named_utm: bool) -> None:
        self.positions = positions
        self._name = name
        self._named_utm = named_utm
        self._rows: dict[str | None, _Rows] = {}  # with a position, by their cell
        self._fits_utm = True
        self._has_eastings = False  # rather than degrees, or a plot's own grid
        self._transformers: dict[str, Transformer] = {}  # by cell

    @property
    def moves_rows(self) -> bool:
        return bool(self._transformers)

    def observe(self, block: CellBlock, x: Array, y: Array) -> None:
        placed = ~np.isnan(x)
        self._fits_utm &= bool((_within(x, _EASTINGS) & _within(y, _NORTHINGS))[placed].all())
        self._has_eastings = self._has_eastings or bool(_within(x, _USUAL_EASTINGS).any())
        if len(self._rows) > _MOST_DISTINCT or not (self._fits_utm or self._named_utm):
            return
        cells, codes = self._coded(block)
        in_band_s = _within(y, _BAND_S_NORTHINGS)
        for code, cell in enumerate(cells[:_MOST_DISTINCT]):
            if len(rows := np.flatnonzero(placed & (codes == code))):
                total, first, in_band = self._rows.get(cell, (0, block.row_numbers[rows[0]], True))
                in_band = in_band and bool(in_band_s[rows].all())
                self._rows[cell] = _Rows(total + len(rows), first, in_band)

    def resolve(self, crs: CRS | None, where: Condition | None, notices: list[str]) -> None:
        cells = {text: cell for text in self._rows if text and (cell := _parsed(text))}
        own = _zone_of(crs) if crs else None
        if not self._has_eastings or (crs and crs.is_geographic):
            return
        if not cells and self._named_utm and any(self._rows):
            notices.append(
                f"Column {excerpt(self._name)} was not used, as its cells are no UTM zones. "
                "Write them like 11 or 11T."
            )
        if not cells or not self._is_utm(cells, crs, own, notices):
            return
        zones = {text: self._zone(text, cell, own) for text, cell in cells.items()}
        distinct, name = sorted(set(zones.values())), excerpt(self._name)
        numbers = ", ".join(map(str, sorted({zone.number for zone in distinct})))
        if crs is None or own is None:
            example = f"--crs EPSG:326{distinct[0].number:02} (or 327{distinct[0].number:02} south)"
            if len(distinct) > 1:
                raise HullError(
                    f"Column {name} puts the rows in several UTM zones: {numbers}. Give a UTM CRS "
                    f"to bring them all into, such as {example}. If they are no UTM zones, rename "
                    "the column."
                )
            advice = f"It was not used, as {crs.name} is no UTM" if crs else f"Give {example}"
            notices.append(f"Column {name} gives the UTM zone {numbers}. {advice}.")
            return
        others = {text: zone for text, zone in zones.items() if zone != own}
        if others:
            self._require_all_known(zones, where)
            self._transformers = {text: _transformer(zone, crs) for text, zone in others.items()}
            notices.append(
                f"Rows that column {name} puts in another UTM zone "
                f"({', '.join(map(str, sorted(set(others.values()))))}): "
                f"{sum(self._rows[text].total for text in others):,}. They were brought into "
                f"{crs.name}."
            )

    def bring_in(self, block: CellBlock, xy: Array, rows: Array | None = None) -> None:
        """Reproject the points of other zones, in place. `rows` says where each belongs."""
        if not self._transformers:
            return
        cells, codes = self._coded(block)
        rows = np.arange(len(xy)) if rows is None else rows
        for code, cell in enumerate(cells):
            if cell in self._transformers:
                moved = np.flatnonzero((codes[rows] == code) & ~np.isnan(xy[:, 0]))
                xy[moved] = np.column_stack(self._transformers[cell].transform(*xy[moved].T))
                if not (placed := np.isfinite(xy[moved]).all(axis=1)).all():
                    row = rows[moved[placed.argmin()]]
                    problem = "is too far from the zone of --crs. Save longitude and latitude."
                    raise block.error(row, self.positions[0], self._name, problem)

    def _coded(self, block: CellBlock) -> tuple[list[str | None], Array]:
        text, *letters = (without_null_words(block.text(k)) for k in self.positions)
        if letters:
            text = pc.binary_join_element_wise(text, letters[0].fill_null(""), _BEFORE_LETTER)
        coded = text.dictionary_encode(null_encoding="encode")
        return coded.dictionary.to_pylist(), coded.indices.to_numpy()

    def _is_utm(
        self, cells: dict[str, _Cell], crs: CRS | None, own: Zone | None, notices: list[str]
    ) -> bool:
        if self._named_utm:  # beside coordinates in some other CRS, it is a mere attribute
            return self._fits_utm or own is not None or crs is None
        if not self._fits_utm or len(cells) < len(self._rows.keys() - {None}):
            return False
        numbers = {cell.number for cell in cells.values()}
        spread = numbers | ({own.number} if own else set())
        is_close = max(spread) - min(spread) <= _NEARBY_ZONES
        # A study numbers its zones from 1, where UTM has little but ocean.
        is_likely = is_close and (own is not None or min(numbers) > 3)
        if is_likely or all(cell.letter for cell in cells.values()):
            return True
        if len(numbers) > 1 and (own or not crs):
            notices.append(
                f"Column {excerpt(self._name)} was not taken for UTM zones. If it holds them, "
                "rename it to utm_zone."
            )
        return False

    def _zone(self, text: str, cell: _Cell, own: Zone | None) -> Zone:
        """The hemisphere is the CRS's, unless the cell rules that out."""
        is_south = bool(own and own.is_south)
        if cell.letter == "s":  # both "south" and a band in the north
            is_south = is_south or not self._rows[text].could_be_band_s
        elif cell.letter:
            is_south = cell.letter == "south" or cell.letter < "n"
        return Zone(cell.number, is_south)

    def _require_all_known(self, zones: dict[str, Zone], where: Condition | None) -> None:
        for text in self._rows.keys() - zones.keys():
            spellings = {each.split(_BEFORE_LETTER)[0] for each in zones}
            known = ", ".join(f"'{each}'" for each in sorted(spellings))
            flag = where_flag(f"{field_sql(self._name)} IN ({known})", where)
            problem = f"is no UTM zone. Correct it, or leave out such rows with {flag}"
            raise cell_error(self._rows[text].first, self._name, text, problem)


def _within(values: Array, limits: tuple[int, int]) -> Array:
    return np.asarray((limits[0] <= values) & (values <= limits[1]))


def _parsed(text: str) -> _Cell | None:
    if code := _EPSG_CELL.fullmatch(text):
        text = f"{code[2]} {'north' if code[1] == '6' else 'south'}"
    # A letter in the zone's own cell outranks one from another column.
    found = _ZONE_CELL.fullmatch(text) or _ZONE_CELL.fullmatch(text.split(_BEFORE_LETTER)[0])
    if not (found and 1 <= int(found[2]) <= _ZONES):
        return None
    return _Cell(int(found[2]), "south" if found[1] else (found[3] or "").lower())


def _zone_of(crs: CRS) -> Zone | None:
    """By its parameters, since national grids such as Australia's are UTM under other names."""
    crs = crs.to_2d()
    conversion = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    if conversion is None or crs.axis_info[0].unit_conversion_factor != 1:
        return None
    values: dict[str, Any] = {each.name: each.value for each in conversion.params}
    number = (values.get("Longitude of natural origin", 0) + 183) / 6
    if number % 1 or not 1 <= number <= _ZONES:
        return None
    zone = Zone(int(number), values.get("False northing") == _SOUTHERN_FALSE_NORTHING)
    utm = _conversion(zone)
    is_utm = values == {each.name: each.value for each in utm.params}
    return zone if is_utm and conversion.method_name == utm.method_name else None


def _conversion(zone: Zone) -> UTMConversion:
    return UTMConversion(str(zone.number), "S" if zone.is_south else "N")


def _transformer(zone: Zone, crs: CRS) -> Transformer:
    source = ProjectedCRS(_conversion(zone), geodetic_crs=crs.geodetic_crs)
    return Transformer.from_crs(source, crs, always_xy=True)
