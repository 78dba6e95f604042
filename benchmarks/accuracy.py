"""The error of width, rectangle and circle on the globe, against a geodesic brute force."""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from harness import print_header, print_row

import gishull  # noqa: F401

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from support.globe_reference import scatter, width_by_search, width_rectangle_and_radius

SETS = 60


def accuracy():
    print_header("across", "`min_width`", "`rect_area`", "`circ_rad`")
    rng = np.random.default_rng(0)
    for kilometres in (1, 10, 100, 1000, 3000, 10000):
        places = zip(rng.uniform(-180, 180, SETS), np.linspace(-90, 90, SETS))
        sets = [scatter(rng, lon, lat, kilometres * 500, 20) for lon, lat in places]
        table = gpd.GeoSeries(map(shapely.multipoints, sets), crs=4326).hull.measure()
        expected = np.array([width_rectangle_and_radius(xy) for xy in sets])
        expected[:, 0] = [width_by_search(xy) for xy in sets]  # from great circles, not geodesics
        errors = np.abs(table[["min_width", "rect_area", "circ_rad"]].to_numpy() - expected)
        shares = errors / table[["diam_len"]].to_numpy() ** [1, 2, 1]
        print_row(f"{kilometres:,} km", *(f"{share:.0e}" for share in shares.max(axis=0)))
