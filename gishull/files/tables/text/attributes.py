"""The type of each attribute column: a number only where that loses nothing."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.columns.numbers import COMMA, POINT
from ....core.columns.spelling import Spelling
from ...arrow.texts import all_bytes, number_spelling, standard_spelling
from ..cells import MARK_NAMES, CellBlock, excerpt

_SURE_DIGITS = 15  # any decimal this long survives a trip through a double


@dataclass
class _NumberLosses:
    """What a column of numbers in standard spelling would lose as int64 or float64."""

    whole: bool = True
    fits_int: bool = True
    fits_float: bool = True
    decimal_places: set[int] = field(default_factory=set)  # each count of them that occurs
    ends_in_point_zero: bool = False  # whether some number is written like 3.0
    padded: bool = False  # whether some number is written like 3.10

    def observe(self, text: pa.Array) -> None:
        written = all_bytes(text).lower()
        has_points, has_exponents = b"." in written, b"e" in written
        self.whole = self.whole and not (has_points or has_exponents)
        if self.whole and self.fits_int:
            try:
                text.cast(pa.int64())
                self.fits_int = not pc.equal(text, "-0").true_count
            except pa.ArrowInvalid:
                self.fits_int = False
        long = text.filter(pc.greater(pc.binary_length(text), _SURE_DIGITS))
        if self.fits_float and len(long):
            round_tripped = long.cast(pa.float64()).cast(pa.string())
            changed = pc.not_equal(long, round_tripped)
            pairs = zip(long.filter(changed).to_pylist(), round_tripped.filter(changed).to_pylist())
            self.fits_float = all(Decimal(before) == Decimal(after) for before, after in pairs)
        if has_exponents:
            text = text.filter(pc.invert(pc.match_substring(text, "e", ignore_case=True)))
        if has_points:
            self._observe_decimals(text)
        elif len(text):
            self.decimal_places.add(0)

    def _observe_decimals(self, text: pa.Array) -> None:
        points = pc.find_substring(text, ".").to_numpy()
        decimal_places = np.where(points < 0, 0, pc.binary_length(text).to_numpy() - points - 1)
        self.decimal_places.update(np.unique(decimal_places).tolist())
        places_if_zero_last = decimal_places[pc.ends_with(text, "0").to_numpy(zero_copy_only=False)]
        self.ends_in_point_zero |= bool((places_if_zero_last == 1).any())
        self.padded |= bool((places_if_zero_last > 1).any())

    def type(self) -> pa.DataType:
        """A numeric type if no two different cells would become the same number, or else text."""
        if self.whole:
            return pa.int64() if self.fits_int else pa.string()
        # If all numbers have the same decimal places, trailing zeros are only padding. Otherwise
        # they may tell values apart, as in the versions 1.1 and 1.10, or 3 and 3.0.
        zeros_matter = self.padded and len(self.decimal_places) > 1
        zeros_matter = zeros_matter or (self.ends_in_point_zero and 0 in self.decimal_places)
        return pa.float64() if self.fits_float and not zeros_matter else pa.string()


class TextColumn:
    """An `AttributeColumn` of delimited text, whose type has to be inferred."""

    def __init__(self, position: int) -> None:
        self.position = position
        self.filled = False  # whether any cell has a value
        self.type = pa.string()
        self._spelling = Spelling()
        self._losses = {POINT: _NumberLosses(), COMMA: _NumberLosses()}
        self._mark = POINT

    def observe(self, block: CellBlock) -> None:
        text = block.text(self.position)
        self.filled = self.filled or text.null_count < len(text)
        if self._spelling.possible_marks:
            text = pc.unique(text).drop_null()
            self._spelling |= number_spelling(text, strict=True)
            for mark in self._spelling.possible_marks:
                self._losses[mark].observe(standard_spelling(text, mark))

    def resolve(self, name: str, table_mark: str | None, notices: list[str]) -> None:
        proven, doubtful = self.proven_mark, self._spelling.doubtful_marks
        if not self.filled or not self._spelling.possible_marks:
            return
        if proven == COMMA and table_mark == POINT:
            return  # a list such as 1,2
        if COMMA in doubtful and table_mark is None:
            notices.append(
                f"Column {excerpt(name)} stays text: its commas could mark decimals or thousands."
            )
            return
        self._mark = proven or table_mark or POINT
        self.type = self._losses[self._mark].type()
        if doubtful - {self._mark} and self.type != pa.string():
            notices.append(
                f"Column {excerpt(name)} was read as having thousands separators, because the "
                f"table uses a decimal {MARK_NAMES[self._mark]}."
            )

    @property
    def proven_mark(self) -> str | None:
        return self._spelling.proven_mark

    @property
    def depends_on_mark(self) -> bool:
        spelling = self._spelling
        in_doubt = spelling.possible_marks and spelling.doubtful_marks
        return bool(in_doubt) or self.proven_mark == COMMA

    def read(self, block: CellBlock) -> pa.Array:
        text = block.text(self.position)
        if self.type == pa.string():
            return text
        return standard_spelling(text, self._mark).cast(self.type)
