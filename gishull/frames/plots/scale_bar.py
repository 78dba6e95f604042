"""A scale bar that is right on the ground, and stays so when the view changes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.offsetbox import AnchoredOffsetbox, AuxTransformBox, TextArea, VPacker
from matplotlib.patches import Rectangle
from matplotlib.transforms import blended_transform_factory

from ...core.data.arrays import Array
from ..crs import crs_info_of
from .graticule import Graticule, spell_angle
from .style import INK

LONGEST = 0.3  # of the view's width
THICKNESS = 3 / 72  # inches
# As shares of the view: about where the bar lies, the centre, and a grid that takes in the rest.
AT_THE_BAR, CENTRE = (0.12, 0.03), (0.5, 0.5)
ALL_OVER = [(x, y) for x in (0.03, 0.5, 0.97) for y in (0.03, 0.5, 0.97)]
EVEN_SCALE = 1.05  # If scales differ by more within the view, the bar says where it holds.
STEP = 1e-3  # of the view's width: short enough to count as straight on the ground


class ScaleBar(AnchoredOffsetbox):
    def __init__(self, ax: Axes, crs: Any, graticule: Graticule | None) -> None:
        self.crs, self.graticule = crs, graticule
        self.bar = Rectangle((0, 0), 0, THICKNESS, facecolor=INK, linewidth=0)
        self.caption = TextArea("", textprops={"size": "small", "color": INK})
        holder = AuxTransformBox(blended_transform_factory(ax.transData, ax.figure.dpi_scale_trans))
        holder.add_artist(self.bar)
        stacked = VPacker(children=[self.caption, holder], align="left", pad=0, sep=2)
        super().__init__("lower left", child=stacked, pad=0.3, borderpad=0.4)
        self.patch.set(facecolor="white", alpha=0.8, linewidth=0)
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        if self.fit():
            super().draw(renderer)

    def fit(self) -> bool:
        """Choose a round length for the present view. False if the view is off the map."""
        ax: Any = self.axes
        places = ax.transLimits.inverted().transform([AT_THE_BAR, CENTRE, *ALL_OVER])
        width = abs(ax.viewLim.width)
        scales = self._metres_per_unit(places, STEP * width)
        scale, where = scales[0], ""
        if not scales.max() <= EVEN_SCALE * scales.min():  # also true if any scale is NaN
            scale, where = scales[1], " at the centre"
            if self.graticule:
                latitude = true_latitude(*self.graticule.to_degrees("y", ax.get_ybound()))
                places[1, 1] = self.graticule.from_degrees("y", [latitude])[0]
                scale = self._metres_per_unit(places[1:2], STEP * width)[0]
                name = spell_angle("y", latitude, len(f"{latitude:g}".partition(".")[2]))
                where = f" along {name if latitude else 'the equator'}"
        if not 0 < scale < np.inf:
            return False
        metres = _round_down(LONGEST * width * scale)
        length = f"{metres / 1000:,.10g} km" if metres >= 1000 else f"{metres:.10g} m"
        self.bar.set_width(metres / scale)
        self.caption.set_text(length + where)
        return True

    def _metres_per_unit(self, places: Array, step: float) -> Array:
        """The metres on the ground in one unit of x, at each of these places."""
        crs_info = crs_info_of(self.crs)
        if not crs_info.on_globe:
            return np.full(len(places), crs_info.scale)
        start, end = (crs_info.to_lonlat(places + np.array([x, 0])) for x in (-step / 2, step / 2))
        return np.asarray(crs_info.geod.inv(*start.T, *end.T)[2] / step)


def add_scale_bar(ax: Axes, crs: Any, graticule: Graticule | None) -> None:
    for earlier in [each for each in ax.artists if isinstance(each, ScaleBar)]:
        earlier.remove()
    bar = ScaleBar(ax, crs, graticule)
    ax.add_artist(bar)
    bar.fit()


def true_latitude(south: float, north: float) -> float:
    """A round latitude near the middle, at which a map between the two is given its true scale."""
    if south < 0 < north and north - south > 90:
        return 0.0
    # To a tenth of the view or finer, so that it is never a pole.
    return float(round((south + north) / 2, max(0, int(np.ceil(1 - np.log10(north - south))))))


def _round_down(length: float) -> float:
    """The length rounded down to 1, 2 or 5 times a power of ten."""
    power = 10 ** np.floor(np.log10(length))
    return float(power * max((each for each in (2, 5) if each * power <= length), default=1))
