"""Brings two values to one type, so that they can be compared."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.spelling import Meaning, Spelling, Trait
from ...core.errors import HullError
from ..arrow.texts import is_null_word
from ..arrow.types import as_type
from . import values
from .values import DATE, NULL, NUMBER, TEXT, TRUTH, Value, as_numbers, as_text, read_as, spelled

_MEANING_OF_KIND = {kind: meaning for meaning, kind in values.KIND_OF_MEANING.items()}
_YEAR_LAST = Trait.DAY_FIRST | Trait.MONTH_FIRST | Trait.DOUBTFUL_DAY


def orderable(a: Value, b: Value) -> tuple[Value, Value]:
    """As `alike`, but two texts are compared as what they both spell."""
    a, b = a.with_nulls(b), b.with_nulls(a)
    meaning = _shared_meaning(a, b, ordered=True)
    return alike(a, b) if meaning is None else alike(read_as(meaning, a, b), read_as(meaning, b, a))


def equatable(a: Value, b: Value) -> tuple[Value, Value]:
    """As `orderable`, for a test of equality. Text that spells nothing equals only itself."""
    if a.constant and not b.constant:
        b, a = equatable(b, a)
        return a, b
    if b.constant and (a.kind, b.kind) == (TEXT, DATE):
        b = as_text(b)
    is_quoted = b.constant and b.kind == TEXT
    is_word = is_quoted and not b.own_spelling.any_is(Trait.NUMBER | Trait.DATE)
    if is_quoted and is_null_word(b.array).true_count:
        a = a if a.kind in (TEXT, NULL) else as_text(a)  # so that = 'NA' finds the word
    elif is_word and a.written is not None:
        a = as_text(a)
    else:
        a, b = a.with_nulls(b), b.with_nulls(a)
    meaning = _shared_meaning(a, b, ordered=False)
    if meaning is None:
        return alike(a, b)
    first, second = alike(a.holding(spelled(meaning, a, b)), b.holding(spelled(meaning, b, a)))
    return _respelled(a, first.array), _respelled(b, second.array)


def _respelled(text: Value, meanings: pa.Array) -> Value:
    """With one spelling for each number or instant, which no other text has. The rest stays."""
    meanings = meanings.view(pa.int64()) if pa.types.is_temporal(meanings.type) else meanings
    marked = pc.binary_join_element_wise("\0", meanings.cast(pa.string()), "")
    return text.holding(pc.coalesce(marked, text.array.cast(pa.string())))


def alike(a: Value, b: Value) -> tuple[Value, Value]:
    """The two in one type. Null gives way to any other type, and then text does."""
    if a.kind != NULL and (b.kind == NULL or (b.kind == TEXT and a.kind != TEXT)):
        b, a = alike(b, a)
        return a, b
    if a.kind == NULL:
        data_type = pa.bool_() if b.kind == NULL else b.array.type
        return a.holding(a.array.cast(data_type)), b.holding(as_type(b.array, data_type))
    if a.kind == TEXT and b.kind in _MEANING_OF_KIND:
        if a.constant and b.kind == NUMBER and _is_date(a.own_spelling):
            return read_as(Meaning.DATE, a), read_as(Meaning.DATE, b)  # serial dates, or 20240131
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
    if _is_date(given) and (ordered or not given.any_is(_YEAR_LAST | Trait.SPAN)):
        return Meaning.DATE
    if not text.is_field or (given.all_are(Trait.WORD) and not (ordered and given.some)):
        return None
    spelling = text.spelling()
    meaning = spelling.meaning
    is_quantity = meaning in (Meaning.NUMBER, Meaning.DATE, Meaning.DURATION)
    fits = meaning is not Meaning.TEXT and given.any_is(meaning.value)
    if ordered:  # a constant that does not fit a field of numbers or dates is then an error
        return meaning if fits or (is_quantity and spelling.is_uniform) else None
    # Codes such as 007, intervals, and what is in doubt are matched as they are written.
    is_code = meaning is Meaning.NUMBER and (spelling | given).any_is(Trait.CODE)
    is_span = meaning is Meaning.DATE and given.any_is(Trait.SPAN | Trait.PERIOD)
    in_doubt = spelling.is_in_doubt or given.settled_by(spelling).is_in_doubt
    return meaning if fits and is_quantity and not (is_code or is_span or in_doubt) else None


def _is_date(constant: Spelling) -> bool:
    return constant.any_is(Trait.WHOLE_DATE) and not constant.any_is(Trait.NUMBER)
