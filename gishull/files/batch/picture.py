"""Draws one layer with its results, for `--plot`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from ...core.jobs.job import Job
from ...core.jobs.operations import OPERATIONS
from ...frames.columns import series_of
from ...frames.grouping import groups_of
from ...frames.run import run_job
from ..layers.field_names import order_positions
from ..layers.layer import Layer
from ..outputs.staging import publish, staged
from ..pipeline.periods import with_keys
from ..pipeline.spelled_values import surveys_of
from ..settings import Settings

DRAWN_AS_HULLS = ("diameter", "measure")
DOTS_PER_INCH = 200


def save_picture(layer: Layer, settings: Settings, path: Path) -> None:
    """Read the whole layer into a frame, and draw it as the accessor's plots would."""
    from matplotlib.figure import Figure

    from ...frames.plots.figures import draw

    layer, positions = with_keys(layer, settings.by, surveys_of(layer))
    key_count = len(positions)
    positions += order_positions(layer.attributes, settings.job_options.get("order"))
    batches = [batch.select([*positions, batch.num_columns - 1]) for batch in layer.batches()]
    wkb = [value for batch in batches for value in batch.columns[-1].to_pylist()]
    with np.errstate(invalid="ignore"):
        geometries = shapely.from_wkb(np.array(wkb, dtype=object), on_invalid="ignore")
    frame = gpd.GeoDataFrame(geometry=geometries, crs=layer.crs)
    columns = [
        series_of(
            pa.chunked_array([batch.column(n) for batch in batches], layer.attributes.types[k]),
            layer.attributes.names[k],
        )
        for n, k in enumerate(positions)
    ]
    job = settings.job(layer)
    groups = groups_of(frame, columns[:key_count] or None, settings.dissolve)
    if job.operation.in_order:
        job.options = replace(job.options, order=columns[key_count:])
    elif settings.operation in DRAWN_AS_HULLS:
        job = Job(OPERATIONS["hull"], job.options, job.plane.crs_info)
    if groups is None and not job.operation.in_order:
        frame.index = pd.RangeIndex(1, len(frame) + 1, name="row")  # as the command counts them

    figure = Figure()
    draw(figure, frame, groups, job, run_job(job, frame, groups), not settings.no_diameter)
    with staged(path) as folder:
        figure.savefig(folder / f"plot{path.suffix}", dpi=DOTS_PER_INCH)
        publish(folder / f"plot{path.suffix}", path)
