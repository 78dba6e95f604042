"""`eoo`, against cells that are counted one by one and areas from shapely and pyproj."""

from itertools import product

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod, Proj
from support.globe_reference import corners, scatter
from support.partitions import points
from support.places import PLACES

from gishull import HullError, HullWarning
from gishull.core.data.point_sets import PointSets
from gishull.core.globe.equal_area import equal_area

WGS84 = Geod(ellps="WGS84")


def occupied_km2(xy):
    shifts = product(range(0, 2000, 500), repeat=2)
    return 4 * min(len({tuple(cell) for cell in (xy + shift) // 2000}) for shift in shifts)


def under(area, thresholds):
    return next((name for name, top in zip(["CR", "EN", "VU"], thresholds) if area < top), "none")


@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(-30, 30), st.integers(-30, 30)), min_size=1),
    st.sampled_from([1, 250, 333.3, 2000, 9000]),
)
def test_figures_in_a_plane(kernel, rows, spacing):
    species, xy = np.array(rows)[:, 0], np.array(rows)[:, 1:] * spacing
    result = points(xy, species=species).hull.eoo("species", plane="native")
    assert result.index.tolist() == sorted(set(species))
    for key, row in result.iterrows():
        own = xy[species == key]
        hull = shapely.multipoints(own).convex_hull
        assert row.geometry.equals(hull)
        assert (row.n_features, row.n_sites) == (len(own), len(np.unique(own, axis=0)))
        assert row.mcp_km2 == pytest.approx(hull.area / 1e6, abs=1e-9)
        assert row.aoo_km2 == occupied_km2(own)
        assert row.eoo_km2 == max(row.mcp_km2, row.aoo_km2)
        assert row.b1_class == under(row.eoo_km2, [100, 5_000, 20_000])
        assert row.b2_class == under(row.aoo_km2, [10, 500, 2_000])


def test_a_figure_on_a_threshold_is_not_under_it():
    square = points(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * 10_000 + 500_000)
    row = points([[500_000 + 2000 * k, 0] for k in range(125)])
    assert square.hull.eoo()[["eoo_km2", "b1_class"]].values.tolist() == [[100, "EN"]]
    assert row.hull.eoo()[["aoo_km2", "b2_class"]].values.tolist() == [[500, "VU"]]


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
def test_the_grid_is_in_lamberts_equal_area_plane(place):
    xy = scatter(np.random.default_rng(0), *place, 3e6, 200)
    found = equal_area(PointSets.single(xy), *np.array(place, float)[:, None], WGS84)
    wanted = Proj(proj="laea", lon_0=place[0], lat_0=place[1], ellps="WGS84")(*xy.T)
    # Metres from a pole, rounding stretches either plane a little, though it keeps the areas.
    np.testing.assert_allclose(found, np.transpose(wanted), 1e-3 if place[1] > 89 else 1e-8, 0.01)


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
def test_figures_on_the_globe(place):
    random, plane = np.random.default_rng(1), Proj(proj="laea", lon_0=place[0], lat_0=place[1])
    # Sites 6 km apart never share a cell, and the records of a site fit in one.
    sites = np.array(list(product(range(-27_000, 30_000, 6000), repeat=2)))
    sparse = np.transpose(plane(*np.vstack([sites, sites]).T, inverse=True))
    dense = scatter(random, *place, 20_000, 5000)
    layer = points([*sparse, *dense], crs=4326, species=["sparse"] * 200 + ["dense"] * 5000)
    result = layer.hull.eoo("species")
    assert result.loc["sparse", ["n_features", "n_sites", "aoo_km2"]].tolist() == [200, 100, 400]
    wanted = occupied_km2(np.transpose(plane(*dense.T)))
    assert result.aoo_km2["dense"] == pytest.approx(wanted, rel=0.015)  # its grid has other origins
    area = abs(WGS84.polygon_area_perimeter(*corners(dense).T)[0])
    assert result.mcp_km2["dense"] == pytest.approx(area / 1e6, rel=1e-5)
    assert layer.sample(frac=1, random_state=0).hull.eoo("species").equals(result)


def test_the_grid_is_in_metres_in_the_plane_in_use():
    xy = np.random.default_rng(2).normal([1e6, 2e5], 2e4, (300, 2))
    in_feet = points(xy, crs=2263)
    assert in_feet.hull.eoo().aoo_km2.item() == occupied_km2(xy * 1200 / 3937)
    projected = in_feet.to_crs(5070).get_coordinates().to_numpy()
    assert in_feet.hull.eoo(plane=5070).aoo_km2.item() == occupied_km2(projected)


def test_one_place_under_two_longitudes_is_one_site():
    layer = points([[180, 5], [-180, 5], [10, 90], [-70, 90]], crs=4326, species=list("aabb"))
    assert layer.hull.eoo("species")[["n_sites", "aoo_km2"]].values.tolist() == [[1, 4]] * 2


@pytest.mark.parametrize("crs", [32633, 4326])
@pytest.mark.parametrize("edges", ["straight", "geodesic"])
def test_lines_and_polygons_have_no_occupancy(crs, edges):
    shapes = [
        shapely.box(0, 0, 100, 100),
        shapely.Point(0, 200),
        shapely.multipoints([[0, 0], [5000, 0]]),
        shapely.LineString([[0, 0], [5000, 0]]),
        None,
    ]
    placed = gpd.GeoSeries(shapes, crs=32633).translate(5e5, 5e6).to_crs(crs)
    layer = gpd.GeoDataFrame({"species": list("aabcd")}, geometry=placed)
    with pytest.warns(HullWarning, match="these have lines or polygons: .*'a'.*'c'"):
        result = layer.hull.eoo("species", edges=edges)
    np.testing.assert_array_equal(result.aoo_km2, [np.nan, 8, np.nan, np.nan])
    np.testing.assert_allclose(result.eoo_km2, [0.015, 8, 0, np.nan], atol=0.002)
    assert result.b2_class.isna().tolist() == [True, False, True, True]
    assert result.b1_class.fillna("").tolist() == ["CR", "CR", "CR", ""]


def test_records_in_no_hemisphere_keep_their_occupancy():
    layer = points([[0, 1], [120, -30], [-120, -30], [10, 80], [0, -40]], crs=4326)
    with pytest.warns(HullWarning, match="no eoo_km2 or b1_class"):
        result = layer.hull.eoo()
    assert result.aoo_km2.item() == 20
    assert result[["eoo_km2", "b1_class"]].isna().all(axis=None)


def test_attributes_are_kept_and_an_empty_layer_has_no_row():
    layer = points([[0, 0], [1, 1]], species=["a", "a"], year=[1990, 2020])
    assert layer.hull.eoo("species", aggfunc={"year": "max"}, plane="native").year.item() == 2020
    assert layer[:0].hull.eoo("species").empty


@pytest.mark.parametrize(("crs", "plane"), [(None, "auto"), (4326, "native")])
def test_a_plane_that_is_not_in_metres_is_refused(crs, plane):
    with pytest.raises(HullError, match="eoo needs a plane in metres"):
        points([[1, 2]], crs=crs).hull.eoo(plane=plane)
