"""What every reader hands over: one layer, as Arrow batches that can be read again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Callable, NamedTuple

import pyarrow as pa
from pyproj import CRS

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
    # Those that `--by` takes periods of, casefolded. UTC could move their times to another day.
    period_fields: frozenset[str] = frozenset()


def numbered_row(row: int) -> str:
    return f"row {row + 1}"


class CountingIds(NamedTuple):
    """Row identifiers that only count the rows, and so are no field unless they are wanted."""

    name: str
    first: int


@dataclass
class Layer:
    """An opened layer. Each call of `batches` reads it again from the start.

    A batch has the fields of `attributes`, and then the geometry as WKB, null where it is missing.
    """

    crs: CRS | None
    attributes: pa.Schema
    rows: int | None  # if known
    batches: Callable[[], Iterator[pa.RecordBatch]]
    notices: list[str] = field(default_factory=list)  # what was assumed
    edges: str = "straight"  # how the file says that its edges run, as the option spells it
    name_row: Callable[[int], str] = numbered_row  # for messages, from a row's place in `batches`
    rows_left_out: int | None = None  # by `--where`, once all batches have been read
    zeros_noticed: bool = False  # whether the reader itself tells of any points at 0,0
    counting_ids: CountingIds | None = None


class PassedOver(HullError):
    """A file or layer that is skipped, with this message as its notice.

    It is a failure only if it is the whole of a file that the user named.
    """
