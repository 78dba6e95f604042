"""SQL's values as Arrow arrays, and how a value is taken as another type."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Callable, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.spelling import Meaning, Spelling, Trait
from ...core.columns.texts import BadValue
from ...core.columns.times import MICROSECOND
from ...core.diagnostics import warn
from ...core.errors import HullError, shown
from ..arrow.texts import coded_text, is_null_word, observed, without_null_words
from ..arrow.types import comparable, is_text

# The kinds of value, as messages name them.
NULL, TEXT, NUMBER, TRUTH = "null", "text", "a number", "true or false"
DATE, TIME = "a date", "a time of day"
KIND_OF_MEANING = {
    Meaning.NUMBER: NUMBER,
    Meaning.DATE: DATE,
    Meaning.DURATION: TIME,
    Meaning.TRUTH: TRUTH,
}
MOMENT, CLOCK = pa.timestamp("us"), pa.time64("us")
_NUMBER_CHECKS = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
_QUOTED_CHARACTERS = 60


def no_spelling(complete: bool = False) -> Spelling:
    return Spelling()


class Value(NamedTuple):
    """What a part of a condition is for each row. A constant has one item, for all of them."""

    array: pa.Array
    label: str  # its SQL, for messages
    constant: bool = False
    # Gives the spelling of the field that it comes from, as `observed` does.
    spelling: Callable[..., Spelling] = no_spelling
    is_field: bool = False  # whether it is that field as it stands
    written: pa.Array | None = None  # for a field that a table has typed: the text of its cells
    memory: dict[str, Any] | None = None  # for a constant: how it was read for earlier inputs

    @classmethod
    def of_field(
        cls,
        name: str,
        column: pa.Array,
        written: pa.Array | None,
        spelling: Callable[..., Spelling],
    ) -> Value:
        """In the type that it is compared in. Dates are in UTC, and NaN is null."""
        if written is None and column.null_count == len(column):
            return cls(pa.nulls(len(column)), name, False, spelling)  # it fits any comparison
        column = comparable(column)
        if pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
            column = column.cast(MOMENT, safe=False)
        elif pa.types.is_time(column.type):
            column = column.cast(CLOCK, safe=False)
        elif pa.types.is_decimal(column.type):  # the direct cast does not give the nearest float
            column = column.cast(pa.string()).cast(pa.float64())
        return cls(column, name, False, spelling, True, written)

    @property
    def operand(self) -> pa.Array | pa.Scalar:
        return self.array[0] if self.constant else self.array

    @property
    def kind(self) -> str:
        data_type = self.array.type
        kinds = {
            NULL: pa.types.is_null(data_type),
            TEXT: is_text(data_type),
            NUMBER: any(check(data_type) for check in _NUMBER_CHECKS),
            TRUTH: pa.types.is_boolean(data_type),
            DATE: pa.types.is_timestamp(data_type),
            TIME: pa.types.is_time(data_type),
        }
        return next((name for name, fits in kinds.items() if fits), f"of the type {data_type}")

    @property
    def own_spelling(self) -> Spelling:
        """Of the text that it holds now, and not of the field that this came from."""
        return observed(self.label, [self.array])

    def holding(self, array: pa.Array) -> Value:
        return self._replace(array=array, is_field=False, written=None)

    def with_nulls(self, beside: Value | None = None) -> Value:
        """With null for NA and the like, unless they are words among words, or `beside` one."""
        if not (self.is_field and self.kind == TEXT and is_null_word(self.array).true_count):
            return self
        if not self.spelling().is_uniform:
            is_word = beside and beside.kind == TEXT and beside.own_spelling.all_are(Trait.WORD)
            if is_word or self.spelling().every != Spelling().every:
                return self
            warn(f"--where took {self.label} for null, since it has only words such as NA.")
        return self._replace(array=without_null_words(self.array))


def as_text(value: Value) -> Value:
    """As it was written. A field of dates with no times of day is spelled as in 2024-05-01."""
    if value.written is not None:
        return value.holding(value.written.cast(pa.string()))
    if value.kind.startswith("of the type"):
        raise HullError(f"--where cannot take {value.label} as text: it is {value.kind}.")
    if value.kind == DATE and not (value.own_spelling | value.spelling()).any_is(Trait.FRACTION):
        return value.holding(value.array.cast(pa.date32()).cast(pa.string()))
    text = value.array.cast(pa.string())
    if value.kind in (DATE, TIME):
        text = pc.replace_substring_regex(text, r"\.0+$", "")
    return value.holding(text)


def as_numbers(value: Value) -> Value:
    if value.kind in (NULL, TRUTH):
        return value.holding(value.array.cast(pa.int64()))
    return value if value.kind == NUMBER else read_as(Meaning.NUMBER, value)


def as_truths(value: Value) -> Value:
    if value.kind in (TRUTH, NULL, NUMBER):
        return value.holding(value.array.cast(pa.bool_()))
    return read_as(Meaning.TRUTH, value)


def as_moments(value: Value) -> Value:
    if value.kind in (DATE, NULL):
        return value.holding(value.array.cast(MOMENT))
    return read_as(Meaning.DATE, value)


def read_as(meaning: Meaning, value: Value, beside: Value | None = None) -> Value:
    """What the text spells. Other text is an error, or in a field of numbers or truths, null.

    A constant may be spelled as the value `beside` it is.
    """
    value = value if value.kind == TEXT else as_text(value)
    array, kind = spelled(meaning, value, beside), KIND_OF_MEANING.get(meaning, "a name")
    unread = without_null_words(value.array).filter(array.is_null()).drop_null()
    if len(unread):
        found = unread[0].as_py()[:_QUOTED_CHARACTERS]
        if meaning is Meaning.DATE:
            raise _needs_dates(value, f"{found!r}")
        if value.constant:
            raise HullError(f"--where compares {found!r} with {kind}. Correct the condition.")
        warn(f"--where took the text in {value.label} that is not {kind} for null.")
    return value.holding(array)


def spelled(meaning: Meaning, text: Value, beside: Value | None = None) -> pa.Array:
    """What the text spells, with null where that is something else."""
    column = coded_text(text.label, text.array, text.spelling(True) if text.is_field else None)
    spelling = column.spelling
    source = beside if beside and text.constant else text
    # In a constant, a lone point is a decimal point whatever the field's mark.
    if spelling.is_in_doubt and not (text.constant and "." in spelling.doubtful_marks):
        spelling = spelling.settled_by(source.spelling(True))
    try:
        serials = column.serial_dates() if meaning is Meaning.DATE else None
        reading = (serials or column.texts.read(spelling, meaning)).take(column.codes)
    except BadValue as error:
        doubt = f"{column.texts[error.position]!r}, which could have its day or its month first"
        raise _needs_dates(text, doubt) from None
    values, missing = reading.values, ~reading.known
    if text.memory is not None:
        _require_one_reading(text, meaning, values.tolist())
    if text.is_field or meaning is Meaning.NUMBER:
        for notice in spelling.notices(shown(text.label.strip("'")), meaning, rare_only=False):
            warn(notice)
    if meaning in (Meaning.DATE, Meaning.DURATION):
        ticks = pa.array((values // MICROSECOND).astype("i8"), mask=missing)
        return ticks.view(MOMENT if meaning is Meaning.DATE else CLOCK)
    if meaning is not Meaning.NUMBER:
        return pa.array(values != 0 if meaning is Meaning.TRUTH else values, mask=missing)
    # The type must follow from the whole field, since whole numbers divide without a remainder.
    if not (spelling | text.spelling(True)).any_is(Trait.FRACTION):
        for whole in (pa.int64(), pa.decimal128(38, 0)):
            with suppress(pa.ArrowException, OverflowError):
                return pa.array(values, mask=missing).cast(whole)
    return pa.array(values.astype(float), mask=missing)


def _require_one_reading(constant: Value, meaning: Meaning, values: list[Any]) -> None:
    assert constant.memory is not None
    if constant.memory.setdefault(f"{meaning.name} {len(values)}", values) != values:
        raise HullError(
            f"In --where, {constant.label} means one thing in one input and another in the next. "
            "Write dates with the year first, and numbers with no quotes."
        )


def _needs_dates(value: Value, found: str) -> HullError:
    return HullError(
        f"--where needs dates in {value.label}, such as '2024-05-31' or '2024-05-31 14:00', but "
        f"found {found}. Write dates with the year first, or match the text with LIKE."
    )
