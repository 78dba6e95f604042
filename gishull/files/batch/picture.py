"""Draws one layer with its results, for `--plot`."""

from __future__ import annotations

from collections.abc import Iterable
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
from ...core.errors import HullError
from ...core.jobs.job import Job
from ...core.jobs.operations import OPERATIONS
from ...frames.columns import series_of
from ...frames.grouping import groups_of
from ...frames.plots.look import Look
from ...frames.run import run_job
from ..inputs.merge import naming_input
from ..inputs.sources import sources_of
from ..layers.field_names import field_position, order_positions
from ..layers.layer import Layer, ReadOptions
from ..layers.spelled_field import SpelledField
from ..outputs.staging import publish, staged
from ..pipeline.grouping import with_keys
from ..settings import Settings

DOTS_PER_INCH = 200


def save_picture(layer: Layer, settings: Settings, path: Path, scratch: Path) -> None:
    """Read the whole layer into a frame, and draw it as the accessor's plots would."""
    from matplotlib.figure import Figure

    from ...frames.plots.figures import draw, require_fit

    spelled = cache(partial(SpelledField, layer))
    layer, keys = with_keys(layer, settings.by, spelled)
    batches = list(layer.batches())
    frame = gpd.GeoDataFrame(geometry=_geometries(batches, layer))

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
    if order := order_positions(layer.attributes, job.options.order):
        job.options = replace(job.options, order=list(map(order_series, order)))
    elif job.operation.kind is None and not job.operation.per_sample:  # it has no shape of its own
        job = Job(OPERATIONS["hull"], job.options, job.plane.crs_info)
    label = settings.label and field_position(layer.attributes, settings.label, "label rows by")
    labels = series(label) if isinstance(label, int) else None
    background = _background(Path(settings.background), scratch) if settings.background else None
    look = Look(not settings.no_diameter, settings.panels, labels, background)
    require_fit(look, job, len(frame if groups is None else groups.keys))

    figure = Figure()
    draw(figure, frame, groups, job, run_job(job, frame, groups), look)
    with staged(path) as folder:
        figure.savefig(folder / f"plot{path.suffix}", dpi=DOTS_PER_INCH)
        publish(folder / f"plot{path.suffix}", path)


def _geometries(batches: Iterable[pa.RecordBatch], layer: Layer) -> gpd.GeoSeries:
    wkb = [value for batch in batches for value in batch.columns[-1].to_pylist()]
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(np.array(wkb, dtype=object), on_invalid="ignore")
    return gpd.GeoSeries(shapes, crs=layer.crs)


def _background(path: Path, scratch: Path) -> gpd.GeoSeries:
    """The first layer of a file."""
    if not path.exists():
        raise HullError(f"The background {path} does not exist. Check its name.")
    with naming_input(str(path)):
        layer = sources_of(path, ReadOptions(), scratch)[0].open()
        return _geometries(layer.batches(), layer)
