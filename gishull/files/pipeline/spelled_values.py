"""Reads a text field as the dates or numbers that all of it spells, a batch at a time."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, partial
from typing import Callable, cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.dates import BadValue, read_dates, tidied
from ...core.columns.numbers import read_numbers
from ...core.columns.reading import Meaning, read_values, telling_values
from ...core.columns.times import MINUTE, SECOND, exact_array, time_or_duration
from ...core.data.arrays import Array
from ...frames.columns import series_of
from ...frames.periods import dates_of, spelled_dates
from ..arrow.types import NULL_WORDS, decoded, decoded_type, from_iso, is_text, null_where
from ..layers.layer import Layer

_ISO_TIME = r"^\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3]):[0-5]\d[\d:.]*(Z| UTC|[+-][\d:]+)?$"
_ISO_DAY_LENGTH = 10
_AROUND_A_CLOCK = (
    r"^(?P<before>.*?[ T])(?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d(?:\.\d{1,9})?))?(?P<after>(?:[^\d:.,].*)?)$"
)
_ZONE_OR_NOTHING = r"^(Z| UTC| ?[+-][\d:]+)?$"


class SpelledValues:
    """One field of a layer. If it is text, making this reads the layer once.

    That finds a sample, beside which any batch is read as it would be in the whole field. It tells
    day from month, for one thing. `meaning` is RANK for text that spells nothing else.
    """

    def __init__(self, layer: Layer, position: int) -> None:
        self._layer, self._name = layer, layer.attributes.names[position]
        self._sample = pd.Series([], dtype=object)  # by row
        self.meaning = Meaning.NUMBER
        if not is_text(decoded_type(layer.attributes.types[position])):
            return
        first = 0
        for batch in layer.batches():
            _, values = self._one_of_each_day(without_null_words(batch.column(position)), first)
            pooled = pd.concat([self._sample, values.dropna().astype(object)])
            self._sample = pooled.iloc[telling_values(pooled.tolist())]
            self.meaning = _meaning_of(self._texts)
            if self.meaning is Meaning.RANK:
                break
            first += len(batch)

    @property
    def is_plain_text(self) -> bool:
        """So "NA" is a word like any other, even if the field holds nothing else."""
        return self.meaning is Meaning.RANK or self._sample.empty

    @property
    def _texts(self) -> list[str]:
        return list(map(tidied, self._sample))

    def days(self, column: pa.Array, first_row: int) -> Array:
        """The day that each value is on, or NaT. One that is no date is an error."""
        column = decoded(column)
        codes: Array | slice = slice(None)
        if is_text(column.type):
            codes, values = self._one_of_each_day(without_null_words(column), first_row)
        else:
            values = self._series(column, first_row + np.arange(len(column)))
        dates = dates_of(values, self._sample, self._name_row)
        if dates.dtype.kind != "M":  # durations: as text, they get the error for a non-date
            spelled_dates(values.map(str, na_action="ignore"), None, self._name_row)
            return np.full(len(column), "NaT", "M8[D]")
        return np.asarray(dates.dt.tz_localize(None).to_numpy().astype("M8[D]")[codes])

    def keys(self, text: pa.Array, rows: Array) -> Array:
        """What each value spells, as numbers to compare. It takes no nulls, and no plain text."""
        if self.meaning is Meaning.INSTANT:
            for zone in (None, "UTC"):  # Arrow reads ISO 8601 many times as fast
                with suppress(pa.ArrowInvalid):
                    iso = pa.timestamp("ns", zone)
                    text[:1].cast(iso)  # Arrow is slow to fail on a whole batch
                    return np.asarray(from_iso(text, iso).cast(pa.int64()))
            rest, clocks = _split_clocks(text)
            codes, firsts = _distinct(rest)
            examples = self._series(text.take(firsts), rows[firsts])
            dates, places = spelled_dates(examples, self._sample, self._name_row)
            return np.asarray((dates.instants[places] - clocks[firsts])[codes] + clocks)
        encoded = text.dictionary_encode()
        texts = [*map(tidied, encoded.dictionary.to_pylist()), *self._texts]
        if self.meaning is Meaning.NUMBER:
            values = cast(Array, read_numbers(texts))
        else:
            values = exact_array([time_or_duration(each) or 0 for each in texts])
        return np.asarray(values[encoded.indices.to_numpy()])

    def _one_of_each_day(self, text: pa.Array, first_row: int) -> tuple[Array, pd.Series]:
        """A code for each row, and a value for each code. Times on one day may share a code.

        Fixes have few days but many times, and only these few values have to be read in Python.
        """
        if pc.all(pc.match_substring_regex(text, _ISO_TIME)).as_py():
            coarse = pc.utf8_slice_codeunits(text, 0, _ISO_DAY_LENGTH)
        else:
            coarse, _ = _split_clocks(text)
        codes, rows = _distinct(coarse)
        return codes, self._series(text.take(rows), first_row + rows)

    def _series(self, values: pa.Array, rows: Array) -> pd.Series:
        return series_of(values, self._name).set_axis(rows)

    def _name_row(self, row: object) -> str:
        return self._layer.name_row(int(cast(int, row)))


Surveys = Callable[[int], SpelledValues]  # from a field's position


def surveys_of(layer: Layer) -> Surveys:
    """Each field is read only once, however many flags name it."""
    return cache(partial(SpelledValues, layer))


def without_null_words(text: pa.Array) -> pa.Array:
    """With null for blanks, and for what stands for a missing date or number."""
    text = decoded(text)
    missing = pc.is_in(pc.utf8_trim_whitespace(text), pa.array(["", *NULL_WORDS], text.type))
    return null_where(missing, text)


def _split_clocks(text: pa.Array) -> tuple[pa.Array, Array]:
    """Each value without its time of day, and that time in nanoseconds.

    Two values with the same rest differ by exactly their times. So the hour stays in the rest if
    it may be on a 12-hour clock, and a value that shows no time stays whole.
    """
    text = text.cast(pa.string())
    before, hour, minute, second, after = pc.extract_regex(text, _AROUND_A_CLOCK).flatten()
    own_hour = pc.if_else(pc.match_substring_regex(after, _ZONE_OR_NOTHING), "", hour)
    rest = pc.coalesce(pc.binary_join_element_wise(before, own_hour, after, ":"), text)
    hours, minutes, seconds = (
        null_where(pc.equal(part, ""), part).cast(pa.float64()).fill_null(0).to_numpy()
        for part in (hour, minute, second)
    )
    return rest, np.rint((hours * 60 + minutes) * MINUTE + seconds * SECOND).astype(np.int64)


def _distinct(text: pa.Array) -> tuple[Array, Array]:
    """A code for each value, and the first position of each code."""
    codes = text.dictionary_encode(null_encoding="encode").indices.to_numpy()
    return codes, np.unique(codes, return_index=True)[1]


def _meaning_of(texts: list[str]) -> Meaning:
    if read_numbers(texts) is not None:  # or months such as "08.2024", which look like numbers
        return Meaning.NUMBER if read_values(texts).meaning is Meaning.NUMBER else Meaning.INSTANT
    try:
        if read_dates(texts) is not None:
            return Meaning.INSTANT
    except BadValue:  # it is raised again, with its row, unless later values settle it
        return Meaning.INSTANT
    return Meaning.RANK if None in map(time_or_duration, texts) else Meaning.DURATION
