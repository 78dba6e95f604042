"""Brings two values to one type, so that they can be compared."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.spelling import Meaning, Trait
from ...core.errors import HullError
from ..arrow.texts import is_null_word
from ..arrow.types import as_type
from .values import (
    DATE,
    KIND_OF_MEANING,
    NULL,
    NUMBER,
    TEXT,
    TRUTH,
    Value,
    as_numbers,
    as_text,
    read_as,
    spelled,
)

_MEANING_OF_KIND = {kind: meaning for meaning, kind in KIND_OF_MEANING.items()}
_YEAR_LAST = Trait.DAY_FIRST | Trait.MONTH_FIRST | Trait.DOUBTFUL_DAY


def orderable(a: Value, b: Value) -> tuple[Value, Value]:
    """As `alike`, but two texts are compared as what they both spell."""
    a, b = a.with_nulls(), b.with_nulls()
    meaning = _shared_meaning(a, b, ordered=True)
    return alike(a, b) if meaning is None else alike(read_as(meaning, a, b), read_as(meaning, b, a))


def equatable(a: Value, b: Value) -> tuple[Value, Value]:
    """As `orderable`, for a test of equality. Text that spells nothing equals only itself."""
    if a.constant and not b.constant:
        b, a = equatable(b, a)
        return a, b
    if b.constant and (a.kind, b.kind) == (TEXT, DATE):
        b = as_text(b)
    if b.constant and b.kind == TEXT and is_null_word(b.array).true_count:
        a = a if a.kind in (TEXT, NULL) else as_text(a)  # so that = 'NA' finds the word
    else:
        a, b = a.with_nulls(), b.with_nulls()
    meaning = _shared_meaning(a, b, ordered=False)
    if meaning is None:
        return alike(a, b)

    def respelled(value: Value, other: Value) -> Value:
        """As text in which each number or instant has one spelling."""
        read = spelled(meaning, value, other)
        read = read.view(pa.int64()) if pa.types.is_temporal(read.type) else read
        marked = pc.binary_join_element_wise("\0", read.cast(pa.string()), "")
        return value.holding(pc.coalesce(marked, value.array.cast(pa.string())))

    return respelled(a, b), respelled(b, a)


def alike(a: Value, b: Value) -> tuple[Value, Value]:
    """The two in one type. Null gives way to any other type, and then text does."""
    if a.kind != NULL and (b.kind == NULL or (b.kind == TEXT and a.kind != TEXT)):
        b, a = alike(b, a)
        return a, b
    if a.kind == NULL:
        data_type = pa.bool_() if b.kind == NULL else b.array.type
        return a.holding(a.array.cast(data_type)), b.holding(as_type(b.array, data_type))
    if a.kind == TEXT and b.kind in _MEANING_OF_KIND:
        if a.constant and b.written is not None and not a.own_spelling.all_are(Trait.NUMBER):
            return a, as_text(b)
        a = read_as(_MEANING_OF_KIND[b.kind], a, b)
    if {a.kind, b.kind} == {NUMBER, TRUTH}:  # as a database stores them
        return as_numbers(a), as_numbers(b)
    if a.kind != b.kind or a.kind.startswith("of the type"):
        raise HullError(
            f"--where cannot compare {a.label}, which is {a.kind}, with {b.label}, which is "
            f"{b.kind}. Put text and dates in single quotes."
        )
    return _same_precision(a, b) if a.kind == NUMBER else (a, b)


def _same_precision(a: Value, b: Value) -> tuple[Value, Value]:
    """0.1 must equal a single-precision field's 0.1, and a long integer be near enough a float."""
    types = a.array.type, b.array.type
    if not any(map(pa.types.is_floating, types)):
        return a, b
    single = pa.float32() in types and (a.constant or b.constant)
    common = pa.float32() if single else pa.float64()
    return a.holding(a.array.cast(common, safe=False)), b.holding(b.array.cast(common, safe=False))


def _shared_meaning(a: Value, b: Value, ordered: bool) -> Meaning | None:
    """What two texts are compared as, or None to compare them as they are."""
    if not a.kind == b.kind == TEXT:
        return None
    if a.constant or b.constant:
        return _meaning_beside(*((a, b) if b.constant else (b, a)), ordered)
    if not (a.is_field and b.is_field):
        return None
    meaning = a.spelling().meaning
    return meaning if meaning is not Meaning.TEXT and meaning is b.spelling().meaning else None


def _meaning_beside(text: Value, constant: Value, ordered: bool) -> Meaning | None:
    """The constant is looked at first, since the field's spelling takes a reading of the layer."""
    given = constant.own_spelling
    is_date = given.any_is(Trait.WHOLE_DATE) and not given.any_is(Trait.NUMBER)
    if is_date and (ordered or not given.any_is(_YEAR_LAST)):
        return Meaning.DATE
    if not (text.is_field and given.some) or (given.all_are(Trait.WORD) and not ordered):
        return None
    spelling = text.spelling()
    meaning = spelling.meaning
    if meaning is Meaning.TEXT:
        return None
    if ordered:
        return meaning if spelling.all_are(meaning.value) or given.all_are(meaning.value) else None
    # Codes such as 007 and dates that may be either way round are matched as they are written.
    as_written = {
        Meaning.NUMBER: (spelling | given).any_is(Trait.CODE) or spelling.is_in_doubt,
        Meaning.DATE: spelling.is_in_doubt or given.settled_by(spelling).is_in_doubt,
        Meaning.DURATION: False,
    }
    return None if as_written.get(meaning, True) or not given.any_is(meaning.value) else meaning
