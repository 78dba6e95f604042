"""Reads a layer through GDAL."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyogrio
from pyogrio import raw
from pyproj import CRS

from ...arrow.types import as_type
from ...arrow.wkb import description_of, geometry_field, has_arcs, is_geometry
from ...formats.extensions import extension
from ...layers.layer import BATCH_ROWS, CountingIds, Layer, PassedOver
from ...libraries import is_at_least, require, version_of
from . import spare_stream
from .datetimes import TimeTypeFinder, is_datetime, spells_microseconds
from .errors import damaged, explained, refuse_pointer, require_own_driver
from .row_ids import FIRST_ID, ids_of

# Most drivers hold a batch as feature objects first, which is slow once it outgrows the processor's
# cache. So they are asked for small batches, which are then joined up to this many bytes.
GDAL_ROWS = 1024
COALESCED_BYTES = 8 * 2**20
# Opening one layer can take as long as opening all, so a file with more than these is split.
FEW_LAYERS = 8
NO_GEOMETRY = "It holds no geometry. Check that it is the right file."

_GDAL_WITH_TIMES_AS_TEXT = "3.11"
_MISSED_BEFORE_3_12 = {
    **dict.fromkeys(("GML", "DXF"), "a file that is cut short"),
    **dict.fromkeys(("GeoJSON", "GeoJSONSeq"), "an integer beyond 64 bits"),
}
_OPEN_OPTIONS: dict[str, dict[str, Any]] = {
    "GeoJSON": {"DATE_AS_STRING": True},
    "ESRIJSON": {"FEATURE_SERVER_PAGING": False},
    # Otherwise the first shape alone decides whether M values are read.
    "ESRI Shapefile": {"ADJUST_GEOM_TYPE": "ALL_SHAPES"},
}
# GDAL's Arrow stream ends silently at damage, and these formats have no count of rows that would
# reveal the loss. A MapInfo table has a count, but it includes deleted rows.
_UNCOUNTED = ("gml", "dxf", "mif", "tab")
# The entries that a GeoPackage has for data with no CRS.
_NO_CRS = ("undefined geographic srs", "undefined cartesian srs", "undefined srs")


def spatial_layers(path: Path, driver: str | None = None) -> list[str]:
    refuse_pointer(path)
    with explained(path):
        layers = pyogrio.list_layers(_gdal_name(path, driver))
    return [str(name) for name, geometry_type in layers if geometry_type is not None]


def driver_of(path: Path) -> str:
    """The driver that GDAL picks for a file's content."""
    refuse_pointer(path)
    with explained(path):
        return str(pyogrio.read_info(path, 0)["driver"])


