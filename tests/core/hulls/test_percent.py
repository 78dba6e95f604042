import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.globe_reference import WGS84, scatter, vectors

from gishull import HullError, HullWarning


def test_published_home_ranges(kernel, shared):
    table = pd.read_csv(shared / "data/puechabon/relocations.csv")
    published = pd.read_csv(
        shared / "data/puechabon/mcp_area_ha_published.csv", index_col="percent"
    )
    fixes = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.x, table.y))
    assert published.size == 44
    for percent, hectares in published.iterrows():
        areas = fixes.hull.compute("name", percent=percent).hull_area / 1e4
        assert areas.round(5).to_dict() == hectares.to_dict()


@pytest.mark.parametrize("percent", [2, 33.3, 50, 95, 99.9])
@pytest.mark.parametrize("n", [2, 3, 21, 400])
def test_numpy_quantile_with_duplicates_counted(percent, n):
    rng = np.random.default_rng(n)
    xy = rng.integers(0, 30, (n, 2))[rng.integers(0, n, n)] * 7.0 + 1000
    distances = np.sqrt(((n * xy - xy.sum(axis=0)) ** 2).sum(axis=1))  # ties stay ties
    kept = shapely.multipoints(xy[distances <= np.quantile(distances, percent / 100)])
    result = gpd.GeoSeries([shapely.multipoints(xy)]).hull.compute(percent=percent)
    assert result.geometry[0].equals(kept.convex_hull)


@pytest.mark.parametrize("place", [(10, 70), (180, -30), (0, 90)])
def test_distances_on_the_globe_are_on_the_ground(place):
    xy = scatter(np.random.default_rng(0), *place, 5e4, 200)
    x, y, z = vectors(xy).mean(axis=0)
    mean = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    distances = WGS84.inv(*np.tile(mean, (200, 1)).T, *xy.T)[2]
    fixes = gpd.GeoSeries.from_xy(*xy.T, crs=4326)
    kept = fixes[distances <= np.quantile(distances, 0.6)]
    result, expected = (
        fixes.hull.measure(dissolve=True, percent=60),
        kept.hull.measure(dissolve=True),
    )
    assert result.drop(columns="n_features").equals(expected.drop(columns="n_features"))
    corners = fixes.hull.vertices(dissolve=True, percent=60)
    assert corners.index.equals(kept.hull.vertices(dissolve=True).index)


def test_distances_in_a_given_plane(countries):
    result = countries.iloc[1:30].hull.compute(percent=70, plane=6933)
    expected = countries.iloc[1:30].to_crs(6933).hull.compute(percent=70, plane="native")
    assert result.hull_area.equals(expected.hull_area)


def test_ties_at_the_limit_do_not_depend_on_order():
    grid = np.array(list(np.ndindex(7, 7))) * 0.1 + 1000.3
    orders = [np.random.default_rng(seed).permutation(grid) for seed in range(30)]
    result = gpd.GeoSeries(map(shapely.multipoints, orders)).hull.compute(percent=60)
    assert result.geometry.to_wkb().nunique() == 1


@pytest.mark.parametrize("percent", [0, -5, 100.1, np.nan, "95", None, True])
def test_not_a_percentage(boroughs, percent):
    with pytest.raises(HullError, match="above 0 and at most 100"):
        boroughs.hull.compute(percent=percent)


def test_a_fraction_gets_a_warning(boroughs):
    with pytest.warns(HullWarning, match=r"is a percentage.*percent=95\."):
        boroughs.hull.circle(percent=0.95)
