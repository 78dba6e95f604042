"""What a map shows: a layer, the shapes worked out from it, and their numbers."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ...core.data.arrays import Array
from ...core.jobs.declaration import Column
from ...core.jobs.job import Job
from ...core.jobs.operations import OPERATIONS
from ..grouping import Groups
from ..run import Outcome, run_job
from .look import Look
from .parts import Parts

# The column that the legend gives for each operation's shapes.
LISTED = {
    "hull": "hull_area",
    "mcp": "hull_area",
    "eoo": "eoo_km2",
    "diameter": "diam_len",
    "width": "min_width",
    "rectangle": "rect_area",
    "circle": "circ_rad",
    "compactness": "polsby",
    "chord": "chord_len",
}


class Level(NamedTuple):
    percent: float | None  # None for an operation that has no levels
    parts: Parts
    values: Array  # of the listed column, for each row or group


class Scene(NamedTuple):
    """A *set* is a group, or a row if there are none. The input's parts go by row."""

    inputs: Parts
    set_of_row: Array
    levels: list[Level]  # from the innermost
    diameters: Parts
    shared: Parts  # what ranges overlap
    column: Column | None
    names: pd.Index  # of the sets
    has_keys: bool  # whether the sets are groups with names
    is_whole: bool  # whether the one set is the whole layer

    @classmethod
    def of(
        cls, layer: gpd.GeoDataFrame, groups: Groups | None, job: Job, result: Outcome, look: Look
    ) -> Scene:
        rows, nothing = np.arange(len(layer)), Parts.of([], np.zeros(0, dtype=np.int64))
        shared = diameters = nothing
        if job.operation.per_pair:
            shared = Parts.of(result.frame.geometry, np.zeros(len(result.frame), dtype=np.int64))
            job = Job(OPERATIONS["mcp"], job.options, job.plane.crs_info)
            result, look = run_job(job, layer, groups), look._replace(diameter=False)
        listed = "cross_len" if job.options.across else LISTED.get(job.operation.name)
        column = next((each for each in job.operation.columns if each.name == listed), None)
        names = layer.index if look.labels is None else pd.Index(look.labels, tupleize_cols=False)
        names = names if groups is None else groups.keys
        levels = _levels(job, result, listed, len(names))
        if look.diameter and levels and listed == "hull_area":
            options = replace(
                job.options, percent=max(job.options.levels or [job.options.percent]), levels=()
            )
            lines = run_job(Job(OPERATIONS["diameter"], options, job.plane.crs_info), layer, groups)
            diameters = Parts.of(lines.frame.geometry, lines.sets)
        return cls(
            Parts.of(layer.geometry, rows),
            rows if groups is None else groups.numbers,
            levels,
            diameters,
            shared,
            column,
            names,
            groups is not None and not groups.dissolved,
            len(layer) == 1 and look.labels is None if groups is None else groups.dissolved,
        )

    @property
    def layers(self) -> list[Parts]:
        return [self.inputs, self.diameters, self.shared, *(each.parts for each in self.levels)]

    def with_layers(self, layers: list[Parts]) -> Scene:
        inputs, diameters, shared, *results = layers
        levels = [level._replace(parts=parts) for level, parts in zip(self.levels, results)]
        return self._replace(inputs=inputs, diameters=diameters, shared=shared, levels=levels)

    def of_set(self, number: int) -> Scene:
        """With the shapes of this set alone."""
        inputs, diameters, shared, *results = self.layers
        own = [parts.select(parts.sets == number) for parts in (diameters, *results)]
        inputs = inputs.select(self.set_of_row[inputs.sets] == number)
        return self.with_layers([inputs, own[0], shared.select(shared.sets < 0), *own[1:]])


def _levels(job: Job, result: Outcome, listed: str | None, count: int) -> list[Level]:
    frame = result.frame
    if job.operation.per_level:
        percents = frame.index.get_level_values(-1).to_numpy(dtype=float)
    else:
        percents = np.full(len(frame), job.options.percent)
    levels = []
    for percent in np.unique(percents).tolist():
        rows, values = percents == percent, np.full(count, np.nan)
        if listed is not None:
            values[result.sets[rows]] = frame[listed].to_numpy()[rows]
        parts = Parts.of(frame.geometry[rows], result.sets[rows])
        levels.append(Level(percent if "percent" in job.operation.options else None, parts, values))
    return levels
