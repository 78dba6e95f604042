"""The layers of one task, as the flags that choose and join rows make them."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Callable

from ...core.columns.aggregates import FUNCTIONS
from ...core.diagnostics import warn
from ...core.errors import HullError
from ...frames.periods import PERIODS
from ..layers.field_names import split_suffix
from ..layers.layer import SOURCE, Layer, PassedOver, ReadOptions
from ..layers.selection import is_blank, selected, with_fields, with_ids
from ..settings import Settings
from ..where.condition import Condition
from .merge import Member, member_of, merged, naming_input
from .merged_condition import InputCondition, Probe
from .merged_fields import MergedFields
from .sources import Source, sources_of


def sources_for(
    paths: Sequence[Path], settings: Settings, scratch: Path, named: Collection[Path] = ()
) -> list[Source]:
    """`named` are the inputs of a merge that the user named, which may not be passed over."""
    options, keys = settings.reading, _keys_of(settings)
    if settings.merge:
        return [Source("merged", _Merge(paths, named, options, keys, scratch).open)]
    (path,) = paths
    return [
        source._replace(open=partial(_open_one, source, options.where, keys))
        for source in sources_of(path, options, scratch)
    ]


def _keys_of(settings: Settings) -> list[str]:
    """The fields to group by, to keep and to sort by."""
    order = settings.job_options.get("order") or []
    return [
        *(split_suffix(name, [], PERIODS)[0] for name in settings.by),
        *(split_suffix(name, [], FUNCTIONS)[0] for name in settings.keep),
        *map(str, order if isinstance(order, (list, tuple)) else [order]),
    ]


def _open_one(source: Source, condition: Condition | None, keys: list[str]) -> Layer:
    layer, wanted = source.open(), [*keys, *(condition.field_names if condition else ())]
    if wanted and is_blank(layer):
        return replace(with_fields(layer, keys), rows_left_out=0 if condition else None)
    return selected(with_ids(layer, wanted), condition)


class _Merge:
    """Opens the inputs of `--merge` as one layer."""

    def __init__(
        self,
        paths: Sequence[Path],
        named: Collection[Path],
        options: ReadOptions,
        keys: list[str],
        scratch: Path,
    ) -> None:
        self.paths, self.named = paths, named
        self.options, self.keys, self.scratch = options, keys, scratch

    def open(self) -> Layer:
        where = self.options.where
        members = [member for path in self.paths for member in self._unchosen(path)]
        if not members:
            raise HullError("None of the inputs holds a layer with geometry. Check their names.")
        if all(is_blank(layer) for _, layer in members):
            blank = with_fields(members[0].layer, [k for k in self.keys if k.casefold() != SOURCE])
            members[0] = members[0]._replace(
                layer=replace(blank, rows_left_out=0 if where else None)
            )
            return merged(members)
        # If one input's ids are a field, then those of the others belong in it too.
        wanted = {name for _, layer in members for name in layer.attributes.names}
        wanted.update(self.keys, where.field_names if where else ())
        members = [Member(source, with_ids(layer, wanted)) for source, layer in members]
        if where is not None:
            condition = InputCondition.of(where, MergedFields([m.layer for m in members], []))
            members = [m for path in self.paths for m in self._chosen(path, condition, wanted)]
        return merged(members)

    def _unchosen(self, path: Path) -> list[Member]:
        """The layers of one input. With a condition they serve only to find the merged fields."""
        if self.options.where is None:
            return self._members(path, self.options, lambda source, _: source)
        probe = Probe(self.options.where.text)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # those that hold for the chosen rows will come again
            members = self._members(path, replace(self.options, where=probe), lambda each, _: each)
        return [Member(source, probe.sampled(layer)) for source, layer in members]

    def _chosen(self, path: Path, condition: InputCondition, wanted: set[str]) -> list[Member]:
        def choosing(source: Source, name: str) -> Source:
            own = replace(condition, source=name)
            if name != str(path) and SOURCE in map(str.casefold, own.field_names):
                # A table takes its condition when it is listed, which was before it had a name.
                options = replace(self.options, where=own, layer=source.name)
                source = sources_of(path, options, self.scratch)[0]
            return source._replace(open=lambda: selected(with_ids(source.open(), wanted), own))

        options = replace(self.options, where=replace(condition, source=str(path)))
        return self._members(path, options, choosing)

    def _members(
        self, path: Path, options: ReadOptions, prepare: Callable[[Source, str], Source]
    ) -> list[Member]:
        """`prepare` takes each layer, and what the field `source` will call it."""
        sources: list[Source] = []
        members: list[Member] = []
        reasons: list[str] = []
        with _noting(str(path), reasons):
            sources = sources_of(path, options, self.scratch)
        for source in sources:
            name = f"{path} ({source.name})" if len(sources) > 1 else str(path)
            with _noting(name, reasons):
                members.append(member_of(prepare(source, name)._replace(name=name)))
        if path in self.named and not members:
            raise HullError(reasons[-1])
        for reason in reasons:
            warn(reason)
        return members


@contextmanager
def _noting(name: str, reasons: list[str]) -> Iterator[None]:
    """Name the input in an error, or in the reason for passing it over."""
    with naming_input(name):
        try:
            yield
        except PassedOver as reason:
            reasons.append(f"{name}: {reason}")
