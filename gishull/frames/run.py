"""Runs an operation on a GeoDataFrame."""

from __future__ import annotations

from itertools import chain, zip_longest
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..core.columns.aggregates import needs_groups
from ..core.columns.order import Order, read_order
from ..core.data.arrays import Array
from ..core.data.point_sets import PointSets
from ..core.diagnostics import Diagnostics
from ..core.errors import HullError
from ..core.jobs.block import Block, Result, SharedResult
from ..core.jobs.job import Job
from ..core.jobs.operations import OPERATIONS
from ..core.jobs.options import read_window, require_keys
from ..core.jobs.validation import note_points_at_zero
from ..core.running.run import run_distinct_windows
from ..core.threads import map_on_cores
from .aggregation import aggregated, aggregates_of
from .assembly import SETS, SHAPES, SOURCES, Table, assemble
from .blocks import GroupBlocks, RowBlocks, row_namer
from .columns import coded_column
from .crs import crs_info_of, plane_of
from .doubts import doubts_about
from .geometries import build, collector_paused
from .grouping import Groups, groups_of, key_warnings, keys_of
from .overlap import overlap_frame
from .regions import GroupRegions, RowRegions


class Outcome(NamedTuple):
    frame: Any
    sets: Array  # the row or group that each of its rows is about
    diagnostics: Diagnostics


def job_for(operation: str, crs: Any, plane: Any = "auto", **options: Any) -> Job:
    declared = OPERATIONS[operation]
    return Job(
        declared, declared.options_from(plane=plane_of(plane, crs), **options), crs_info_of(crs)
    )


def as_frame(layer: Any) -> gpd.GeoDataFrame:
    if isinstance(layer, gpd.GeoSeries):
        name = layer.name if isinstance(layer.name, str) else "geometry"
        return gpd.GeoDataFrame({name: layer.array}, index=layer.index, geometry=name)
    if not isinstance(layer, gpd.GeoDataFrame):
        raise HullError(
            f"A {type(layer).__name__} has no geometry. Make a GeoDataFrame of it with "
            "gishull.read(...), which finds columns of coordinates, WKT or WKB."
        )
    if layer.columns.nlevels > 1:
        raise HullError("The frame's columns have several levels. Give each column one name first.")
    if layer.active_geometry_name not in layer.columns:
        raise HullError("The frame has no active geometry column. Choose one with set_geometry().")
    return layer


def run(
    layer: Any,
    operation: str,
    by: Any = None,
    dissolve: bool = False,
    aggfunc: Any = None,
    **options: Any,
) -> tuple[Any, list[str]]:
    """The result, and the warnings that go with it."""
    frame = as_frame(layer)
    groups = groups_of(frame, by, dissolve)
    job = job_for(operation, frame.crs, grouped=groups is not None, **options)
    if job.operation.per_pair:
        require_keys(by is not None)
    if aggfunc is not None:
        if groups is None:
            raise needs_groups("aggfunc=")
        aggregates = aggregates_of(frame, groups.keys.names, aggfunc)
        groups = groups._replace(attributes=aggregated(frame, groups, aggregates))
    outcome = run_job(job, frame, groups)
    return outcome.frame, warnings_of(frame, groups, job, outcome)


def warnings_of(
    frame: pd.DataFrame, groups: Groups | None, job: Job, outcome: Outcome
) -> list[str]:
    doubts = doubts_about(frame, job, groups is not None and not groups.dissolved)
    return key_warnings(groups) + doubts + job.warnings(outcome.diagnostics)


def run_job(
    job: Job, frame: gpd.GeoDataFrame, groups: Groups | None, rows: PointSets | None = None
) -> Outcome:
    """Run a job on all blocks of a frame, and assemble the result.

    For groups, Dask passes the rows' coordinates as `rows`, with no geometries in the frame.
    """
    if job.operation.per_pair:
        ranges = run_job(job.for_ranges, frame, groups, rows)
        return ranges._replace(frame=overlap_frame(ranges.frame, job))
    by_row, diagnostics = RowBlocks(frame, job), Diagnostics()
    if groups is not None and job.operation.per_sample and job.options.order is not None:
        order = order_of(job, frame)
        groups = groups._replace(rows=order.sequence(groups.numbers))
        diagnostics.note(*order.notes)

    def whole() -> PointSets:
        return by_row.whole() if rows is None else rows

    def in_groups(groups: Groups) -> GroupBlocks:
        sets = whole()
        if rows is None:  # Dask has looked already, before it merged any rows
            block = Block.of_rows(sets, 0, by_row.name_row)
            note_points_at_zero(block, job.plane.crs_info, diagnostics)
            diagnostics.has_polygons = job.operation.always_groups and by_row.has_polygons(sets)
        return GroupBlocks(sets, by_row.name_row, groups)

    def tabulate(result: Result) -> tuple[Table, Diagnostics]:
        table = {**result.columns, SETS: result.sets}
        if job.operation.kind is not None and not job.operation.shows_regions:
            table[SHAPES] = build(result.shapes, len(result.sets))
        if result.sources is not None:
            table[SOURCES] = result.sources
        return table, result.diagnostics

    def tabulate_shared(shared: SharedResult) -> tuple[Table, Diagnostics]:
        """Geometries cannot be changed, so rows that share a result can hold the same object."""
        distinct, diagnostics = tabulate(shared.distinct)
        table = {name: values[shared.numbers] for name, values in distinct.items()}
        return {**table, SETS: shared.rows}, diagnostics

    regions: RowRegions | GroupRegions | None = None
    if job.operation.of_regions:
        regions = RowRegions(by_row) if groups is None else GroupRegions(by_row, groups)
    with collector_paused():
        if job.operation.in_order:
            done, groups = [[tabulate_shared(running_result(job, frame, whole(), groups))]], None
        else:
            source = regions or (by_row if groups is None else in_groups(groups))
            done = map_on_cores(
                lambda span: [tabulate(job.run(block)) for block in source.blocks(span)],
                source.spans,
            )
    tables = []
    if regions is not None:
        diagnostics.add(regions.diagnostics)
    for table, found in chain.from_iterable(done):
        tables.append(table)
        diagnostics.add(found)
    table = {name: np.concatenate([part.pop(name) for part in tables]) for name in [*tables[0]]}
    if regions is not None and job.operation.shows_regions:
        table[SHAPES] = regions.geometries
    return Outcome(assemble(job, frame, groups, table, diagnostics), table[SETS], diagnostics)


def running_result(
    job: Job, frame: pd.DataFrame, sets: PointSets, groups: Groups | None
) -> SharedResult:
    rows = Block.of_rows(sets, 0, row_namer(frame.index))
    numbers = np.zeros(len(frame), dtype=np.int64) if groups is None else groups.numbers
    return run_distinct_windows(job, rows, order_of(job, frame), numbers)


def window_of(window: Any) -> Any:
    return pd.Timedelta(window) if isinstance(window, np.timedelta64) else window


def order_of(job: Job, frame: pd.DataFrame) -> Order:
    given = job.options.order
    if isinstance(given, (list, tuple)) and not given and len(frame):
        raise HullError("order= is empty. Name the column to sort by.")
    keys = keys_of(frame, given, "order") or [pd.Series([], dtype=float)]
    columns = [coded_column(*each) for each in zip_longest(keys, job.options.order_spellings)]
    return read_order(columns, row_namer(frame.index), read_window(job.options.window))
