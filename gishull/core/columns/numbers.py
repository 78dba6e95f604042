"""Reads a column of text as numbers. The whole column says what a comma or a dot is."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ..data.arrays import Array

FLOAT_DIGITS = 15  # so many always survive as a float


def _convention(thousands: str, decimal: str) -> re.Pattern[str]:
    """Spaces and apostrophes may set off thousands anywhere, and India groups by twos."""
    mark = rf"[{thousands} '\u2019]"
    grouped = rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"
    fraction = rf"[{decimal}]\d+"
    return re.compile(
        rf"[+\-\u2212]?(?:(?:\d+|{grouped})(?:{fraction})?|{fraction})(?:e[+-]\d\d?)?"
    )


PLAIN_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?")
_ALWAYS = {" ": None, "'": None, "\u2019": None, "\u2212": "-"}
# The first that fits every value is taken. So "1,000" is a thousand unless another value, such as
# "1,5", shows that the comma is a decimal one.
_CONVENTIONS = [
    (_convention(",", "."), str.maketrans({**_ALWAYS, ",": None})),
    (_convention(".", ","), str.maketrans({**_ALWAYS, ".": None, ",": "."})),
    (PLAIN_NUMBER, str.maketrans({**_ALWAYS, ",": "."})),
]


def conventions_of(text: str) -> tuple[bool, ...]:
    """For each way of writing numbers, whether this is one."""
    return tuple(bool(pattern.fullmatch(text)) for pattern, _ in _CONVENTIONS)


def read_numbers(texts: Sequence[str]) -> Array | None:
    """From `tidied` values, unless some are no numbers. Those too long for a float stay exact."""
    for pattern, table in _CONVENTIONS:
        if all(map(pattern.fullmatch, texts)):
            plain = [text.translate(table) for text in texts]
            if max(map(len, plain), default=0) > FLOAT_DIGITS:
                return np.array(list(map(Decimal, plain)), dtype=object)
            return np.array(list(map(float, plain)))
    return None
