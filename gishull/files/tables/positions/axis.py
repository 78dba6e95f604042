"""One coordinate of a table's points, from its column and those that complete it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.columns.numbers import COMMA, POINT, number_pattern
from ....core.columns.spelling import Meaning, Spelling
from ....core.data.arrays import Array
from ....core.errors import HullError
from ...arrow.texts import (
    coded_text,
    has_only_digits,
    number_spelling,
    standard_spelling,
    without_null_words,
)
from ...arrow.types import null_where
from ..cells import MARK_NAMES, CellBlock, Row, excerpt, first_true
from ..geometry_columns import filled_cells
from .angle_parts import AngleParts, signs_in
from .angles import BadAngle, names_its_side, read_angle

OTHER_COLUMNS = "Correct the cell, or name other columns with --x and --y."


class UnreadableCell(HullError):
    """A coordinate that is no number, and that `--where` therefore takes for null."""


class Axis:
    """`number` is 0 for x and 1 for y. `names` are those of all the table's columns."""

    def __init__(
        self,
        number: int,
        position: int,
        parts: AngleParts,
        names: Sequence[str],
        surely_degrees: bool,
    ) -> None:
        self.number, self.position, self.parts = number, position, parts
        self.name = names[position]
        self._names = names
        self._surely_degrees = surely_degrees
        self.spelling = Spelling()
        self.mark = POINT
        # Made while the cell is at hand, but raised only if nothing else decides the mark.
        self.ambiguity_error: HullError | None = None
        self.named_negative = False  # whether the name says that it runs west or south
        self.in_hundreds = False  # whether 4730.25 stands for 47°30.25', as in NMEA sentences
        self._has_positive = self._cells_name_sides = False
        self._first_angle: tuple[str, float] | None = None  # a cell, and what it was read as
        self._rows_without_side = 0

    @property
    def has_angles(self) -> bool:
        return self._first_angle is not None

    def mark_shown_by(self, sample: Sequence[Row]) -> str | None:
        """The decimal mark, if the first rows hold plain numbers that prove it."""
        text = without_null_words(pa.array(filled_cells(sample, self.position), pa.string()))
        mark = number_spelling(text).proven_mark
        return mark if has_only_digits(text, mark or "") else None

    def observe(self, block: CellBlock) -> Array:
        """Returns the coordinates, as well as they can be known so far."""
        known, text = self._known_and_text(block)
        if text is not None:
            before = self.spelling.possible_marks
            self.spelling |= number_spelling(text)
            if not self.spelling.possible_marks:
                raise self._unreadable_error(block, text, before)
            if self.spelling.doubtful_marks and self.ambiguity_error is None:
                self.ambiguity_error = self.error(
                    block,
                    first_true(pc.match_substring_regex(text, "[.,]")) or 0,
                    "could have a decimal mark or a thousands separator. Save the coordinates "
                    "without thousands separators and with a decimal point; if they are degrees, "
                    "give --crs EPSG:4326.",
                )
        # Until the mark is decided, take one that occurs for the decimal mark.
        mark = self.spelling.proven_mark or min(self.spelling.doubtful_marks, default=POINT)
        values = self._in_degrees(block, _joined(known, text, mark))
        if self.named_negative:
            self._has_positive |= bool((values > 0).any())
        if self.parts.side is not None:
            unsigned = (self._signs(block, self.parts.side, values) == 0) & (values > 0)
            self._rows_without_side += int(unsigned.sum())
        return values

    def read(self, block: CellBlock) -> tuple[Array, Array]:
        """The numbers in its own column, and the coordinates."""
        own = _joined(*self._known_and_text(block), self.mark)
        values = self._in_degrees(block, own)
        if self.parts.minutes is not None:
            own = self.numbers_among(block.text(self.position))
        if self.parts.side is not None:
            signs = self._signs(block, self.parts.side, values)
            return own, np.where(signs < 0, -np.abs(values), values)
        return own, -values if self._is_negated else values

    def numbers_among(self, cells: pa.Array) -> Array:
        """NaN for a cell that is no number. A lone comma is a decimal one, as it is in degrees."""
        if has_only_digits(cells):
            with suppress(pa.ArrowInvalid):
                return np.asarray(cells.cast(pa.float64()).to_numpy(zero_copy_only=False))
        column = coded_text(self.name, pc.utf8_rtrim(cells, "\u00b0 "))
        values, (point, comma) = np.full(len(cells), np.nan), map(Spelling.with_mark, MARK_NAMES)
        for spelling in (comma, point, point | comma):  # of which the last that fits counts
            reading = column.texts.read(spelling, Meaning.NUMBER).take(column.codes)
            values = np.where(reading.known, reading.values.astype(float), values)
        rest = np.flatnonzero(np.isnan(values) & np.asarray(cells.is_valid()))
        for row, cell in zip(rest, cells.take(rest).to_pylist()):
            with suppress(BadAngle):
                values[row] = read_angle(cell, self.number, surely_degrees=self._surely_degrees)
        return values

    def notices(self) -> list[str]:
        name, notices = excerpt(self.name), []
        if self.parts.positions:
            others = ", ".join(excerpt(self._names[k]) for k in self.parts.positions)
            notices.append(f"Column {name} was read together with {others}.")
        elif self._first_angle:
            cell, degrees = self._first_angle
            notices.append(f"In column {name}, cells such as {cell} were read as {degrees:.6f}°.")
        if self.in_hundreds:
            notices.append(f"In column {name}, a number such as 4730.25 was read as 47°30.25'.")
        if self._rows_without_side:
            notices.append(
                f"Rows with no hemisphere for {name}: {self._rows_without_side:,}. They were taken "
                f"to be {('east', 'north')[self.number]}. If that is wrong, fill it in."
            )
        if self._is_negated:
            notices.append(
                f"By its name, column {name} counts degrees {('west', 'south')[self.number]}, so "
                "its signs were reversed. If that is wrong, rename it."
            )
        return notices

    def error(self, block: CellBlock, row: int, problem: str) -> HullError:
        return block.error(row, self.position, self.name, problem)

    @property
    def _is_negated(self) -> bool:
        return self._has_positive and self.parts.side is None and not self._cells_name_sides

    def _in_degrees(self, block: CellBlock, numbers: Array) -> Array:
        if not self.in_hundreds:
            return numbers
        degrees, minutes = np.divmod(np.abs(numbers), 100)
        if (minutes > 60).any():
            raise self.error(block, int((minutes > 60).argmax()), "has more than 60 minutes.")
        return np.asarray(np.copysign(degrees + minutes / 60, numbers))

    def _known_and_text(self, block: CellBlock) -> tuple[Array | None, pa.Array | None]:
        """As `CellBlock.numbers_and_text`, with angles among the numbers."""
        if self.parts.minutes is not None:
            return self._angles(block, self._joined_parts(block)), None
        known, text = block.numbers_and_text(self.position)
        if text is None or has_only_digits(text, POINT + COMMA):
            return known, text
        cells = without_null_words(text)
        text = pc.utf8_rtrim(cells, "\u00b0 ")
        is_number = pc.or_(_is_number_with(POINT, text), _is_number_with(COMMA, text))
        if not is_number.false_count:
            return known, text
        angles = self._angles(block, null_where(is_number.fill_null(True), cells).to_pylist())
        is_angle = ~np.isnan(angles)
        known = angles if known is None else np.where(is_angle, angles, known)
        return known, null_where(pa.array(is_angle), text)

    def _joined_parts(self, block: CellBlock) -> list[str | None]:
        """Degrees, minutes and seconds as if they had been written in one cell."""
        positions = [k for k in (self.position, *self.parts[:2]) if k is not None]
        columns = [without_null_words(block.text(k)).to_pylist() for k in positions]
        cells: list[str | None] = []
        for degrees, *rest in zip(*columns):
            if not any(rest):
                cells.append(degrees)
                continue
            # Within a degree of zero, the sign has nowhere to go but on the minutes.
            sign = "-" * any(part and part[0] == "-" for part in (degrees, *rest))
            parts = [degrees or "?", *(part or "0" for part in rest)]
            cells.append(sign + " ".join(part.lstrip("-") for part in parts))
        return cells

    def _angles(self, block: CellBlock, cells: list[str | None]) -> Array:
        """NaN for a cell that is none."""
        angles = np.full(len(cells), np.nan)
        is_split = self.parts.minutes is not None
        for row, cell in enumerate(cells):
            if cell is None:
                continue
            try:
                angle = read_angle(cell, self.number, surely_degrees=self._surely_degrees)
                if angle is None and is_split:
                    raise BadAngle("is no angle. Correct it.")
            except BadAngle as problem:
                whole = f"makes {excerpt(cell)} with its other columns, which " * is_split
                error = self.error(block, row, f"{whole}{problem}")
                raise (error if is_split else UnreadableCell(str(error))) from None
            if angle is not None:
                angles[row] = angle
                self._first_angle = self._first_angle or (cell, angle)
                if self.named_negative and not self._cells_name_sides:
                    self._cells_name_sides = names_its_side(cell)
        return angles

    def _signs(self, block: CellBlock, column: int, values: Array) -> Array:
        """From the hemisphere's column: 1, -1, or 0 where it is blank."""
        coded = without_null_words(block.text(column)).dictionary_encode(null_encoding="encode")
        cells = coded.dictionary.to_pylist()
        of_cells = [0 if cell is None else signs_in(cell).get(self.number) for cell in cells]
        signs: Array = np.array(of_cells, float)[coded.indices.to_numpy()]
        if (unknown := np.isnan(signs) & (np.abs(values) > 0)).any():
            problem = f"is no hemisphere. Write {('E or W', 'N or S')[self.number]}."
            raise block.error(int(unknown.argmax()), column, self._names[column], problem)
        return signs

    def _unreadable_error(self, block: CellBlock, text: pa.Array, marks: list[str]) -> HullError:
        """The error for the cell that ruled out the last of the decimal `marks`."""
        row = max(first_true(pc.invert(_is_number_with(mark, text))) or 0 for mark in marks)
        cell = text[row : row + 1]
        if cell[0].as_py().startswith("="):
            problem = (
                "is a formula with no saved result. Open the workbook in a spreadsheet program, "
                "recalculate it and save it."
            )
        elif any(_is_number_with(mark, cell)[0].as_py() for mark in MARK_NAMES):
            problem = "has another decimal mark than the rows above it. Use one mark throughout."
        else:
            problem = f"is not a decimal number or an angle. {OTHER_COLUMNS}"
            return UnreadableCell(str(self.error(block, row, problem)))
        return self.error(block, row, problem)


def _is_number_with(mark: str, text: pa.Array) -> pa.Array:
    return pc.match_substring_regex(text, f"^(?:{number_pattern(mark)})$")


def _joined(known: Array | None, text: pa.Array | None, mark: str) -> Array:
    if text is None:
        assert known is not None
        return known
    values: Array = standard_spelling(text, mark).cast(pa.float64()).to_numpy(zero_copy_only=False)
    return values if known is None else np.where(np.isnan(values), known, values)
