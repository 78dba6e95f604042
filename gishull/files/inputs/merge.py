"""`--merge`: several inputs as one layer, read one after another."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import shapely
from pyproj import CRS

from ...core.crs_info import TargetCrs
from ...core.data.arrays import Array, Transform
from ...core.diagnostics import warn
from ...core.errors import HullError, listing
from ...frames.crs import plane_of
from ..layers.layer import BATCH_ROWS, SOURCE, Layer
from .merged_fields import MergedFields
from .sources import Source


class Member(NamedTuple):
    """One input layer. Its source's name is what the field `source` says of its rows."""

    source: Source
    layer: Layer


@contextmanager
def naming_input(name: str) -> Iterator[None]:
    """Say which of the inputs an error is about."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        advice = "" if isinstance(error, HullError) else ". Check that file, or leave it out."
        raise HullError(f"{name}: {error}{advice}") from None


def member_of(source: Source) -> Member:
    """Open it. A small layer may hold all its rows, so it is let go and opened again to be read."""
    layer = source.open()
    if layer.rows is None or layer.rows > BATCH_ROWS:
        return Member(source, layer)

    def batches() -> Iterator[pa.RecordBatch]:
        again = source.open()
        light.name_row = again.name_row
        yield from again.batches()
        light.rows_left_out, light.zeros_noticed = again.rows_left_out, again.zeros_noticed

    light = replace(layer, batches=batches)
    return Member(source, light)


def merged(members: Sequence[Member]) -> Layer:
    """In the first one's CRS, with the fields of them all and then `source`."""
    first = members[0].layer
    notices = _notices_of(members)
    transforms = [_transform_of(member, members[0], notices) for member in members]
    fields = MergedFields([member.layer for member in members], notices)
    if any(member.layer.edges != first.edges for member in members):
        notices.append(f"The inputs differ in their edges. All were taken as {first.edges}.")
    starts: list[int] = []  # the first row of each member that has been reached

    def batches() -> Iterator[pa.RecordBatch]:
        starts.clear()
        rows = 0
        for number, (source, layer) in enumerate(members):
            starts.append(rows)
            with naming_input(source.name):
                for batch in layer.batches():
                    columns = [
                        *fields.columns_of(number, batch),
                        pa.repeat(source.name, len(batch)),
                        _reprojected(batch.columns[-1], transforms[number]),
                    ]
                    rows += len(batch)
                    yield pa.record_batch(columns, [*whole.attributes.names, "wkb"])
        whole.zeros_noticed = all(member.layer.zeros_noticed for member in members)
        if first.rows_left_out is not None:
            whole.rows_left_out = sum(member.layer.rows_left_out or 0 for member in members)

    def name_row(row: int) -> str:
        number = bisect_right(starts, row) - 1
        source, layer = members[number]
        return f"{layer.name_row(row - starts[number])} of {source.name}"

    counts = [member.layer.rows for member in members]
    total = None if None in counts else sum(filter(None, counts))
    attributes = pa.schema([*fields.fields, pa.field(SOURCE, pa.string())])
    whole = Layer(first.crs, attributes, total, batches, notices, first.edges, name_row)
    return whole


def _notices_of(members: Sequence[Member]) -> list[str]:
    """Each notice once, with the inputs that it is about."""
    inputs: dict[str, list[str]] = {}
    for source, layer in members:
        for notice in layer.notices:
            inputs.setdefault(notice, []).append(source.name)
    return [f"{listing(names, len(names))}: {notice}" for notice, names in inputs.items()]


def _transform_of(member: Member, first: Member, notices: list[str]) -> Transform | None:
    """What takes a member's coordinates to the first one's CRS, if they are in another."""
    own, wanted = member.layer.crs, first.layer.crs
    if own is None or wanted is None:
        if own is wanted:
            return None
        without, other = (member, first) if own is None else (first, member)
        raise HullError(
            f"{without.source.name} has no CRS, but {other.source.name} has, so they cannot be "
            "merged. Give the missing one with --crs."
        )
    if own.equals(wanted, ignore_axis_order=True):
        return None
    notices.append(f"{member.source.name} was reprojected from {own.name} to {wanted.name}.")
    return _transform_between(own, wanted, member.source.name)


def _transform_between(own: CRS, wanted: CRS, name: str) -> Transform:
    try:
        target = plane_of(wanted, own)
    except HullError:
        raise HullError(
            f"{name} cannot be reprojected from {own.name} to {wanted.name}. "
            "Bring the inputs to one CRS first."
        ) from None
    assert isinstance(target, TargetCrs)

    def transform(coordinates: Array) -> Array:
        xy = target.forward(coordinates[:, :2])
        if (np.isfinite(coordinates[:, :2]).all(axis=1) & ~np.isfinite(xy).all(axis=1)).any():
            raise HullError(
                f"Some of its vertices have no place in {wanted.name}. Check its CRS, or name "
                "first an input whose CRS covers them all."
            )
        return np.column_stack([xy, coordinates[:, 2:]])

    return transform


def _reprojected(wkb: pa.Array, transform: Transform | None) -> pa.Array:
    wkb = (wkb.storage if isinstance(wkb, pa.ExtensionArray) else wkb).cast(pa.large_binary())
    if transform is None:
        return wkb
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(wkb.to_numpy(zero_copy_only=False), on_invalid="fix")
        if shapely.has_m(shapes).any():
            warn("Reprojected inputs lose their M values. To keep them, merge inputs of one CRS.")
        shapes = shapely.transform(shapes, transform, include_z=None)
    return pa.array(shapely.to_wkb(shapes, flavor="iso"), pa.large_binary())
