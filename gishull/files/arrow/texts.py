"""Arrow's front for what text spells. It leaves to Python only a few examples of many values."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.dates import INTERVAL
from ...core.columns.numbers import LONG_NUMBER, MINUS, POINT, thousands_separators
from ...core.columns.reading import CodedColumn
from ...core.columns.spelling import Spelling, Trait
from ...core.columns.texts import Examples, Texts
from ...core.columns.times import MINUTE, SECOND
from ...core.columns.words import MISSING, tidied
from ...core.data.arrays import Array
from .types import decoded, null_where, require_readable_text

_AROUND_A_CLOCK = (
    r"^(?P<before>|.*?[ t])(?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d(?:\.\d{1,9})?))?(?P<after>(?:[^\d:.,].*)?)$"
)
_ZONE_OR_NOTHING = r"^(z| utc| ?[+-][\d:]+)?$"


class ArrowTexts(Texts):
    """From an array of text with no nulls."""

    def __init__(self, values: pa.Array) -> None:
        self._written, self._texts = values, _folded(values)

    def __getitem__(self, row: int) -> object:
        return self._written[row].as_py()

    def matches(self, pattern: str, rows: Array) -> Array:
        return np.asarray(pc.match_substring_regex(self._taken(rows), f"^(?:{pattern})$"))

    def _at(self, rows: Array) -> list[str]:
        return list(map(tidied, self._taken(rows).to_pylist()))

    def _numbers(self, rows: Array, mark: str) -> Array:
        plain = standard_spelling(self._taken(rows), mark)
        with suppress(pa.ArrowInvalid):
            if has_only_digits(plain, ""):
                return np.asarray(plain.cast(pa.int64()))
        if pc.match_substring_regex(plain, f"^(?:{LONG_NUMBER})$").true_count:
            return super()._numbers(rows, mark)
        return np.asarray(plain.cast(pa.float64()))

    def _iso_times(self, rows: Array) -> Array:
        plain = pc.ascii_upper(pc.ascii_rtrim(self._taken(rows), " utcz"))
        return np.asarray(plain.cast(pa.timestamp("us")))

    def _examples(self, rows: Array) -> Examples:
        """Fixes have many times but few days, and one time of each day serves as its example."""
        text = self._taken(rows)
        clocked = null_where(pa.array(self.matches(INTERVAL, rows)), text)
        before, hour, minute, second, after = pc.extract_regex(clocked, _AROUND_A_CLOCK).flatten()
        # Values with one example must differ by exactly their times, so a 12-hour clock stays.
        own_hour = pc.if_else(pc.match_substring_regex(after, _ZONE_OR_NOTHING), "", hour)
        rest = pc.coalesce(pc.binary_join_element_wise(before, own_hour, after, "\0"), text)
        hours, minutes, seconds = (
            null_where(pc.equal(part, ""), part).cast(pa.float64()).fill_null(0).to_numpy()
            for part in (hour, minute, second)
        )
        clocks = np.rint((hours * 60 + minutes) * MINUTE + seconds * SECOND).astype(np.int64)
        codes = rest.dictionary_encode().indices.to_numpy()
        firsts = np.unique(codes, return_index=True)[1]
        return Examples(self._at(rows[firsts]), codes, clocks - clocks[firsts][codes])

    def _taken(self, rows: Array) -> pa.Array:
        """`rows` ascend, so as many as there are values are all of them."""
        return self._texts if len(rows) == len(self) else self._texts.take(rows)


def coded_text(name: Hashable, text: pa.Array, whole: Spelling | None = None) -> CodedColumn:
    encoded = decoded(text).dictionary_encode()
    codes = encoded.indices.fill_null(-1).to_numpy()
    return CodedColumn(name, ArrowTexts(encoded.dictionary), codes, whole)


def observed(name: str, parts: Iterable[pa.Array], complete: bool = False) -> Spelling:
    """The spelling of text or date-times. Unless it must be `complete`, plain words settle it."""
    spelling = Spelling()
    for part in map(decoded, parts):
        if pa.types.is_timestamp(part.type):
            times = part.drop_null().cast(pa.timestamp("us"), safe=False).to_numpy()
            if (times != times.astype("M8[D]")).any():
                return Spelling(Trait.DATE, Trait.DATE | Trait.FRACTION)
            continue
        require_readable_text(name, part)
        spelling |= ArrowTexts(part.unique().drop_null()).spelling
        may_be_more = spelling.every & ~Trait.WORD.value or spelling.any_is(Trait.WHOLE_DATE)
        if not (complete or may_be_more):
            break
    return spelling


def number_spelling(text: pa.Array, strict: bool = False) -> Spelling:
    """Only whether these values are numbers, and with which mark. Nulls do not count."""
    texts = ArrowTexts(text.drop_null())
    return Spelling.of(texts.number_traits(np.arange(len(texts)), strict))


def is_null_word(text: pa.Array) -> pa.Array:
    """Which values are blank, or are words such as NA."""
    return pc.is_in(_folded(text), pa.array(sorted(MISSING)))


def without_null_words(text: pa.Array) -> pa.Array:
    return null_where(is_null_word(text), text)


def standard_spelling(text: pa.Array, mark: str) -> pa.Array:
    """Numbers as Arrow parses them: a decimal point, no grouping and an ASCII minus."""
    if has_only_digits(text, POINT if mark == POINT else ""):
        return text
    text = pc.replace_substring_regex(text, f"[{thousands_separators(mark)}]", "")
    return pc.replace_substring(pc.replace_substring(text, MINUS, "-"), mark[-1], POINT)


def has_only_digits(text: pa.Array, marks: str = POINT) -> bool:
    """Whether the values hold only digits, minus signs and these marks."""
    return not all_bytes(text).translate(None, f"-0123456789{marks}".encode())


def all_bytes(text: pa.Array) -> bytes:
    """The values run together, in which a character is found far faster than value by value."""
    text = text.drop_null() if text.null_count else text
    if not len(text):
        return b""
    _, offsets, data = text.buffers()
    # The offsets of a string array are 32-bit, and a slice starts part of the way along them.
    ends = np.frombuffer(offsets, np.int32, len(text) + 1, np.int32().itemsize * text.offset)
    return bytes(data[ends[0] : ends[-1]]) if data else b""


def _folded(text: pa.Array) -> pa.Array:
    return pc.ascii_lower(pc.utf8_trim_whitespace(text.cast(pa.string())))
