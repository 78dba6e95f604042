"""`mcp`: published areas, and at each level the row that `compute` gives."""

import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.globe_reference import scatter
from support.partitions import points

from gishull import HullError, HullWarning

ADDED = ["n_points", "n_used", "area_ha", "area_km2"]


def assert_as_compute(layer, by, levels, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HullWarning)
        ranges = layer.hull.mcp(by, percent=levels, **options)
        for level in levels:
            expected = layer.hull.compute(by, percent=level, **options)
            found = ranges[ranges.index.get_level_values("percent") == level].droplevel("percent")
            assert found.geometry.to_wkb().tolist() == expected.geometry.to_wkb().tolist()
            pd.testing.assert_frame_equal(
                found.drop(columns=["geometry", *ADDED]),
                expected.drop(columns="geometry"),
                check_exact=True,
                check_dtype=False,
            )
    return ranges


def test_one_call_gives_the_published_home_ranges(kernel, shared):
    table = pd.read_csv(shared / "data/puechabon/relocations.csv")
    published = pd.read_csv(shared / "data/puechabon/mcp_area_ha_published.csv", index_col=0)
    fixes = points(table[["x", "y"]], crs=27573, name=table.name)
    areas = fixes.hull.mcp("name", percent=published.index).area_ha.round(5)
    assert len(areas) == 44
    assert areas.to_dict() == published.unstack().to_dict()


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 6), st.integers(0, 6)), min_size=1),
    st.lists(st.sampled_from([2, 30, 50, 77.7, 95, 100]), min_size=1, max_size=5),
    st.sampled_from(["keep", "null", "drop"]),
)
def test_levels_among_ties_and_small_groups(rows, levels, degenerate):
    animal, x, y = np.array(rows).T
    layer = points(np.column_stack([x + 5e5, y + 5e6]), animal=animal)
    ranges = assert_as_compute(layer, "animal", levels, degenerate=degenerate)
    assert ranges.index.is_monotonic_increasing
    assert ranges.index.is_unique
    for (key, level), row in ranges.iterrows():
        xy = np.column_stack([x, y])[animal == key]
        distances = np.sqrt(((len(xy) * xy - xy.sum(axis=0)) ** 2).sum(axis=1))
        assert row.n_points == len(xy)
        assert row.n_used == (distances <= np.quantile(distances, level / 100)).sum()
        assert (row.area_ha, row.area_km2) == (row.hull_area / 1e4, row.hull_area / 1e6)


@pytest.mark.parametrize("plane", ["auto", 6933])
@pytest.mark.parametrize("radius", [30, 2e4, 3e6, 9e6, 1.5e7])
def test_levels_on_the_globe(monkeypatch, plane, radius):
    monkeypatch.setattr("gishull.core.jobs.levels.BLOCK_VERTICES", 500)
    random, places = np.random.default_rng(0), [(10, 50), (180, -17), (0, 90)]
    xy = np.concatenate([scatter(random, *place, radius, 300) for place in places])
    layer = points(xy, crs=4326, animal=np.repeat(range(3), 300))
    assert_as_compute(layer, "animal", [40, 75, 99, 100], plane=plane)


@pytest.mark.parametrize("edges", ["straight", "geodesic"])
@pytest.mark.parametrize("levels", [[100], [60, 100], [60, 90]])
def test_only_100_follows_edges(countries, edges, levels):
    ranges = assert_as_compute(countries, "continent", levels, edges=edges)
    counts = countries.count_coordinates().groupby(countries.continent).sum()
    assert ranges.n_points.groupby("continent").max().to_dict() == counts.to_dict()


def test_large_polygons_are_counted_before_they_are_thinned():
    ring = shapely.Point(5e5, 5e6).buffer(90, quad_segs=50) - shapely.Point(5e5, 5e6).buffer(9)
    (row,) = gpd.GeoSeries([ring], crs=32633).hull.mcp(percent=100).itertuples()
    assert row.n_points == row.n_used == shapely.get_num_coordinates(ring)


def test_failed_fixes_are_rows_but_not_points():
    shapes = [*shapely.points([(0, 0), (100, 0), (0, 200)]), None, shapely.Point(), None]
    layer = gpd.GeoDataFrame({"animal": list("aaaaab")}, geometry=shapes, crs=32633)
    ranges = layer.hull.mcp("animal", percent=[100, 100.0, np.int64(100)])
    assert ranges[["n_features", "n_points", "n_used"]].to_numpy().tolist() == [
        [5, 3, 3],
        [1, 0, 0],
    ]
    assert ranges.area_ha.fillna(-1).tolist() == [1, -1]


def test_with_no_key_the_layer_is_one_group_at_95():
    layer = points(np.random.default_rng(0).uniform(5e5, 6e5, (101, 2)))
    ranges = layer.hull.mcp()
    assert (ranges.index.name, ranges.index.tolist()) == ("percent", [95])
    assert ranges.n_used.tolist() == [96]
    assert layer[:0].hull.mcp(percent=[50, 95]).columns.equals(ranges.columns)


@pytest.mark.parametrize("crs", [None, 4326])
def test_no_hectares_without_metres(crs):
    ranges = points([(0, 1), (1, 1), (1, 2)], crs=crs).hull.mcp(percent=100, plane="native")
    assert ranges.hull_area.tolist() == [0.5]
    assert ranges[["area_ha", "area_km2"]].isna().all(axis=None)


def test_a_key_called_percent_makes_room():
    layer = points([(0, 1), (1, 1)], percent=[1, 2], n_used=[3, 4])
    with pytest.warns(HullWarning, match="'percent' is now 'percent_1'"):
        ranges = layer.hull.mcp("percent", aggfunc="first")
    assert ranges.index.names == ["percent_1", "percent"]
    assert ranges.n_used_1.tolist() == [3, 4]


@pytest.mark.parametrize("percent", [0, 101, [50, -1], [], [np.nan], "50,95", None, [True]])
def test_a_wrong_level_names_the_right_ones(percent):
    with pytest.raises(HullError, match="above 0 and at most 100"):
        points([(0, 1)]).hull.mcp(percent=percent)


@pytest.mark.parametrize("percent", [[50, 95], (95,), np.array([50, 95]), range(50, 60)])
def test_other_operations_send_a_list_to_mcp(percent):
    with pytest.raises(HullError, match="use mcp"):
        points([(0, 1)]).hull.circle(dissolve=True, percent=percent)
