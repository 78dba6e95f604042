"""The wording of a job's warnings."""

from __future__ import annotations

import numpy as np

from ..crs_info import OVERSHOOT, CrsInfo
from ..data.arrays import Array
from ..diagnostics import Diagnostics
from .declaration import Operation
from .options import Options

LARGEST_SCALE_ERROR = 0.05  # up to which `plane="auto"` measures in a projection without a word
SCALE_PROBE_METRES = 100.0

SKIPPED_VERTICES = (
    "Vertices that are NaN, infinite or beyond 1e100 were skipped: {vertices:,}, in {rows}. "
    "Repair those geometries if they should count."
)
NO_POSITION = (
    "Points with no position, such as failed fixes, were skipped: {vertices:,}, in {rows}. "
    "They add to no shape or measure."
)
TRIMMED_POLYGONS = (
    "percent={:g} leaves out the polygons' outermost vertices, as if they were fixes. "
    "For the hull of the whole polygons, use percent=100."
)
NO_EXTENT = (
    "No hull exists on the globe for records that fit in no hemisphere, so they have no eoo_km2 or "
    "b1_class: {rows}. Check for wrong records, or choose a projection with plane=."
)
NO_HEMISPHERE = (
    "No hull exists on the globe for points that fit in no hemisphere: {rows}. The diameter is "
    "still given. Split them, or choose a projection with plane=, such as EPSG:6933."
)
NO_HULL_SCORES = (
    "A shape that fits in no hemisphere has no hull on the globe, and so only the scores of its "
    "own area and perimeter: {rows}. For the others, choose a projection with plane=."
)
OFF_THE_MAP = (
    "The shape leaves the area that the CRS can show, so its geometry is missing: {rows}. "
    "The numbers are still given. Reproject the layer, or choose another plane=."
)
TORN_BY_PLANE = (
    "The edge of the plane's map runs through {rows}, so shapes and measures reach across the "
    'map from one piece to the other. Use plane="local", or a CRS that is centred on the data.'
)
LATITUDE_FIRST = (
    "x was taken as longitude, but reprojecting to {} with PROJ may put latitude there. "
    'If it did, swap x and y. If x is longitude, use plane="local".'
)
A_PERCENTAGE = (
    "percent={:g} is a percentage, and keeps almost no vertex. "
    "If it was meant as a fraction, use percent={:g}."
)
BLANK_RATIOS = (
    "solidity and reock are blank for groups, since measure does not unite their polygons. "
    "For those and other scores, use compactness."
)
SINGLE_POINTS = (
    "Every row is a single point, which has no size by itself. Use by= for a result per group, "
    "or dissolve=True for one of the whole layer."
)


def warning_messages(
    diagnostics: Diagnostics, operation: Operation, options: Options, crs_info: CrsInfo
) -> list[str]:
    messages = diagnostics.messages()
    if diagnostics.largest_set == 1 and not (options.grouped or operation.in_order):
        messages.append(SINGLE_POINTS)
    if diagnostics.has_polygons and operation.always_groups and options.percent < 100:
        messages.append(TRIMMED_POLYGONS.format(options.percent))
    if options.percent <= 1:
        messages.append(A_PERCENTAGE.format(options.percent, 100 * options.percent))
    if crs_info.latitude_first and options.plane == "auto":
        messages.append(LATITUDE_FIRST.format(crs_info.name))
    doubt = _doubt_about_native_plane(crs_info, diagnostics.extremes)
    return [*messages, doubt] if doubt else messages


def _doubt_about_native_plane(crs_info: CrsInfo, extremes: Array) -> str | None:
    """Why the coordinates' own plane may mislead at these points, if it may."""
    if not len(extremes):
        return None
    if not crs_info.name:
        x, y = extremes.T
        if x.min() >= -180 - OVERSHOOT and x.max() <= 360 and np.abs(y).max() <= 90 + OVERSHOOT:
            return (
                "There is no CRS, and the coordinates look like degrees; they were measured as "
                'a flat plane. If they are longitude and latitude, set the CRS to "EPSG:4326". '
                'If not, use plane="native".'
            )
    elif crs_info.on_globe:
        error = _scale_error(crs_info, extremes)
        if error > LARGEST_SCALE_ERROR:
            return (
                f"The scale of {crs_info.name} is up to {error:.0%} off at this data, and the "
                'measures with it. Use plane="local" to measure on the ground, or plane="native" '
                "to accept the distortion."
            )
    return None


def _scale_error(crs_info: CrsInfo, xy: Array) -> float:
    """The most that a short step on the map, in any direction, differs from one on the ground."""
    angles = np.radians(np.arange(0, 180, 15))
    steps = np.column_stack([np.cos(angles), np.sin(angles)]) * (
        SCALE_PROBE_METRES / crs_info.scale
    )
    here = np.repeat(crs_info.to_lonlat(xy), len(steps), axis=0)
    there = crs_info.to_lonlat((xy[:, None] + steps).reshape(-1, 2))
    ground = np.asarray(crs_info.geod.inv(*here.T, *there.T)[2])
    return float(np.abs(SCALE_PROBE_METRES / ground[ground > 0] - 1).max(initial=0))
