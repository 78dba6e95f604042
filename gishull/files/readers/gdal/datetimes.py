"""Date-times from their text. Left to itself, GDAL takes one with no time zone for UTC."""

from __future__ import annotations

import re
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from ...arrow.types import from_iso

# Each of these parses ISO 8601 text only if it loses nothing, be it a zone or a digit.
_TIMESTAMPS = [pa.timestamp(unit, zone) for zone in (None, "UTC") for unit in ("ms", "us", "ns")]
_FINER_THAN_MILLISECONDS = re.compile(rb":\d\d\.\d{3}0{0,5}[1-9]")
_OFFSET_FROM_UTC = r":[\d.]+[+-][0:]*[1-9]"
_LONGEST_MATCH = 16
_CHUNK_BYTES = 2**20


def is_datetime(field: pa.Field) -> bool:
    return bool((field.metadata or {}).get(b"GDAL:OGR:type") == b"DateTime")


class TimeTypeFinder:
    """Finds the type that holds all of a field's text, a batch at a time.

    The type is UTC if every value has a zone, naive if none has, and otherwise text. With
    `keeps_offsets`, it is text too if UTC would change what any clock shows.
    """

    def __init__(self, may_be_dates: bool = False, keeps_offsets: bool = False) -> None:
        self._keeps_offsets = keeps_offsets
        self._types = [pa.date32()] * may_be_dates + _TIMESTAMPS
        # The least and greatest text of the earlier batches, which a later type must hold too.
        self._extremes = pa.array([], pa.string())

    @property
    def type(self) -> pa.DataType:
        return self._types[0] if self._types else pa.string()

    @property
    def has_values(self) -> bool:
        return len(self._extremes) > 0

    def add(self, text: pa.Array) -> None:
        if not self._types or text.null_count == len(text):
            return
        if self._keeps_offsets and pc.any(pc.match_substring_regex(text, _OFFSET_FROM_UTC)).as_py():
            self._types = []
        text = pa.concat_arrays([self._extremes, text])
        while self._types:
            try:
                from_iso(text, self.type)
            except pa.ArrowInvalid:
                del self._types[0]
            else:
                self._extremes = pa.array(pc.min_max(text).as_py().values(), pa.string())
                return


def spells_microseconds(path: Path) -> bool:
    """Whether a file has the text of a time that is finer than GDAL's milliseconds."""
    with path.open("rb") as file:
        tail = b""
        while chunk := file.read(_CHUNK_BYTES):
            if _FINER_THAN_MILLISECONDS.search(tail + chunk):
                return True
            tail = chunk[-_LONGEST_MATCH:]
    return False