def open_vector(
    path: Path,
    name: str | int | None,
    encoding: str | None = None,
    *,
    driver: str | None = None,
    rows: int | None = None,
    period_fields: frozenset[str] = frozenset(),
) -> Layer:
    """Open the layer of this name or position, or with None the file's first layer.

    `driver` names the kind of a JSON file. Giving `rows` vouches for that driver, or without one
    for a shapefile, and spares opening the file again. `period_fields` are those of `ReadOptions`.
    """
    refuse_pointer(path)
    # pyogrio says that it drops M values, but that is true only of the type that it reports.
    warnings.filterwarnings("ignore", r"Measured \(M\) geometry types")
    with explained(path):
        info = _describe(path, name, encoding, driver, rows)
    is_shapefile = info["driver"] == "ESRI Shapefile"
    has_ids = info["driver"] in FIRST_ID
    batch_size = BATCH_ROWS if info["driver"] == "GPKG" else min(GDAL_ROWS, BATCH_ROWS)
    options = {"layer": name, "encoding": encoding, "use_pyarrow": True, "batch_size": batch_size}
    options["datetime_as_string"] = is_at_least("GDAL", _GDAL_WITH_TIMES_AS_TEXT)
    options |= _OPEN_OPTIONS.get(info["driver"], {})

    @contextmanager
    def stream() -> Iterator[tuple[dict[str, Any], pa.RecordBatchReader]]:
        with (
            explained(path),
            raw.open_arrow(_gdal_name(path, driver), return_fids=has_ids, **options) as opened,
        ):
            yield opened

    with ExitStack() as closer:
        meta, reader = closer.enter_context(stream())
        fields = list(reader.schema)
        if any(pa.types.is_timestamp(field.type) for field in fields):
            require("GDAL", _GDAL_WITH_TIMES_AS_TEXT, "Reading times with their true zones")
        small = 0 <= info["features"] < batch_size
        first_batches = list(map(_with_codes, islice(reader, 2))) if small else []
        time_finders = {
            k: TimeTypeFinder(keeps_offsets=field.name.casefold() in period_fields)
            for k, field in enumerate(fields)
            if is_datetime(field)
        }
        for batch in chain(first_batches, reader) if time_finders else ():
            for k, finder in time_finders.items():
                finder.add(batch.column(k))
        if driver == "GeoJSON" and not (small or time_finders):
            spare_stream.keep(stream, closer.pop_all(), reader)
    # A layer that came in one batch is kept, which saves opening the file again.
    all_batches = first_batches if small and len(first_batches) < 2 else None

    # An attribute may have the geometry's name. GDAL puts the geometry after the attributes.
    geometry_name = meta["geometry_name"] or "wkb_geometry"
    named = [k for k, f in enumerate(fields) if f.name == geometry_name and is_geometry(f)]
    if not named:
        raise PassedOver(NO_GEOMETRY)
    geometry_position = named[0]
    attributes = {
        k: pa.field(field.name, time_finders[k].type) if k in time_finders else _as_attribute(field)
        for k, field in enumerate(fields)
        if k != geometry_position and not (has_ids and k == 0)
    }
    ids = None
    if has_ids:
        names = [field.name for field in attributes.values()]
        with explained(path):
            ids = ids_of(path, name, info, names, all_batches)
        if isinstance(ids, str):
            attributes = {0: pa.field(ids, pa.int64()), **attributes}

    def read_again() -> Iterator[pa.RecordBatch]:
        closer, reader = spare_stream.take(stream) or (ExitStack(), None)
        with closer:
            if reader is None:
                _, reader = closer.enter_context(stream())
            yield from _coalesced(map(_with_codes, reader))

    def batches() -> Iterator[pa.RecordBatch]:
        rows_read = 0
        for batch in read_again() if all_batches is None else all_batches:
            columns = [as_type(batch.column(k), field.type) for k, field in attributes.items()]
            shapes = batch.column(geometry_position)
            # The Arrow stream keeps arcs. Only `raw.read` turns them into segments.
            if not is_shapefile and has_arcs(shapes):
                span = {"skip_features": rows_read, "max_features": len(batch)}
                with explained(path):
                    segments = raw.read(_gdal_name(path, driver), name, columns=[], **span)[2]
                shapes = pa.array(segments, pa.binary())
            names = [field.name for field in attributes.values()]
            yield pa.record_batch([*columns, shapes], [*names, geometry_name])
            rows_read += len(batch)
        # A shapefile counts its deleted rows too, and has a check of its own.
        if rows_read < info["features"] and not is_shapefile:
            raise damaged(f"Only {rows_read:,} of its {info['features']:,} rows can be read")

    crs = CRS(meta["crs"]) if meta["crs"] else None
    if crs is not None and crs.name.lower() in _NO_CRS:
        crs = None
    count = info["features"] if info["features"] >= 0 else None
    layer = Layer(crs, pa.schema(attributes.values()), count, batches)
    layer.counting_ids = ids if isinstance(ids, CountingIds) else None
    if info["driver"] in _MISSED_BEFORE_3_12 and not is_at_least("GDAL", "3.12"):
        layer.notices.append(
            f"GDAL {version_of('GDAL')} would not notice {_MISSED_BEFORE_3_12[info['driver']]} in "
            "this format. If that may be so, upgrade to GDAL 3.12, which pyogrio's wheel brings."
        )
    times = [fields[k].name for k, finder in time_finders.items() if finder.has_values]
    times += [field.name for field in fields if pa.types.is_time(field.type)]
    # Only from a GeoPackage does GDAL hand over the stored text.
    if times and info["driver"] != "GPKG" and path.is_file() and spells_microseconds(path):
        layer.notices.append(
            "The file has times finer than a millisecond. In this format they are read to the "
            f"millisecond, in these fields: {', '.join(times)}."
        )
    return layer


def _gdal_name(path: Path, driver: str | None) -> Path | str:
    return f"{driver}:{path}" if driver else path


def _describe(
    path: Path, name: str | int | None, encoding: str | None, driver: str | None, rows: int | None
) -> dict[str, Any]:
    """The layer's `driver` and count of `features`, and its `fid_column` if it can have one."""
    if driver:
        # GDAL says that it altered repeated ids, but they are not taken from it.
        warnings.filterwarnings("ignore", "Several features with id")
    if rows is not None:
        return {"driver": driver or "ESRI Shapefile", "features": rows, "fid_column": ""}
    info: dict[str, Any] = pyogrio.read_info(_gdal_name(path, driver), name, encoding)
    if not driver:
        require_own_driver(path, info["driver"])
    if extension(path) in _UNCOUNTED:
        ids = raw.read(path, name, columns=[], read_geometry=False, return_fids=True)[1]
        info["features"] = len(ids)
    return info


def _with_codes(batch: pa.RecordBatch) -> pa.RecordBatch:
    """GDAL gives a coded-value field as a dictionary of labels, indexed by the stored codes.

    A code that is not in the domain points outside the dictionary, so nothing may look it up.
    """
    for k, field in enumerate(batch.schema):
        if pa.types.is_dictionary(field.type):
            batch = batch.set_column(k, field.name, batch.column(k).indices)
    return batch


def _as_attribute(field: pa.Field) -> pa.Field:
    if pa.types.is_dictionary(field.type):
        return pa.field(field.name, field.type.index_type)
    if not is_geometry(field):
        return field
    crs = description_of(field).get("crs")
    return geometry_field(field.name, CRS(crs) if crs else None)


def _coalesced(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Join small batches into larger ones."""
    waiting: list[pa.RecordBatch] = []
    rows = size = 0
    for batch in batches:
        rows, size = rows + len(batch), size + batch.get_total_buffer_size()
        if waiting and (rows > BATCH_ROWS or size > COALESCED_BYTES):
            yield _as_one(waiting)
            waiting, rows, size = [], len(batch), batch.get_total_buffer_size()
        waiting.append(batch)
    if waiting:
        yield _as_one(waiting)


def _as_one(batches: list[pa.RecordBatch]) -> pa.RecordBatch:
    if len(batches) == 1:
        return batches[0]
    columns = map(pa.concat_arrays, zip(*(batch.columns for batch in batches)))
    return pa.record_batch(list(columns), schema=batches[0].schema)
