"""Writes an Excel workbook, with the geometry as WKT. Text is never stored as a formula."""

from __future__ import annotations

import errno
import gc
import math
import sys
import tempfile
from collections import defaultdict
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...core.errors import HullError
from ..arrow.spool import Spool
from ..arrow.types import decoded, decoded_type, is_bytes
from ..arrow.wkb import is_geometry
from ..disk.room import lack_of_room
from ..formats.extensions import WORKSHEET_COLUMNS, WORKSHEET_ROWS
from .crs import table_notices
from .fields import require_few_fields
from .text import as_text, as_wkt, attributes_with_wkt, wkt_notices
from .times import finer_than_milliseconds, is_zoned

MOST_DATA_ROWS = WORKSHEET_ROWS - 1  # the header takes one
LONGEST_TEXT = 32_767  # characters in a cell
MOST_DIGITS = 15  # Excel rounds a number with more
FIRST_SAFE_MONTH = (1900, 3)  # Excel has no dates before 1900, and takes 1900 for a leap year
COLUMN_WIDTH = 19  # characters; a date and time in a narrower column shows as ####

AS_TEXT = "Values that Excel would alter were stored as text, in: {}."
CUT = "Text was cut to the 32,767 characters that a cell holds, in: {}. GeoPackage keeps it whole."
LEFT_OUT = "Shapes too long for a cell were left blank, in: {}. GeoPackage keeps them."


def write_xlsx(spool: Spool, path: Path) -> list[str]:
    from xlsxwriter.exceptions import FileCreateError

    if spool.rows > MOST_DATA_ROWS:
        raise HullError(
            f"A worksheet holds at most {MOST_DATA_ROWS:,} rows. Use CSV or GeoPackage."
        )
    require_few_fields(spool, WORKSHEET_COLUMNS - spool.has_geometry, "A worksheet")
    hook, failure = sys.unraisablehook, None
    try:
        changes = _write_workbook(spool, path)
    except (FileCreateError, OSError) as error:
        # XlsxWriter leaves its files open. Each fails again as it is collected, with a traceback.
        sys.unraisablehook = lambda unraisable: None
        failure = _explained(error, spool.path.parent, path.parent)
    if failure:
        gc.collect()
        sys.unraisablehook = hook
        raise failure
    notices = [notice.format(", ".join(sorted(where))) for notice, where in changes.items()]
    return notices + wkt_notices(spool.fields) + table_notices(spool)


def _explained(error: Exception, scratch: Path, folder: Path) -> Exception:
    """The error without its traceback. A workbook takes room on two disks, and either may fill."""
    cause = error if isinstance(error, OSError) else error.args[0]
    if cause.errno != errno.EFBIG and lack_of_room(scratch) and not lack_of_room(folder):
        return HullError(
            f"{cause.strerror}. A workbook is put together in {tempfile.gettempdir()}. Make room "
            "on that disk, or name another folder in the variable TMPDIR."
        )
    return OSError(*cause.args)


def _write_workbook(spool: Spool, path: Path) -> dict[str, set[str]]:
    import xlsxwriter

    names, fields = spool.written_names, spool.fields
    shapes_at = {len(fields), *(k for k, field in enumerate(fields) if is_geometry(field))}
    # Excel's times have no zone, and stop at the millisecond.
    times_as_text = finer_than_milliseconds(spool)
    times_as_text |= {k for k, f in enumerate(fields) if is_zoned(decoded_type(f.type))}
    options = {"constant_memory": True, "tmpdir": spool.path.parent}
    with xlsxwriter.Workbook(path, options) as book:
        book.use_zip64()
        writer = _SheetWriter(book, names, shapes_at)
        writer.add_row(names)
        for k in times_as_text:
            writer.changes[AS_TEXT].add(names[k])
        for batch in spool.batches():
            columns = [
                as_text(column) if k in times_as_text else _storable(column)
                for k, column in enumerate(attributes_with_wkt(batch))
            ]
            columns += [as_wkt(batch.columns[-1])] if spool.has_geometry else []
            for row in zip(*(column.to_pylist() for column in columns)):
                writer.add_row(row)
    return writer.changes


def _storable(column: pa.Array) -> pa.Array:
    column = decoded(column)
    has_no_cell_type = (
        is_bytes(column.type)
        or pa.types.is_nested(column.type)
        or pa.types.is_duration(column.type)
    )
    return as_text(column) if has_no_cell_type else column


class _SheetWriter:
    """Appends rows to a new worksheet. `changes` maps each notice to the columns it is about."""

    def __init__(self, book: Any, names: list[str], shapes_at: set[int]) -> None:
        self.sheet = book.add_worksheet()
        self.names = names
        self.shapes_at = shapes_at
        self.row = 0
        self.changes: dict[str, set[str]] = defaultdict(set)
        spellings = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss"}
        self.styles = {
            kind: book.add_format({"num_format": how}) for kind, how in spellings.items()
        }
        self.sheet.set_column(0, len(names) - 1, COLUMN_WIDTH)

    def add_row(self, values: Any) -> None:
        for column, value in enumerate(values):
            if value is not None and value == value:  # NaN is left blank too
                self._add(column, value)
        self.row += 1

    def _add(self, column: int, value: Any) -> None:
        if _would_alter(value):
            self.changes[AS_TEXT].add(self.names[column])
            value = str(value)
        if isinstance(value, str):
            if len(value) > LONGEST_TEXT:
                shape = column in self.shapes_at
                self.changes[LEFT_OUT if shape else CUT].add(self.names[column])
                value = "" if shape else value[:LONGEST_TEXT]
            # XlsxWriter would take such text for the XML of a rich string, and not escape it.
            # Written as a rich string of three fragments, it is escaped.
            if value.startswith("<r>") and value.endswith("</r>"):
                self.sheet.write_rich_string(self.row, column, value[0], value[1], value[2:])
            else:
                self.sheet.write_string(self.row, column, value)
        elif isinstance(value, bool):
            self.sheet.write_boolean(self.row, column, value)
        elif isinstance(value, (date, time)):
            style = next(style for kind, style in self.styles.items() if isinstance(value, kind))
            self.sheet.write_datetime(self.row, column, value, style)
        else:
            self.sheet.write_number(self.row, column, value)


def _would_alter(value: Any) -> bool:
    """Whether Excel cannot hold the value exactly, so that it is better stored as text."""
    if isinstance(value, float):
        return math.isinf(value)
    if isinstance(value, (int, Decimal)):
        return len(Decimal(value).as_tuple().digits) > MOST_DIGITS
    return isinstance(value, date) and (value.year, value.month) < FIRST_SAFE_MONTH
