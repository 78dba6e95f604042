"""Completes the docstrings of the accessor's methods with what they all share.

Editors read docstrings from the source, so the shared options are written out in the docstring of
the class, and a method has an entry that points there:

    by, ...
        The shared options of `HullAccessor`.

At import, that entry gives way to those of the shared options in the method's signature. An option
that the method describes itself is left as it is.
"""

from __future__ import annotations

import inspect
import re
from typing import Callable, TypeVar

Class = TypeVar("Class", bound=type)

RAISES_AND_WARNS = """\
Raises
------
HullError
    If an option is wrong, or the data cannot be used as it is, as with a latitude beyond 90°.

Warns
-----
HullWarning
    If vertices are skipped, a set fits in no hemisphere, an input column is renamed to make room
    for a result, or the plane is a doubtful choice.

"""

NOTES = """\
Notes
-----
Any geometry type is accepted, valid or not, and the layer is never changed. Z and M are ignored.
Vertices that are NaN, infinite or beyond 1e100 are skipped.

After ``import gishull.dask``, every method but the plots also works on the frames of
dask-geopandas, and returns a lazy frame with the same rows.

"""


def share_docstrings(accessor: Class) -> Class:
    """A class decorator. It does nothing under `python -OO`, which strips docstrings."""
    if accessor.__doc__:
        shared = entries(inspect.cleandoc(accessor.__doc__), "Shared Options")
        for name, method in inspect.getmembers(accessor, inspect.isfunction):
            if not name.startswith("_") and method.__doc__:
                method.__doc__ = _completed(method, shared)
    return accessor


def entries(docstring: str, section: str) -> dict[str, str]:
    """The text of each entry in a section of a dedented NumPy-style docstring, by its name."""
    body = docstring.partition(f"\n{section}\n{'-' * len(section)}\n")[2]
    body = re.split(r"\n\n.+\n-+\n", body)[0]
    texts = re.split(r"\n(?=\S)", body) if body else []
    return {text.partition("\n")[0].partition(" : ")[0]: text for text in texts}


def _completed(method: Callable[..., object], shared: dict[str, str]) -> str:
    docstring = inspect.cleandoc(method.__doc__ or "")
    own = entries(docstring, "Parameters")
    known = {**shared, **own}
    in_order = [known[name] for name in inspect.signature(method).parameters if name in known]
    if own:
        docstring = docstring.replace("\n".join(own.values()), "\n".join(in_order))
    docstring = docstring.replace("See Also\n---", f"{RAISES_AND_WARNS}See Also\n---")
    return docstring.replace("Examples\n---", f"{NOTES}Examples\n---")
