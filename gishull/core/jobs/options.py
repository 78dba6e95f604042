"""The options of the operations."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..columns.spelling import Spelling
from ..crs_info import PLANES, TargetCrs
from ..errors import HullError, require_choice, shown
from ..planar.algorithms import ALGORITHM_CHOICES
from .units import UNITS

DEGENERATE = ("keep", "null", "drop", "raise")
EDGES = ("straight", "geodesic")
MINIMIZE = ("area", "width")
USUAL_LEVEL = 95
MICROSECOND = timedelta(microseconds=1)
_SPAN = re.compile(r"(\d+\.?\d*) ?([a-z]+)")
_TIME_UNITS = {
    "weeks": ("w", "week"),
    "days": ("d", "day"),
    "hours": ("h", "hr", "hour"),
    "minutes": ("min", "minute"),
    "seconds": ("s", "sec", "second"),
}


def require_one_grouping(by: bool, dissolve: bool) -> None:
    if by and dissolve:
        raise HullError(
            "by= gives a result per group, and dissolve=True one for the whole layer. Use only one."
        )


def require_keys(has_keys: bool) -> None:
    if not has_keys:
        raise HullError(
            "overlap compares the ranges of groups, so it needs by=, the column that tells them "
            "apart, such as that of the animals."
        )


def read_levels(percent: Any) -> tuple[float, ...]:
    """One percentage or several, as distinct levels in rising order."""
    levels = sorted(set(map(_level, percent if _is_list(percent) else [percent])))
    if not levels:
        raise HullError("percent= is empty. Give levels above 0 and at most 100, such as [50, 95].")
    return tuple(levels)


def levels_in(text: str) -> list[float]:
    """The numbers of a list such as "50,95". It raises ValueError for anything else."""
    return [float(each) for each in re.findall(r"[^,;%\s]+", text)]


def level_notices(text: str) -> list[str]:
    """Where the comma is the decimal mark, "97,5" is meant as one level."""
    levels = levels_in(text)
    if "," not in text or all(low < high for low, high in zip(levels, levels[1:])):
        return []
    return [
        f"{shown(text)} was taken as the levels {', '.join(f'{each:g}%' for each in levels)}. "
        "For a level with decimals, write a point, as in 97.5."
    ]


def _is_list(value: Any) -> bool:
    is_scalar = isinstance(value, (str, bytes)) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_scalar


def _level(percent: Any) -> float:
    is_number = isinstance(percent, Real) and not isinstance(percent, bool)
    if not (is_number and 0 < percent <= 100):
        raise HullError(
            f"percent={shown(percent)} is not a number above 0 and at most 100. "
            f"For the usual home range, use percent={USUAL_LEVEL}."
        )
    return float(percent)


@dataclass(frozen=True)
class Options:
    """A job's options, checked when they are made. docs/accessor.md says what they mean."""

    plane: str | TargetCrs = "auto"
    edges: str = "straight"
    algorithm: str = "auto"
    percent: float = 100  # with `levels`, the lowest of them
    levels: tuple[float, ...] = ()  # for an operation that gives a result at each
    degenerate: str = "keep"
    minimize: str = "area"
    across: bool = False
    units: str = "m"
    order: Any = None
    order_spellings: Sequence[Spelling] = ()  # of the whole columns, if the job sees only a part
    window: Any = None
    steps: int = 20
    repeats: int = 100
    seed: int = 0
    grouped: bool = False  # whether each set is a group of rows, and not one row

    def __post_init__(self) -> None:
        if not isinstance(self.plane, TargetCrs):
            require_choice("plane", self.plane, PLANES)
        require_choice("edges", self.edges, EDGES)
        require_choice("algorithm", self.algorithm, ALGORITHM_CHOICES)
        require_choice("degenerate", self.degenerate, DEGENERATE)
        require_choice("minimize", self.minimize, MINIMIZE)
        require_choice("units", self.units, tuple(UNITS))
        if not isinstance(self.across, (bool, np.bool_)):
            raise HullError(f"across={shown(self.across)} is not True or False.")
        for name, least in (("steps", 1), ("repeats", 1), ("seed", 0)):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
                raise HullError(
                    f"{name}={shown(value)} is wrong. Give a whole number from {least}."
                )
        read_window(self.window)
        if _is_list(self.percent):
            raise HullError(
                "percent= takes one level here. For several in one call, use mcp: "
                "gdf.hull.mcp(by, percent=[50, 95])."
            )
        object.__setattr__(self, "percent", _level(self.percent))


def read_window(window: Any) -> int | timedelta | None:
    """A number of rows, or a span of time."""
    if isinstance(window, str):
        window = _from_text(window)
    if isinstance(window, Integral) and not isinstance(window, bool) and int(window) >= 1:
        return int(window)
    if window is None or (isinstance(window, timedelta) and window >= MICROSECOND):
        return window
    raise HullError(
        f"window={window!r} is not known. Give a number of rows from 1, or a span of time such "
        "as 30min, 12h, 7D or 2W."
    )


def _from_text(text: str) -> int | timedelta | str:
    """The text itself if it spells neither a number nor a span."""
    if text.strip().isdecimal():
        return int(text)
    span = _SPAN.fullmatch(text.strip().lower())
    if span:
        spellings = {span[2], span[2][:-1]}  # the second for a plural
        for unit, names in _TIME_UNITS.items():
            if spellings & set(names):
                return timedelta(**{unit: float(span[1])})
    return text
