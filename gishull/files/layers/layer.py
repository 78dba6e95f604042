"""What every reader hands over: one layer, as Arrow batches that can be read again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import Callable, NamedTuple

import pyarrow as pa
from pyproj import CRS

from ...core.columns.spelling import Spelling
from ...core.data.arrays import Array
from ...core.errors import HullError
from ..where.condition import Condition

# The usual rows in a record batch: enough to spread the cost of each call, in little memory.
BATCH_ROWS = 16_384
SOURCE = "source"  # the field in which `--merge` names each row's input


@dataclass(frozen=True)
class ReadOptions:
    """The flags that say how to read an input. `x`, `y` and `wkt` name columns of a table."""

    crs: CRS | None = None
    layer: str | None = None
    encoding: str | None = None
    x: str | None = None
    y: str | None = None
    wkt: str | None = None
    where: Condition | None = None
    fields: tuple[str, ...] | None = None  # if only these are needed; a reader may give more
    # The fields that `--by` takes periods of, casefolded. UTC could move a time to another day.
    period_fields: frozenset[str] = frozenset()
    identities: bool = False  # whether fields such as the species are needed too, for a notice


def numbered_row(row: int) -> str:
    return f"row {row + 1}"


class CountingIds(NamedTuple):
    """Row identifiers that only count the rows, and so are no field unless they are wanted."""

    name: str
    first: int


@dataclass
class Layer:
    """An opened layer. Each call of `batches` reads it from the start, even during another call.

    A batch has the fields of `attributes`, and then the geometry as WKB, null where it is missing.
    """

    crs: CRS | None
    attributes: pa.Schema
    rows: int | None  # if known
    batches: Callable[[], Iterator[pa.RecordBatch]]
    notices: list[str] = field(default_factory=list)  # what was assumed
    edges: str = "straight"  # how the file says that its edges run, as the option spells it
    name_row: Callable[[int], str] = numbered_row  # for messages, from a row's place in `batches`
    epoch: float | None = None  # the year of the coordinates, in a CRS that moves with time
    rows_left_out: Callable[[], int] = int  # by `--where`, once all batches have been read
    rows_added: Callable[[], int] = int  # by `--explode`, likewise
    condition: Condition | None = None  # of `--where`, for advice that adds to it
    counting_ids: CountingIds | None = None
    input_of: Callable[[int], int] = lambda row: 0  # with `--merge`, the input that a row is from
    # What else is known of how a field, by position, is spelled in an input: from the other
    # columns of a table, and from the rows that were left out.
    evidence: Callable[[int, int], Spelling] = lambda position, number: Spelling()

    # The rest is for tables.
    crs_decided: bool = False  # whether the reader itself has weighed `--crs`
    zeros_noticed: bool = False  # whether the reader itself tells of any points at 0,0
    marks_noticed: bool = False  # and of flagged fixes and absences
    # For each batch: the text of the fields that were made numbers, by position.
    written: Callable[[], Iterator[dict[int, pa.Array]]] | None = None
    # With `--where`, a table has no geometry or CRS yet, since rows that are left out may have
    # faulty coordinates. This gives the real layer, from the rows to keep of each batch.
    with_rows: Callable[[Callable[[], Iterator[Array]]], Layer] | None = None

    def batches_as_written(self) -> Iterator[tuple[pa.RecordBatch, dict[int, pa.Array]]]:
        return zip(self.batches(), self.written() if self.written else repeat({}))


def common_epoch(epochs: Sequence[float | None], notices: list[str]) -> float | None:
    """The epoch of a layer that joins others, if they agree."""
    if len(set(epochs)) == 1:
        return epochs[0]
    notices.append(
        "The joined coordinates are of different epochs. They were not moved to a common one, and "
        "the result names none."
    )
    return None


class PassedOver(HullError):
    """A file or layer that is skipped, with this message as its notice.

    It is a failure only if it is the whole of a file that the user named.
    """
