"""One Parquet file, Feather file or Arrow stream: a whole layer, or a part of one."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Callable

import numpy as np
import pyarrow as pa

from ....core.errors import HullError
from ...arrow.types import as_type, without_views
from ...arrow.wkb import geometry_field
from .geo_metadata import GeometryColumn
from .geoarrow import as_wkb

# What pandas calls a stored index that has no name. Dask's name for it is read as this one.
UNNAMED_INDEX = "__index_level_0__"
_DASK_INDEX = "__null_dask_index__"


@dataclass
class Part:
    """One file, whose attributes are its columns, a pandas RangeIndex and its folders' keys."""

    label: str  # its path inside the folder; empty for a file on its own
    schema: pa.Schema
    geometries: dict[str, GeometryColumn]  # the primary one first; none in a plain table
    rows: int | None
    read: Callable[[Sequence[str]], Iterator[pa.RecordBatch]]  # the stored columns of these names
    keys: dict[str, pa.Scalar] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_distinct(self.schema.names)

    @property
    def primary(self) -> GeometryColumn:
        return next(iter(self.geometries.values()))

    @property
    def primary_name(self) -> str:
        return next(iter(self.geometries))

    @cached_property
    def fields(self) -> dict[str, pa.Field]:
        fields = {name: pa.field(name, pa.int64()) for name in self._range_index}
        # A covering's boxes describe the input's shapes, so they are not kept.
        no_attributes = (self.primary_name, self.primary.covering) if self.geometries else ()
        for stored in self.schema:
            if stored.name in no_attributes:
                continue
            name = UNNAMED_INDEX if stored.name == _DASK_INDEX else stored.name
            if column := self.geometries.get(name):
                fields[name] = geometry_field(name, column.crs, column.edges, column.epoch)
            else:
                fields[name] = pa.field(name, without_views(stored.type), metadata=stored.metadata)
        for key, value in self.keys.items():
            fields.setdefault(key, pa.field(key, value.type))
        return fields

    def columns(self, names: Sequence[str]) -> Iterator[list[pa.Array]]:
        """Batches of these columns, with geometry as WKB, and nulls for any that the part lacks."""
        present = set(self.schema.names)
        stored = [
            _DASK_INDEX if n == UNNAMED_INDEX and _DASK_INDEX in present else n for n in names
        ]
        wanted = [name for name in dict.fromkeys(stored) if name in present]
        first = 0
        with naming_part(self.label):
            for batch in self.read(wanted):
                yield [
                    self._stored(name, batch.column(name))
                    if name in present
                    else self._implied(name, first, len(batch))
                    for name in stored
                ]
                first += len(batch)

    def index_counts_from(self, starts: set[int]) -> bool:
        """Whether the part's unnamed index, if any, just numbers the rows from one of `starts`."""
        if UNNAMED_INDEX not in self.fields or self.rows == 0:
            return True
        if (values := self._range_index.get(UNNAMED_INDEX)) is not None:
            return values.step == 1 and values.start in starts
        if not pa.types.is_integer(self.fields[UNNAMED_INDEX].type):
            return False
        for (column,) in self.columns([UNNAMED_INDEX]):
            found, steps = column.to_numpy(zero_copy_only=False), np.arange(len(column))
            starts = {n + len(column) for n in starts if np.array_equal(found, n + steps)}
            if not starts:
                return False
        return True

    def _stored(self, name: str, column: pa.Array) -> pa.Array:
        column = as_type(column, without_views(column.type))
        return as_wkb(column, self.geometries[name].encoding) if name in self.geometries else column

    def _implied(self, name: str, first: int, count: int) -> pa.Array:
        if name in self.keys:
            return pa.repeat(self.keys[name], count)
        if (values := self._range_index.get(name)) is not None:
            return pa.array(values.start + values.step * np.arange(first, first + count))
        return pa.nulls(count)

    @cached_property
    def _range_index(self) -> dict[str, range]:
        """A RangeIndex by its name, if there is one. pandas keeps it in the metadata alone."""
        try:
            index: dict[str, Any] = json.loads(self.schema.metadata[b"pandas"])["index_columns"][0]
            values = range(index["start"], index["stop"], index["step"])
            name = UNNAMED_INDEX if index["name"] in (None, _DASK_INDEX) else str(index["name"])
        except (LookupError, TypeError, ValueError):
            return {}
        # Tools that filter or split a table pass its metadata on, and then it is out of date.
        is_stale = self.rows is not None and self.rows != len(values)
        if name in self.schema.names:
            name = UNNAMED_INDEX
        return {} if is_stale or name in self.schema.names else {name: values}


def require_distinct(names: Sequence[str]) -> None:
    for name, times in Counter(names).items():
        if times > 1:
            raise HullError(f"It has {times} columns called {name!r}. Give each its own name.")


@contextmanager
def naming_part(label: str) -> Iterator[None]:
    """Say in which part of a folder an error lies, and explain those that Arrow raises."""
    where = f"In its part {label}: " if label else ""
    try:
        yield
    except HullError as error:
        raise HullError(f"{where}{error}") from None
    except MemoryError:
        raise
    except (pa.ArrowException, OSError) as error:
        if getattr(error, "errno", None):  # from the system, and not about the content
            raise
        raise HullError(
            f"{where}It is damaged, or not of the format that its name says "
            f"({str(error).strip().rstrip('.')}). Copy or export it again."
        ) from None
