"""Columns that hold a part of a coordinate: its minutes, its seconds or its hemisphere."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ....core.columns.words import MISSING
from ..cells import Row
from ..geometry_columns import degree_axis_of, filled_cells, words_of
from .angles import X, Y, hemisphere_of

DEGREES, MINUTES, SECONDS, SIDE = "degrees", "minutes", "seconds", "side"
DIRECTION = "direction"  # a hemisphere, or just as well the way that an animal went
_ROLES = {
    word: role
    for role, words in {
        DEGREES: "d deg degs degree degrees grad grado grados grau graus",
        MINUTES: "m mm mmm mmmm min mins decmin minute minutes minuten minuto minutos",
        SECONDS: "s ss sss sec secs decsec second seconds sek sekunden seg segundo segundos",
        SIDE: "ns sn ew we hem hemi hemisphere hemisferio hemisfério hémisphère hemisphäre",
        DIRECTION: "dir direction h ref side card cardinal indicator",
    }.items()
    for word in words.split()
}
_AXIS_AND_ROLE = re.compile(rf"(lat(?:itude)?|long?|longitude|lng)({'|'.join(_ROLES)})")
_BOTH_SIDES = re.compile(
    r"(?i)(?<![a-z])([nsew])(?:[a-z]{2,3}[th])?(?:[ /_.-]|.?or.?|(?<=th)|(?<=st))"
    r"([nsew])(?:[a-z]{2,3}[th])?(?![a-z])"
)
_IGNORED_WORD = re.compile(r"decimal|dec|d+|dd?ms?|gps|wgs|location|position|point|coord\w*|\d+")
_SIGNS = {"°": " deg ", "'": " min ", "\u2032": " min ", '"': " sec ", "\u2033": " sec "}
_SMALL_NUMBER = re.compile(r"-?(\d+)([.,]\d*)?\D*")


class AngleParts(NamedTuple):
    """The positions of the columns that complete one of degrees."""

    minutes: int | None = None
    seconds: int | None = None
    side: int | None = None

    @property
    def positions(self) -> list[int]:
        return [k for k in self if k is not None]


class _Name(NamedTuple):
    axis: int | None
    role: str | None
    qualifiers: frozenset[str]  # the other words, such as "start" or "verbatim"


def find_angle_parts(headings: Sequence[str], sample: Sequence[Row]) -> dict[int, AngleParts]:
    """For each column of degrees that has any, by its position."""
    cells = _Sample(sample)
    names = _names_of(headings, cells)
    found: dict[int, AngleParts] = {}
    for k, name in enumerate(names):
        if name.axis is None or name.role not in (None, DEGREES):
            continue

        def find(role: str, k: int = k) -> Iterator[int]:
            return (j for j in _belonging_to(k, names) if names[j].role == role)

        minutes = next((j for j in find(MINUTES) if cells.has_minutes(k, j)), None)
        if minutes is not None and _is_a_minimum(minutes, names):
            minutes = None
        seconds = (
            None if minutes is None else next(filter(cells.has_sixtieths, find(SECONDS)), None)
        )
        sides = (j for role in (SIDE, DIRECTION) for j in find(role))
        side = next((j for j in sides if cells.has_sides(j, name.axis)), None)
        if side is None:
            side = next(_sides_by_content(k, names, cells), None)
        found[k] = AngleParts(minutes, seconds, side)
    found = {k: _without_strangers(k, found, names) for k in found}
    _add_unnamed_sides(found, names, cells)
    return {k: parts for k, parts in found.items() if parts.positions}


def with_subheadings(headings: Sequence[str], below: Sequence[str]) -> list[str] | None:
    """The names that two rows give, as "Latitude" over "Deg" and "Min", or else None."""
    if any(char.isdigit() for cell in below for char in cell):
        return None
    joined, spanning, axes = [], "", set()
    for heading, subheading in zip_longest(headings, below, fillvalue=""):
        spanning = heading or spanning
        meaning, role = degree_axis_of(spanning), _name_of(subheading).role
        if meaning and role:
            joined.append(f"{spanning} {subheading}")
            if role != DEGREES and not heading:
                axes.add(meaning[0])
        else:
            joined.append(heading or subheading)
    return joined if axes == {X, Y} else None


def without_parts(
    headings: Sequence[str], parts: dict[int, AngleParts], sample: Sequence[Row]
) -> list[str]:
    """The headings, with those blanked that could be taken for a whole coordinate but are none."""
    hidden = {k for each in parts.values() for k in each.positions}
    split = {k for k, each in parts.items() if each.minutes is not None}
    meanings = {k: degree_axis_of(name) for k, name in enumerate(headings) if k not in hidden}
    # Where a table has decimal degrees too, those win unless they are blank.
    for k in split:
        for j, meaning in meanings.items():
            if meaning and meaning == meanings.get(k) and j not in split:
                hidden.add(k if filled_cells(sample, j) else j)
    return ["" if k in hidden else name for k, name in enumerate(headings)]


def signs_in(cell: str) -> dict[int, int]:
    """By axis. One cell may name both hemispheres, as SW does. Empty if it names none."""
    if re.search(r"\d", cell):  # a coordinate in another spelling, such as 72°W
        return {}
    for words in ([cell], re.findall(r"[^\W\d_]+", cell), list(cell) if len(cell) == 2 else []):
        meanings = list(map(hemisphere_of, words))
        signs = dict(filter(None, meanings))
        if len(signs) == len(words) > 0:
            return signs
    return {}


def is_named_negative(name: str, axis: int, other_name: str) -> bool:
    """Whether a name says that its degrees run west or south, as "Longitude (°W)" does."""
    words = set(words_of(name, keep_brackets=True)) - set(words_of(other_name, keep_brackets=True))
    sides = {side for side in map(hemisphere_of, words) if side and side[0] == axis}
    return sides == {(axis, -1)} and not re.search(r"(?i)neg|[(\[ ]-|\+", name)


class _Sample:
    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = rows

    def has_sixtieths(self, column: int) -> bool:
        """Most of them, since a wrong cell is to be an error, and not to hide its column."""
        numbers = list(map(_SMALL_NUMBER.fullmatch, self._values(self._rows, column)))
        return 2 * sum(bool(n and int(n[1][:9]) <= 60) for n in numbers) >= len(numbers)

    def has_minutes(self, degrees: int, minutes: int) -> bool:
        rows = [row for row in self._rows if self._values([row], minutes)]
        cells = self._values(rows, degrees) or self._values(self._rows, degrees)
        with_decimals = [cell for cell in cells if re.search(r"[.,]0*[1-9]", cell)]
        return self.has_sixtieths(minutes) and 2 * len(with_decimals) <= len(cells)

    def is_filled(self, column: int) -> bool:
        return bool(self._values(self._rows, column))

    def has_sides(self, column: int, axis: int, *, surely: bool = False) -> bool:
        cells = self._values(self._rows, column)
        count = sum(axis in signs_in(cell) or (axis == X and cell in "Oo") for cell in cells)
        return count == len(cells) > 0 if surely else 2 * count >= len(cells)

    @staticmethod
    def _values(rows: Sequence[Row], column: int) -> list[str]:
        return [cell for cell in filled_cells(rows, column) if cell.lower() not in MISSING]


def _names_of(headings: Sequence[str], cells: _Sample) -> list[_Name]:
    """A heading may span the columns of its minutes and seconds, which then have none."""
    names = list(map(_name_of, headings))
    for k in [k for k, name in enumerate(names) if name.axis is not None]:
        for j, role in zip(range(k + 1, len(names)), (MINUTES, SECONDS)):
            if headings[j] or not (cells.is_filled(j) and cells.has_sixtieths(j)):
                break
            names[j] = _Name(None, role, frozenset())
    return names


def _name_of(heading: str) -> _Name:
    heading = _BOTH_SIDES.sub(r" \1\2 ", heading) if len(heading) < 100 else ""
    for sign, word in _SIGNS.items():
        heading = heading.replace(sign, word)
    words: list[str] = []
    for word in words_of(heading, keep_brackets=True):
        glued = _AXIS_AND_ROLE.fullmatch(word)
        words += glued.groups() if glued else [word]
    axis, roles, qualifiers = None, [], set()
    for word in words:
        if meaning := degree_axis_of(word):
            axis = meaning[0]
        elif word in _ROLES:
            roles.append(_ROLES[word])
        elif not (_IGNORED_WORD.fullmatch(word) or hemisphere_of(word)):
            qualifiers.add(word)
    if axis is None and {"ns", "sn", "ew", "we"} & set(words):
        axis = Y if {"ns", "sn"} & set(words) else X
    role = DEGREES if DEGREES in roles else next(iter(roles), None)
    return _Name(axis, role, frozenset(qualifiers))


def _belonging_to(degrees: int, names: list[_Name]) -> Iterator[int]:
    """The columns named for the same coordinate, and then those whose names tell only a role."""
    own = names[degrees]
    for k, name in enumerate(names):
        if (name.axis, name.qualifiers) == (own.axis, own.qualifiers):
            yield k
    for k, name in enumerate(names[degrees + 1 :], degrees + 1):
        if name.role in (None, DEGREES) or name.qualifiers or name.axis not in (None, own.axis):
            break
        yield k
    if not own.qualifiers:
        yield from (k for k, name in enumerate(names) if name == _Name(None, SIDE, frozenset()))


def _sides_by_content(degrees: int, names: list[_Name], cells: _Sample) -> Iterator[int]:
    """Columns such as lat_sign, which name the same coordinate and hold only its letters."""
    own = names[degrees]
    for k, name in enumerate(names):
        is_related = name.axis == own.axis and name.qualifiers > own.qualifiers
        if is_related and name.axis is not None and cells.has_sides(k, name.axis, surely=True):
            yield k


def _without_strangers(
    degrees: int, found: dict[int, AngleParts], names: list[_Name]
) -> AngleParts:
    """A column called just "minutes" or "direction" counts only if the other axis has its own."""
    parts = found[degrees]
    others = [each for k, each in found.items() if names[k].axis != names[degrees].axis]
    minutes, _, side = parts
    vague_minutes = minutes is not None and names[minutes].axis is None
    if vague_minutes and all(other.minutes is None for other in others):
        parts = AngleParts(side=side)
    vague_side = side is not None and (names[side].axis, names[side].role) == (None, DIRECTION)
    if vague_side and all(other.side in (None, side) for other in others):
        parts = parts._replace(side=None)
    return parts


def _is_a_minimum(position: int, names: list[_Name]) -> bool:
    """A column such as lat_min may be the edge of a box, and then it has a lat_max."""
    return any(name.axis == names[position].axis and "max" in name.qualifiers for name in names)


def _add_unnamed_sides(found: dict[int, AngleParts], names: list[_Name], cells: _Sample) -> None:
    """Whatever they are called, columns of just the right letters beside both coordinates count."""
    after = {k: max([k, *parts.positions]) + 1 for k, parts in found.items()}
    for places in (after, {k: k - 1 for k in found if k}):
        beside = {
            k: j
            for k, j in places.items()
            if found[k].side is None and cells.has_sides(j, names[k].axis or X, surely=True)
        }
        if {names[k].axis for k in beside} == {X, Y}:
            found.update({k: found[k]._replace(side=j) for k, j in beside.items()})
