"""What a frame's own columns say against a grouped result, in the words of pandas."""

from __future__ import annotations

from functools import partial

import pandas as pd

from ..core.columns.marks import (
    Coded,
    Doubt,
    Mark,
    RowMarks,
    identity_positions,
    kept_notice,
    one_group_notice,
)
from ..core.jobs.job import Job
from .blocks import row_namer


def doubts_about(frame: pd.DataFrame, job: Job, has_keys: bool) -> list[str]:
    marks, notices = RowMarks(frame.columns.tolist() if job.joins_rows else []), []
    marks.observe(partial(_coded, frame), row_namer(frame.index))
    if doubts := marks.doubts():
        rows = " | ".join(map(_marked_rows, doubts))
        notices.append(kept_notice([doubt.counted for doubt in doubts], f"gdf = gdf[~({rows})]"))
    return notices + one_group_notices(identity_columns(frame, job, has_keys))


def identity_columns(frame: pd.DataFrame, job: Job, has_keys: bool) -> pd.DataFrame:
    """The columns that could show that a layer, which is taken as one group, is not one."""
    is_unasked = job.operation.always_groups and not has_keys
    return frame.iloc[:, identity_positions(frame.columns.tolist() if is_unasked else [])]


def one_group_notices(identities: pd.DataFrame) -> list[str]:
    several = (name for k, name in enumerate(identities) if len(_coded(identities, k)[0]) > 1)
    return [one_group_notice(name) for name in several][:1]


def _coded(frame: pd.DataFrame, position: int) -> Coded:
    try:
        codes, values = pd.factorize(frame.iloc[:, position])
    except TypeError:  # lists, say, which mark nothing
        codes, values = pd.factorize(pd.Series([]))
    return values.tolist(), codes


def _marked_rows(doubt: Doubt) -> str:
    def any_of(marks: list[Mark]) -> str:
        return " | ".join(f"gdf[{column!r}].isin({values!r})" for column, values in marks)

    outliers = any_of(doubt.outliers)
    if outliers and doubt.valid:
        outliers = f"({outliers}) & ~({any_of(doubt.valid)})"
    return " | ".join(filter(None, [any_of(doubt.marks), outliers]))
