"""Cuts lines and polygons in degrees at 180. Each of their edges goes the short way round."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ...core.data.arrays import Array

_WORLD = shapely.box(-180, -90, 180, 90)
# Joins are rounded to so many decimals, or 0.01 mm. The two sides of a seam differ by rounding,
# and KML's 15 digits would turn that gap into a crossing.
_DECIMALS = 10


def short_way(degrees: Array) -> Array:
    """Longitudes, or their differences, from -180 to 180. Those within that range are unchanged."""
    return np.asarray(degrees - 360 * np.round(degrees / 360))


def needs_cutting(lonlat: Array, owners: Array) -> Array:
    """The paths that jump from one side of the map to the other. `owners` has each point's path."""
    jumps = (np.abs(np.diff(lonlat[:, 0])) > 180) & (owners[1:] == owners[:-1])
    return np.unique(owners[1:][jumps])


def cut_line(line: Any) -> Any:
    """The line's pieces, in its own order. An overlay would also cut it where it crosses itself."""
    points, turns = _with_turns(line)
    pieces, start, entry = [], 0, points[:0]
    for k in np.flatnonzero(np.diff(turns)).tolist():
        before, after = points[k : k + 2].copy()
        side = 180 * (turns[k + 1] - turns[k])
        after[0] += 2 * side
        share = (side - before[0]) / (after[0] - before[0] or 1)
        crossing = before + share * (after - before)
        pieces.append(np.vstack([entry, points[start : k + 1], [side, *crossing[1:]]]))
        start, entry = k + 1, np.array([[-side, *crossing[1:]]])
    pieces.append(np.vstack([entry, points[start:]]))
    # A line that only touches the antimeridian leaves a piece of no length on its other side.
    lines = [shapely.LineString(piece) for piece in pieces]
    lines = [each for each in lines if each.length] or lines[:1]
    return lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)


def cut_polygon(polygon: Any, poles_inside: Array) -> Any:
    """A valid polygon on the map. `poles_inside` has, for each ring, north and then south."""
    shell, *holes = map(_inside_of, shapely.get_rings(polygon), poles_inside)
    inside = (
        _areas(shapely.difference(shell, _union(holes), grid_size=10**-_DECIMALS))
        if holes
        else shell
    )
    if inside.is_empty:  # a polygon with no area is left as its outline
        return cut_line(polygon.exterior)
    return shapely.orient_polygons(inside)


def without_seams(multipolygons: Array, originals: Array) -> Array:
    """Unite parts that were on opposite edges of the input's map, and now touch."""
    rounded = shapely.transform(multipolygons, lambda xy: xy.round(_DECIMALS))
    for k in np.flatnonzero(~shapely.is_valid(rounded)):
        if originals[k].is_valid and not (union := _union(multipolygons[k])).is_empty:
            multipolygons[k] = shapely.orient_polygons(union)
    return multipolygons


def _inside_of(ring: Any, poles_inside: Array) -> Any:
    """The part of the map that a ring encloses."""
    points, turns = _with_turns(ring)
    if winding := turns[-1]:
        # The ring goes round a pole. It is repeated until both its ends are off the map, and there
        # joined to the pole, so that the join leaves no seam.
        reach = np.ptp(turns) + 2
        laps = np.arange(-reach, reach + 1)
        path = np.vstack([_shifted(points, turns + lap * winding)[:-1] for lap in laps])
        north, south = poles_inside
        if north == south:  # the ring passes over the pole
            north = points[:, 1].max() > -points[:, 1].min()
        ends = path[[-1, 0]]
        ends[:, 1] = 90 if north else -90
        return _on_map([np.vstack([path, ends])])
    inside = _on_map([_shifted(points, turns - turn) for turn in np.unique(turns)])
    return shapely.difference(_WORLD, inside) if poles_inside.all() else inside


def _on_map(rings: list[Array]) -> Any:
    polygons = shapely.make_valid(
        [shapely.Polygon(ring) for ring in rings], method="structure", keep_collapsed=False
    )
    return _union(shapely.intersection(polygons, _WORLD))


def _union(shapes: Any) -> Any:
    return _areas(shapely.union_all(shapely.get_parts(_areas(shapes)), grid_size=10**-_DECIMALS))


def _areas(shapes: Any) -> Any:
    """The polygons among an overlay's results, less the lines and points that it also leaves."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    parts = parts[shapely.area(parts) > 0]
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(list(parts))


def _with_turns(path: Any) -> tuple[Array, Array]:
    """A path's points, and how many times it has crossed the antimeridian eastward at each."""
    points = shapely.get_coordinates(path, include_z=path.has_z)
    jumps = np.round(np.diff(points[:, 0], prepend=points[0, 0]) / 360).astype(np.int64)
    return points, -np.cumsum(jumps)


def _shifted(points: Array, turns: Array) -> Array:
    return np.column_stack([points[:, 0] + 360 * turns, points[:, 1:]])
