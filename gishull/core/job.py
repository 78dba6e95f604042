"""Runs one operation on one layer, a block of sets at a time. Every front end goes through here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from . import planar
from .arrays import Array
from .errors import NAMES_SHOWN, BadVertices, HullError, listing
from .findings import Findings, Mention
from .flat import NativeHulls, ProjectedHulls
from .globe.ground import GroundHulls
from .hulls import Hulls
from .operations import Operation
from .options import Options
from .reference import Reference, Target, doubt_about_plane, is_local
from .sets import PointSets
from .shapes import Shapes

SKIPPED = (
    "Vertices that are NaN, infinite or beyond 1e100 were skipped: {vertices:,}, in {rows}. "
    "Repair those geometries if they should count."
)
NO_HEMISPHERE = (
    "No hull exists on the globe for points that fit in no hemisphere: {rows}. The diameter is "
    "still given. Split them, or choose a projection with plane=, such as EPSG:6933."
)
OFF_THE_MAP = (
    "The shape leaves the area that the CRS can show, so its geometry is missing: {rows}. "
    "The numbers are still given. Reproject the layer, or choose another plane=."
)
SINGLE_POINTS = (
    "Every row is a single point, whose hull is that point. Use by= for a result per group, "
    "or dissolve=True for one of the whole layer."
)


@dataclass
class Block:
    """Some of a layer's sets, and how to name them and the input's rows in a message."""

    sets: PointSets
    name_set: Callable[[int], str]
    rows_of: Callable[[Array], Array]  # from positions in `sets.xy` to rows of the input
    name_row: Callable[[int], str]

    def mention_sets(self, sets: Array) -> Mention:
        return Mention([self.name_set(k) for k in sets[:NAMES_SHOWN].tolist()], len(sets))

    def mention_vertices(self, vertices: Array) -> Mention:
        rows = np.unique(self.rows_of(vertices))
        names = [self.name_row(row) for row in rows[:NAMES_SHOWN].tolist()]
        return Mention(names, len(rows), len(vertices))

    def keep(self, wanted: Array) -> Block:
        sets = self.sets.keep(wanted)
        return Block(sets, self.name_set, lambda at: self.rows_of(sets.sources[at]), self.name_row)


class Result(NamedTuple):
    sets: Array  # the set in the block that each result row comes from
    columns: dict[str, Array]
    shapes: list[Shapes]
    findings: Findings


class Job:
    """`run` keeps no state, so blocks may run on any thread and in any order."""

    def __init__(self, operation: Operation, options: Options, reference: Reference) -> None:
        self.operation = operation
        self.options = options
        self.reference = reference
        self.local = is_local(options.plane, reference)

    @property
    def units(self) -> str:
        if isinstance(self.options.plane, Target):
            return self.options.plane.reference.planar_units
        return "metres" if self.local else self.reference.planar_units

    @property
    def needs_only_corners(self) -> bool:
        """Whether any part of a set may be replaced by its corners in the input's own plane."""
        return not self.local and not isinstance(self.options.plane, Target)

    def run(self, block: Block) -> Result:
        findings = Findings(largest_set=int(block.sets.counts.max(initial=0)))
        usable = planar.usable(block.sets.xy)
        if usable is not None:
            findings.mention(SKIPPED, block.mention_vertices(np.flatnonzero(~usable)))
            block = block.keep(usable)
        try:
            hulls = self._hulls(block.sets)
        except BadVertices as error:
            names, rows, _ = block.mention_vertices(error.vertices)
            raise HullError(error.template.replace("{rows}", listing(names, rows))) from None
        if self.options.plane == "auto" and not self.local:
            findings.reach(hulls.corners.xy)
        boundless = np.flatnonzero((hulls.corners.counts == 0) & (block.sets.counts > 0))
        if len(boundless):
            findings.mention(NO_HEMISPHERE, block.mention_sets(boundless))
        return self._result(block, hulls, findings)

    def warnings(self, findings: Findings) -> list[str]:
        """What to tell the user, once the findings of all blocks are added up."""
        messages = findings.messages()
        if findings.largest_set == 1 and not self.options.grouped:
            messages.append(SINGLE_POINTS)
        doubt = doubt_about_plane(self.reference, findings.extremes)
        return [*messages, doubt] if doubt else messages

    def _hulls(self, sets: PointSets) -> Hulls:
        if isinstance(self.options.plane, Target):
            return ProjectedHulls(sets, self.reference, self.options.plane)
        return (GroundHulls if self.local else NativeHulls)(sets, self.reference)

    def _result(self, block: Block, hulls: Hulls, findings: Findings) -> Result:
        policy = self.options.degenerate
        no_area = (hulls.corners.counts == 1) | (hulls.corners.counts == 2)
        if policy == "raise" and no_area.any():
            names, rows, _ = block.mention_sets(np.flatnonzero(no_area))
            raise HullError(
                f"The hull is a point or a line, with no area, for {listing(names, rows)}. "
                'Use degenerate="keep", "null" or "drop" to allow that.'
            )
        sets = np.arange(len(block.sets))
        columns = {column.name: column.values(hulls) for column in self.operation.columns}
        shapes = self.operation.draw(hulls)
        undrawn = hulls.corners.counts > 0
        for drawn in shapes:
            undrawn[drawn.rows] = False
        if undrawn.any():
            findings.mention(OFF_THE_MAP, block.mention_sets(np.flatnonzero(undrawn)))
        if policy != "keep" and no_area.any():
            rows_now = np.cumsum(~no_area) - 1 if policy == "drop" else sets
            shapes = [drawn.renumbered(np.where(no_area, -1, rows_now)) for drawn in shapes]
            if policy == "drop":
                sets = sets[~no_area]
                columns = {name: values[sets] for name, values in columns.items()}
        return Result(sets, columns, shapes, findings)
