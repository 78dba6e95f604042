"""Width, rectangle and circle on the globe and in other planes."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from support.globe_reference import WGS84, assert_covers, scatter, width_rectangle_and_radius
from support.places import PLACES, RADII, series

from gishull import HullWarning


def assert_shapes_cover(layer, **options):
    sets = [shapely.get_coordinates(shape) for shape in layer.geometry]
    for result in (
        layer.hull.rectangle(**options),
        layer.hull.rectangle(minimize="width", **options),
        layer.hull.circle(**options),
    ):
        for shape, xy in zip(result.geometry, sets):
            assert_covers(shape, xy)


@pytest.mark.parametrize("place", PLACES)
def test_shapes_cover_every_vertex(place):
    rng = np.random.default_rng(len(place))
    assert_shapes_cover(
        series(*(scatter(rng, *PLACES[place], r, n) for r in RADII for n in (3, 40)))
    )


def test_shapes_cover_every_country(countries):
    assert_shapes_cover(countries)


@pytest.mark.parametrize(
    ("crs", "plane"),
    [(3857, "auto"), (4807, "auto"), (32633, "local"), (2065, "local"), (4326, 3035), (4326, 2065)],
)
def test_shapes_in_other_crss(crs, plane):
    rng = np.random.default_rng(0)
    layer = series(*(scatter(rng, 15, 50, radius, 20) for radius in (20, 2e3, 1e5)))
    assert_shapes_cover(layer.to_crs(crs), plane=plane)
    columns = ["min_width", "rect_area", "circ_rad"]
    ground, table = layer.hull.measure(), layer.to_crs(crs).hull.measure(plane=plane)
    np.testing.assert_allclose(table[columns], ground[columns], rtol=2e-3)
    centres = gpd.GeoSeries.from_xy(table.circ_x, table.circ_y, crs=crs).to_crs(4326)
    assert (
        WGS84.inv(centres.x, centres.y, ground.circ_x, ground.circ_y)[2] < 2e-3 * ground.circ_rad
    ).all()


@pytest.mark.parametrize("place", ["equator", "mid-latitude", "antimeridian", "south pole"])
@pytest.mark.parametrize("radius", [500, 17e3, 5e4])
def test_below_100_km_the_numbers_match_geodesics(place, radius):
    xy = scatter(np.random.default_rng(1), *PLACES[place], radius, 12)
    hull = series(xy).hull
    row = hull.measure().iloc[0]
    width, area, least_radius = width_rectangle_and_radius(xy)
    assert row.min_width == pytest.approx(width, abs=2e-5 * row.diam_len)
    assert row.rect_area == pytest.approx(area, abs=4e-5 * row.diam_len**2)
    assert row.circ_rad == pytest.approx(least_radius, abs=3e-6 * row.diam_len)
    reach = WGS84.inv(np.full(12, row.circ_x), np.full(12, row.circ_y), *xy.T)[2]
    assert reach.max() <= row.circ_rad + 1e-3
    assert WGS84.geometry_length(hull.width().geometry[0]) == pytest.approx(width, rel=1e-4)
    for shape, expected in ((hull.rectangle(), area), (hull.circle(), np.pi * least_radius**2)):
        drawn = WGS84.geometry_area_perimeter(shape.geometry[0].segmentize(0.05))[0]
        assert drawn == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize("radius", [1e6, 8e6])
def test_large_circles_are_the_smallest_on_the_ground(radius):
    xy = scatter(np.random.default_rng(2), 100, 30, radius, 12)
    expected = width_rectangle_and_radius(xy)[2]
    assert series(xy).hull.circle().circ_rad[0] == pytest.approx(expected, rel=1e-7)


def test_azimuths_are_from_true_north():
    ends = WGS84.fwd([20, 20], [70, 70], [240, 60], [3e4, 3e4])[:2]
    sides = WGS84.fwd([20, 20], [70, 70], [150, 330], [10, 10])[:2]
    row = series(np.vstack([np.transpose(ends), np.transpose(sides)])).hull.measure().iloc[0]
    assert [row.diam_azim, row.rect_azim] == pytest.approx([60, 60], abs=0.03)


@pytest.mark.parametrize("radius", [30, 2e4, 1e6])
def test_a_shift_in_longitude_changes_no_measure(radius):
    xy = scatter(np.random.default_rng(3), 0, 55, radius, 3)
    shifted = [np.column_stack([(xy[:, 0] + by) % 360 - 180, xy[:, 1]]) for by in (180, 0, 47.3)]
    table = series(*shifted).hull.measure().filter(regex="len|width|area|azim|rad").astype(float)
    np.testing.assert_allclose(table, table.iloc[[0] * 3], rtol=1e-7)


def test_own_area_on_the_ground(countries):
    holed = shapely.box(5, 60, 5.01, 60.01).difference(shapely.box(5.002, 60.002, 5.004, 60.008))
    layer = gpd.GeoSeries([*countries.geometry, holed], crs=4326)
    table = layer.hull.measure(edges="geodesic")
    own = [abs(WGS84.geometry_area_perimeter(shape)[0]) for shape in shapely.orient_polygons(layer)]
    np.testing.assert_allclose(table.solidity * table.hull_area, own, rtol=1e-6)
    np.testing.assert_allclose(table.reock * np.pi * table.circ_rad**2, own, rtol=1e-6)


def test_degenerate_and_boundless_sets():
    hull = series([(5, 5)], [(5, 5), (6, 7)], [(0, 0), (180, 0)]).hull
    with pytest.warns(HullWarning, match="no hemisphere"):
        table, circles = hull.measure(), hull.circle()
    assert table.loc[0, ["circ_x", "circ_y", "circ_rad", "rect_azim"]].tolist() == [5, 5, 0, 0]
    length = WGS84.inv(5, 5, 6, 7)[2]
    assert table.loc[1, ["rect_len", "circ_rad", "min_width"]].tolist() == pytest.approx(
        [length, length / 2, 0]
    )
    assert table.iloc[2].dropna().index.str.startswith("diam").all()
    assert circles.geom_type.tolist()[:2] == ["Point", "Polygon"]
    assert circles.geometry[2] is None


@pytest.mark.parametrize("plane", [6933, 3857])
@pytest.mark.parametrize("operation", ["rectangle", "circle"])
def test_a_shape_past_the_side_of_a_world_map_does_not_wrap(plane, operation):
    triangles = [shapely.Polygon([(x - 2, 0), (x, 1), (x - 0.5, 3)]) for x in (180, 170)]
    with pytest.warns(HullWarning, match="leaves the area .*: row 0\\."):
        result = getattr(gpd.GeoSeries(triangles, crs=4326).hull, operation)(plane=plane)
    assert result.geometry[0] is None
    assert result.geometry[1].covers(shapely.multipoints(triangles[1].exterior.coords))


def test_a_shape_that_leaves_the_map(countries):
    with pytest.warns(HullWarning, match="leaves the area .* the whole layer"):
        result = countries.hull.circle(dissolve=True, plane=6933)
    assert result.geometry[0] is None
    assert result.circ_rad[0] > 1e7
