"""Draws one layer with its results, for `--plot`."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from ...core.columns.spelling import Meaning
from ...core.columns.times import MICROSECOND
from ...core.jobs.job import Job
from ...core.jobs.operations import OPERATIONS
from ...frames.columns import series_of
from ...frames.grouping import groups_of
from ...frames.run import run_job
from ..layers.field_names import order_positions
from ..layers.layer import Layer
from ..layers.spelled_field import SpelledField
from ..outputs.staging import publish, staged
from ..pipeline.grouping import with_keys
from ..settings import Settings

DRAWN_AS_HULLS = ("diameter", "measure")
DOTS_PER_INCH = 200


def save_picture(layer: Layer, settings: Settings, path: Path) -> None:
    """Read the whole layer into a frame, and draw it as the accessor's plots would."""
    from matplotlib.figure import Figure

    from ...frames.plots.figures import draw

    spelled = cache(partial(SpelledField, layer))
    layer, keys = with_keys(layer, settings.by, spelled)
    batches = list(layer.batches())
    wkb = [value for batch in batches for value in batch.columns[-1].to_pylist()]
    with np.errstate(invalid="ignore"):
        geometries = shapely.from_wkb(np.array(wkb, dtype=object), on_invalid="ignore")
    frame = gpd.GeoDataFrame(geometry=geometries, crs=layer.crs)

    def series(k: int) -> pd.Series:
        parts = pa.chunked_array([each.column(k) for each in batches], layer.attributes.types[k])
        return series_of(parts, layer.attributes.names[k])

    def order_series(k: int) -> pd.Series:
        """Dates go by each input's own spelling, which one column of their text would lose."""
        if not (spelled(k).is_text and spelled(k).spelling.meaning is Meaning.DATE):
            return series(k)
        dates = spelled(k).whole(batches).stored
        assert dates is not None
        instants = (dates.values // MICROSECOND).astype(np.int64).view("M8[us]")
        times = pd.Series(instants, name=spelled(k).name)
        return times.dt.tz_localize("UTC") if (dates.values != dates.clock_times).any() else times

    job = settings.job(layer)
    groups = groups_of(frame, list(map(series, keys)) or None, settings.dissolve)
    if job.operation.in_order:
        order = order_positions(layer.attributes, job.options.order)
        job.options = replace(job.options, order=list(map(order_series, order)))
    elif settings.operation in DRAWN_AS_HULLS:
        job = Job(OPERATIONS["hull"], job.options, job.plane.crs_info)
    if groups is None and not job.operation.in_order:
        frame.index = pd.RangeIndex(1, len(frame) + 1, name="row")  # as the command counts them

    figure = Figure()
    draw(figure, frame, groups, job, run_job(job, frame, groups), not settings.no_diameter)
    with staged(path) as folder:
        figure.savefig(folder / f"plot{path.suffix}", dpi=DOTS_PER_INCH)
        publish(folder / f"plot{path.suffix}", path)
