"""Tasks around a shuffle, for `percent`, `running` and unions, which need the whole of a group."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any

import numpy as np
import pandas as pd

from ..core.columns.spelling import Spelling
from ..core.jobs.job import Job
from ..frames.columns import coded_column
from ..frames.grouping import key_warnings
from .call import Call
from .packed_rows import concat_frames
from .shuffle import Shard, destinations_of
from .steps import read_groups, read_polygons, read_rows, run_on_packed, tallied_groups


def read_shard(partition: pd.DataFrame, call: Call, number: int, count: int) -> Shard:
    """Pack partition `number`, and address each row to one of `count` destinations by its key."""
    operation = call.job().operation
    keeps_rows = operation.per_corner or bool(call.order)
    read = read_polygons if operation.of_regions else read_rows if keeps_rows else read_groups
    packed = read(partition, call)
    groups, rows = call.groups(packed.frame), np.arange(len(packed.frame))
    origins = np.column_stack([np.full_like(rows, number), rows])
    return Shard(packed, destinations_of(groups.keys, count)[groups.numbers], origins)


def finish(
    shard: Shard, spellings: Sequence[Spelling] = (), *, call: Call
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The results of some groups, and the key of each of their rows."""
    packed = shard.rows
    groups = tallied_groups(packed, call)
    outcome = run_on_packed(packed, groups, call, _job_for(packed.frame, spellings, call))
    return outcome.frame, call.key_columns(packed.frame).take(groups.first_rows[outcome.sets])


def distinct_keys(shard: Shard, call: Call) -> pd.DataFrame:
    frame = shard.rows.frame
    return call.key_columns(frame).take(call.groups(frame).first_rows)


def check_keys(keys: list[pd.DataFrame], call: Call) -> None:
    """Keys that look alike are sent to different tasks, so none of those can see it."""
    call.warn(key_warnings(call.groups(concat_frames(keys))))


def in_key_order(
    results: list[tuple[pd.DataFrame, pd.DataFrame]], checked: None, call: Call
) -> Any:
    """Join what `finish` gave for each destination, sorted by group key."""
    frames, keys = zip(*results)
    return concat_frames(list(frames)).take(call.groups(concat_frames(list(keys))).rows)


def spell_order(shard: Shard, call: Call) -> list[Spelling]:
    return [coded_column(key.values(shard.rows.frame)).spelling for key in call.order]


def whole_spellings(parts: list[list[Spelling]]) -> list[Spelling]:
    """How an order column is read must follow from all of it, not from one worker's part."""
    return [reduce(or_, each) for each in zip(*parts)]


def run_in_order(shard: Shard, spellings: list[Spelling], call: Call) -> Shard:
    """The results, addressed to the partitions that their rows came from."""
    packed = shard.rows
    job = _job_for(packed.frame, spellings, call)
    outcome = run_on_packed(packed, call.groups(packed.frame), call, job)
    origins = shard.origins[outcome.sets]
    return Shard(outcome.frame, origins[:, 0], origins)


def _job_for(frame: pd.DataFrame, spellings: Sequence[Spelling], call: Call) -> Job:
    order = [key.values(frame) for key in call.order] or None
    return call.job(order=order, order_spellings=spellings)


def in_row_order(shard: Shard, checked: None) -> Any:
    """Put the results that came back to a partition in the order of its rows."""
    return shard.rows.take(np.argsort(shard.origins[:, 1]))
