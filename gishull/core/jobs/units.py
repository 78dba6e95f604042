"""`units=`: the unit in which lengths are reported, and areas in its square."""

from __future__ import annotations

from typing import NamedTuple

from ..errors import HullError
from ..hulls.planes import Plane


class Unit(NamedTuple):
    name: str  # in the plural, as `attrs["units"]` and the report have it
    metres: float = 1.0


# The foot and the mile are the international ones, whatever foot a CRS is in.
UNITS = {
    "m": Unit("metres"),
    "km": Unit("kilometres", 1000.0),
    "ft": Unit("feet", 0.3048),
    "mi": Unit("miles", 1609.344),
}
_SYMBOLS = {"coordinate units": "units", **{unit.name: key for key, unit in UNITS.items()}}


def unit_in(plane: Plane, symbol: str) -> Unit:
    """The unit that `units=` asks for. By default it is the plane's own, in metres or not."""
    if symbol == "m":
        return Unit(plane.units)
    require_metres(plane, f'units="{symbol}" needs lengths in metres to convert')
    return UNITS[symbol]


def require_metres(plane: Plane, reason: str) -> None:
    if plane.units != "metres":
        advice = 'Use plane="local"' if plane.crs_info.on_globe else "Set the layer's CRS"
        raise HullError(f"{reason}, but this plane is in {plane.units}. {advice}.")


def symbol_of(name: str) -> str:
    return _SYMBOLS.get(name, name)
