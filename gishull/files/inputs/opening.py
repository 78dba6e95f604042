"""The layers of one task, as the flags that choose and join rows make them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Union

from ...core.diagnostics import warn
from ...core.errors import HullError
from ..layers.layer import BATCH_ROWS, SOURCE, Layer, PassedOver, ReadOptions
from ..layers.parts import exploded
from ..layers.selection import is_blank, selected, with_fields, with_ids
from ..readers.arrow.stream import ArrowInput
from ..settings import Settings
from ..where.condition import Condition
from .merge import Member, merged, naming_input
from .sources import Source, open_with_crs, sources_of
from .standard_input import name_of

Origin = Union[Path, ArrowInput]  # a file, or another library's table


def sources_for(
    origins: Sequence[Origin], settings: Settings, scratch: Path, named: Collection[Origin] = ()
) -> list[Source]:
    """`named` are the inputs of a merge that the user named, which may not be passed over."""
    options, keys = settings.reading, settings.named_fields
    if settings.merge:
        sources = [Source("merged", partial(_open_merged, origins, named, settings, scratch))]
    else:
        (origin,) = origins
        sources = [
            source._replace(open=partial(_open_one, source, options.where, keys))
            for source in _sources_in(origin, options, scratch)
        ]
    if not settings.explode:
        return sources
    return [source._replace(open=partial(_open_exploded, source)) for source in sources]


def _sources_in(origin: Origin, options: ReadOptions, scratch: Path) -> list[Source]:
    if isinstance(origin, Path):
        return sources_of(origin, options, scratch)
    opener = partial(origin.open, options)
    return [Source(str(origin), partial(open_with_crs, opener, Path(), options))]


def _open_exploded(source: Source) -> Layer:
    return exploded(source.open())


def _open_one(source: Source, condition: Condition | None, keys: list[str]) -> Layer:
    layer, wanted = source.open(), [*keys, *(condition.field_names if condition else ())]
    if wanted and is_blank(layer):
        return with_fields(layer, keys)
    layer = with_ids(layer, wanted)
    return layer if condition is None else selected(layer, condition)


def _open_merged(
    origins: Sequence[Origin], named: Collection[Origin], settings: Settings, scratch: Path
) -> Layer:
    options, keys = settings.reading, settings.named_fields
    members = [m for origin in origins for m in _members(origin, origin in named, options, scratch)]
    if not members:
        raise HullError("None of the inputs holds a layer with geometry. Check their names.")
    if all(is_blank(layer) for _, layer in members):
        blank = with_fields(members[0].layer, [k for k in keys if k.casefold() != SOURCE])
        return merged([members[0]._replace(layer=blank), *members[1:]])
    # If one input's ids are a field, then those of the others belong in it too.
    wanted = {name for _, layer in members for name in layer.attributes.names}
    wanted.update(keys, options.where.field_names if options.where else ())
    members = [Member(name, with_ids(layer, wanted)) for name, layer in members]
    return merged(members, settings.by, options.where)


def _members(origin: Origin, is_named: bool, options: ReadOptions, scratch: Path) -> list[Member]:
    """The layers of one input."""
    sources: list[Source] = []
    members: list[Member] = []
    reasons: list[str] = []
    title = name_of(str(origin))
    with _noting(title, reasons):
        sources = _sources_in(origin, options, scratch)
    for source in sources:
        name = f"{title} ({source.name})" if len(sources) > 1 else title
        with _noting(name, reasons):
            members.append(Member(name, _lightly_opened(source)))
    if is_named and not members:
        raise HullError(reasons[-1])
    for reason in reasons:
        warn(reason)
    return members


def _lightly_opened(source: Source) -> Layer:
    """A small layer may hold all its rows, so it is let go, and opened again to be read."""
    layer = source.open()
    if layer.rows is None or layer.rows > BATCH_ROWS or layer.written:
        return layer
    return replace(layer, batches=lambda: source.open().batches())


@contextmanager
def _noting(name: str, reasons: list[str]) -> Iterator[None]:
    """Name the input in an error, or in the reason for passing it over."""
    with naming_input(name):
        try:
            yield
        except PassedOver as reason:
            reasons.append(f"{name}: {reason}")
