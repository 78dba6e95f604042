"""Which columns hold the geometry."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...core.errors import HullError
from ..layers.layer import ReadOptions
from .cells import Row, excerpt

_COLUMNS_LISTED = 30  # in a message
_CHOICES_LISTED = 4  # in a message
_LONGEST_NAME = 100  # characters; a longer cell is prose or data, and not worth searching
_MOST_COLUMNS_PER_AXIS = 4  # two are ambiguous already, and pairing all could take very long
# The words that name an axis, by the family of names and the axis: 0 for x, and 1 for y. Two
# columns make a pair only within one family.
_AXIS_WORDS = {
    ("degrees", 0): "lon long lng longitude longitud longitudine lond londd longdd längengrad "
    "longd londeg longdeg",
    ("degrees", 1): "lat latitude latitud latitudine latd latdd breitengrad latdeg",
    ("grid", 0): "easting eastings east rechtswert utme",
    ("grid", 1): "northing northings north hochwert utmn",
    ("xy", 0): "x xcoord coordx pointx utmx",
    ("xy", 1): "y ycoord coordy pointy utmy",
}
_AXES = {word: axis for axis, words in _AXIS_WORDS.items() for word in words.split()}
_MAY_NAME_AN_AXIS = re.compile("|".join(_AXES))
_MAY_NAME_GEOMETRY = re.compile("|".join([*_AXES, "utm", "wk", "geo", "shape"]))
# Words that leave the meaning of a name alone, unlike "start", "verbatim" or "error".
_NEUTRAL_WORD = re.compile(
    r"decimal|dec|ddd?|deg|degrees?|location|position|pos|point|coord|coords|coordinates?"
    r"|gps|wgs|wgs84|84|utm|m|ft|met(?:er|re)s|feet"
)
_PREFIXED_DEGREES = re.compile(r"(dd|gps)(lat|long?)(?:itude)?")
_GEOMETRY_NAMES = re.compile(
    r"(the|st|wkt|wkb|well|geo)?(as)?(hex)?"
    r"(e?wk[tb]|geom|geometry|geo|geog|geography|geojson|shape|astext|knowntext|binary)"
    r"(e?wk[tb]|hex|geojson|json)?"
)
# How the cells start in the other spellings of a geometry.
GEOJSON_START = r"\{"
HEX_WKB_START = r"(?:\\x|0x)?0[01][0-9A-Fa-f]{16}"
_ENCODED_START = re.compile(rf'{GEOJSON_START}\s*"|{HEX_WKB_START}')
_HEMISPHERE_AT_END = re.compile(r"(?i)[ _.°]+(n|s|e|w|north|south|east|west)$")
_UTM_AND_GAP = re.compile(r"(?i)^utm[ _.-]+")
_WKT_START = re.compile(
    r"(srid=\d+;)?\s*(multi|geometry)?(point|line|polygon|collection)[a-z ]*(\(|empty)", re.I
)
# Enough to tell a geometry from a checksum or other JSON, in a column of any name.
_SURELY_GEOMETRY = re.compile(
    rf"{_WKT_START.pattern}[( ]*-?\d"
    r"|(\\x|0x)?(010[1-7]0000[0-9a-f]0|00[0-9a-f]000000[1-7])[0-9a-f]{32}"
    r'|\{.{0,200}"coordinates"\s*:\s*\[',
    re.IGNORECASE | re.DOTALL,
)
_HOW_TO_CHOOSE = "Name the coordinate columns with --x and --y, or a WKT column with --wkt."


class NoCoordinates(HullError):
    """The table has no columns that look like coordinates or WKT."""


class CoordinateColumns(NamedTuple):
    """The positions of an x and a y column, and whether their names say longitude and latitude."""

    x: int
    y: int
    in_degrees: bool


def filled_cells(rows: Sequence[Row], column: int) -> list[str]:
    """The cells of a column that are not blank."""
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def candidate_columns(cells: Sequence[str], options: ReadOptions) -> list[int]:
    """The columns that could hold the geometry, if these cells were the header."""
    if asked := {_normalized(name) for name in (options.x, options.y, options.wkt) if name}:
        found = [k for k, cell in enumerate(cells) if _normalized(cell) in asked]
        return found if len(found) >= len(asked) else []
    if not _MAY_NAME_GEOMETRY.search(_normalized(" ".join(c[:_LONGEST_NAME] for c in cells))):
        return []  # which settles most rows of data, and fast
    pairs = [pair for rank in _ranked_pairs(cells) for pair in rank]
    return sorted({k for pair in pairs for k in pair[:2]}) + _geometry_columns(cells)


def degree_axis_of(name: str) -> tuple[int, tuple[str, ...]] | None:
    """0 for a longitude and 1 for a latitude, with the words that qualify the name."""
    axis, qualifiers = _axis_of(name)
    return (axis[1], qualifiers) if axis and axis[0] == "degrees" else None


def find_geometry(
    header: Row, names: list[str], sample: list[Row], options: ReadOptions, notices: list[str]
) -> CoordinateColumns | int:
    """A pair of coordinate columns, or the position of a column of geometries."""
    if options.x or options.y or options.wkt:
        return _asked_geometry(names, options)
    ranks = _ranked_pairs(header.cells)
    pairs = [pair for rank in ranks for pair in rank]
    texts = {k: filled_cells(sample, k) for k in _geometry_columns(header.cells)}
    wkt = [k for k, cells in texts.items() if any(map(_WKT_START.match, cells))]
    if pairs and pairs[0].in_degrees:
        # WKT points add nothing to longitude and latitude, whose names also imply a CRS.
        wkt = [
            k for k in wkt if not all(cell[: len("POINT")].upper() == "POINT" for cell in texts[k])
        ]
    encoded = [k for k, cells in texts.items() if any(map(_ENCODED_START.match, cells))]
    if not pairs and not wkt:
        # With nothing better, go by the name of a column whose sample shows no geometry.
        wkt = encoded or [k for k in texts if not texts[k] or "wkt" in names[k].casefold()]
    if not pairs and not wkt:
        wkt = [k for k in range(len(names)) if _holds_geometries(filled_cells(sample, k))]
        notices += [f"The geometry was taken from {excerpt(names[k])}." for k in wkt]

    def described(choice: CoordinateColumns | int) -> str:
        columns = [choice] if isinstance(choice, int) else choice[:2]
        return " and ".join(excerpt(names[k]) for k in columns)

    if not wkt and not pairs:
        raise NoCoordinates(f"No coordinates were found among {_listed(names)}. {_HOW_TO_CHOOSE}")
    best: Sequence[CoordinateColumns | int] = wkt or ranks[0]
    if len(best) > 1:
        choices = ", or in ".join(map(described, best[:_CHOICES_LISTED]))
        subject = f"Row {header.number}: the geometry" if header.number else "The geometry"
        raise HullError(f"{subject} could be in {choices}. {_HOW_TO_CHOOSE}")
    others = [pair for pair in pairs if pair != best[0]]
    if others:
        notices.append(
            f"The geometry was taken from {described(best[0])}, not from {described(others[0])}. "
            "Give --x and --y to choose otherwise."
        )
    elif encoded and not wkt:
        notices.append(
            f"The geometry was taken from {described(best[0])}, not from {described(encoded[0])}. "
            "Give --wkt to choose otherwise."
        )
    elif not wkt and _axis_of(names[pairs[0].x])[1]:  # a qualified name, such as start_lon
        notices.append(f"The geometry was taken from {described(best[0])}.")
    return best[0]


def _holds_geometries(cells: list[str]) -> bool:
    return 2 * sum(bool(_SURELY_GEOMETRY.match(cell)) for cell in cells) > len(cells)


def _asked_geometry(names: list[str], options: ReadOptions) -> CoordinateColumns | int:
    """The columns that --x and --y, or --wkt, name."""
    if options.wkt and not (options.x or options.y):
        return _asked_column(names, "--wkt", options.wkt)
    if options.wkt or not (options.x and options.y):
        raise HullError("Give both --x and --y, or else --wkt alone.")
    x, y = _asked_column(names, "--x", options.x), _asked_column(names, "--y", options.y)
    if x == y:
        raise HullError(f"--x and --y both name {excerpt(names[x])}. Give two different columns.")
    axes = [_axis_of(names[k])[0] for k in (x, y)]
    return CoordinateColumns(x, y, all(axis is not None and axis[0] == "degrees" for axis in axes))


def _asked_column(names: list[str], flag: str, asked: str) -> int:
    for k, name in enumerate(names):
        if _normalized(name) == _normalized(asked):
            return k
    raise NoCoordinates(f"{flag} {excerpt(asked)} is not among {_listed(names)}. {_HOW_TO_CHOOSE}")


def _listed(names: list[str]) -> str:
    rest = len(names) - _COLUMNS_LISTED
    listed = ", ".join(map(excerpt, names[:_COLUMNS_LISTED]))
    return f"the columns {listed}" + (f" and {rest:,} more" if rest > 0 else "")


def _normalized(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def words_of(name: str, keep_brackets: bool = False) -> list[str]:
    """The words of a name in lower case, split at camelCase too, without units in brackets."""
    if len(name) > _LONGEST_NAME:
        return []
    if not keep_brackets:
        name = re.sub(r"\(.*?\)|\[.*?\]", " ", name)
    name = _normalized(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[XY]$)", " ", name))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"decimal", "decimal ", name))


def _axis_of(name: str) -> tuple[tuple[str, int] | None, tuple[str, ...]]:
    """The family and axis that a name stands for, if any, and the words that qualify it.

    "start_lon" gives `("degrees", 0), ("start",)`.
    """
    if not _MAY_NAME_AN_AXIS.search(_normalized(name[:_LONGEST_NAME])):  # most cells are data
        return None, ()
    words = [word for word in words_of(name) if not _NEUTRAL_WORD.fullmatch(word)]
    for k, word in enumerate(words):
        if word in _AXES:
            return _AXES[word], (*words[:k], *words[k + 1 :])
        if glued := _PREFIXED_DEGREES.fullmatch(word):  # qualified, so that plain names win
            return _AXES[glued[2]], (*words[:k], glued[1], *words[k + 1 :])
    return None, ()


def _ranked_pairs(cells: Sequence[str]) -> list[list[CoordinateColumns]]:
    """Failing all else, names may differ in their hemispheres, as lat_N and lon_W do.

    The last resort is UTM_E and UTM_N, where a letter alone names the axis.
    """
    return (
        _ranked(cells)
        or _ranked([_HEMISPHERE_AT_END.sub("", c) if degree_axis_of(c) else "" for c in cells])
        or _ranked([_UTM_AND_GAP.sub("utm", cell) for cell in cells])
    )


def _ranked(cells: Sequence[str]) -> list[list[CoordinateColumns]]:
    """The candidate pairs, in lists of equally likely ones, best first.

    Unqualified names come before qualified ones, and within each, degrees before other families.
    """
    columns_by_family: dict[tuple[str, tuple[str, ...]], tuple[list[int], list[int]]]
    columns_by_family = defaultdict(lambda: ([], []))
    for k, cell in enumerate(cells):
        axis, qualifiers = _axis_of(cell)
        # "start_lon" is a position, but "accel_x" and "wind_east" are not.
        if axis and (axis[0] == "degrees" or not qualifiers):
            columns_by_family[axis[0], qualifiers][axis[1]].append(k)
    ranks: dict[tuple[bool, bool], list[CoordinateColumns]] = defaultdict(list)
    for (family, qualifiers), (xs, ys) in columns_by_family.items():
        xs, ys = xs[:_MOST_COLUMNS_PER_AXIS], ys[:_MOST_COLUMNS_PER_AXIS]
        pairs = [CoordinateColumns(x, y, family == "degrees") for x in xs for y in ys]
        ranks[bool(qualifiers), family != "degrees"] += pairs
    return [ranks[rank] for rank in sorted(ranks) if ranks[rank]]


def _geometry_columns(cells: Sequence[str]) -> list[int]:
    return [k for k, cell in enumerate(cells) if _GEOMETRY_NAMES.fullmatch("".join(words_of(cell)))]
