"""The methods of the `.hull` accessor that draw."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, cast, get_args

import geopandas as gpd

from ...core.data.arrays import Array
from ...core.diagnostics import warn
from ...core.errors import HullError, require_choice
from ...core.jobs.job import Job
from ...points.types import Algorithm
from ..grouping import Groups, groups_of, is_array, keys_of
from ..run import as_frame, job_for, run_job, warnings_of, window_of
from ..types import Axes, Colormap, Degenerate, Edges, Keys, Plane, Shape, Units, Window
from .extra import require_matplotlib
from .look import Look

SHAPES = get_args(Shape)


class PlotMethods:
    """A base of `HullAccessor`, which completes these docstrings with its shared options."""

    _layer: gpd.GeoDataFrame | gpd.GeoSeries

    def plot(
        self,
        by: Keys | None = None,
        *,
        ax: Axes | None = None,
        dissolve: bool = False,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float | Sequence[float] = 100,
        degenerate: Degenerate = "keep",
        diameter: bool = True,
        units: Units = "m",
        shape: Shape = "hull",
        panels: bool = False,
        label: Hashable | None = None,
        background: gpd.GeoDataFrame | gpd.GeoSeries | None = None,
        figsize: tuple[float, float] | None = None,
        cmap: str | Colormap | None = None,
        legend: bool = True,
    ) -> Axes | Array:
        """Draw a map of the layer, its hulls and their diameters. It needs matplotlib.

        A legend beside the map gives their sizes. Past 20 rows or groups colours repeat,
        so it gives the smallest, median and largest. The scale bar is right on the ground, and
        says where it holds if the scale varies over the map. A layer with no unit gets none.

        A layer across the antimeridian is drawn in one piece, so x runs on past 180°, unless it is
        world-wide or `ax` shows the whole world already.

        Parameters
        ----------
        by : label, array-like, or list of them, optional
            Columns, index levels or a value for each row. Each group then has one hull and one
            colour. By default each row has a hull, unless `percent` is a list.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.
        percent : float or list of float, default 100
            Use only this percentage of each set's vertices, those nearest their mean. A list, such
            as ``[50, 95]``, draws the nested ranges that `mcp` gives, and then with no `by` the
            whole layer is one group.
        diameter : bool, default True
            Draw each farthest pair as a dashed line: with several levels, that of the largest.
        shape : {"hull", "diameter", "width", "rectangle", "circle", "chord"}, default "hull"
            What to draw for each row or group. The legend gives that shape's own measure.
        panels : bool, default False
            Draw a small map for each row or group, up to 48, with its name, numbers and scale.
        label : label, optional
            The column that names rows. By default their index does.
        background : GeoDataFrame or GeoSeries, optional
            A layer such as a coastline, in any CRS, to draw pale beneath. The view stays as it is.
        figsize : tuple of float, optional
            The width and height of a new figure, in inches. By default they suit the map.
        cmap : str or Colormap, optional
            The colours of the rows or groups, as matplotlib names them.
        legend : bool, default True
            Whether to give the names and numbers.
        dissolve, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on, or with `panels` a flat array of them. A hull with no area shows as
            its point or line.

        See Also
        --------
        compute, mcp, diameter : The shapes that are drawn, for a map in your own style.
        plot_running : How the area grows with each row.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> x, y = [0, 400, 0, 100, 150, 100], [0, 0, 300, 100, 100, 150]
        >>> fixes = gpd.GeoDataFrame(geometry=gpd.points_from_xy(x, y, crs=32633))
        >>> ax = fixes.hull.plot(percent=[50, 100], diameter=False)
        >>> [text.get_text() for text in ax.get_legend().get_texts()][-2:]
        ['0.125 ha', '6.00 ha']
        >>> title = ax.set_title("Core and whole range")
        """
        require_matplotlib()
        frame = as_frame(self._layer)
        nested = is_array(percent) or isinstance(percent, tuple)
        require_choice("shape", shape, SHAPES)
        if shape != "hull" and (nested or (shape == "chord" and percent != 100)):
            raise HullError(
                f'shape="{shape}" cannot take percent={percent}. Draw the hull instead.'
            )
        if panels and ax is not None:
            raise HullError("Panels need a figure of their own. Leave out ax=.")
        if not isinstance(background, (gpd.GeoDataFrame, gpd.GeoSeries, type(None))):
            raise HullError("background= takes a GeoDataFrame or GeoSeries. Read the file first.")
        labels = None if label is None else keys_of(frame, label, "label")[0]
        beneath = None if background is None else background.geometry
        look = Look(diameter, panels, labels, beneath, figsize, cmap, legend)
        groups = groups_of(frame, by, dissolve or (nested and by is None))
        options = {"algorithm": algorithm, "percent": percent, "degenerate": degenerate}
        operation, grouped = "mcp" if nested else shape, groups is not None
        job = job_for(
            operation, frame.crs, plane, grouped=grouped, edges=edges, units=units, **options
        )
        return cast("Axes | Array", _plot(ax, frame, groups, job, look))

    def plot_running(
        self,
        order: Keys,
        *,
        by: Keys | None = None,
        window: Window | None = None,
        ax: Axes | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        units: Units = "m",
        elapsed: bool = False,
    ) -> Axes:
        """Draw the area of the running hull against the order. It needs matplotlib.

        A line that levels off shows that a range has stopped growing. A legend names up to 20
        groups, with their final areas unless there is a `window`.

        Parameters
        ----------
        order : label, array-like, or list of them
            What to sort by, read as `running` reads it. Dates give an axis of dates, even as text
            or beside a column of times. Names, and several columns of numbers, are evenly spaced.
        by : label, array-like, or list of them, optional
            Columns, index levels or a value for each row. Each group then has a line of its own.
            By default the whole layer is one sequence.
        window : int, str or timedelta, optional
            Use only the last so many rows or, given a span such as "7D" or "12h", the rows
            less than that much older. By default, all earlier rows.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.
        elapsed : bool, default False
            Start each group at zero, so that animals from different years can be compared.
        plane, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on. By default areas are in m², ha or km², as the y axis says.

        See Also
        --------
        running : The numbers that are drawn, with their hulls.
        plot_area_curve : The area against the number of fixes, at 95% and with resampling.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> points = gpd.points_from_xy([0, 400, 400, 0], [0, 0, 300, 300], crs=32633)
        >>> days = ["2025-05-01", "2025-05-02", "2025-05-04", "2025-05-08"]
        >>> ax = gpd.GeoDataFrame({"day": days}, geometry=points).hull.plot_running("day")
        >>> ax.get_ylabel(), ax.lines[0].get_ydata().tolist()
        ('Hull area (ha)', [0.0, 0.0, 6.0, 12.0])
        """
        require_matplotlib()
        frame = as_frame(self._layer)
        groups = groups_of(frame, by, False)
        is_empty = isinstance(order, (list, tuple)) and not order  # which `running` reports
        columns = order if is_empty else keys_of(frame, order, "order")
        options = {"order": columns, "window": window_of(window), "edges": edges, "units": units}
        job = job_for("running", frame.crs, plane, **options)
        return cast(Axes, _plot(ax, frame, groups, job, Look(elapsed=elapsed)))

    def plot_area_curve(
        self,
        by: Keys | None = None,
        *,
        percent: float = 95,
        order: Keys | None = None,
        steps: int = 20,
        repeats: int = 100,
        seed: int = 0,
        plane: Plane = "auto",
        units: Units = "m",
        ax: Axes | None = None,
    ) -> Axes:
        """Draw each range's area against the number of its fixes. It needs matplotlib.

        The line is the mean of `area_curve`, and the band holds 95% of the samples. A line that
        levels off shows that there were enough fixes.

        Parameters
        ----------
        by : label, array-like, or list of them, optional
            Each group has a line of its own. By default the whole layer is one group.
        percent : float, default 95
            The level at which each sample is measured.
        order : label, array-like, or list of them, optional
            What to sort by, to take the first so many fixes and none at random.
        steps : int, default 20
            The most sample sizes.
        repeats : int, default 100
            How many samples of each size are drawn.
        seed : int, default 0
            The seed of those draws.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.
        plane, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        See Also
        --------
        area_curve : The numbers that are drawn.

        Examples
        --------
        >>> import geopandas as gpd, numpy as np, gishull
        >>> x, y = np.random.default_rng(0).normal(0, 100, (2, 50))
        >>> gpd.GeoSeries.from_xy(x, y, crs=32633).hull.plot_area_curve().get_ylabel()
        'Area of the 95% range (ha)'
        """
        require_matplotlib()
        frame = as_frame(self._layer)
        columns = None if order is None else keys_of(frame, order, "order")
        options = {"percent": percent, "steps": steps, "repeats": repeats, "seed": seed}
        job = job_for("area_curve", frame.crs, plane, order=columns, units=units, **options)
        return cast(Axes, _plot(ax, frame, groups_of(frame, by, by is None), job, Look()))


def _plot(
    ax: Axes | None, frame: gpd.GeoDataFrame, groups: Groups | None, job: Job, look: Look
) -> Any:
    from matplotlib import pyplot

    from .figures import draw, require_fit

    require_fit(look, job, len(frame if groups is None else groups.keys))
    # With no attributes, none is renamed to make room for a result that nobody will see.
    shapes = frame[[frame.active_geometry_name]]
    result = run_job(job, shapes, groups)
    for message in warnings_of(frame, groups, job, result):
        warn(message)
    return draw(pyplot.figure() if ax is None else ax, shapes, groups, job, result, look)
