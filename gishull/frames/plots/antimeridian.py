"""Moves parts by whole turns of the globe, so that a layer across the antimeridian is one piece."""

from __future__ import annotations

import numpy as np
import shapely

from ...core.data.arrays import Array
from ...core.maps.map_extent import MapExtent
from .parts import POLYGON, Parts

WIDEST_REGION = 0.75  # of a turn. A wider layer is world-wide, and keeps the familiar map.
WORTH_MOVING = 0.8  # Parts are moved only if the layer shrinks below this share of its width.


def in_one_piece(layers: list[Parts], extent: MapExtent, drawn: Array | None) -> list[Parts]:
    """The layers, moved to line up with each other and with `drawn`, the axes' range of x."""
    unwrapped = [each._replace(shapes=_the_short_way(each.shapes, extent)) for each in layers]
    spans = [shapely.bounds(each.shapes)[:, ::2] for each in unwrapped]
    west = _west_edge(np.vstack(spans), extent.width, drawn)
    if west is None:
        return layers
    turns = [np.floor((span[:, 0] - west) / extent.width) for span in spans]
    return [_moved(each, -turn, extent) for each, turn in zip(unwrapped, turns)]


def _west_edge(spans: Array, turn: float, drawn: Array | None) -> float | None:
    """Where the map should start, in the widest gap between ranges of x. None leaves it alone."""
    if not len(spans):
        return None
    anchor = np.quantile(spans[:, 0], 0.5, method="lower")  # so that most parts stay where they are
    if drawn is not None:
        spans, anchor = np.vstack([spans, drawn]), drawn[0]
    order = np.argsort(spans[:, 0] % turn)
    starts = spans[order, 0] % turn
    ends = starts + (spans[:, 1] - spans[:, 0])[order]
    # The gap before each start. What reaches past one turn covers the first starts too.
    reached = np.maximum.accumulate(np.append(ends.max() - turn, ends[:-1]))
    gaps = starts - reached
    width = turn - gaps.max()
    fits_already = np.ptp(spans) * WORTH_MOVING <= width
    if width > WIDEST_REGION * turn or (fits_already and np.ptp(spans) > turn / 2):
        return None
    middle = starts[gaps.argmax()] - gaps.max() / 2
    return float(anchor - (anchor - middle) % turn)


def _the_short_way(shapes: Array, extent: MapExtent) -> Array:
    """An edge that spans over half a turn crosses the antimeridian, as it does for the hull."""
    bounds = shapely.bounds(shapes)
    shapes = shapes.copy()
    for k in np.flatnonzero(bounds[:, 2] - bounds[:, 0] > extent.width / 2):
        xy = shapely.get_coordinates(shapes[k])
        steps = np.nan_to_num(np.diff(xy[:, 0]))
        jumps = np.round(steps / extent.width)
        if shapely.get_dimensions(shapes[k]) == POLYGON:
            whole_parallel = (np.abs(steps) >= extent.width - extent.overshoot).any()
            if whole_parallel or jumps.sum():  # jumps that do not cancel go round a pole
                continue
        xy[1:, 0] -= extent.width * np.cumsum(jumps)
        shapes[k] = shapely.set_coordinates(shapely.force_2d(shapes[k]), xy)
    return shapes


def _moved(parts: Parts, turns: Array, extent: MapExtent) -> Parts:
    if not turns.any():
        return parts
    xy, owners = shapely.get_coordinates(parts.shapes, return_index=True)
    x = xy[:, 0] + extent.width * turns[owners]
    # The two sides of a cut must meet exactly, to be joined.
    cut = extent.west + extent.width * np.round((x - extent.west) / extent.width)
    on_cut = np.abs(x - cut) <= extent.overshoot
    xy[:, 0] = np.where(on_cut, cut, x)
    shapes = shapely.set_coordinates(shapely.force_2d(parts.shapes), xy)
    return _joined(Parts(shapes, parts.sets), np.unique(owners[on_cut]))


def _joined(parts: Parts, touching: Array) -> Parts:
    """Unite each set's polygons that touch the antimeridian, or the cut would show as an edge."""
    shapes = parts.shapes.copy()
    touching = touching[shapely.get_dimensions(shapes[touching]) == POLYGON]
    touching = touching[shapely.is_valid(shapes[touching])]
    for number in np.unique(parts.sets[touching]):
        first, *others = pieces = touching[parts.sets[touching] == number]
        shapes[first] = shapely.union_all(shapes[pieces])
        shapes[others] = None
    return Parts.of(shapes, parts.sets)
