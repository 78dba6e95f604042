"""Gives a layer the fields that a flag may name although no column holds them."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from .layer import Layer


def with_ids(layer: Layer, wanted: Collection[str]) -> Layer:
    """With its counting ids first, if their name is wanted. No row may have been left out yet."""
    ids = layer.counting_ids
    if ids is None or ids.name.casefold() not in map(str.casefold, wanted):
        return layer
    field, first = pa.field(ids.name, pa.int64()), ids.first

    def batches() -> Iterator[pa.RecordBatch]:
        start = first
        for batch in layer.batches():
            yield batch.add_column(0, field, pa.array(start + np.arange(len(batch)), field.type))
            start += len(batch)

    attributes = layer.attributes.insert(0, field)
    return replace(layer, attributes=attributes, batches=batches, counting_ids=None)


def is_blank(layer: Layer) -> bool:
    """Whether it has neither fields nor rows, as when a format learns its fields from its rows."""
    return not layer.attributes.names and not any(map(len, layer.batches()))


def with_fields(blank: Layer, names: Collection[str]) -> Layer:
    """No name is wrong for a blank layer, which had no row to show its fields."""
    attributes = pa.schema([(name, pa.string()) for name in dict.fromkeys(names)])
    return replace(blank, attributes=attributes, batches=lambda: iter(()))
