"""Importing this registers `.hull` on the frames of dask-geopandas."""

from ..core.errors import MissingExtra as _MissingExtra

try:
    import dask_geopandas as _dask_geopandas
except ImportError as _error:
    raise _MissingExtra.of("dask-geopandas", "dask") from _error

from .accessor import LazyHullAccessor as _Accessor
from .graph import hash_empty_geometries as _hash_empty_geometries

__all__: list[str] = []

_hash_empty_geometries()
_dask_geopandas.GeoDataFrame.hull = _dask_geopandas.GeoSeries.hull = property(
    _Accessor, doc=_Accessor.__doc__
)
