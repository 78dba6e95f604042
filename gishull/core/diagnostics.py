"""What a job noticed block by block, kept so that each kind of warning is given once."""

from __future__ import annotations

import os
import sys
import warnings
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .. import kernel
from .data.arrays import Array
from .errors import NAMES_SHOWN, HullWarning, listing
from .vectorised import loops_for

SLOW_INPUT = 200_000  # vertices, from which an interpreted kernel is worth a warning
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_warned_of_slowness = False


class Mention(NamedTuple):
    """The rows or groups that one warning is about."""

    names: list[str]  # of the first few
    rows: int  # how many there are in all
    vertices: int = 0  # how many of their vertices, if it is about vertices

    @property
    def listed(self) -> str:
        return listing(self.names, self.rows)


@dataclass
class Diagnostics:
    """Each block has its own, and `add` gathers them into one for the layer."""

    mentions: dict[str, Mention] = field(default_factory=dict)  # by message template
    notes: list[str] = field(default_factory=list)
    largest_set: int = 0  # in vertices
    has_polygons: bool = False  # among rows that were grouped
    # The outermost points, at which the distortion of the plane is checked.
    extremes: Array = field(default_factory=lambda: np.empty((0, 2)))

    def mention(self, template: str, new: Mention) -> None:
        """Add rows to a warning, whose template has `{rows}` and may have `{vertices}`."""
        old = self.mentions.get(template, Mention([], 0))
        self.mentions[template] = Mention(
            (old.names + new.names)[:NAMES_SHOWN], old.rows + new.rows, old.vertices + new.vertices
        )

    def note(self, *messages: str) -> None:
        """Add warnings that are about no row in particular."""
        self.notes = list(dict.fromkeys([*self.notes, *messages]))

    def include_extremes(self, xy: Array) -> None:
        """Keep the points farthest west, east, south and north, of these and the earlier ones."""
        if len(xy):
            if not len(self.extremes):
                self.extremes = np.repeat(xy[:1], 4, axis=0)
            loops_for(len(xy)).find_outermost(xy, self.extremes)

    def add(self, other: Diagnostics) -> None:
        for template, mention in other.mentions.items():
            self.mention(template, mention)
        self.note(*other.notes)
        self.largest_set = max(self.largest_set, other.largest_set)
        if other.has_polygons:  # and not by `|=`, since a stream sets it on other threads
            self.has_polygons = True
        self.include_extremes(other.extremes)

    def messages(self) -> list[str]:
        return self.notes + [
            template.format(rows=listing(names, rows), vertices=vertices)
            for template, (names, rows, vertices) in self.mentions.items()
        ]


def warn(message: str) -> None:
    """Give a HullWarning at the first line of the caller's own code."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HullWarning, stacklevel=level)


def warn_if_slow(vertices: int) -> None:
    global _warned_of_slowness
    if vertices >= SLOW_INPUT and not kernel.active.COMPILED and not _warned_of_slowness:
        _warned_of_slowness = True
        warn(
            "gishull's kernel is running interpreted: the results are the same, but much slower. "
            "Install a C compiler and reinstall gishull. If Python was started in gishull's "
            "source folder, which hides the installed build, start it elsewhere."
        )
