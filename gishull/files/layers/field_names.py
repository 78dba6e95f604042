"""Finds the fields that flags name, alone or as FIELD:SUFFIX."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import pyarrow as pa

from ...core.errors import HullError
from ..where.condition import positions_named


def field_position(schema: pa.Schema, wanted: str, purpose: str, nested: bool = False) -> int:
    """A name matches in any letter case, unless one field has exactly that spelling.

    `purpose` ends the error message, as "group by" does. `nested` allows lists and the like.
    """
    found = positions_named(wanted, schema.names)
    if len(found) == 1 and (nested or not pa.types.is_nested(schema.types[found[0]])):
        return found[0]
    problem = "No single plain field is called" if found else "There is no field"
    names = ", ".join(schema.names) or "none"
    raise HullError(f"{problem} {wanted!r} to {purpose}. The fields are: {names}.")


def order_names(order: str | Sequence[str] | None) -> list[str]:
    """The option `order` may name one field or several."""
    return [str(name) for name in (order if isinstance(order, (list, tuple)) else [order]) if name]


def order_positions(schema: pa.Schema, order: str | Sequence[str] | None) -> list[int]:
    names = order_names(order)
    return list(dict.fromkeys(field_position(schema, name, "order by") for name in names))


def split_suffix(
    wanted: str, names: Sequence[str], suffixes: Collection[str]
) -> tuple[str, str | None]:
    """The field's name, and in lower case what follows it. A name that has a colon stays whole.

    The suffix may be none of `suffixes`, if what comes before it is a field.
    """
    name, colon, suffix = wanted.rpartition(":")
    if not colon or positions_named(wanted, names):
        return wanted, None
    suffix = suffix.strip().lower()
    return (name, suffix) if suffix in suffixes or positions_named(name, names) else (wanted, None)
