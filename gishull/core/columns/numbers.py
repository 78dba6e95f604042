"""How text spells a number. The patterns suit both Python's engine and Arrow's."""

from __future__ import annotations

POINT, COMMA = ".", ","
EITHER_MARK = POINT + COMMA  # of a column that has both as decimal marks, and so no thousands
MINUS = "\u2212"  # the typographic minus sign
# Spaces and apostrophes, which can separate thousands whichever the decimal mark is.
_GROUP_SEPARATORS = " '\u2019\u00a0\u202f\u2009"
_OTHER_MARK = {POINT: COMMA, COMMA: POINT, EITHER_MARK: ""}

# Numbers that may be codes, told apart by their text: 007, 1.10, 1E3, and very long ones.
CODE = r"[-+]?0\d.*|.*[.,]\d+0|\d+e\d+|\d{16,}"
# A number, as Python spells it, of which a float would lose digits that were meant.
LONG_NUMBER = r"[-+]?\d{16,}.*|.*[1-9](?:\.?\d){17}.*"


def number_pattern(mark: str, strict: bool = False) -> str:
    """A number with this decimal mark.

    With `strict`, spellings that are more likely codes do not count, such as 007, +44 and 1E5.
    """
    # Digits are grouped in threes, or as in India in twos with a last group of three.
    grouped = "|".join(
        rf"[1-9]\d{{0,2}}(?:[{each}]\d{{3}})+|[1-9]\d?(?:[{each}]\d\d)+[{each}]\d{{3}}"
        for each in filter(None, (_OTHER_MARK[mark], _GROUP_SEPARATORS))
    )
    if strict:
        return rf"[-{MINUS}]?(?:0|[1-9]\d*|{grouped})(?:[{mark}]\d+)?(?:[eE][-+][0-2]?\d\d)?"
    unsigned = rf"(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+"
    return rf"[-+{MINUS}]?(?:{unsigned})(?:[eE][-+]?\d+)?"


def thousands_separators(mark: str) -> str:
    return _OTHER_MARK[mark] + _GROUP_SEPARATORS
