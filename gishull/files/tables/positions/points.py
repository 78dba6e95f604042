"""Points from a pair of coordinate columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyproj import CRS

from ....core.columns.numbers import COMMA, POINT
from ....core.columns.spelling import Spelling
from ....core.data.arrays import Array
from ....core.errors import HullError
from ...arrow.types import null_where
from ...arrow.wkb import point_column
from ...layers.layer import ReadOptions
from ...where.advice import field_sql, where_flag
from ..cells import MARK_NAMES, CellBlock, Row, excerpt
from ..geometry_columns import CoordinateColumns, filled_cells
from .angle_parts import AngleParts, is_named_negative
from .angles import DEGREE_LIMITS
from .axis import OTHER_COLUMNS, Axis, UnreadableCell
from .doubtful import Doubt
from .utm_zones import ZoneColumn, zone_column

_DEGREE_TOLERANCE = 1e-6  # lets through a limit that was rounded outwards
# Of a longitude, which a spreadsheet may have stripped of leading zeros, and of a latitude.
_NMEA_NUMBERS = (re.compile(r"\d{3,5}\.\d+"), re.compile(r"\d{4}\.\d+"))


class PointColumns:
    """The geometry of a table with an x and a y column.

    Call `observe` on every block, then `resolve` once, and then `read`.
    """

    def __init__(
        self,
        pair: CoordinateColumns,
        parts: dict[int, AngleParts],
        names: list[str],
        sample: Sequence[Row],
        options: ReadOptions,
    ) -> None:
        self.positions = [pair.x, pair.y]
        self._names, self._where = names, options.where
        self._crs = crs = options.crs
        self._named_degrees = pair.in_degrees
        self._surely_degrees = sure = pair.in_degrees or bool(crs and crs.is_geographic)
        self.axes = [
            Axis(number, position, parts.get(position, AngleParts()), names, sure)
            for number, position in enumerate(self.positions)
        ]
        self._zones: ZoneColumn | None = None
        if pair.in_degrees:
            for axis, other in zip(self.axes, self.axes[::-1]):
                axis.named_negative = is_named_negative(axis.name, axis.number, other.name)
        if sure and not (crs and crs.is_projected) and _are_nmea(self.axes, sample):
            for axis in self.axes:
                axis.in_hundreds = True
        if not sure or (crs and crs.is_projected):
            self._zones = zone_column(names, self.positions, sample)
        # Made while the cell is at hand, but raised only if the columns turn out to be degrees.
        self._beyond_degrees_error: HullError | None = None
        self._in_degrees = self._has_blanks = False
        self._zeros, self._first_zero_row = 0, 0
        shown = {axis.mark_shown_by(sample) for axis in self.axes}
        self.plain_mark = self._plain_mark(shown)
        # Until it is resolved, the decimal mark is the one that the first rows show, if they agree.
        self.decimal_mark = (shown - {None}).pop() if len(shown - {None}) == 1 else None

    @property
    def other_positions(self) -> list[int]:
        """The attributes that have a say in where a row is."""
        zones = self._zones.positions if self._zones else []
        return [k for axis in self.axes for k in axis.parts.positions] + zones

    @property
    def depends_on_mark(self) -> bool:
        return any(axis.spelling.doubtful_marks for axis in self.axes)

    def observe(self, block: CellBlock) -> None:
        try:
            xy = [axis.observe(block) for axis in self.axes]
        except UnreadableCell as error:
            advice = self._leaving_out("{x} IS NOT NULL AND {y} IS NOT NULL")
            raise HullError(f"{error} If it stands for a missing position, {advice}") from None
        for axis, values, limit in zip(self.axes, xy, DEGREE_LIMITS):
            self._check_range(block, axis, np.abs(values), limit)
        blank = [np.isnan(values) for values in xy]
        self._has_blanks |= bool(blank[0].any())
        if (only_one_blank := blank[0] != blank[1]).any():
            row = int(only_one_blank.argmax())
            missing, given = self.axes if blank[0][row] else self.axes[::-1]
            advice = self._leaving_out("({x} IS NULL) = ({y} IS NULL)")
            raise missing.error(
                block,
                row,
                f"gives no coordinate, but {excerpt(given.name)} has one. Fill in both, clear both "
                f"for a row with no position, or {advice}",
            )
        if len(zeros := block.row_numbers[(xy[0] == 0) & (xy[1] == 0)]):
            self._zeros += len(zeros)
            self._first_zero_row = self._first_zero_row or zeros[0]
        if self._zones:
            self._zones.observe(block, *xy)

    def resolve(self, commas_elsewhere: bool, notices: list[str]) -> CRS | None:
        """Choose each column's decimal mark, and return the CRS.

        `commas_elsewhere` says whether some other column is known to have decimal commas.
        """
        crs = self._choose_crs(notices)
        self._in_degrees = crs is not None and crs.is_geographic
        for axis, other in zip(self.axes, self.axes[::-1]):
            proven, doubtful = axis.spelling.proven_mark, axis.spelling.doubtful_marks
            axis.mark = proven or POINT
            if doubtful and axis.ambiguity_error:
                if self._in_degrees and len(doubtful) == 1:
                    (axis.mark,) = doubtful  # degrees never reach a thousand
                elif other.spelling.proven_mark:
                    axis.mark = other.spelling.proven_mark
                    if doubtful != {axis.mark}:
                        notices.append(
                            f"Column {excerpt(axis.name)} was read as having thousands separators, "
                            f"because {excerpt(other.name)} uses a decimal {MARK_NAMES[axis.mark]}."
                        )
                elif COMMA in doubtful or commas_elsewhere:
                    raise axis.ambiguity_error
            if proven or doubtful:
                self.decimal_mark = axis.mark
            notices += axis.notices()
        if self._zones:
            self._zones.resolve(crs, self._where, notices)
        return crs

    def doubts(self) -> list[Doubt]:
        """Once resolved. Receivers write 0,0 when they get no fix."""
        if not (self._zeros and self._in_degrees):
            return []
        parts = [k for axis in self.axes for k in (axis.position, *axis.parts[:2]) if k is not None]
        tests = [f"{field_sql(self._names[k])} <> 0" for k in parts]
        tests += [f"{field_sql(self.axes[0].name)} IS NULL"] * self._has_blanks
        counted = f"{self._zeros:,}, first row {self._first_zero_row}."
        return [
            Doubt(
                f"Rows at exactly 0,0, which is often a failed fix: {counted}", " OR ".join(tests)
            )
        ]

    def read(self, block: CellBlock) -> tuple[dict[int, pa.Array], pa.Array]:
        """The coordinate columns by position, and the WKB."""
        written, coordinates = zip(*(axis.read(block) for axis in self.axes))
        xy = np.column_stack(coordinates)
        if self._zones:
            self._zones.bring_in(block, xy)
        columns = [null_where(pc.is_nan(each), each) for each in map(pa.array, written)]
        return dict(zip(self.positions, columns)), point_column(xy)

    def _plain_mark(self, shown: set[str | None]) -> str | None:
        """The decimal mark with which the parser may turn both columns into numbers by itself."""
        # A condition may ask how a cell is spelled.
        tested = {name.casefold() for name in self._where.field_names} if self._where else set()
        if len(shown) > 1 or any(
            axis.parts.minutes is not None or axis.name.casefold() in tested for axis in self.axes
        ):
            return None
        if mark := next(iter(shown)):
            for axis in self.axes:
                axis.spelling = Spelling.with_mark(mark)
        return mark

    def _check_range(self, block: CellBlock, axis: Axis, sizes: Array, limit: int) -> None:
        beyond = sizes > limit + _DEGREE_TOLERANCE
        if not beyond.any():
            return
        if np.isinf(sizes).any():
            raise axis.error(
                block, int(np.isinf(sizes).argmax()), f"is too large a number. {OTHER_COLUMNS}"
            )
        if self._beyond_degrees_error is None and (self._says_degrees or self._surely_degrees):
            advice = self._leaving_out(
                "COALESCE(ABS({x}), 0) <= 360 AND COALESCE(ABS({y}), 0) <= 90"
            )
            self._beyond_degrees_error = axis.error(
                block,
                int(beyond.argmax()),
                f"is beyond {limit} degrees. If the columns are swapped, name them with --x and "
                "--y; if they are not degrees, give their CRS with --crs. If it stands for a "
                f"missing position, {advice}",
            )

    @property
    def _says_degrees(self) -> bool:
        return self._named_degrees or any(axis.has_angles for axis in self.axes)

    def _leaving_out(self, kept: str) -> str:
        x, y = (field_sql(axis.name) for axis in self.axes)
        return f"leave out such rows with {where_flag(kept.format(x=x, y=y), self._where)}"

    def _choose_crs(self, notices: list[str]) -> CRS | None:
        crs = self._crs
        if not self._says_degrees:
            if self._beyond_degrees_error:  # whether it is one depends on the plane
                notices.append(str(self._beyond_degrees_error))
            return crs
        if self._beyond_degrees_error:
            if crs is None or crs.is_geographic or any(axis.has_angles for axis in self.axes):
                raise self._beyond_degrees_error
            return crs
        if crs is not None and crs.is_geographic:
            return crs
        if crs is not None:
            x, y = (excerpt(axis.name) for axis in self.axes)
            notices.append(
                f"Columns {x} and {y} hold degrees, so they were read as EPSG:4326, not in "
                f"{crs.name}. Name projected columns with --x and --y to use that."
            )
        return CRS.from_epsg(4326)


def _are_nmea(axes: Sequence[Axis], sample: Sequence[Row]) -> bool:
    """Whether most rows run degrees and minutes together beside a hemisphere, as in 4730.25,N."""
    for axis, pattern in zip(axes, _NMEA_NUMBERS):
        cells = filled_cells(sample, axis.position)
        fitting = sum(bool(pattern.fullmatch(cell)) for cell in cells)
        if axis.parts.side is None or 2 * fitting <= len(cells):
            return False
    return True
