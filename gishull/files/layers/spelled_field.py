"""Reads a layer's field a batch at a time, by the spelling of all of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby
from operator import or_

import numpy as np
import pyarrow as pa

from ...core.columns.reading import CodedColumn
from ...core.columns.spelling import Meaning, Spelling, Trait
from ...core.columns.texts import Reading
from ...core.data.arrays import Array, cached_property
from ...core.diagnostics import warn
from ...core.errors import shown
from ...frames.columns import coded_column, series_of
from ..arrow.texts import coded_text, observed
from ..arrow.types import decoded, decoded_type, is_text
from .layer import Layer


class SpelledField:
    """A field of text is read once more to find its spelling, but only if that is asked for.

    A batch lies within one input, and is known by the number of its first row.
    """

    def __init__(self, layer: Layer, position: int) -> None:
        self._layer, self.position = layer, position
        self.name = layer.attributes.names[position]
        self.is_text = is_text(decoded_type(layer.attributes.types[position]))

    @cached_property
    def _spellings(self) -> dict[int, Spelling]:
        """For each input, since no input may settle another's doubt."""
        layer, spellings = self._layer, {}
        for number, parts in groupby(self._parts(), lambda part: part[0]):
            spelling = observed(self.name, (column for _, column in parts))
            if spelling.is_in_doubt:
                spelling = spelling.settled_by(layer.evidence(self.position, number))
            spellings[number] = spelling
            if spelling.meaning is Meaning.TEXT and spelling.some:
                break
        return spellings

    def _parts(self) -> Iterator[tuple[int, pa.Array]]:
        first = 0
        for batch in filter(len, self._layer.batches()):
            yield self._layer.input_of(first), batch.column(self.position)
            first += len(batch)

    @cached_property
    def spelling(self) -> Spelling:
        """Of all inputs together, which gives the field's meaning."""
        return reduce(or_, self._spellings.values(), Spelling())

    def clock_times(self, column: pa.Array, first_row: int) -> Array:
        """The day and time that each row shows, or NaT. Anything but a date is an error."""
        coded = self._coded(column, first_row)
        return coded.clock_times(lambda k: self._layer.name_row(first_row + k), rare_only=False)

    def read(self, text: pa.Array, first_row: int) -> Reading:
        """What each row spells, unless the field is plain text. A faulty value is an error."""
        coded, title = self._coded(text, first_row), shown(self.name)
        meaning = self.spelling.meaning
        for notice in coded.spelling.notices(title, meaning, rare_only=False):
            warn(notice)
        reading = coded.read_text(meaning, title, lambda k: self._layer.name_row(first_row + k))
        return reading.take(coded.codes)

    def whole(self, batches: Sequence[pa.RecordBatch]) -> CodedColumn:
        """From all the layer's batches, to sort by."""
        parts = [batch.column(self.position) for batch in batches if len(batch)]
        if not self.is_text or self.spelling.meaning is Meaning.TEXT:
            data_type = self._layer.attributes.types[self.position]
            return coded_column(series_of(pa.chunked_array(parts, data_type), self.name))
        firsts = np.cumsum([0, *map(len, parts)]).tolist()
        values, known, _, clock_times = zip(*map(self.read, parts, firsts))
        joined = np.concatenate(values), np.concatenate(known)
        noticed = self.spelling._replace(some=self.spelling.some & ~Trait.SPAN.value)
        reading = Reading(*joined, noticed, np.concatenate(clock_times))
        return CodedColumn(self.name, reading, np.arange(firsts[-1]))

    def _coded(self, column: pa.Array, first_row: int) -> CodedColumn:
        if not self.is_text:
            return coded_column(series_of(decoded(column), self.name))
        own = self._spellings.get(self._layer.input_of(first_row))
        return coded_text(self.name, column, own)
