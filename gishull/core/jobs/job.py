"""Runs one operation on one layer, a block of sets at a time. Every front end goes through here."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets, Subsets, without_edges
from ..data.rings import Rings
from ..data.shapes import Shapes
from ..diagnostics import Diagnostics
from ..edges.deep_vertices import shallow_vertices
from ..edges.hulls import measured_hulls
from ..edges.ordinary import MeasuredOrdinary, ordinary_hulls
from ..errors import HullError
from ..hulls.base import Hulls, MeasuredHulls
from ..hulls.planes import choose_plane
from .block import Block, Result
from .declaration import Operation
from .levels import LevelSets
from .messages import (
    NO_EXTENT,
    NO_HEMISPHERE,
    NO_HULL_SCORES,
    OFF_THE_MAP,
    TORN_BY_PLANE,
    warning_messages,
)
from .operations import OPERATIONS
from .options import Options
from .thinning import outer_points
from .units import require_metres, unit_in
from .validation import naming_rows, validated


class Job:
    """An operation with its options and its plane. It puts the steps in order; others do them."""

    def __init__(self, operation: Operation, options: Options, crs_info: CrsInfo) -> None:
        self.operation = operation
        self.options = options
        self.layout = operation.layout(options.grouped)
        self.plane = choose_plane(options.plane, crs_info)
        self.unit = unit_in(self.plane, options.units)
        if operation.of_sites:
            require_metres(self.plane, f"{operation.name} needs a plane in metres, for its km²")

    @property
    def for_ranges(self) -> Job:
        """For an operation `per_pair`: the job that gives its ranges, in the plane's units."""
        return Job(OPERATIONS["mcp"], replace(self.options, units="m"), self.plane.crs_info)

    @property
    def joins_rows(self) -> bool:
        return self.options.grouped or self.operation.in_order

    @property
    def may_thin(self) -> bool:
        """Whether the parts of a group may drop their inner vertices before they meet."""
        return self.options.percent == 100 and (
            self.operation.per_level or not self.operation.analysis
        )

    @property
    def needs_only_corners(self) -> bool:
        """Whether any part of a set may be replaced by its corners in the input's own plane."""
        plain = self.may_thin and self.options.algorithm == "auto"
        needs_all = self.needs_rings or self.operation.per_level  # which counts the vertices
        return self.plane.is_native and plain and not needs_all

    @property
    def may_need_inner_vertices(self) -> bool:
        """Whether it measures a diameter on the globe, which may end at an inner vertex."""
        return self.plane.is_local and not self.operation.per_corner

    def outer_points(self, block: Block) -> Subsets:
        return outer_points(self.plane, self.options.algorithm, block)

    @property
    def follows_edges(self) -> bool:
        """Whether a block's sets should have roles, which say where their edges are."""
        options, operation = self.options, self.operation
        is_trimmed = max(options.levels or [options.percent]) < 100
        by_vertices = is_trimmed or operation.per_corner or operation.per_sample
        return options.edges == "straight" and not (self.plane.is_native or by_vertices)

    @property
    def needs_roles(self) -> bool:
        return self.follows_edges or self.operation.of_sites

    def with_edges(self, sets: PointSets, rings: Rings) -> PointSets:
        """The sets as this job wants them, given how they divide into rings."""
        sets = rings.with_edges(sets) if self.needs_roles else sets
        if self.follows_edges or sets.roles is None:
            return sets
        return sets.with_roles(without_edges(sets.roles))  # which still tell points from paths

    @property
    def needs_rings(self) -> bool:
        """Whether a block should say where the rings of its polygons start."""
        whole_rows = not self.options.grouped and self.options.percent == 100
        return self.operation.of_regions or (whole_rows and self.operation.needs_rings)

    @property
    def leaves_ratios_blank(self) -> bool:
        """Whether it has columns for the polygons' own areas, which a group's vertices lack."""
        return self.options.grouped and self.operation.needs_rings and not self.needs_rings

    def run(self, block: Block) -> Result:
        """A job keeps no state, so blocks may run on any thread and in any order."""
        diagnostics = Diagnostics(largest_set=int(block.sets.counts.max(initial=0)))
        result = self._run_in_plane_units(validated(block, self.plane, diagnostics), diagnostics)
        return result._replace(columns=self.in_units(result.columns))

    def in_units(self, columns: dict[str, Array]) -> dict[str, Array]:
        """From columns in the plane's units."""
        if self.unit.metres == 1:
            return columns
        sizes = {"length": self.unit.metres, "area": self.unit.metres**2}
        own = [column for column in self.operation.columns if column.unit in sizes]
        return {**columns, **{each.name: columns[each.name] / sizes[each.unit] for each in own}}

    def warnings(self, diagnostics: Diagnostics) -> list[str]:
        """What to tell the user, once the diagnostics of all blocks are added up."""
        return warning_messages(diagnostics, self.operation, self.options, self.plane.crs_info)

    def _run_in_plane_units(self, block: Block, diagnostics: Diagnostics) -> Result:
        options, analysis = self.options, self.operation.analysis
        if self.operation.per_level:
            levels = LevelSets(block, self.plane, options.levels)
            results = [self._run_on_all(each, diagnostics) for each in levels.blocks()]
            return levels.labelled(Result.concatenate(results, diagnostics))
        result = Result(block.first + np.arange(len(block.sets)), None, {}, [], diagnostics)
        if self.operation.measures:
            counted = block
            if options.percent < 100:
                with naming_rows(block):
                    counted = block.keep(self.plane.within_percent(block.sets, options.percent))
            elif block.sets.roles is not None and not self.follows_edges:
                counted = replace(block, sets=block.sets.with_roles(None))
            result = self._run_on_all(counted, diagnostics)
        if analysis is None or analysis.run is None:
            return result
        with naming_rows(block):
            return analysis.run(block, self.plane, options, result)

    def _run_on_all(self, block: Block, diagnostics: Diagnostics) -> Result:
        """On a block in which every vertex is valid, and counts."""
        ordinary = self._ordinary_hulls(block)
        if ordinary is None:
            result, corner_counts = self._run_in_general(block, diagnostics)
        else:
            result, others = self._result(block, ordinary, diagnostics), ~ordinary.chosen
            corner_counts = np.zeros(len(others), dtype=np.int64)
            corner_counts[ordinary.chosen] = ordinary.hulls.corners.counts
            if others.any():
                rest, counts = self._run_in_general(block.select(others), diagnostics)
                corner_counts[others] = counts
                result = Result.interleave(ordinary.chosen, result, rest, block.first)
        return apply_degenerate_policy(self.options.degenerate, result, block, corner_counts)

    def _ordinary_hulls(self, block: Block) -> MeasuredOrdinary | None:
        """The compiled pass has one algorithm, and does not say which vertex a corner is."""
        if not self.plane.is_local or self.options.algorithm != "auto" or self.operation.per_corner:
            return None
        return ordinary_hulls(self.plane, block.sets, block.rings if self.needs_rings else None)

    def _run_in_general(self, block: Block, diagnostics: Diagnostics) -> tuple[Result, Array]:
        """The way that suits any set. Also returns how many corners each hull has."""
        options = self.options
        rings = block.rings if self.needs_rings else None
        is_thin = len(options.levels) > 1 and block.sets.roles is None
        if self.plane.is_local and options.algorithm == "auto" and not is_thin:
            shallow = shallow_vertices(block.sets, self.plane.crs_info)
            if shallow is not None:
                rings = rings and rings._replace(xy=block.sets.xy)
                block = block.picked(block.sets.keep_at(shallow))
        with naming_rows(block):
            measured = measured_hulls(self.plane, block.sets, options.algorithm, rings)
        hulls, result = measured.hulls, self._result(block, measured, diagnostics)
        self._diagnose(block, hulls, result)
        return result, hulls.corners.counts

    def _result(self, block: Block, measured: MeasuredHulls, diagnostics: Diagnostics) -> Result:
        columns = self.operation.values(measured, self.options)
        shapes = self.operation.draw(self.plane.drawer_type(measured), self.options)
        sets, sources = np.arange(len(measured.hulls.sets)), None
        if self.operation.per_corner:
            hulls = measured.hulls
            counts = hulls.corners.counts
            sets = np.repeat(sets, np.maximum(counts, 1))
            sources = np.full(len(sets), -1)
            sources[counts[sets] > 0] = block.rows_of(hulls.corners_from_smallest.sources)
        return Result(block.first + sets, sources, columns, shapes, diagnostics)

    def _diagnose(self, block: Block, hulls: Hulls, result: Result) -> None:
        """Note the sets that have vertices but got no hull, or a hull but no geometry."""
        diagnostics, has_hull = result.diagnostics, hulls.corners.counts > 0
        if self.options.plane == "auto" and self.plane.is_native:
            diagnostics.include_extremes(hulls.corners.xy)
        operation = self.operation
        no_hull = NO_HULL_SCORES if operation.of_regions else NO_HEMISPHERE
        no_hull = NO_EXTENT if operation.of_sites else no_hull
        missing = {no_hull: ~has_hull & (block.sets.counts > 0), TORN_BY_PLANE: hulls.torn}
        if operation.kind is not None and not (operation.per_corner or operation.of_regions):
            missing[OFF_THE_MAP] = has_hull & ~_is_drawn(result.shapes, len(block.sets))
        for template, sets in missing.items():
            if sets.any():
                diagnostics.mention(template, block.mention_sets(np.flatnonzero(sets)))


