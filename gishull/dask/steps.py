"""The first and last tasks of every plan: packing a partition, and computing results."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from geopandas.array import GeometryArray

from ..core.data.arrays import offsets_of
from ..core.data.point_sets import PointSets
from ..core.diagnostics import Diagnostics
from ..core.jobs.block import Block
from ..core.jobs.job import Job
from ..core.jobs.validation import note_points_at_zero, require_in_plane, validated
from ..core.threads import on_one_core
from ..frames.blocks import GroupBlocks, RowBlocks
from ..frames.doubts import doubts_about, identity_columns, one_group_notices
from ..frames.grouping import Groups, key_warnings
from ..frames.overlap import overlap_frame
from ..frames.run import Outcome, run_job
from .call import Call
from .packed_rows import PackedRows, Tallies, concat_packed


@on_one_core()
def run_on_rows(partition: pd.DataFrame, call: Call) -> Any:
    """The whole of a call with no groups, in which no partition needs another."""
    job = call.job()
    outcome = run_job(job, call.as_layer(partition), None)
    call.warn(job.warnings(outcome.diagnostics))
    return outcome.frame


@on_one_core()
def overlap_of_ranges(ranges: gpd.GeoDataFrame, call: Call) -> gpd.GeoDataFrame:
    return overlap_frame(ranges, call.job())


def read_rows(partition: pd.DataFrame, call: Call) -> PackedRows:
    """Pack a partition. Bad vertices are dealt with here, while their rows still have labels."""
    job, layer, diagnostics = call.job(), call.as_layer(partition), Diagnostics()
    by_row = RowBlocks(layer, job)
    rows = Block.of_rows(by_row.whole(), 0, by_row.name_row)
    if not job.operation.in_order:  # `running` keeps its rows apart, and looks for itself
        note_points_at_zero(rows, job.plane.crs_info, diagnostics)
    rows = validated(rows, job.plane, diagnostics)
    require_in_plane(rows, job.plane)
    diagnostics.has_polygons = job.operation.always_groups and by_row.has_polygons(rows.sets)
    call.warn(
        doubts_about(call.own_columns(layer), job, bool(call.keys)) + job.warnings(diagnostics)
    )
    frame = pd.DataFrame(layer).drop(columns=layer.active_geometry_name)
    frame.attrs = layer.attrs
    tallies = Tallies.of_rows(call.own_columns(layer), rows.sets.counts, call.aggregates)
    return PackedRows.of(frame, rows.sets, tallies)


def read_polygons(partition: pd.DataFrame, call: Call) -> PackedRows:
    """Rows that are to be united keep their geometry, and so need no coordinates beside it."""
    layer, none = call.as_layer(partition), np.zeros(len(partition), dtype=np.int64)
    frame = call.key_columns(pd.DataFrame(layer)).copy(deep=False)
    frame[layer.active_geometry_name], frame.attrs = layer.geometry.array, layer.attrs
    call.warn(doubts_about(call.own_columns(layer), call.job(), bool(call.keys)))
    tallies = Tallies.of_rows(call.own_columns(layer), none, call.aggregates)
    return PackedRows.of(frame, PointSets(np.empty((0, 2)), offsets_of(none)), tallies)


def read_groups(partition: pd.DataFrame, call: Call) -> PackedRows:
    return one_row_per_group(read_rows(partition, call), call)


def one_row_per_group(packed: PackedRows, call: Call) -> PackedRows:
    """One row for each group, with no other column than its key, or else its identities."""
    groups, identities = call.groups(packed.frame), _checked_identities(packed, call)
    first_rows = (call.key_columns(packed.frame) if call.keys else identities).take(
        groups.first_rows
    )
    sets = GroupBlocks(packed.sets, str, groups).sets((0, len(groups.keys)))
    return PackedRows.of(first_rows, sets, packed.tallies.joined(groups, call.aggregates))


def _checked_identities(packed: PackedRows, call: Call) -> pd.DataFrame:
    """Each partition may hold one animal, so they are compared whenever rows meet."""
    identities = identity_columns(packed.frame, call.job(), bool(call.keys))
    call.warn(one_group_notices(identities))
    return identities


def tallied_groups(packed: PackedRows, call: Call) -> Groups:
    """The groups, with the counts and attributes of the input's rows and not of the packed ones."""
    _checked_identities(packed, call)
    groups = call.groups(packed.frame)
    tallies = packed.tallies.joined(groups, call.aggregates)
    attributes = tallies.attributes(call.empty, call.aggregates)
    return groups._replace(sizes=tallies.rows, point_counts=tallies.points, attributes=attributes)


def finish(*parts: PackedRows, call: Call) -> Any:
    """The result for groups of which `parts` hold every vertex that matters."""
    packed = concat_packed(list(parts))
    groups = tallied_groups(packed, call)
    call.warn(key_warnings(groups))
    return run_on_packed(packed, groups, call, call.job()).frame


def run_on_packed(packed: PackedRows, groups: Groups, call: Call, job: Job) -> Outcome:
    """Run a job on packed rows.

    `run_job` wants a GeoDataFrame for the attributes and the CRS, so it gets one with missing
    geometries, and the coordinates separately. Only regions come with their geometries.
    """
    name = call.empty.active_geometry_name
    frame = packed.frame.copy(deep=False)
    if not job.operation.of_regions:
        frame[name] = GeometryArray(np.full(len(frame), None), crs=call.empty.crs)
    own_columns = call.empty.columns[call.empty.columns.isin(frame.columns)]
    layer = gpd.GeoDataFrame(frame[own_columns], geometry=name)
    layer.attrs = packed.frame.attrs
    outcome = run_job(job, layer, groups, packed.sets)
    call.warn(job.warnings(outcome.diagnostics))
    return outcome
