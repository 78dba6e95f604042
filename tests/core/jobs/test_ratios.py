"""Solidity, elongation and the Reock score stay within 0 and 1, or are NaN."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from shapely.affinity import rotate

RATIOS = ["solidity", "elongation", "reock"]


@pytest.mark.parametrize("edges", ["straight", "geodesic"])
@pytest.mark.parametrize(
    ("crs", "plane"), [(27700, "auto"), (27700, "local"), (4326, "auto"), (4326, 3035)]
)
def test_rounding_takes_no_ratio_out_of_range(crs, plane, edges):
    rng = np.random.default_rng(0)
    low = rng.uniform(2e5, 6e5, (300, 2))
    boxes = shapely.box(*low.T, *(low + 10 ** rng.uniform(0, 4, (300, 2))).T)
    layer = gpd.GeoSeries([rotate(box, rng.uniform(0, 90)) for box in boxes], crs=27700)
    table = layer.to_crs(crs).hull.measure(plane=plane, edges=edges)[RATIOS]
    assert ((table >= 0) & (table <= 1)).all(axis=None)
    assert table.solidity.median() == pytest.approx(1, abs=1e-4)


@pytest.mark.filterwarnings("ignore:Edges that span more than 180")
@pytest.mark.parametrize("edges", ["straight", "geodesic"])
@pytest.mark.parametrize("half_hole", [1, 10, 80])
def test_a_hole_that_its_shell_goes_around_the_other_way(half_hole, edges):
    holed = shapely.box(-100, 40, 100, 60) - shapely.box(-half_hole, 41, half_hole, 59)
    row = gpd.GeoSeries([holed], crs=4326).hull.measure(edges=edges).iloc[0]
    assert np.isnan([row.solidity, row.reock]).all()


@pytest.mark.filterwarnings("ignore:Edges that span more than 180")
@pytest.mark.parametrize("edges", ["straight", "geodesic"])
def test_a_hole_in_a_shell_across_the_antimeridian_counts(edges):
    shell = [(170, 0), (-170, 0), (-170, 10), (170, 10)]
    across = shapely.Polygon(shell, [shapely.box(172, 2, 178, 8).exterior])
    moved = shapely.box(-10, 0, 10, 10) - shapely.box(-8, 2, -2, 8)
    solidity = gpd.GeoSeries([across, moved], crs=4326).hull.measure(edges=edges).solidity
    assert solidity[0] == pytest.approx(solidity[1], rel=1e-6)


@pytest.mark.parametrize("crs", [4326, 27700])
def test_rings_that_make_no_polygon_have_no_ratios(crs):
    small, large = shapely.box(1, 1, 2, 2), shapely.box(0, 0, 3, 3)
    shapes = [
        shapely.MultiPolygon([large, large]),
        shapely.Polygon(small.exterior, [large.exterior]),
    ]
    table = gpd.GeoSeries(shapes, crs=crs).hull.measure()
    assert table[["solidity", "reock"]].isna().all(axis=None)
