"""The functions that give a group one value of an attribute, and what is said of wrong ones.

Each skips nulls, and is worked out from *parts*. A part can be taken of any of a group's rows, and
such partial results can be joined. So a stream or a cluster never needs a whole group at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, TypeVar

import numpy as np

from ..data.arrays import Array
from ..errors import HullError, shown

Values = TypeVar("Values")

_OWN_PARTS = ("first", "last", "min", "max", "sum")
# The parts of each function, and the function that joins the partial results of each part.
FUNCTIONS = {
    **{each: (each,) for each in _OWN_PARTS},
    "mean": ("sum", "count"),
    "count": ("count",),
}
JOINED_BY = {**{each: each for each in _OWN_PARTS}, "count": "sum"}
ARITHMETIC, COMPARING = ("sum", "mean"), ("min", "max")


def finished(
    function: str, parts: Sequence[Values], divide: Callable[[Values, Values], Values]
) -> Values:
    """The function's values, from those of its parts for whole groups."""
    return divide(parts[0], parts[1]) if function == "mean" else parts[0]


def chosen_rows(function: str, groups: Array, order: Array) -> Array:
    """For each group in turn, the row that is `first`, `last`, `min` or `max` in this order."""
    order = order[::-1] if function in ("last", "max") else order
    return np.asarray(order[np.unique(groups[order], return_index=True)[1]])


def unknown_function(function: object, others: str = "") -> HullError:
    """`others` ends the list of choices."""
    return HullError(
        f"The function {shown(function)} is not known. Use one of: {', '.join(FUNCTIONS)}{others}."
    )


def unfit_function(function: str, field: object, holds: str) -> HullError:
    """`holds` says what is in the field, such as "text"."""
    unfit = ARITHMETIC if function in ARITHMETIC else (*ARITHMETIC, *COMPARING)
    fitting = ", ".join(each for each in FUNCTIONS if each not in unfit)
    return HullError(
        f"There is no {function} of {shown(field)}, which holds {holds}. "
        f"For that field, use one of: {fitting}."
    )


def sum_too_large(field: str) -> HullError:
    return HullError(
        f"A sum of {field!r} is too large for a 64-bit integer. "
        "Keep its mean and its count instead."
    )


def compared_as_text(field: str, remedy: str) -> str:
    return (
        f"Not all of {field!r} is numbers, so it was compared as text, in which '10' comes before "
        f"'9'. If that is not meant, {remedy} to keep numbers."
    )


def needs_groups(option: str) -> HullError:
    return HullError(
        f"{option} is for groups, so add by= or dissolve=True. "
        "Without those, each row keeps all its attributes."
    )
