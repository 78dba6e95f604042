"""The errors and warnings that users see."""

from __future__ import annotations

from collections.abc import Sequence

from .data.arrays import Array

NAMES_SHOWN = 5


class HullError(ValueError):
    """Input or options that gishull cannot work with. The message says what to do next.

    It is a ValueError, and the base of gishull's other errors.

    Examples
    --------
    >>> import gishull
    >>> try:
    ...     gishull.diameter([])
    ... except gishull.HullError as error:
    ...     print(error)
    An empty set has no diameter. Pass at least one point.
    """


class HullWarning(UserWarning):
    """A result that may not be what was meant. The message says what to do next.

    It is a UserWarning, so Python's filters can silence it or make it an error.

    Examples
    --------
    >>> import warnings, geopandas as gpd, gishull
    >>> points = gpd.GeoSeries.from_xy([0, 4, 0], [0, 0, 3], crs=32633)
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", gishull.HullWarning)
    ...     try:
    ...         hulls = points.hull.compute()  # warns, since each row is a single point
    ...     except gishull.HullWarning:
    ...         hulls = points.hull.compute(dissolve=True)
    >>> len(hulls)
    1
    """


class UnfitLibrary(HullError, ImportError):
    """A library is missing, or is of a version that cannot do what was asked."""


class MissingExtra(UnfitLibrary):
    """An optional dependency is not installed."""

    @classmethod
    def of(cls, package: str, extra: str) -> MissingExtra:
        return cls(
            f"This needs {package}, which is gishull's extra `{extra}`. Install it with "
            f'`pip install {package}`, or `pip install ".[{extra}]"` in a clone.'
        )


class BadVertices(HullError):
    """Raised by code that knows the vertices' positions, but not which rows they are in.

    `validation.naming_rows` catches it, and puts the rows' names for `{rows}` in the template.
    """

    def __init__(self, template: str, vertices: Array) -> None:
        super().__init__(template)
        self.template = template
        self.vertices = vertices


def shown(label: object) -> str:
    """A row's label or a group's key, as a message gives it."""
    if isinstance(label, tuple):
        return f"({', '.join(map(shown, label))})"
    return repr(str(label)) if isinstance(label, str) else str(label)


def group_name(key: tuple[object, ...]) -> str:
    """A group as a message names it. The key has a value for each grouping column, if any."""
    return f"group {shown(key if len(key) > 1 else key[0])}" if key else "the whole layer"


def listing(names: Sequence[str], total: int) -> str:
    """The first few of `total` names, and how many more there are."""
    first = ", ".join(names[:NAMES_SHOWN])
    return first if total <= NAMES_SHOWN else f"{first} and {total - NAMES_SHOWN:,} more"


def require_choice(option: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise HullError(f"{option}={value!r} is not known. Use one of: {', '.join(choices)}.")
