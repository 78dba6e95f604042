"""The `.hull` accessor of partitioned frames."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NoReturn

import dask_geopandas

from ..core.diagnostics import warn
from ..core.errors import HullError
from ..core.jobs.operations import OPERATIONS
from ..core.jobs.options import read_levels
from ..frames.accessor import HullAccessor
from ..frames.aggregation import aggregates_of
from ..frames.run import as_frame, run
from .call import Call
from .internals import meta_of
from .keys import Key, listed, with_keys
from .packed_rows import require_streamable
from .plans import lazy_result
from .steps import overlap_of_ranges


class LazyHullAccessor(HullAccessor):
    """The methods of `gishull.HullAccessor` on a frame of dask-geopandas: this is ``ddf.hull``.

    Each but the plots returns a lazy frame, with the rows that one machine gives.
    ``hull.compute()`` only names the operation, and Dask's own ``compute()`` then runs it. Wrong
    options raise at once; errors and warnings about the data come when it runs.

    Parameters
    ----------
    layer : dask_geopandas.GeoDataFrame or dask_geopandas.GeoSeries
        The partitioned geometries, whose CRS must be known without computing them.

    Examples
    --------
    >>> import dask_geopandas, geopandas as gpd, gishull.dask
    >>> points = gpd.GeoSeries.from_xy([0, 4, 0, 1], [0, 0, 3, 1], crs=32633)
    >>> lazy = dask_geopandas.from_geopandas(points, npartitions=2).hull.compute(dissolve=True)
    >>> lazy.compute().hull_area.tolist()
    [6.0]
    """

    def plot(self, *args: Any, **options: Any) -> NoReturn:
        """Raises `HullError`, since drawing needs every row in memory. Compute a result first."""
        raise HullError(
            "plot() draws every row, so it needs the layer in memory. Use "
            "ddf.compute().hull.plot(), or plot a result: ddf.hull.compute(...).compute().plot()."
        )

    def plot_running(self, *args: Any, **options: Any) -> NoReturn:
        """Raises `HullError`, since drawing needs every row in memory. Compute a result first."""
        raise HullError(
            "plot_running() draws every row, so it needs the layer in memory. Use "
            "ddf.compute().hull.plot_running(...), or plot the hull_area of ddf.hull.running(...)."
        )

    def plot_area_curve(self, *args: Any, **options: Any) -> NoReturn:
        """Raises `HullError`, since drawing needs every row in memory. Compute a result first."""
        raise HullError(
            "plot_area_curve() needs the layer in memory. Use "
            "ddf.compute().hull.plot_area_curve(...), or plot the table of ddf.hull.area_curve()."
        )

    def _run(self, operation: str, by: Any, dissolve: bool, **options: Any) -> Any:
        layer = self._layer
        if isinstance(layer, dask_geopandas.GeoSeries):
            meta = as_frame(meta_of(layer))
            layer = layer.map_partitions(
                _to_frame, meta.active_geometry_name, meta=meta, enforce_metadata=False
            )
        empty = as_frame(meta_of(layer)).copy()
        empty.attrs.pop("spatial_partitions", None)  # where dask-geopandas notes the input's bounds
        layer, keys = with_keys(layer, listed(empty, by), "group")
        orders: list[Key] = []
        ordered = {}
        if "order" in options:
            given = options.pop("order")
            layer, orders = with_keys(layer, listed(empty, given) or [given], "order")
            ordered["order"] = [key.values(meta_of(layer)) for key in orders]

        if OPERATIONS[operation].per_level:
            # Tasks run later, when the caller's list may have changed.
            options["percent"] = read_levels(options["percent"])

        # A run on no rows finds wrong options at once, and gives the columns of the result.
        by = [key.values(meta_of(layer)) if key.added else key.column for key in keys] or None
        aggfunc = options.pop("aggfunc", None)
        key_names = [key.name if key.added else key.column for key in keys]
        aggregates = [] if aggfunc is None else aggregates_of(empty, key_names, aggfunc)
        require_streamable(aggregates)
        meta, said = run(empty, operation, by, dissolve, aggfunc, **options, **ordered)
        for message in said:
            warn(message)
        call = Call(operation, options, empty, keys, bool(dissolve), orders, aggregates, said)
        if not OPERATIONS[operation].per_pair:
            return lazy_result(layer, call, meta)
        of_ranges = replace(call, operation="mcp", options={**options, "units": "m"})
        ranges = lazy_result(layer, of_ranges, run(empty, "mcp", by, **of_ranges.options)[0])
        return ranges.map_partitions(overlap_of_ranges, call, meta=meta, enforce_metadata=False)


def _to_frame(partition: Any, name: str) -> Any:
    """After some of Dask's shuffles, the partition is a plain Series."""
    return partition.to_frame(name)
