"""Lists the layers of one input, archives included, and opens them."""

from __future__ import annotations

from functools import cache, partial
from pathlib import Path
from typing import Callable, NamedTuple

from ...core.diagnostics import warn
from ...core.errors import NAMES_SHOWN, HullError
from ..disk.scratch import fresh_path
from ..formats.darwin_core import DESCRIPTOR, core_of
from ..formats.extensions import (
    DELIMITED,
    GZIPPED,
    JSON,
    ONE_LAYER,
    TABLES,
    WORKBOOKS,
    extension,
    holds_geojson,
    json_driver,
    stem_of,
)
from ..formats.gdal import link
from ..layers.layer import Layer, PassedOver, ReadOptions
from ..readers.arrow.parquet import open_parquet
from ..readers.openers import openers_of
from ..tables import NoCoordinates, open_table, sheet_names
from .archives import Unpacker
from .discovery import is_partitioned, walk

_NO_LAYER = "It holds no layer with geometry. Check that it is the right file."


class Source(NamedTuple):
    """A layer that is not open yet, so that failing to open it is that layer's failure alone."""

    name: str
    open: Callable[[], Layer]
    # For a member of an archive that is known not to be a layer. Opening it raises `PassedOver`.
    notice: str | None = None


def sources_of(path: Path, options: ReadOptions, scratch: Path) -> list[Source]:
    """Every layer of an input, or those that `--layer` names."""
    if extension(path) == "zip":
        sources = _in_archive(path, options, scratch)
    else:
        sources = _in_file(path, options, scratch)
    if not sources:
        raise PassedOver(_NO_LAYER)
    layers = [source for source in sources if not source.notice]
    if not layers:
        raise PassedOver(
            " ".join([_NO_LAYER, *(f"{s.name}: {s.notice}" for s in sources[:NAMES_SHOWN])])
        )
    if options.layer is None or (len(sources) == 1 and _has_one_layer(path)):
        return sources
    # An exact match wins over one in another letter case. A layer in an archive answers to its
    # whole path there, or to the last part of it.
    for spelling in (str, str.casefold):
        wanted = spelling(options.layer)
        chosen = [
            s for s in layers if wanted in (spelling(s.name), spelling(s.name.split("/")[-1]))
        ]
        if chosen:
            return chosen
    names = ", ".join(source.name for source in layers)
    raise HullError(f"It has no layer {options.layer!r}. Give --layer one of: {names}.")


def _has_one_layer(path: Path) -> bool:
    return extension(path) in ONE_LAYER or path.name == DESCRIPTOR or is_partitioned(path)


def _in_file(
    path: Path, options: ReadOptions, scratch: Path, unpacker: Unpacker | None = None
) -> list[Source]:
    suffix = extension(path)
    if not (path.is_file() or path.is_dir()):
        raise HullError("It is not an ordinary file. Check the name, or the link.")
    if is_partitioned(path):
        dataset = partial(open_parquet, path, options)
        return [Source(path.stem, partial(open_with_crs, dataset, path, options))]
    if suffix in WORKBOOKS:
        return _worksheets(path, options)
    if suffix in GZIPPED:
        unpacked = cache(partial((unpacker or Unpacker(path, scratch)).gunzip, path))
        if suffix not in TABLES:
            return _in_file(unpacked(), options, scratch)
        return [Source(stem_of(path), lambda: _open_text(unpacked(), options, scratch))]
    if suffix in DELIMITED or core_of(path):
        return [Source(path.stem, partial(_open_text, path, options, scratch))]
    if suffix == "kmz":
        return _in_kmz(path, options, scratch, unpacker or Unpacker(path, scratch))
    return [
        Source(name, partial(open_with_crs, opener, path, options))
        for name, opener in openers_of(path, options, scratch).items()
    ]


def _open_text(path: Path, options: ReadOptions, scratch: Path) -> Layer:
    if not holds_geojson(path):
        return open_table(path, None, options, scratch)
    alias = fresh_path(scratch, ".geojsonl")
    link(path, alias)
    (source,) = _in_file(alias, options, scratch)
    return source.open()


def _in_kmz(path: Path, options: ReadOptions, scratch: Path, unpacker: Unpacker) -> list[Source]:
    """The layers of each KML document in it. Its other members are icons and overlays."""
    documents = [each for each in walk(unpacker.unpack(path, only="kml")) if not each.notice]
    layers = {each: _in_file(each.path, options, scratch) for each in documents}
    if len(layers) > 1:  # one that only links to the others has a layer too, which is empty
        layers = {each: own for each, own in layers.items() if any(map(_has_rows, own))} or layers
    several = sum(map(bool, layers.values())) > 1
    return [
        source._replace(name=f"{(each.folder / each.path.stem).as_posix()}/{source.name}")
        if several
        else source
        for each, sources in layers.items()
        for source in sources
    ]


