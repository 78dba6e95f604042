"""Reads a feature source as batches of point sets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSource

from .cancel import Cancelled
from .core.arrays import offsets_of
from .core.hulls import Rings
from .core.sets import PointSets
from .core.wkb import CurvedGeometry, Packed, read_wkb

BATCH_FEATURES = 1500
BATCH_BYTES = 2 * 2**20
ARC_STEP = math.radians(0.5)  # a chord then falls short of its arc by 1e-5 of the radius
READING_SHARE = 90  # percent of the progress bar

# Without it, one invalid geometry stops the dialog, and can crash a script.
_ANY_GEOMETRY = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks


class Batch(NamedTuple):
    first: int
    features: list[Any]
    sets: PointSets
    rings: Rings


def batches_of(source: Any, feedback: Any, attributes: list[int] | None = None) -> Iterator[Batch]:
    request = QgsFeatureRequest()
    if attributes is not None:
        request.setSubsetOfAttributes(attributes)
    total = source.featureCount()
    first = size = 0
    features, wkb = [], []
    for feature in source.getFeatures(request, _ANY_GEOMETRY):
        features.append(feature)
        wkb.append(feature.geometry().asWkb().data())
        size += len(wkb[-1])
        if size >= BATCH_BYTES or len(features) >= BATCH_FEATURES:
            yield _batch(first, features, wkb)
            first, size, features, wkb = first + len(features), 0, [], []
            if feedback.isCanceled():
                raise Cancelled
            feedback.setProgress(READING_SHARE * first / max(total, first))
    yield _batch(first, features, wkb)


def attributes_of(source: Any, ids: set[int]) -> dict[int, list[Any]]:
    request = QgsFeatureRequest().setFilterFids(list(ids))
    return {
        feature.id(): feature.attributes() for feature in source.getFeatures(request, _ANY_GEOMETRY)
    }


def _batch(first: int, features: list[Any], wkb: list[bytes]) -> Batch:
    try:
        return Batch(first, features, *read_wkb(_packed(wkb), first + 1))
    except CurvedGeometry:
        straight = [_straightened(feature.geometry()) for feature in features]
        return Batch(first, features, *read_wkb(_packed(straight), first + 1))


def _straightened(geometry: Any) -> bytes:
    return b"" if geometry.isNull() else bytes(geometry.constGet().segmentize(ARC_STEP).asWkb())


def _packed(wkb: list[bytes]) -> Packed:
    sizes = np.fromiter(map(len, wkb), np.int64, len(wkb))
    return Packed(np.frombuffer(b"".join(wkb), np.uint8), offsets_of(sizes))
