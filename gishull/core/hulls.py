"""The hulls of a block of sets, as the operations see them in any plane."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from .arrays import Array, lazy, take_rows
from .sets import PointSets, Subsets
from .shapes import Shapes


class Outline(NamedTuple):
    area: Array
    perimeter: Array


class Hulls(ABC):
    """Every measure is worked out when first asked for, and is NaN where there is no hull."""

    sets: PointSets  # in the input's CRS
    corners: Subsets  # of `sets`

    @property
    @abstractmethod
    def outline(self) -> Outline: ...

    @property
    @abstractmethod
    def farthest(self) -> tuple[Array, Array]:
        """The diameters, and two rows of positions in `sets` (-1 for an empty set)."""

    @abstractmethod
    def azimuth(self, start: Array, end: Array) -> Array:
        """Degrees from north of the lines between points in the input's CRS, in any range."""

    @abstractmethod
    def draw_hulls(self) -> list[Shapes]: ...

    @abstractmethod
    def draw_segments(self, ends: PointSets) -> list[Shapes]:
        """The shortest line, or the point, for each set of at most two points."""

    @lazy
    def diameter_ends(self) -> Array:
        """Shape (sets, 2, 2): the smaller end by (x, y), then the larger."""
        positions = self.farthest[1]
        filled = positions[0] >= 0
        ends = np.full((len(filled), 2, 2), np.nan)
        ends[filled] = take_rows(self.sets.xy, positions.T[filled])
        (x1, y1), (x2, y2) = ends.transpose(1, 2, 0)
        backward = (x2 < x1) | ((x2 == x1) & (y2 < y1))
        ends[backward] = ends[backward, ::-1]
        return ends

    def draw_diameters(self) -> list[Shapes]:
        return self.draw_segments(segments(self.diameter_ends, self.farthest[0]))


def segments(ends: Array, lengths: Array) -> PointSets:
    """Two points for each length, one where it is zero, none where it is NaN."""
    pairs = PointSets.even(ends)
    wanted = np.column_stack([lengths >= 0, (lengths > 0) & (ends[:, 0] != ends[:, 1]).any(axis=1)])
    return pairs if wanted.all() else pairs.keep(wanted.ravel())


def half_turn(degrees: Array) -> Array:
    """Azimuths of undirected lines, in [0, 180)."""
    folded = np.mod(degrees, 180.0)
    return np.where(folded >= 180.0, 0.0, folded)