def _has_rows(source: Source) -> bool:
    try:
        return any(map(len, source.open().batches()))
    except Exception:  # it is raised again, as that layer's own failure
        return True


def _worksheets(path: Path, options: ReadOptions) -> list[Source]:
    """The worksheets, without cover sheets and notes, which have no coordinates."""
    sheets = [
        Source(str(n), cache(partial(open_table, path, n, options))) for n in sheet_names(path)
    ]
    if len(sheets) < 2 or options.layer is not None:
        return sheets
    without_coordinates = []
    for sheet in sheets:
        try:
            sheet.open()
        except NoCoordinates:
            without_coordinates.append(sheet.name)
        except HullError:
            continue  # it is raised again, as that sheet's own failure
    if 0 < len(without_coordinates) < len(sheets):
        warn(f"Worksheets with no coordinates were left out: {', '.join(without_coordinates)}.")
        return [sheet for sheet in sheets if sheet.name not in without_coordinates]
    return sheets


def open_with_crs(open_layer: Callable[[], Layer], path: Path, options: ReadOptions) -> Layer:
    """Open a layer, and decide between its own CRS and the one given with `--crs`."""
    layer, given = open_layer(), options.crs
    if layer.crs_decided:
        return layer
    if layer.crs is None:
        missing = "There is no .prj file" if extension(path) == "shp" else "It has no CRS"
        if given:
            layer.notices.append(f"{missing}, so it was taken to be in {given.name}.")
        else:
            layer.notices.append(
                f"{missing}, so measures are in its own units. Use --crs to name one."
            )
        layer.crs = given
    elif given is not None and layer.crs.is_engineering and not given.is_engineering:
        layer.notices.append(
            f"Its own CRS, {layer.crs.name}, is a local one with no place on Earth, so it was "
            f"taken to be in {given.name}."
        )
        layer.crs = given
    elif given is not None and not layer.crs.equals(given, ignore_axis_order=True):
        # GDAL reports WGS 84 for any GeoJSON that names no CRS, so there it proves nothing.
        is_wgs84 = layer.crs.name.startswith("WGS 84") and layer.crs.is_geographic
        if is_wgs84 and extension(path) in JSON and json_driver(path) != "ESRIJSON":
            layer.notices.append(f"It was taken to be in {given.name}, not GeoJSON's usual WGS 84.")
            layer.crs = given
        else:
            layer.notices.append(
                f"Its own CRS, {layer.crs.name}, was used: --crs is for files with none."
            )
    return layer


def _in_archive(path: Path, options: ReadOptions, scratch: Path) -> list[Source]:
    """Unpack a zip archive into the scratch folder, and list the layers of its datasets."""
    unpacker = Unpacker(path, scratch)
    sources: list[Source] = []
    tables: list[int] = []
    for each in walk(unpacker.unpack(path), whole_datasets=True):
        name = (each.folder / stem_of(each.path)).as_posix()
        try:
            if each.notice:
                raise PassedOver(each.notice)
            if extension(each.path) == "zip":
                raise HullError("It is an archive in an archive. Unpack the outer one first.")
            inner = _in_file(each.path, options, scratch, unpacker)
            if not inner:
                raise PassedOver(_NO_LAYER)
        except PassedOver as reason:
            member = (each.folder / each.path.name).as_posix()
            sources.append(Source(member, partial(fail, reason), str(reason)))
            continue
        except Exception as error:  # reported as this member's failure, so the others go on
            inner = [Source(name, partial(fail, error))]
        for source in inner:
            if extension(each.path) in TABLES:
                tables.append(len(sources))
            is_only_layer = source.name == name or (len(inner) == 1 and _has_one_layer(each.path))
            sources.append(source._replace(name=name if is_only_layer else f"{name}/{source.name}"))
    return sources if options.layer else _excusing_tables(sources, tables)


def _excusing_tables(sources: list[Source], tables: list[int]) -> list[Source]:
    """Pass over the tables, given by position, that have no coordinates but lie beside a layer."""
    openers = {k: cache(sources[k].open) for k in tables}

    @cache
    def has_layer() -> bool:
        others = (source for k, source in enumerate(sources) if k not in openers)
        return any(not source.notice for source in others) or any(
            map(_has_coordinates, openers.values())
        )

    def open_table_at(k: int) -> Layer:
        try:
            return openers[k]()
        except NoCoordinates as error:
            if has_layer():
                raise PassedOver(str(error)) from error
            raise

    return [
        source._replace(open=partial(open_table_at, k)) if k in openers else source
        for k, source in enumerate(sources)
    ]


def _has_coordinates(open_sheet: Callable[[], Layer]) -> bool:
    try:
        open_sheet()
    except Exception as error:  # any other is raised again, as that table's own failure
        return not isinstance(error, NoCoordinates)
    return True


def fail(error: Exception) -> Layer:
    """Stands in for opening a layer, so that an error waits for that layer's turn."""
    raise error
