"""Makes one layer of one or more Parquet or Arrow files, whose fields are matched by name."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

import pyarrow as pa

from ....core.columns.names import numbered
from ....core.errors import HullError
from ...arrow.types import as_type, decoded, decoded_type
from ...arrow.wkb import is_geometry
from ...layers.layer import Layer, PassedOver, ReadOptions, common_epoch
from ...tables import NoCoordinates, open_stored
from .part import UNNAMED_INDEX, Part


def layer_of(parts: Sequence[Part], options: ReadOptions, notices: Sequence[str] = ()) -> Layer:
    """`notices` are about the input as a whole. With no marked geometry, it is read as a table."""
    # An empty part is often written with no CRS, and with no types to go by.
    parts = [part for part in parts if part.rows != 0] or parts[:1]
    plain = [part.label for part in parts if not part.geometries]
    if 0 < len(plain) < len(parts):
        raise HullError(
            f"Its part {plain[0]} is a plain table, but others have a column marked as geometry. "
            "Write them all alike, or give the parts as separate inputs."
        )
    _require_same_reference(parts)
    names = list(dict.fromkeys(name for part in parts for name in part.fields))
    starts = accumulate((part.rows or 0 for part in parts), initial=0)
    if list(_unnamed_levels(names)) == [UNNAMED_INDEX] and all(
        part.index_counts_from({0, start}) for part, start in zip(parts, starts)
    ):
        names.remove(UNNAMED_INDEX)
    notices = list(notices)
    if partial := [name for name in names if any(name not in part.fields for part in parts)]:
        notices.append(f"These fields are null in the parts that lack them: {', '.join(partial)}.")
    fields = [_common_field(name, parts, notices) for name in names]
    schema = pa.schema(map(pa.Field.with_name, fields, _with_index_names(names)))

    def columns_at(positions: Sequence[int]) -> Iterator[list[pa.Array]]:
        """Batches of these fields, and then of the geometry if there is one."""
        for part in parts:
            wanted = [*(names[k] for k in positions), *list(part.geometries)[:1]]
            for columns in part.columns(wanted):
                own = [_cast(column, schema[k], part) for column, k in zip(columns, positions)]
                yield own + columns[len(own) :]

    if plain:
        try:
            return open_stored(schema, columns_at, options, notices)
        except NoCoordinates as error:
            raise PassedOver(
                f"It is a plain table: no column is marked as geometry. {error}"
            ) from None
    whole = schema.append(pa.field(parts[0].primary_name, pa.large_binary()))

    def batches() -> Iterator[pa.RecordBatch]:
        for *columns, geometry in columns_at(range(len(schema))):
            yield pa.record_batch([*columns, as_type(geometry, pa.large_binary())], schema=whole)

    rows = None if parts[0].rows is None else sum(part.rows or 0 for part in parts)
    primary = parts[0].primary
    epoch = common_epoch([part.primary.epoch for part in parts], notices)
    return Layer(primary.crs, schema, rows, batches, notices, primary.edges, epoch=epoch)


def _require_same_reference(parts: Sequence[Part]) -> None:
    """Each geometry column must have one CRS and one kind of edge throughout."""
    first_with: dict[str | None, Part] = {}
    for part in parts:
        for name, column in part.geometries.items():
            is_primary = name == part.primary_name
            first = first_with.setdefault(None if is_primary else name, part)
            other = first.primary if is_primary else first.geometries[name]
            both = f"Its parts {first.label} and {part.label}"
            if column.crs is not other.crs and not (
                column.crs and other.crs and column.crs.equals(other.crs, ignore_axis_order=True)
            ):
                crs_names = " and ".join(c.crs.name if c.crs else "none" for c in (other, column))
                raise HullError(
                    f"{both} differ in CRS: {crs_names}. Write them all in one CRS, or give the "
                    "parts as separate inputs."
                )
            if column.edges != other.edges:
                raise HullError(
                    f"{both} differ in their edges: {other.edges} and {column.edges}. Give the "
                    "parts as separate inputs."
                )


def _common_field(name: str, parts: Sequence[Part], notices: list[str]) -> pa.Field:
    """A field that holds the values of this name in every part: text, if nothing else will."""
    fields = [part.fields[name] for part in parts if name in part.fields]
    types = list(dict.fromkeys(f.type for f in fields if not pa.types.is_null(f.type)))
    if len(types) < 2:
        return next(filter(is_geometry, fields), fields[0].with_type((types or [pa.null()])[0]))
    schemas = [pa.schema([(name, decoded_type(each))]) for each in types]
    try:
        return pa.unify_schemas(schemas, promote_options="permissive").field(0)
    except pa.ArrowException:
        spelled = ", ".join(map(str, types))
        notices.append(f"The parts differ in the type of {name!r} ({spelled}), so it is text.")
        return pa.field(name, pa.large_string())


def _cast(column: pa.Array, field: pa.Field, part: Part) -> pa.Array:
    if column.type == field.type:
        return column
    if pa.types.is_null(column.type):
        return pa.nulls(len(column), field.type)
    try:
        return as_type(decoded(column), field.type)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError):
        raise HullError(
            f"In its part {part.label}, {field.name!r} is of the type {column.type}, which cannot "
            "be joined exactly with that of the other parts. Write them all with one schema."
        ) from None


def _unnamed_levels(names: list[str]) -> dict[str, str]:
    """The number of each level of a pandas index that has no name, by its stored name."""
    return {name: m[1] for name in names if (m := re.fullmatch(r"__index_level_(\d+)__", name))}


def _with_index_names(names: list[str]) -> list[str]:
    """Unnamed levels of a pandas index get the names that `reset_index` would give them."""
    levels = _unnamed_levels(names)
    taken = {name.lower() for name in names}
    renamed = {}
    for name, level in levels.items():
        wanted = "index" if list(levels) == [UNNAMED_INDEX] else f"level_{level}"
        renamed[name] = numbered(wanted, taken) if wanted in taken else wanted
        taken.add(renamed[name])
    return [renamed.get(name, name) for name in names]
