"""Polygons in longitude and latitude, beside projecting them by hand."""

from functools import partial

import geopandas as gpd
import inputs
import shapely
from harness import ms, print_header, print_row, race

import gishull  # noqa: F401


def _layers():
    for count, vertices, radius, size in (
        (200_000, 10, 0.002, "400 m across"),
        (100_000, 10, 0.05, "10 km across"),
        (50_000, 10, 0.5, "100 km across"),
        (5_000, 10, 5, "1,000 km across"),
        (3_000, 100, 0.25, "50 km across, like districts"),
        (1_000, 200, 2, "400 km across, like provinces"),
        (5_000, 500, 0.25, "50 km across"),
        (10, 10, 0.002, "400 m across"),
    ):
        layer = inputs.lonlat_stars(count, vertices, radius)
        yield f"{count:,} of {vertices} vertices, {size}", layer, inputs.UTM
    for name, path, crs in inputs.real_layers():
        yield name, gpd.read_file(path).to_crs(4326), crs


def _by_hand(layer, crs):
    return layer.to_crs(crs).convex_hull.area


def _on_the_sphere(layer):
    """A function that gives S2's hull areas, with the conversion to its own objects done already.

    S2 refuses invalid polygons, and its hull takes only vertices. So it is given those.
    """
    import spherely

    xy, rows = shapely.get_coordinates(layer.geometry.array, return_index=True)
    objects = spherely.from_wkb(shapely.to_wkb(shapely.multipoints(xy, indices=rows)))
    return lambda: spherely.area(spherely.convex_hull(objects))


def lonlat():
    print_header(
        "lon/lat polygons", "`compute()`", "by hand", "faster by", "S2", "faster by", "`measure()`"
    )
    for name, layer, crs in _layers():
        peers = partial(_by_hand, layer, crs), _on_the_sphere(layer)
        ours, measures, *theirs = race(layer.hull.compute, layer.hull.measure, *peers, patience=4)
        cells = (cell for each in theirs for cell in (ms(each), f"{each / ours:.2g}x"))
        print_row(name, ms(ours), *cells, ms(measures))
