"""Fetches the geometries that an expression is about to be asked for.

QGIS evaluates one feature at a time, and core takes 20 times as long for a small geometry alone as
for one in a batch. So while features come in the order of their ids, ever more are read ahead.
"""

from __future__ import annotations

from threading import Lock
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer, QgsVectorLayerFeatureSource
from qgis.PyQt.QtCore import QCoreApplication, QThread

from ..compat import layer_of
from ..reading.features import BATCH_FEATURES

LARGEST_WKB = 4000  # bytes. A larger geometry gains little, and may never be asked for.
_PROVIDERS = ("ogr", "memory", "delimitedtext", "spatialite", "postgres")  # which find an id fast
_CACHE_KEY = "gishull_read_ahead"


class ReadAhead:
    """It lives in an expression's context, and reads a copy of the layer that any thread may."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self._source, self._lock = QgsVectorLayerFeatureSource(layer), Lock()
        self._ids: dict[str, range] = {}  # those last read, for each shape or column

    @classmethod
    def offer_to(cls, context: Any) -> None:
        """A layer may be touched only on the main thread. Elsewhere, nothing is read ahead."""
        is_main = QThread.currentThread() == QCoreApplication.instance().thread()
        if is_main and context is not None and not context.hasCachedValue(_CACHE_KEY):
            layer = layer_of(context)
            if isinstance(layer, QgsVectorLayer) and layer.providerType() in _PROVIDERS:
                context.setCachedValue(_CACHE_KEY, cls(layer))

    @classmethod
    def following(cls, wkb: bytes, name: str, context: Any) -> list[bytes]:
        """The geometries after the context's feature, if `wkb` is that feature's own."""
        reader = None if context is None else context.cachedValue(_CACHE_KEY)
        if not isinstance(reader, cls) or len(wkb) > LARGEST_WKB:
            return []
        feature = context.feature()
        return reader._after(feature.id(), name) if feature.geometry().asWkb().data() == wkb else []

    def _after(self, current: int, name: str) -> list[bytes]:
        last = self._ids.get(name, range(0))
        is_in_order = last.stop <= current < last.stop + len(last)
        size = min(4 * len(last), BATCH_FEATURES) if is_in_order else 1
        self._ids[name] = ids = range(current, current + size)
        if size == 1:
            return []
        request = QgsFeatureRequest().setFilterFids(list(ids[1:])).setNoAttributes()
        with self._lock:
            found = [each.geometry().asWkb().data() for each in self._source.getFeatures(request)]
        return [wkb for wkb in found if 0 < len(wkb) <= LARGEST_WKB]