def _is_drawn(shapes: list[Shapes], rows: int) -> Array:
    drawn = np.zeros(rows, dtype=bool)
    for each in shapes:
        drawn[each.rows] = True
    return drawn


def apply_degenerate_policy(
    policy: str, result: Result, block: Block, corner_counts: Array
) -> Result:
    """The `degenerate=` option: what becomes of a set whose hull is a point or a line."""
    no_area = (corner_counts == 1) | (corner_counts == 2)
    if policy == "keep" or not no_area.any():
        return result
    if policy == "raise":
        raise HullError(
            "The hull is a point or a line, with no area, for "
            f"{block.mention_sets(np.flatnonzero(no_area)).listed}. "
            'Use degenerate="keep", "null" or "drop" to allow that.'
        )
    kept = ~no_area[result.sets - block.first]
    if policy == "null":
        same_rows = np.where(kept, np.arange(len(kept)), -1)
        return result._replace(shapes=[shapes.renumbered(same_rows) for shapes in result.shapes])
    new_rows = np.where(kept, np.cumsum(kept) - 1, -1)
    return result._replace(
        sets=result.sets[kept],
        sources=None if result.sources is None else result.sources[kept],
        columns={name: values[kept] for name, values in result.columns.items()},
        shapes=[shapes.renumbered(new_rows) for shapes in result.shapes],
    )
