"""Runs an operation on a GeoDataFrame, and assembles the frame that it returns."""

from __future__ import annotations

from itertools import starmap
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
from geopandas.array import GeometryArray

from ..core.arrays import Array
from ..core.columns import make_room
from ..core.errors import HullError
from ..core.findings import Findings, warn_if_slow
from ..core.job import Block, Job
from ..core.operations import GROUP_SIZE, OPERATIONS
from ..core.options import Options
from ..core.threads import map_on_cores
from .blocks import GroupBlocks, RowBlocks
from .crs import plane_of, reference_of
from .geometries import build, collector_paused
from .grouping import Groups, groups_of


class Outcome(NamedTuple):
    frame: Any
    findings: Findings


class _Rows(NamedTuple):
    sets: Array
    geometries: Array
    columns: dict[str, Array]
    findings: Findings


def job_for(operation: str, crs: Any, plane: Any = "auto", **options: Any) -> Job:
    return Job(OPERATIONS[operation], Options(plane_of(plane, crs), **options), reference_of(crs))


def as_frame(layer: Any) -> gpd.GeoDataFrame:
    if isinstance(layer, gpd.GeoSeries):
        name = layer.name if isinstance(layer.name, str) else "geometry"
        return gpd.GeoDataFrame({name: layer.array}, index=layer.index, geometry=name)
    if layer.active_geometry_name not in layer.columns:
        raise HullError("The frame has no active geometry column. Choose one with set_geometry().")
    return layer


def run(
    layer: Any, operation: str, by: Any = None, dissolve: bool = False, **options: Any
) -> tuple[Any, list[str]]:
    """The result, and the warnings that go with it."""
    frame = as_frame(layer)
    groups = groups_of(frame, by, dissolve)
    job = job_for(operation, frame.crs, grouped=groups is not None, **options)
    result, findings = run_job(job, frame, groups)
    return result, job.warnings(findings)


def run_job(job: Job, frame: gpd.GeoDataFrame, groups: Groups | None) -> Outcome:
    by_row = RowBlocks(np.asarray(frame.geometry.array), frame.index, job.needs_only_corners)
    source = by_row if groups is None else GroupBlocks(by_row, groups)
    warn_if_slow(by_row.vertices)

    def work(first: int, block: Block) -> _Rows:
        result = job.run(block)
        shapes = build(result.shapes, len(result.sets))
        return _Rows(result.sets + first, shapes, result.columns, result.findings)

    with collector_paused():
        done = map_on_cores(lambda span: [*starmap(work, source.blocks(span))], source.spans)
    parts = [part for span in done for part in span]
    findings = Findings()
    for part in parts:
        findings.add(part.findings)
    rows = _Rows(
        np.concatenate([part.sets for part in parts]),
        np.concatenate([part.geometries for part in parts]),
        {
            name: np.concatenate([part.columns.pop(name) for part in parts])
            for name in [*parts[0].columns]
        },
        findings,
    )
    return Outcome(_assemble(job, frame, groups, rows), findings)


def _assemble(job: Job, frame: gpd.GeoDataFrame, groups: Groups | None, rows: _Rows) -> Any:
    added: dict[str, Any] = {}
    if groups is not None:
        added[GROUP_SIZE] = np.diff(groups.offsets)[rows.sets]
    for column in job.operation.columns:
        values = rows.columns[column.name]
        added[column.name] = _whole_numbers(values) if column.whole else values

    geometry_at = frame.columns.get_loc(frame.active_geometry_name)
    if groups is None:
        kept = frame.iloc[:, np.arange(frame.shape[1]) != geometry_at]
        kept = pd.DataFrame(kept if len(rows.sets) == len(frame) else kept.take(rows.sets))
        names = make_room(list(frame.columns), added, rows.findings)
    else:
        keys, geometry_at = groups.keys[rows.sets], 0
        names = make_room([frame.active_geometry_name, *keys.names], added, rows.findings)
        kept, names = pd.DataFrame(index=keys.set_names(names[1:])), names[:1]
    geometry_name = names.pop(geometry_at)
    kept.columns = pd.Index(names, name=frame.columns.name, tupleize_cols=False)
    kept.insert(geometry_at, geometry_name, GeometryArray(rows.geometries, crs=frame.crs))
    for name, values in added.items():
        kept[name] = pd.Series(values, index=kept.index, copy=False)
    result = gpd.GeoDataFrame(kept, geometry=geometry_name, copy=False)
    result.attrs = {**frame.attrs, "units": job.units}
    return result


def _whole_numbers(values: Array) -> Any:
    missing = np.isnan(values)
    return pd.arrays.IntegerArray(np.where(missing, 0, values).astype(np.int64), missing)
