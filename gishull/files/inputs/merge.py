"""`--merge`: several inputs as one layer, read one after another."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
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
from ..layers.layer import SOURCE, Layer, common_epoch
from ..layers.selection import selected
from ..where.condition import Condition
from .merged_fields import MergedFields


class Member(NamedTuple):
    """One input layer."""

    name: str  # what the field `source` says of its rows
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


def merged(
    members: Sequence[Member], keys: Sequence[str] = (), where: Condition | None = None
) -> Layer:
    """In the first one's CRS, with the fields of them all and then `source`."""
    if where is not None:
        members = list(_chosen(members, keys, where))
    layers = [member.layer for member in members]
    first, notices = layers[0], _notices_of(members)
    transforms = [_transform_of(member, members[0], notices) for member in members]
    fields = MergedFields(layers, keys, notices)
    attributes = pa.schema([*fields.fields, pa.field(SOURCE, pa.string())])
    if any(layer.edges != first.edges for layer in layers):
        notices.append(f"The inputs differ in their edges. All were taken as {first.edges}.")
    starts: list[int] = []  # the first row of each member that has been reached

    def batches() -> Iterator[pa.RecordBatch]:
        rows = 0
        for number, (name, layer) in enumerate(members):
            starts[number : number + 1] = [rows]
            readers = [fields.reader(k, number) for k in range(len(fields.fields))]
            with naming_input(name):
                for batch, written in layer.batches_as_written():
                    columns = [
                        *(read(batch, written)[0] for read in readers),
                        pa.repeat(name, len(batch)),
                        _reprojected(batch.columns[-1], transforms[number]),
                    ]
                    rows += len(batch)
                    yield pa.record_batch(columns, [*attributes.names, "wkb"])

    def input_of(row: int) -> int:
        return bisect_right(starts, row) - 1

    def name_row(row: int) -> str:
        name, layer = members[input_of(row)]
        return f"{layer.name_row(row - starts[input_of(row)])} of {name}"

    counts = [layer.rows for layer in layers]
    total = None if None in counts else sum(filter(None, counts))
    whole = Layer(first.crs, attributes, total, batches, notices, first.edges, name_row)
    whole.rows_left_out = lambda: sum(layer.rows_left_out() for layer in layers)
    whole.zeros_noticed = all(layer.zeros_noticed for layer in layers)
    whole.marks_noticed = all(layer.marks_noticed for layer in layers)
    whole.epoch = common_epoch([layer.epoch for layer in layers], notices)
    whole.condition = first.condition
    whole.input_of, whole.evidence = input_of, fields.evidence
    return whole


def _chosen(members: Sequence[Member], keys: Sequence[str], where: Condition) -> Iterator[Member]:
    """The condition sees the merged fields, but each input's own spelling of them."""
    fields = MergedFields([member.layer for member in members], keys, [])
    positions = where.positions_in([*(field.name for field in fields.fields), SOURCE])
    for number, (name, layer) in enumerate(members):
        readers = {
            wanted: fields.reader(k, number) if k < len(fields.fields) else partial(_source, name)
            for wanted, k in positions.items()
        }
        with naming_input(name):
            chosen = selected(layer, where, readers)
        yield Member(name, chosen)


def _source(name: str, batch: pa.RecordBatch, written: object) -> tuple[pa.Array, None]:
    return pa.repeat(name, len(batch)), None


def _notices_of(members: Sequence[Member]) -> list[str]:
    """Each notice once, with the inputs that it is about."""
    inputs: dict[str, list[str]] = {}
    for name, layer in members:
        for notice in layer.notices:
            inputs.setdefault(notice, []).append(name)
    return [f"{listing(names, len(names))}: {notice}" for notice, names in inputs.items()]


def _transform_of(member: Member, first: Member, notices: list[str]) -> Transform | None:
    """What takes a member's coordinates to the first one's CRS, if they are in another."""
    own, wanted = member.layer.crs, first.layer.crs
    if own is None or wanted is None:
        if own is wanted:
            return None
        without, other = (member, first) if own is None else (first, member)
        raise HullError(
            f"{without.name} has no CRS, but {other.name} has, so they cannot be "
            "merged. Give the missing one with --crs."
        )
    if own.equals(wanted, ignore_axis_order=True):
        return None
    notices.append(f"{member.name} was reprojected from {own.name} to {wanted.name}.")
    return _transform_between(own, wanted, member.name)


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
