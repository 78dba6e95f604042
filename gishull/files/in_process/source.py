"""Opens what a caller passes as a source, with its notices as warnings and its failure raised."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from contextlib import nullcontext
from pathlib import Path
from threading import RLock
from typing import Any, Callable, Protocol, TypeVar, Union

import geopandas as gpd
import pandas as pd

from ...core.diagnostics import warn
from ...core.errors import NAMES_SHOWN, HullError, listing
from ..batch.recording import recording
from ..batch.run import Name
from ..disk.scratch import scratch_folder
from ..formats.gdal import configured
from ..inputs.discovery import find_inputs
from ..inputs.opening import Origin, sources_for
from ..inputs.sources import Source
from ..layers.layer import Layer
from ..outputs.report import OK, SKIPPED, Entry
from ..readers.arrow.stream import ArrowInput
from ..settings import Settings
from .advice import with_argument_names


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


OneSource = Union[Name, pd.DataFrame, ArrowStream]
Sources = Union[OneSource, Sequence[OneSource]]
Outcome = TypeVar("Outcome")

# GDAL's options and the way in which warnings are shown belong to the whole process.
_one_at_a_time = RLock()


def settings_for(
    source: Sources, operation: str, options: dict[str, Any], barred: Collection[str] = ()
) -> Settings:
    """A list of sources is merged. `barred` are the options that the caller does not take."""
    if isinstance(source, (list, tuple)):
        options = {**options, "merge": True}
    try:
        return Settings.of(operation, options, barred)
    except HullError as error:
        raise HullError(with_argument_names(str(error))) from None


def with_layer(source: Sources, settings: Settings, work: Callable[[Layer], Outcome]) -> Outcome:
    """What `work` makes of the source's one layer, which cannot be read once it returns."""
    given = list(source) if isinstance(source, (list, tuple)) else [source]
    if not given:
        raise HullError("The list of sources is empty. Give at least one.")
    entry = Entry("")
    with scratch_folder() as scratch:
        # A stream may run the caller's own code, so it is taken before anything global is set.
        taken = [_taken(each, f"table {k}", scratch) for k, each in enumerate(given, 1)]
        has_files = any(isinstance(each, str) for each in taken)
        with _one_at_a_time, configured() if has_files else nullcontext(), recording(entry):
            layer = _only_layer(taken, settings, scratch)
            entry.notices += layer.notices
            outcome = work(layer)
    if entry.status != OK:
        problem = entry.notices[-1] if entry.status == SKIPPED else entry.error
        title = f"{taken[0]}: " if has_files and not settings.merge else ""
        raise HullError(title + with_argument_names(str(problem)))
    for notice in entry.notices:
        warn(with_argument_names(notice))
    return outcome


def _taken(source: Any, name: str, scratch: Path) -> str | ArrowInput:
    if isinstance(source, (str, os.PathLike)):
        return os.path.expanduser(os.fsdecode(source))
    if isinstance(source, gpd.GeoSeries):
        source = gpd.GeoDataFrame(geometry=source)
    if isinstance(source, pd.DataFrame) or hasattr(source, "__arrow_c_stream__"):
        return ArrowInput(name, source, scratch)
    raise HullError(
        f"A {type(source).__name__} is no source. Give a path, a pandas DataFrame, or a table with "
        "__arrow_c_stream__, such as a DuckDB query or a Polars frame that has been collected."
    )


def _only_layer(taken: list[str | ArrowInput], settings: Settings, scratch: Path) -> Layer:
    origins: dict[Origin, bool] = {}  # each with whether the caller named it
    for each in taken:
        origins.update(_files_of(each, settings) if isinstance(each, str) else {each: True})
    if len(origins) > 1 and not settings.merge:
        names = listing(list(map(str, origins))[:NAMES_SHOWN], len(origins))
        raise HullError(
            f"It holds several files: {names}. Name one, or put the source in a list to merge them."
        )
    sources = sources_for(list(origins), settings, scratch, [k for k in origins if origins[k]])
    if len(sources) == 1:
        return sources[0].open()
    usable = [source for source in sources if not _is_passed_over(source)]
    if len(usable) > 1:
        names = ", ".join(repr(source.name) for source in usable)
        raise HullError(
            f"It has several layers. Give --layer one of: {names}. To merge them all, put the "
            "source in a list."
        )
    return (usable or sources)[0].open()


def _files_of(name: str, settings: Settings) -> dict[Origin, bool]:
    """The files behind a name, each with whether the name is its own."""
    found = find_inputs([name], None, whole_datasets=True)
    for each in found:
        if each.problem:
            is_titled = not settings.merge and each.path == Path(name)
            raise HullError(each.problem if is_titled else f"{each.path}: {each.problem}")
        if each.notice:
            warn(f"{each.path}: {each.notice}")
    if all(each.notice for each in found):
        raise HullError(f"Nothing in it can be read. {found[0].path}: {found[0].notice}")
    return {each.path: each.named for each in found if not each.notice}


def _is_passed_over(source: Source) -> bool:
    """As a read-me beside a layer is. Any other failure waits until the layer is asked for."""
    with recording(entry := Entry("")):
        source.open()
    if entry.status == SKIPPED:
        warn(f"{source.name}: {entry.notices[-1]}")
    return entry.status == SKIPPED
