"""Numbers written with a decimal point or a decimal comma, and thousands separators."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from .cells import all_bytes

POINT, COMMA = ".", ","
MARK_NAMES = {POINT: "point", COMMA: "comma"}
_OTHER_MARK = {POINT: COMMA, COMMA: POINT}
# Spaces and apostrophes, which can separate thousands whichever the decimal mark is.
_GROUP_SEPARATORS = " '\u2019\u00a0\u202f\u2009"
_MINUS = "\u2212"  # the typographic minus sign


def is_number_with(mark: str, text: pa.Array, *, strict: bool = False) -> pa.Array:
    """Which cells are numbers if `mark` is the decimal mark.

    With `strict`, spellings that are more likely codes do not count, such as 007, +44 and 1E5.
    """
    decimal = re.escape(mark)
    # Digits are grouped in threes, or as in India in twos with a last group of three.
    grouped = "|".join(
        rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+|[1-9]\d?(?:{separator}\d\d)+{separator}\d{{3}}"
        for separator in (re.escape(_OTHER_MARK[mark]), f"[{_GROUP_SEPARATORS}]")
    )
    if strict:
        pattern = rf"[-{_MINUS}]?(?:0|[1-9]\d*|{grouped})(?:{decimal}\d+)?(?:[eE][-+][0-2]?\d\d)?"
    else:
        number = rf"(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+"
        pattern = rf"[-+{_MINUS}]?(?:{number})(?:[eE][-+]?\d+)?"
    return pc.match_substring_regex(text, f"^(?:{pattern})$")


def standard_spelling(text: pa.Array, mark: str) -> pa.Array:
    """The numbers as Arrow parses them: a decimal point, no grouping and an ASCII minus."""
    if has_only_digits(text, POINT if mark == POINT else ""):
        return text
    text = pc.replace_substring_regex(text, f"[{_OTHER_MARK[mark]}{_GROUP_SEPARATORS}]", "")
    return pc.replace_substring(pc.replace_substring(text, _MINUS, "-"), mark, POINT)


def has_only_digits(text: pa.Array, marks: str = POINT) -> bool:
    """Whether the cells hold only digits, minus signs and these marks."""
    return not all_bytes(text).translate(None, f"-0123456789{marks}".encode())


@dataclass
class DecimalMarks:
    """The decimal marks under which every cell of a column so far is a number.

    `possible` holds those marks. `seen` holds the ones that occurred while both were possible.
    """

    possible: list[str] = field(default_factory=lambda: [POINT, COMMA])
    seen: set[str] = field(default_factory=set)

    def observe(self, text: pa.Array, *, strict: bool = False) -> None:
        def fits(mark: str) -> bool:
            return not is_number_with(mark, text, strict=strict).false_count

        written = all_bytes(text)
        present = {mark for mark in MARK_NAMES if mark.encode() in written}
        if present:
            self.possible = list(filter(fits, self.possible))
        elif not fits(POINT):  # with no mark in the cells, one test serves for both
            self.possible = []
        if len(self.possible) == 2:
            self.seen |= present

    @property
    def proven(self) -> str | None:
        """The decimal mark, if only one is possible."""
        return self.possible[0] if len(self.possible) == 1 else None

    @property
    def ambiguous(self) -> bool:
        """Whether the values depend on which mark is meant, as with 1,234 or 1.234."""
        return len(self.possible) == 2 and bool(self.seen)
