"""Importing this registers `.hull` on the frames of dask-geopandas."""

try:
    import dask_geopandas as _dask_geopandas
except ImportError as _error:
    raise ImportError(
        f"gishull.dask needs dask-geopandas ({_error}). Install gishull with its dask extra: "
        'in its source folder, pip install ".[dask]".'
    ) from _error

from .accessor import LazyHullAccessor as _Accessor

__all__: list[str] = []

_dask_geopandas.GeoDataFrame.hull = _dask_geopandas.GeoSeries.hull = property(
    _Accessor, doc=_Accessor.__doc__
)
