"""Makes `--where` mean for each input what it would for the merged layer.

It cannot wait for that layer, since a table's rows are chosen before their coordinates are checked.
So the inputs are opened twice: first with a `Probe`, to learn the merged fields.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.data.arrays import Array
from ..layers.layer import SOURCE, Layer
from ..where.condition import Condition, positions_named
from .merged_fields import MergedFields, converted

Columns = Mapping[str, pa.Array]


@dataclass
class Probe(Condition):
    """Keeps no row of a table, but samples the values that decide its fields' merged types."""

    samples: list[tuple[str, pa.Array]] = field(default_factory=list)

    def positions_in(self, names: Sequence[str]) -> dict[str, int]:
        wanted = {SOURCE, *map(str.casefold, self.field_names)}
        return {name: k for k, name in enumerate(names) if name.casefold() in wanted}

    def met_by(self, columns: Columns, rows: int, written: Columns | None = None) -> Array:
        for name, column in columns.items():
            if pa.types.is_integer(column.type):
                column = pa.array(pc.min_max(column).as_py().values(), column.type)
            if len(values := column.drop_null()):
                self.samples.append((name, values.take([0, len(values) - 1])))
        return np.zeros(rows, bool)

    def sampled(self, layer: Layer) -> Layer:
        """A table with the samples for its rows. Any other layer has all of its own."""
        names = layer.attributes.names

        def batches() -> Iterator[pa.RecordBatch]:
            for sampled_name, values in self.samples:
                nulls = pa.nulls(len(values))
                yield pa.record_batch(
                    [values if n == sampled_name else nulls for n in names], names
                )

        return layer if layer.rows_left_out is None else replace(layer, batches=batches)


@dataclass
class InputCondition(Condition):
    """The condition on one input, in which a field that only others have is null."""

    # For each field that it names, other than `source`: the inputs' name for it, and what it is
    # once merged.
    fields: dict[str, tuple[str, pa.Field]]
    source: str = ""

    @classmethod
    def of(cls, condition: Condition, merged: MergedFields) -> InputCondition:
        names = [each.name for each in merged.fields]
        fields = {
            name: (merged.names[k], merged.fields[k])
            for name, k in condition.positions_in([*names, SOURCE]).items()
            if k < len(names)
        }
        return cls(condition.text, fields)

    def positions_in(self, names: Sequence[str]) -> dict[str, int]:
        found = {name: positions_named(own, names) for name, (own, _) in self.fields.items()}
        return {name: positions[0] for name, positions in found.items() if positions}

    def met_by(self, columns: Columns, rows: int, written: Columns | None = None) -> Array:
        merged = {
            name: column if name in (written or ()) else converted(column, self.fields[name][1])
            for name, column in columns.items()
        }
        for name in set(self.field_names) - set(self.fields):
            merged[name] = pa.repeat(self.source, rows)
        return super().met_by(merged, rows, written)
