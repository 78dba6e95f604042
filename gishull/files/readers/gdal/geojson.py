"""Opens GeoJSON through GDAL, with the ids and the text that the file really has.

GDAL alters ids that repeat, makes up those that are missing, and takes any text that it can for a
date or a time. So GDAL is told to leave text alone, and ids and times are found here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, Callable

import pyarrow as pa

from ....core.columns.names import numbered
from ....core.errors import HullError
from ...arrow.types import INT64_LIMIT, as_type
from ...disk.scratch import fresh_path
from ...formats.extensions import GEOJSON_LINES, extension
from ...formats.gdal import gdal_safe_path
from ...layers.layer import Layer, PassedOver
from .datetimes import TimeTypeFinder
from .errors import refuse_pointer, require_own_driver
from .json_features import Feature, FeatureStream, as_json
from .layer import NO_GEOMETRY, driver_of, open_vector

# GDAL streams a collection only if its features start within about 6,000 bytes, which this many
# characters cannot exceed. GDAL loads any other collection whole, and sorts it by id.
_LATEST_START = 1400
_SCANNED_ROWS = 4096
_IDS = pa.schema([("id", pa.string())])


def open_geojson(path: Path, scratch: Path, period_fields: frozenset[str] = frozenset()) -> Layer:
    refuse_pointer(path)
    features, found = (
        FeatureStream(path),
        _IdsAndTimes(fresh_path(scratch, ".arrow"), period_fields),
    )
    try:
        found.scan(features)
    except (ValueError, RecursionError) as error:
        return _open_irregular(path, scratch, error)
    is_collection = features.texts == 1 and features.features_at is not None
    if not found.rows and not is_collection:
        if extension(path) in GEOJSON_LINES or extension(path) == "json":
            raise PassedOver(NO_GEOMETRY)
        raise HullError("It is not GeoJSON: it has no features. Check that it is the right file.")
    if is_collection and not (found.has_ids and (features.features_at or 0) > _LATEST_START):
        collection = gdal_safe_path(path, scratch)
    else:
        collection = _as_collection(features, scratch)
    try:
        layer = open_vector(collection, None, driver="GeoJSON", rows=found.rows)
    except HullError:
        long_integers = LongIntegers(features)
        if not long_integers.found:
            raise
        collection = _as_collection(features, scratch, long_integers.as_text)
        layer = open_vector(collection, None, driver="GeoJSON", rows=found.rows)
        layer.notices += long_integers.notices()
    return found.applied_to(layer)


def _open_irregular(path: Path, scratch: Path, error: Exception) -> Layer:
    """Leave a file that is not strictly JSON to GDAL, which forgives some of it."""
    if extension(path) in GEOJSON_LINES:  # GDAL would silently drop the bad lines
        raise HullError(
            f"It is damaged, or is not line-delimited GeoJSON ({error}). Copy or export it again."
        )
    safe_path = gdal_safe_path(path, scratch)
    driver = driver_of(safe_path)
    if driver == "GeoJSONSeq":
        raise HullError(f"It is damaged ({error}). Copy or export it again.")
    require_own_driver(path, driver)
    layer = open_vector(safe_path, None, driver="GeoJSON")
    layer.notices.append(
        f"It is not strictly JSON ({error}), so dates were read as text and any numeric ids of "
        "its features were left out. Export it again to keep them."
    )
    return layer


def _as_collection(
    features: FeatureStream, scratch: Path, change: Callable[[Feature], Feature] = dict
) -> Path:
    """A copy that is one plain collection, the only form that GDAL reads with text left alone."""
    path, crs = fresh_path(scratch, ".geojson"), features.members.get("crs")
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for k, feature in enumerate(features):
            file.write(",\n" * (k > 0) + as_json(change(feature)))
        file.write(f'],"crs":{as_json(crs)}}}' if crs else "]}")
    return path


class _IdsAndTimes:
    """The ids and time types that one pass over the features finds. The ids wait in `id_path`."""

    def __init__(self, id_path: Path, period_fields: frozenset[str]) -> None:
        self.period_fields = period_fields
        self.id_path = id_path
        self.rows = 0
        self.has_ids = False
        self.ids_are_integers = True
        self.id_holders: set[str] = set()  # the properties that equal every id so far
        self.times: dict[str, TimeTypeFinder | None] = {}  # by property; None if it is no time

    def scan(self, features: Iterable[Feature]) -> None:
        rows = ((feature.get("id"), feature.get("properties")) for feature in features)
        with pa.OSFile(str(self.id_path), "wb") as file, pa.ipc.new_file(file, _IDS) as writer:
            while chunk := list(islice(rows, _SCANNED_ROWS)):
                properties = [each if isinstance(each, dict) else {} for _, each in chunk]
                self._scan_times(properties)
                ids = self._scan_ids([each for each, _ in chunk], properties)
                writer.write_batch(pa.record_batch([ids], _IDS))
                self.rows += len(chunk)

    def _scan_ids(self, ids: list[Any], properties: list[dict[str, Any]]) -> pa.Array:
        present = [(each, row) for each, row in zip(ids, properties) if each is not None]
        if not present:
            return pa.nulls(len(ids), pa.string())
        self.id_holders = {
            key
            for key in (self.id_holders if self.has_ids else present[0][1])
            if all(str(row.get(key)) == str(each) for each, row in present)
        }
        self.has_ids = True
        self.ids_are_integers &= all(
            type(each) is int and abs(each) < INT64_LIMIT for each, _ in present
        )
        texts = [i if i is None or isinstance(i, str) else _spelled(i) for i in ids]
        return pa.array(texts, pa.string())

    def _scan_times(self, properties: list[dict[str, Any]]) -> None:
        for key in set().union(*properties):
            if key not in self.times:
                is_period = key.casefold() in self.period_fields
                self.times[key] = TimeTypeFinder(may_be_dates=True, keeps_offsets=is_period)
            if (finder := self.times[key]) is None:
                continue
            values = [value for row in properties if (value := row.get(key)) is not None]
            # Most fields fail this test at their first value, which spares trying every type.
            if all(isinstance(v, str) and v[4:5] == "-" and v.isascii() for v in values):
                finder.add(pa.array(values, pa.string()))
            else:
                self.times[key] = None

    def applied_to(self, layer: Layer) -> Layer:
        """The layer with its ISO dates typed, and its ids first."""
        kept = {k: self._typed(field) for k, field in enumerate(layer.attributes)}
        id_fields = []
        if self.has_ids:
            # GDAL makes a field of some kinds of id, but not faithfully.
            own = [k for k, field in kept.items() if field.name == "id" and "id" not in self.times]
            kept = {k: field for k, field in kept.items() if k not in own}
            if own or not self.id_holders:
                taken = {field.name.lower() for field in kept.values()}
                name = "id" if own or "id" not in taken else "feature_id"
                name = name if own or name not in taken else numbered(name, taken)
                id_fields = [pa.field(name, pa.int64() if self.ids_are_integers else pa.string())]
        attributes = pa.schema([*id_fields, *kept.values()])

        def batches() -> Iterator[pa.RecordBatch]:
            first = 0
            for batch in layer.batches():
                columns = [as_type(batch.column(k), field.type) for k, field in kept.items()]
                if first + len(batch) > self.rows and id_fields:
                    raise HullError(
                        'Some of its features lack "type": "Feature", so their ids cannot be '
                        "matched to them. Export it again."
                    )
                ids = [as_type(self._ids(first, len(batch)), field.type) for field in id_fields]
                names = [*attributes.names, batch.schema.names[-1]]
                yield pa.record_batch([*ids, *columns, batch.columns[-1]], names)
                first += len(batch)

        return replace(layer, attributes=attributes, batches=batches)

    def _typed(self, field: pa.Field) -> pa.Field:
        finder = self.times.get(field.name)
        if finder and finder.has_values and pa.types.is_string(field.type):
            return pa.field(field.name, finder.type)
        return field

    def _ids(self, first: int, count: int) -> pa.Array:
        chunks = range(first // _SCANNED_ROWS, -(-(first + count) // _SCANNED_ROWS))
        with pa.OSFile(str(self.id_path)) as file:
            reader = pa.ipc.open_file(file)
            ids = pa.chunked_array([reader.get_batch(k).column(0) for k in chunks], pa.string())
        return ids.combine_chunks().slice(first % _SCANNED_ROWS, count)


def _spelled(value: Any) -> str:
    return str(value) if type(value) is int else as_json(value)


class LongIntegers:
    """Finds integers beyond 64 bits, some of which GDAL cannot parse, to respell them as text."""

    def __init__(self, features: Iterable[Feature]) -> None:
        self.found = False
        self.properties: set[str] = set()
        for feature in features:
            if _quoted(feature) != feature:
                self.found = True
                self.properties |= {k for k, v in _properties(feature).items() if _quoted(v) != v}

    def as_text(self, feature: Feature) -> Feature:
        """The short integers of the same properties are text too, so that a field has one type."""
        properties = {
            key: str(value) if key in self.properties and type(value) is int else value
            for key, value in _properties(feature).items()
        }
        return dict(_quoted({**feature, "properties": properties}))

    def notices(self) -> list[str]:
        names = ", ".join(sorted(self.properties))
        return [f"Fields with integers beyond 64 bits were read as text: {names}."] if names else []


def _properties(feature: Feature) -> dict[str, Any]:
    properties = feature.get("properties")
    return properties if isinstance(properties, dict) else {}


def _quoted(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _quoted(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_quoted, value))
    return str(value) if type(value) is int and not -INT64_LIMIT <= value < INT64_LIMIT else value
