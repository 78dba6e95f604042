"""`eoo`, `area_curve` and `overlap`, beside plain loops of NumPy and shapely."""

from functools import partial
from itertools import product

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from harness import extra_megabytes, ms, print_header, print_row, race
from inputs import EQUAL_AREA, UTM
from tracks import fixes

import gishull  # noqa: F401


def records(n, species):
    """A few species have most of the records, and ranges are from 2 to 200 km across."""
    rng = np.random.default_rng(8)
    weights = rng.lognormal(0, 1.5, species)
    own = np.append(np.arange(species), rng.choice(species, n - species, p=weights / weights.sum()))
    spreads = 10 ** rng.uniform(-2.3, -0.3, (species, 1))
    xy = rng.uniform((13, 40), (17, 55), (species, 2))[own] + rng.normal(0, spreads[own], (n, 2))
    return gpd.GeoDataFrame({"species": own}, geometry=shapely.points(xy), crs=4326)


def neighbours(animals, each=200):
    """So close together that a range overlaps about ten others."""
    layer = fixes(animals * each, animals)
    xy = layer.get_coordinates().to_numpy()
    centres = pd.DataFrame(xy).groupby(layer.animal).transform("mean").to_numpy()
    return layer.set_geometry(shapely.points(xy - 0.8 * (centres - (15, 47))), crs=4326)


def _groups_in_metres(layer, key):
    layer = layer.to_crs(EQUAL_AREA) if layer.crs.is_geographic else layer
    xy = shapely.get_coordinates(layer.geometry)
    return [xy[rows] for rows in layer.groupby(key).indices.values()]


def _hull(xy):
    # A line is the quickest way to hand shapely many points.
    return shapely.convex_hull(shapely.linestrings(xy) if len(xy) > 1 else shapely.points(xy[0]))


def _nearest(xy, percent=95):
    distances = np.hypot(*(xy - xy.mean(axis=0)).T)
    return distances <= np.quantile(distances, percent / 100)


def eoo_by_loop(layer):
    rows = []
    for xy in _groups_in_metres(layer, "species"):
        hull, steps = _hull(xy), (xy // 500).astype(np.int64)
        grids = ((steps + shift) // 4 for shift in product(range(4), repeat=2))
        aoo = 4 * min(len(np.unique(cells[:, 0] << 32 | cells[:, 1])) for cells in grids)
        rows.append((hull, len(np.unique(xy.view(complex))), aoo, max(hull.area / 1e6, aoo)))
    return rows


def curves_by_loop(layer):
    rng, rows = np.random.default_rng(0), []
    for xy in _groups_in_metres(layer, "animal"):
        for size in np.linspace(5, len(xy), 20).round().astype(int):
            samples = (xy[rng.choice(len(xy), size, replace=False)] for _ in range(100))
            areas = [_hull(some[_nearest(some)]).area for some in samples]
            rows.append((np.mean(areas), *np.quantile(areas, [0.025, 0.975])))
    return rows


def overlap_by_overlay(layer):
    """At 100%, so that no fixes need be ranked."""
    layer = layer.to_crs(EQUAL_AREA) if layer.crs.is_geographic else layer
    hulls = layer[["animal", "geometry"]].dissolve("animal").convex_hull
    hulls = gpd.GeoDataFrame({"animal": hulls.index, "own": hulls.area.array}, geometry=hulls.array)
    pairs = hulls.overlay(hulls).query("animal_1 != animal_2")
    shared = pairs.area
    return pairs.assign(
        overlap=shared / pairs.own_1, jaccard=shared / (pairs.own_1 + pairs.own_2 - shared)
    )


def _curves(layer, repeats=100):
    return layer.hull.area_curve("animal", repeats=repeats)


def ranges():
    print_header("work", "CRS", "gishull", "loop", "ratio")
    for name, lonlat, ours, loop in (
        (
            "`eoo`, 1M records of 10,000 species",
            records(1_000_000, 10_000),
            lambda layer: layer.hull.eoo("species"),
            eoo_by_loop,
        ),
        ("`area_curve`, 20 animals of 2,000 fixes", fixes(40_000, 20), _curves, curves_by_loop),
        (
            "`overlap`, 1,000 animals of 200 fixes",
            neighbours(1000),
            lambda layer: layer.hull.overlap("animal", percent=100),
            overlap_by_overlay,
        ),
    ):
        for crs, layer in (("lon/lat", lonlat), ("UTM", lonlat.to_crs(UTM))):
            own, theirs = race(partial(ours, layer), partial(loop, layer), rounds=5)
            print_row(name, crs, ms(own), ms(theirs), f"{theirs / own:.1f}x")

    print_header("`area_curve`, 2 animals of 2,000 fixes", "extra memory")
    for repeats in (100, 1000, 10_000):
        work = partial(_curves, repeats=repeats)
        print_row(
            f"{repeats:,} repeats",
            f"{extra_megabytes(partial(fixes, animals=2), 4000, work):.0f} MB",
        )
