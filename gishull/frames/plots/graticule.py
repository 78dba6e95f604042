"""Ticks in degrees, for a map whose x goes by longitude alone and whose y by latitude."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from ...core.crs_axes import Axes as Directions
from ...core.crs_info import CrsInfo
from ...core.data.arrays import Array
from ...core.maps.map_extent import MapExtent
from ..crs import crs_info_of

WIDE_STEPS = (10, 15, 20, 30, 45, 60, 90, 180)  # degrees; each has a tick on the antimeridian
MOST_DECIMALS = 9
MOST_FURTHER_BINS = 6
LABEL_POINTS = {"x": 65, "y": 40}  # the room that a tick's label needs along each axis


class Graticule(NamedTuple):
    """Converts between the map's coordinates and degrees. Longitudes run on past 180."""

    crs: Any  # and not its CrsInfo, which would keep a figure from being pickled
    extent: MapExtent

    @classmethod
    def of(cls, crs: Any) -> Graticule | None:
        crs_info = crs_info_of(crs)
        extent = MapExtent.of(crs_info)
        rotated = crs_info.geographic and crs_info.unproject is not None
        if extent is None or rotated or crs_info.axes != Directions():
            return None
        return cls(crs, extent)

    @property
    def crs_info(self) -> CrsInfo:
        return crs_info_of(self.crs)

    def to_degrees(self, axis: str, values: Any) -> Array:
        west, south, east, north, _ = self.extent
        if axis == "x":
            turns = (np.asarray(values) - (west + east) / 2) / (east - west)
            return np.asarray(self.crs_info.central_meridian + 360 * turns)
        xy = np.column_stack(np.broadcast_arrays((west + east) / 2, np.clip(values, south, north)))
        return self.crs_info.to_lonlat(xy)[:, 1]

    def from_degrees(self, axis: str, degrees: Any) -> Array:
        west, _, east, _, _ = self.extent
        middle = self.crs_info.central_meridian
        if axis == "x":
            return np.asarray(
                (west + east) / 2 + (np.asarray(degrees) - middle) / 360 * (east - west)
            )
        lonlat = np.column_stack(np.broadcast_arrays(middle, np.asarray(degrees, dtype=float)))
        return self.crs_info.from_lonlat(lonlat)[:, 1]

    def ticker(self, axis: str) -> tuple[Locator, Formatter]:
        return _RoundDegrees(self, axis), _Degrees(self, axis)


def spell_angle(axis: str, degrees: float, decimals: int = 0) -> str:
    """A longitude for "x", and a latitude for "y"."""
    degrees = round((degrees + 180) % 360 - 180, decimals)
    side = "" if abs(degrees) in (0, 180) else {"x": "WE", "y": "SN"}[axis][int(degrees > 0)]
    return f"{abs(degrees):.{decimals}f}°{side}"


class _RoundDegrees(Locator):
    def __init__(self, graticule: Graticule, name: str) -> None:
        self.graticule, self.name = graticule, name

    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = self.graticule.to_degrees(self.name, sorted(axis.get_view_interval()))
        pixels = axis.axes.bbox.width if self.name == "x" else axis.axes.bbox.height
        bins = int(np.clip(pixels * 72 / axis.figure.dpi / LABEL_POINTS[self.name], 1, 8))
        # A lone tick shows no scale, so the step shrinks until there are two.
        for more in range(MOST_FURTHER_BINS):
            if len(ticks := self._ticks(low, high, bins + more)) > 1:
                break
        return self.graticule.from_degrees(self.name, ticks)

    def _ticks(self, low: float, high: float, bins: int) -> Array:
        least_step = (high - low) / bins
        if least_step > WIDE_STEPS[0] / 2:
            step = next((each for each in WIDE_STEPS if each >= least_step), least_step)
            ticks = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
        else:
            locator = MaxNLocator(bins, steps=[1, 2, 5, 10], min_n_ticks=min(bins, 2))
            ticks = np.asarray(locator.tick_values(low, high))
        return np.asarray(ticks[(low <= ticks) & (ticks <= high)])


class _Degrees(Formatter):
    def __init__(self, graticule: Graticule, name: str) -> None:
        self.graticule, self.name = graticule, name

    def __call__(self, x: float, pos: int | None = None) -> str:
        """The label of a lone value, such as the position of the mouse."""
        return spell_angle(self.name, self.graticule.to_degrees(self.name, [x])[0], 5)

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        """The ticks' labels, with the fewest decimals that spell every tick exactly."""
        degrees = self.graticule.to_degrees(self.name, values)
        exact = (
            places
            for places in range(MOST_DECIMALS)
            if np.allclose(degrees.round(places), degrees, rtol=0, atol=10.0**-MOST_DECIMALS)
        )
        decimals = next(exact, MOST_DECIMALS)
        return [spell_angle(self.name, each, decimals) for each in degrees]
