"""Respells the dates of a Darwin Core archive, whose `dateFormat` may be one that no cell shows."""

from __future__ import annotations

import re
from typing import Callable

import pyarrow as pa
import pyarrow.compute as pc

# The terms that hold a date. Those that start with "verbatim" keep the spelling of their source.
DATE_TERM = re.compile(r"(?!verbatim)\w+Date|date[A-Z]\w+|date|created|modified")
_FORMAT = re.compile(r"(YYYY|YY|MM?|DD?)(\W*)(YYYY|YY|MM?|DD?)(\W*)(YYYY|YY|MM?|DD?)([ T'].*)?")
_PARTS = {"Y": r"\d{{{digits}}}", "M": "1[0-2]|0{zero}[1-9]", "D": r"3[01]|[12]\d|0{zero}[1-9]"}


def date_respeller(date_format: str, notices: list[str]) -> Callable[[pa.Array], pa.Array] | None:
    """What gives dates a spelling that is read without doubt, or None if they have one already.

    A cell that is not in the format stays as it is, and so does a time after the date.
    """
    match = _FORMAT.fullmatch(date_format.strip().upper())
    parts = [match[1], match[3], match[5]] if match else []
    order = [part[0] for part in parts]
    if match is None or sorted(order) != ["D", "M", "Y"]:
        if date_format.strip():
            notices.append(
                f"Its dateFormat, {date_format!r}, was not used: dates are read as written."
            )
        return None
    if parts[0] == "YYYY" and order[1] == "M":
        return None
    zero = "?" if match[2] and match[4] else ""  # with no separators, each part has its full width
    first, second, third = (_PARTS[each[0]].format(digits=len(each), zero=zero) for each in parts)
    pattern = rf"^({first}){re.escape(match[2])}({second}){re.escape(match[4])}({third})([ T].*|)$"
    year, month, day = (f"\\{order.index(letter) + 1}" for letter in "YMD")
    # A year of two digits cannot come first, and dotted dates are always read day first.
    spelled, name = f"{day}.{month}.{year}", "DD.MM.YY"
    if "YYYY" in parts:
        spelled, name = f"{year}-{month}-{day}", "YYYY-MM-DD"
    notices.append(f"Dates in its dateFormat, {date_format}, are given as {name}.")
    return lambda text: pc.replace_substring_regex(text, pattern, rf"{spelled}\4")
