"""Names for input columns that a result column would overwrite."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from ..diagnostics import Diagnostics

SHAPEFILE_NAME_LENGTH = 10


def numbered(name: str, taken: set[str]) -> str:
    """`name_1`, `name_2` or the first such that is not taken, cut to fit a shapefile's field."""
    room = max(SHAPEFILE_NAME_LENGTH, len(name))
    forms = (f"{name[: room - len(str(n)) - 1]}_{n}" for n in count(1))
    return next(form for form in forms if form.lower() not in taken)


def make_room(existing: Sequence[Any], added: Iterable[str], diagnostics: Diagnostics) -> list[Any]:
    """The existing columns' names, with any that an added one would clash with numbered.

    Letter case is ignored, as several file formats ignore it.
    """
    reserved = {name.lower() for name in added}
    taken = reserved | {str(name).lower() for name in existing}
    names, changes = list(existing), []
    for position, name in enumerate(existing):
        if isinstance(name, str) and name.lower() in reserved:
            names[position] = new = numbered(name, taken)
            taken.add(new.lower())
            changes.append(f"{name!r} is now {new!r}")
    if changes:
        diagnostics.note(
            f"Input columns with the name of a result column were renamed: {', '.join(changes)}. "
            "Drop or rename them beforehand to choose otherwise."
        )
    return names
