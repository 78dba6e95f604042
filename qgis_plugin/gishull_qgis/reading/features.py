"""Reads a feature source in batches.

Features are known by their row, and never by their id: in a virtual layer or a GeoJSON file, ids
can repeat.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Any, Callable, NamedTuple

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsVectorLayerFeatureSource,
)

from ..compat import is_unset
from ..core.data.point_sets import PointSets
from ..core.data.rings import Rings
from ..core.data.shapes import TO_MULTI, Kind
from ..core.errors import HullError
from ..core.wkb import Packed, read_wkb, type_codes
from ..host import geometry_of
from ..kernel.constants import WKB_ISO_STEP
from ..progress import Stage

# A batch ends at whichever limit comes first. That bounds the memory, and keeps progress moving.
BATCH_FEATURES = 1500
BATCH_BYTES = 2 * 2**20
ARC_STEP = math.radians(0.5)  # a chord then falls short of its arc by 1e-5 of the radius

# Without it, one invalid geometry stops the dialog, and can crash a script.
_SKIP_VALIDITY_CHECKS = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks


class Batch(NamedTuple):
    first: int  # how many features came before this batch
    ids: list[int]  # QGIS's feature ids, for messages
    values: list[list[Any]]  # what was taken from each feature
    wkb: list[bytes]


def batches_of(
    source: Any,
    stage: Stage,
    values_of: Callable[[QgsFeature], list[Any]] = QgsFeature.attributes,
    only_fields: Collection[int] | None = None,
) -> Iterator[Batch]:
    """`only_fields` are those that `values_of` needs. There is always at least one batch."""
    request = QgsFeatureRequest()
    if only_fields is not None:
        request.setSubsetOfAttributes(list(only_fields))
    total = source.featureCount()
    first = size = 0
    ids, values, wkb = [], [], []
    # Filling one feature again and again is much faster than making and keeping each.
    features, feature = source.getFeatures(request, _SKIP_VALIDITY_CHECKS), QgsFeature()
    while features.nextFeature(feature):
        ids.append(feature.id())
        if ids[-1] < 0:
            _clear_placeholders(feature)
        values.append(values_of(feature))
        wkb.append(feature.geometry().asWkb().data())
        size += len(wkb[-1])
        if size >= BATCH_BYTES or len(ids) >= BATCH_FEATURES:
            stage.expect(first + len(ids), total)
            yield Batch(first, ids, values, wkb)
            first, size, ids, values, wkb = first + len(ids), 0, [], [], []
            stage.report(first, total)
    stage.expect(1, 1)
    yield Batch(first, ids, values, wkb)
    stage.report(1, 1)


def attributes_of(
    source: Any, stage: Stage, rows: Collection[int], hashes: Sequence[int]
) -> dict[int, list[Any]]:
    """Read the source again for the attributes of these rows.

    `hashes` has that of each row's WKB from the first reading, since a database need not give its
    rows in the same order twice.
    """
    found: dict[int, list[Any]] = {}
    features, feature = source.getFeatures(QgsFeatureRequest(), _SKIP_VALIDITY_CHECKS), QgsFeature()
    row = 0
    while len(found) < len(rows) and features.nextFeature(feature):
        if row in rows and hash(feature.geometry().asWkb().data()) == hashes[row]:
            _clear_placeholders(feature)
            found[row] = feature.attributes()
        row += 1
        if not row % BATCH_FEATURES:
            stage.report(row, len(hashes))
    if len(found) < len(rows):
        raise HullError(
            "The layer gave other features, or another order, when it was read again for the "
            "corners' attributes. Export it to a file, and use that."
        )
    return found


def _clear_placeholders(feature: QgsFeature) -> None:
    """Until a feature is saved, a value that its database will fill in reads "Autogenerate"."""
    for position, (field, value) in enumerate(zip(feature.fields(), feature.attributes())):
        is_misfit = isinstance(value, str) and (field.isNumeric() or field.isDateOrTime())
        if is_misfit or is_unset(value):
            feature.setAttribute(position, None)


def has_unsaved_features(layer: Any) -> bool:
    edits = None if layer is None else layer.editBuffer()
    return edits is not None and bool(edits.addedFeatures())


def selection_is_ambiguous(layer: Any) -> bool:
    """Whether features share a selected id. Only layers whose ids can repeat are read for it."""
    if layer.providerType() != "virtual" and "JSON" not in layer.storageType():
        return False
    selected = set(layer.selectedFeatureIds())
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry).setNoAttributes()
    whole = QgsVectorLayerFeatureSource(layer)  # a copy, which a worker thread may read
    return sum(feature.id() in selected for feature in whole.getFeatures(request)) > len(selected)


def parsed(wkb: list[bytes], first: int) -> tuple[PointSets, Rings]:
    """Curves, and whatever else only QGIS knows, are rare and so are dealt with last."""
    try:
        return read_wkb(Packed.of(wkb), first + 1)
    except HullError:
        return read_wkb(without_curves(wkb), first + 1)


def without_curves(wkb: list[bytes]) -> Packed:
    packed = Packed.of(wkb)
    may_curve = (type_codes(packed) % WKB_ISO_STEP > TO_MULTI + Kind.POLYGON).tolist()
    if not any(may_curve):
        return packed
    return Packed.of([_segmentized(each) if flag else each for each, flag in zip(wkb, may_curve)])


def _segmentized(wkb: bytes) -> bytes:
    geometry = geometry_of(wkb)
    return wkb if geometry.isNull() else bytes(geometry.constGet().segmentize(ARC_STEP).asWkb())
