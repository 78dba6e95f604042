"""What to say of the keys that rows are grouped by: those that are blank, or that look alike."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable

from ..errors import NAMES_SHOWN, shown

_END = "\0"  # between keys that are joined, to be folded all at once
_ASCII_SPACES = str.maketrans("\t\n\v\f\r", "     ")
_OTHER_SPACES = re.compile("[\x85\u1680\u2028\u2029]")  # NFKC has made the rest plain ones
# Soft hyphens, zero-width spaces and joiners, direction marks, variation selectors and the BOM.
_INVISIBLE = re.compile(
    "[\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]"
)


def blank_key_notices(field: str, rows: int) -> list[str]:
    notice = (
        f"Rows with a blank key in {shown(field)}: {rows:,}. They were kept, and grouped with each "
        "other. If they belong to another group, fill in their key."
    )
    return [notice] if rows else []


def look_alike_notices(field: Hashable, values: Iterable[object]) -> list[str]:
    """`values` are the distinct ones of one key field. Only text can look alike."""
    twins = _look_alikes([value for value in values if isinstance(value, str)])
    if not twins:
        return []
    listed = "; ".join(map(_described, twins[:NAMES_SHOWN]))
    more = f"; and {len(twins) - NAMES_SHOWN:,} more" if len(twins) > NAMES_SHOWN else ""
    place = "" if field is None else f" in {shown(field)}"
    return [
        f"Keys{place} that look alike were kept as separate groups: {listed}{more}. "
        "If they are the same, spell them in one way."
    ]


def _look_alikes(keys: list[str]) -> list[list[str]]:
    joined = _END.join(keys)
    if joined.count(_END) >= len(keys):
        joined = _END.join(key.replace(_END, "") for key in keys)
    elif _folded(joined) == joined:
        return []
    folded = _folded(joined).split(_END)
    if len(set(folded)) >= len(keys):
        return []
    by_look: dict[str, list[str]] = {}
    for look, key in zip(folded, keys):
        by_look.setdefault(look, []).append(key)
    return sorted(sorted(alike) for alike in by_look.values() if len(alike) > 1)


def _folded(text: str) -> str:
    return _plainly_spaced(_composed(_composed(text).casefold()))


def _composed(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", _INVISIBLE.sub("", text))


def _plainly_spaced(text: str) -> str:
    if not text.isascii():
        text = _OTHER_SPACES.sub(" ", text)
    if any(chr(space) in text for space in _ASCII_SPACES):
        text = text.translate(_ASCII_SPACES)
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace(f" {_END}", _END).replace(f"{_END} ", _END).strip(" ")


def _described(alike: list[str]) -> str:
    """The keys, and how they differ, since printing them may not show it."""
    composed = {unicodedata.normalize("NFC", key) for key in alike}
    spaced = {" ".join(_INVISIBLE.sub("", key).split()) for key in composed}
    cased = {key.casefold() for key in spaced}
    ways = {
        "Unicode form": len(composed) < len(alike) or len(cased) > 1,
        "spaces or invisible characters": len(spaced) < len(composed),
        "letter case": len(cased) < len(spaced),
    }
    names = " and ".join(map(_spelled, alike[:NAMES_SHOWN]))
    return f"{names} differ in {', '.join(way for way, found in ways.items() if found)}"


def _spelled(key: str) -> str:
    """With the code points of whatever is not in its plainest form."""
    return shown(key) if _composed(key) == key else ascii(str(key))
