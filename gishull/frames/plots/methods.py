"""The methods of the `.hull` accessor that draw."""

from __future__ import annotations

from collections.abc import Sequence

import geopandas as gpd

from ...core.diagnostics import warn
from ...core.jobs.job import Job
from ...points.types import Algorithm
from ..grouping import Groups, groups_of, is_array, key_warnings, keys_of
from ..run import as_frame, job_for, run_job, window_of
from ..types import Axes, Degenerate, Edges, Keys, Plane, Units, Window
from .extra import require_matplotlib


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
    ) -> Axes:
        """Draw a map of the layer, its hulls and their diameters. It needs matplotlib.

        A legend beside the map gives the areas. With more than 20 rows or groups, colours repeat,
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
        dissolve, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on. A hull with no area shows as its point or line.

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
        groups = groups_of(frame, by, dissolve or (nested and by is None))
        options = {"algorithm": algorithm, "percent": percent, "degenerate": degenerate}
        operation, grouped = "mcp" if nested else "hull", groups is not None
        job = job_for(
            operation, frame.crs, plane, grouped=grouped, edges=edges, units=units, **options
        )
        return _plot(ax, frame, groups, job, diameter)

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
    ) -> Axes:
        """Draw the area of the running hull against the order. It needs matplotlib.

        A line that levels off shows that a home range has enough fixes. A legend names up to 20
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
        plane, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on. By default areas are in m², ha or km², as the y axis says.

        See Also
        --------
        running : The numbers that are drawn, with their hulls.
        plot : A map of the hulls.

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
        return _plot(ax, frame, groups, job_for("running", frame.crs, plane, **options))


def _plot(
    ax: Axes | None, frame: gpd.GeoDataFrame, groups: Groups | None, job: Job, diameter: bool = True
) -> Axes:
    from matplotlib import pyplot

    from .figures import draw

    # With no attributes, none is renamed to make room for a result that nobody will see.
    shapes = frame[[frame.active_geometry_name]]
    result = run_job(job, shapes, groups)
    for message in key_warnings(groups) + job.warnings(result.diagnostics):
        warn(message)
    return draw(pyplot.figure() if ax is None else ax, shapes, groups, job, result, diameter)
