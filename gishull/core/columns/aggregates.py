"""The functions that give a group one value of an attribute, and what is said of wrong ones."""

from __future__ import annotations

from ..errors import HullError, shown

# They all skip nulls, and can be worked out from parts of a group.
FUNCTIONS = ("first", "last", "min", "max", "sum", "mean", "count")
ARITHMETIC = ("sum", "mean")


def unknown_function(function: object, others: str = "") -> HullError:
    """`others` ends the list of choices."""
    return HullError(
        f"The function {shown(function)} is not known. Use one of: {', '.join(FUNCTIONS)}{others}."
    )


def unfit_function(function: str, field: object, holds: str) -> HullError:
    """`holds` says what is in the field, such as "text"."""
    unfit = ARITHMETIC if function in ARITHMETIC else (*ARITHMETIC, "min", "max")
    fitting = ", ".join(each for each in FUNCTIONS if each not in unfit)
    return HullError(
        f"There is no {function} of {shown(field)}, which holds {holds}. "
        f"For that field, use one of: {fitting}."
    )


def needs_groups(option: str) -> HullError:
    return HullError(
        f"{option} is for groups, so add by= or dissolve=True. "
        "Without those, each row keeps all its attributes."
    )
