"""What all figures share: their colours, and the spelling of names and areas."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.ticker import Formatter, StrMethodFormatter

from ...core.data.arrays import Array
from ...core.jobs.units import symbol_of

_PAIRS = colormaps["tab20"](np.arange(20))
PALETTE = np.vstack([_PAIRS[::2], _PAIRS[1::2]])  # matplotlib's usual ten, then their light twins
GREY = np.array([0.5, 0.5, 0.5, 1.0])
INK = "0.15"
SIGNIFICANT_DIGITS = 3
# Each unit, its size in square metres, and the area from which it is the one to use.
METRIC_AREAS = (("km²", 1e6, 1e7), ("ha", 1e4, 1e4), ("m²", 1.0, 0.0))
_MIDNIGHT = re.compile(r",? 0?0:00:00([+-]\d\d:\d\d)?$")


def colours_of(numbers: Array) -> Array:
    return np.asarray(PALETTE[numbers % len(PALETTE)])


def darker(colours: Array) -> Array:
    return np.asarray(colours * [0.75, 0.75, 0.75, 1])


def lighter(colours: Array, strength: float) -> Array:
    return np.asarray(1 - (1 - colours) * strength)


def faded(colours: Array, opacity: float) -> Array:
    return np.asarray(colours * [1, 1, 1, opacity])


def label_of(key: Any) -> str:
    """A group's key, or the names of its parts, on one line."""
    parts = key if isinstance(key, tuple) else (key,)
    texts = ("(none)" if pd.isna(part) is True else " ".join(str(part).split()) for part in parts)
    return ", ".join(_MIDNIGHT.sub("", text) for text in texts)


class AreaUnit(NamedTuple):
    name: str  # empty if the layer has no unit
    size: float = 1.0

    @classmethod
    def suiting(cls, areas: Array, units: str) -> AreaUnit:
        """One unit for all these areas, so that they can be compared. Lengths are in `units`."""
        if units != "metres":
            return cls("" if units == "coordinate units" else f"{symbol_of(units)}²")
        largest = np.nanmax(areas, initial=0)
        return next(cls(name, size) for name, size, least in METRIC_AREAS if largest >= least)

    def spell(self, area: float) -> str:
        if np.isnan(area):
            return "no hull"
        value = area / self.size
        if value and not 1e-4 <= value < 1e12:
            return f"{value:.{SIGNIFICANT_DIGITS}g} {self.name}".rstrip()
        exponent = int(f"{value:.{SIGNIFICANT_DIGITS - 1}e}".partition("e")[2])  # once rounded
        decimals = max(SIGNIFICANT_DIGITS - 1 - exponent, 0) if value else 0
        return f"{value:,.{decimals}f} {self.name}".rstrip()


def plain_numbers() -> Formatter:
    """Ticks such as 3,161,500, with no offset or power of ten in a corner to be overlooked."""
    return StrMethodFormatter("{x:,.12g}")
