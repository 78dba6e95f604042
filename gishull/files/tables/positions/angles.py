"""Degrees written with minutes, seconds or a hemisphere."""

from __future__ import annotations

import re
from typing import Callable

X, Y = 0, 1
DEGREE_LIMITS = (360, 90)  # of x and y; longitudes may run from 0 to 360
# Each hemisphere's axis and sign. O is missing: it is east in German, and west in Spanish.
_HEMISPHERES = {
    word: meaning
    for meaning, words in {
        (X, 1): "e east eastern est este ost l leste",
        (X, -1): "w west western ouest oeste ovest",
        (Y, 1): "n north northern nord norte",
        (Y, -1): "s south southern sud süd sur sul",
    }.items()
    for word in words.split()
}
_PLAIN_MARKS = str.maketrans(
    dict.fromkeys("\u00ba\u02da\u1d52\u2070*\u5ea6", "\u00b0")
    | dict.fromkeys("\u2032\u2019\u2018\u00b4`\u02b9\u5206", "'")
    | dict.fromkeys("\u2033\u201d\u201c\u02ba\u79d2", '"')
    | dict.fromkeys("\u2212\u2013", "-")
    | dict.fromkeys("\u00a0\u202f\u2009", " ")
    | dict.fromkeys("\u00c2", "")  # before a degree sign, where UTF-8 was once read as Latin-1
)
_LONGEST_CELL = 80  # characters
_SIDE = "|".join([*sorted(_HEMISPHERES, key=len, reverse=True), "o"])
_NUMBER = r"\d+(?:[.,]\d*)?"
_GAP = r"(?:(?<!\d)[ ,]*|[ :_-]+)"  # before the next part; after a mark there need be none
_ANGLE = re.compile(
    rf"""
    (?:(?P<before>{_SIDE})\.?\ *)? (?P<sign>[-+])?\ *
    (?P<degrees>{_NUMBER}) (?P<mark>\ *(?:°|deg(?:rees?)?\.?|d))?
    (?: {_GAP} (?P<minutes>{_NUMBER}) (?P<minute_mark>\ *(?:'|min(?:utes?)?\.?|m))?
        (?: {_GAP} (?P<seconds>{_NUMBER}) (?P<second_mark>\ *(?:"|''|'|sec(?:onds?)?\.?|s))? )?
    )?
    [ ,]*(?:(?P<after>{_SIDE})\.?)?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_DOTTED = re.compile(r"(?<![\d.])(\d{1,3})\.(\d\d)\.(\d\d(?:\.\d+)?)(?![\d.])")  # 47.30.15
# Rarer spellings, each with how to turn it into one that `_ANGLE` knows.
_RESPELLINGS: list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    # 47o30', where a raised letter served as the degree sign
    (re.compile(r"(?<=\d)o(?= ?\d[\d.,]* ?')"), "°"),
    # 47°30'.25, with the mark over the decimal point
    (re.compile(r"""(?<=\d)(''?|")(\.\d+)"""), r"\2\1"),
    # 47N30'15" and 47°N 30.25, but not 4E3, which is a number
    (re.compile(r"^(\d+)(?!E\d+$)°? ?([NSEW]) ?(\d.*)"), r"\2 \1 \3"),
    # A spreadsheet takes 47:30:15 for a duration.
    (re.compile(r"^(\d+) days?, (\d+):"), lambda found: f"{int(found[1]) * 24 + int(found[2])}:"),
]
# Navigators run the parts together, as in 473015N and 4730.25N.
_RUN_TOGETHER = (
    re.compile(r"(\d{2,3})(\d\d)(\d\d)?([.,]\d+)?"),
    re.compile(r"(\d\d)(\d\d)(\d\d)?([.,]\d+)?"),
)


class BadAngle(ValueError):
    """The error's text completes a sentence about the cell."""


def hemisphere_of(word: str) -> tuple[int, int] | None:
    """The axis and the sign that a letter or word stands for."""
    return _HEMISPHERES.get(word.lower().strip(". \u00b0"))


def read_angle(cell: str, axis: int, *, surely_degrees: bool = True) -> float | None:
    """Decimal degrees, or None if the cell is no angle. A minus beside S or W changes nothing.

    Unless the column is `surely_degrees`, a number with only a letter is not taken for an angle,
    since sites have grids of their own with places such as 50E.
    """
    found = _match(cell)
    if not found or not (surely_degrees or found["mark"] or found["minutes"]):
        return None
    sides = _sides(found)
    if len(sides) > 1:
        return None
    parts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    if sides and len(parts) == 1 and not found["mark"]:
        parts = _run_together(parts[0], axis)
    degrees = _sum_of([float(part.replace(",", ".")) for part in parts], axis)
    is_negative = any(_sign_of(side, axis) < 0 for side in sides) or found["sign"] == "-"
    return -degrees if is_negative else degrees


def names_its_side(cell: str) -> bool:
    """Whether an angle says which hemisphere it is in."""
    found = _match(cell)
    return bool(found and _sides(found))


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > _LONGEST_CELL:
        return None
    cell = _DOTTED.sub(r"\1 \2 \3", cell.translate(_PLAIN_MARKS))
    if found := _ANGLE.fullmatch(cell):
        return found
    for pattern, replacement in _RESPELLINGS:
        cell = pattern.sub(replacement, cell)
    return _ANGLE.fullmatch(cell)


def _sides(found: re.Match[str]) -> list[str]:
    sides = [side for side in (found["before"], found["after"]) if side]
    return sides + ["s"] * _ends_in_south(found)


def _ends_in_south(found: re.Match[str]) -> bool:
    """An s marks the seconds only in the company of an m in the same case, as in 47d30m15s."""
    minute_mark, second_mark = ((found[k] or "").strip() for k in ("minute_mark", "second_mark"))
    return second_mark in ("s", "S") and minute_mark + second_mark not in ("ms", "MS")


def _run_together(digits: str, axis: int) -> list[str]:
    found = _RUN_TOGETHER[axis].fullmatch(digits)
    if not found:
        return [digits]
    *whole, last = filter(None, found.groups()[:3])
    return [*whole, last + (found[4] or "")]


def _sum_of(parts: list[float], axis: int) -> float:
    degrees, minutes, seconds = [*parts, 0, 0][:3]
    if degrees > DEGREE_LIMITS[axis]:  # a placeholder such as 999, which has an error of its own
        return degrees
    if max(minutes, seconds) > 60:
        raise BadAngle("has more than 60 minutes or seconds.")
    if (degrees % 1 and (minutes or seconds)) or (minutes % 1 and seconds):
        raise BadAngle("has decimals before its last part.")
    return (degrees * 3600 + minutes * 60 + seconds) / 3600 if minutes or seconds else degrees


def _sign_of(side: str, axis: int) -> int:
    meaning = hemisphere_of(side)
    if meaning is None:
        raise BadAngle("could be east or west, as O differs by language. Write E or W.")
    if meaning[0] != axis:
        raise BadAngle(
            f"is a {('longitude', 'latitude')[meaning[0]]}. If the columns are swapped, name them "
            "with --x and --y."
        )
    return meaning[1]
