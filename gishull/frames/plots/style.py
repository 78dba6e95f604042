"""What all figures share: their colours, and the spelling of names and sizes."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.ticker import Formatter, StrMethodFormatter

from ...core.data.arrays import Array
from ...core.errors import HullError
from ...core.jobs.declaration import Column

_PAIRS = colormaps["tab20"](np.arange(20))
USUAL_COLOURS = np.vstack([_PAIRS[::2], _PAIRS[1::2]])  # matplotlib's ten, then their light twins
GREY = np.array([0.5, 0.5, 0.5, 1.0])
INK = "0.15"
SIGNIFICANT_DIGITS = 3
# Each unit, its size in metres or square metres, and the size from which it is the one to use.
METRIC_UNITS = {
    "area": (("km²", 1e6, 1e7), ("ha", 1e4, 1e4), ("m²", 1.0, 0.0)),
    "length": (("km", 1e3, 1e4), ("m", 1.0, 0.0)),
}
_MIDNIGHT = re.compile(r",? 0?0:00:00([+-]\d\d:\d\d)?$")


class Palette(NamedTuple):
    colours: Array

    @classmethod
    def of(cls, cmap: Any, count: int) -> Palette:
        """For so many sets. A map of a few colours gives them in turn; any other is spread out."""
        if cmap is None:
            return cls(USUAL_COLOURS)
        try:
            cmap = colormaps.get_cmap(cmap)
        except (TypeError, ValueError):
            raise HullError(f"cmap={cmap!r} is not one of matplotlib's. Try 'Dark2'.") from None
        is_short = isinstance(cmap, ListedColormap) and len(USUAL_COLOURS) >= cmap.N
        return cls(cmap(np.arange(cmap.N) if is_short else np.linspace(0, 1, max(count, 1))))

    def at(self, numbers: Any) -> Array:
        return np.asarray(self.colours[numbers % len(self.colours)])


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


class SizeUnit(NamedTuple):
    name: str  # empty if the layer has no unit
    size: float = 1.0

    @classmethod
    def suiting(cls, values: Array, column: Column, units: str) -> SizeUnit:
        """One unit for all these values, so that they can be compared. Lengths are in `units`."""
        if units != "metres" or column.unit not in METRIC_UNITS:
            return cls("" if units == "coordinate units" else column.unit_name(units, ""))
        largest, choices = np.nanmax(values, initial=0), METRIC_UNITS[column.unit]
        return next(cls(name, size) for name, size, least in choices if largest >= least)

    def spell(self, measure: float) -> str:
        if np.isnan(measure):
            return "no shape"
        value = measure / self.size
        if value and not 1e-4 <= value < 1e12:
            return f"{value:.{SIGNIFICANT_DIGITS}g} {self.name}".rstrip()
        exponent = int(f"{value:.{SIGNIFICANT_DIGITS - 1}e}".partition("e")[2])  # once rounded
        decimals = max(SIGNIFICANT_DIGITS - 1 - exponent, 0) if value else 0
        return f"{value:,.{decimals}f} {self.name}".rstrip()


def plain_numbers() -> Formatter:
    """Ticks such as 3,161,500, with no offset or power of ten in a corner to be overlooked."""
    return StrMethodFormatter("{x:,.12g}")
