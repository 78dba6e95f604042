"""The unit of work that a front end hands to a job, and the result that it gets back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable, NamedTuple

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets, Subsets
from ..data.rings import Rings
from ..data.shapes import Shapes, copied_to_rows
from ..diagnostics import Diagnostics, Mention
from ..errors import NAMES_SHOWN
from ..wkb import Packed

# The vertices that a block should hold. That is few enough to stay in the processor's cache, and
# enough that the fixed cost of each NumPy call does not count.
BLOCK_VERTICES = 250_000


@dataclass
class Block:
    """Some of a layer's sets, and how to name them and the input's rows in a message."""

    sets: PointSets
    first: int  # the number in the layer of the first set
    name_set: Callable[[int], str]
    rows_of: Callable[[Array], Array]  # from positions in `sets.xy` to rows of the input
    name_row: Callable[[int], str]
    rings: Rings | None = None
    point_counts: Array | None = None  # the usable vertices of each set, if it has been thinned
    is_point: Callable[[Array], Array] = lambda rows: rows < 0  # which input rows are one vertex

    @classmethod
    def of_rows(
        cls, sets: PointSets, first: int, name_row: Callable[[int], str], rings: Rings | None = None
    ) -> Block:
        """One set per row."""

        def rows_of(vertices: Array) -> Array:
            return first + np.searchsorted(sets.offsets, vertices, side="right") - 1

        def is_point(rows: Array) -> Array:
            return np.asarray(sets.counts[rows - first] == 1)

        return cls(sets, first, name_row, rows_of, name_row, rings, is_point=is_point)

    @property
    def polygon_rings(self) -> Rings:
        """For a job that `needs_rings`."""
        if self.rings is None:
            raise ValueError("The block was read without its rings.")
        return self.rings

    def mention_sets(self, sets: Array) -> Mention:
        """Name these sets, given by their numbers in the block, for a message."""
        return Mention(
            [self.name_set(self.first + k) for k in sets[:NAMES_SHOWN].tolist()], len(sets)
        )

    def mention_vertices(self, vertices: Array) -> Mention:
        """Name the input rows that these vertices are in, for a message."""
        rows = np.unique(self.rows_of(vertices))
        names = [self.name_row(row) for row in rows[:NAMES_SHOWN].tolist()]
        return Mention(names, len(rows), len(vertices))

    def select(self, chosen: Array) -> Block:
        """The sets where `chosen` is true, numbered from 0."""
        numbers = np.flatnonzero(chosen)
        sets = self.sets.select(numbers)
        return Block(
            sets,
            0,
            lambda k: self.name_set(self.first + int(numbers[k])),
            lambda at: self.rows_of(sets.sources[at]),
            self.name_row,
            self.rings and self.rings.select(chosen),
        )

    def keep(self, wanted: Array) -> Block:
        """The same sets, with only the wanted vertices."""
        return self.picked(self.sets.keep(wanted))

    def picked(self, sets: Subsets) -> Block:
        """With points that were taken from each of its sets, in order if its rings are to hold."""
        rings = self.rings and self.rings._replace(
            offsets=sets.sources.searchsorted(self.rings.offsets)
        )
        return replace(
            self, sets=sets, rows_of=lambda at: self.rows_of(sets.sources[at]), rings=rings
        )


class Result(NamedTuple):
    """Result rows, for a front end to join to the input's attributes.

    There is one for each set, for `vertices` one for each corner, and for `mcp` one for each level.
    """

    sets: Array  # the number in the layer of the set that each result row is about
    sources: Array | None  # for corners: the input row of each, or -1 for a set with no corner
    columns: dict[str, Array]
    shapes: list[Shapes]
    diagnostics: Diagnostics
    regions: Packed | None = None  # from a stream: polygons that a host made, or the input has

    @classmethod
    def concatenate(cls, parts: Sequence[Result], diagnostics: Diagnostics) -> Result:
        """Of results that have no sources. Their own diagnostics are not added."""
        columns = {
            name: np.concatenate([part.columns[name] for part in parts])
            for name in parts[0].columns
        }
        shapes, first = [], 0
        for part in parts:
            shapes += [drawn._replace(rows=first + drawn.rows) for drawn in part.shapes]
            first += len(part.sets)
        sets = np.concatenate([part.sets for part in parts])
        return cls(sets, None, columns, shapes, diagnostics)

    @classmethod
    def interleave(cls, chosen: Array, ours: Result, theirs: Result, first: int) -> Result:
        """From a row for each set where `chosen` is true, and one for each of the others."""
        both = cls.concatenate([ours, theirs], ours.diagnostics)
        places = np.argsort(~chosen, kind="stable")
        back = np.empty_like(places)
        back[places] = np.arange(len(places))
        return both._replace(
            sets=first + np.arange(len(places)),
            columns={name: values[back] for name, values in both.columns.items()},
            shapes=[drawn._replace(rows=places[drawn.rows]) for drawn in both.shapes],
        )


class SharedResult(NamedTuple):
    """Results that several of the layer's rows may have in common."""

    distinct: Result
    rows: Array  # those of the layer that have a result, in order
    numbers: Array  # for each of those, its result row in `distinct`

    def per_row(self, part: slice) -> Result:
        """With a copy for each row in this part of `rows`."""
        distinct, numbers = self.distinct, self.numbers[part]
        columns = {name: values[numbers] for name, values in distinct.columns.items()}
        shapes = copied_to_rows(distinct.shapes, len(distinct.sets), numbers)
        return Result(self.rows[part], None, columns, shapes, Diagnostics())
