import geopandas as gpd
import numpy as np
import pytest
import shapely
from support.globe_reference import WGS84, assert_diameter, assert_hull, diameter, scatter, vectors
from support.places import PLACES, RADII, series

from gishull import HullError, HullWarning
from gishull.core.data.point_sets import PointSets
from gishull.core.globe.diameter import farthest_pairs


def assert_promises(*sets):
    sets = [np.array(xy, dtype=float) for xy in sets]
    hulls, lines = series(*sets).hull.compute(), series(*sets).hull.diameter()
    for xy, hull, line in zip(sets, hulls.itertuples(), lines.itertuples()):
        assert_hull(hull, xy)
        assert_diameter(line, xy)
    return hulls


def test_every_country(countries):
    hulls, lines = (
        countries.hull.compute(edges="geodesic"),
        countries.hull.diameter(edges="geodesic"),
    )
    for shape, hull, line in zip(countries.geometry, hulls.itertuples(), lines.itertuples()):
        assert_hull(hull, shapely.get_coordinates(shape))
        assert_diameter(line, shapely.get_coordinates(shape))
    assert hulls.attrs["units"] == "metres"
    assert hulls.total_bounds[[0, 1, 2]].tolist() == [-180, -90, 180]
    assert hulls.set_index("name").geom_type["Fiji"] == "MultiPolygon"


def test_the_checker_rejects_the_usual_recipe(countries):
    chad = countries[countries.name == "Chad"]
    row = next(chad.hull.compute().itertuples())
    xy = shapely.get_coordinates(chad.geometry)
    for wrong in (
        row._replace(geometry=chad.convex_hull.iloc[0]),
        row._replace(geometry=row.geometry.buffer(-1e-9).normalize().reverse()),
        row._replace(hull_area=row.hull_area * 1.0001),
        row._replace(diam_len=row.diam_len - 1),
    ):
        with pytest.raises(AssertionError):
            assert_hull(wrong, xy)


@pytest.mark.parametrize("place", PLACES)
def test_random_sets_of_every_size(place):
    rng = np.random.default_rng(len(place))
    assert_promises(*(scatter(rng, *PLACES[place], r, n) for r in RADII for n in (2, 3, 12, 70)))


def test_the_interpreted_kernel_on_the_globe(interpreted):
    rng = np.random.default_rng(0)
    assert_promises(*(scatter(rng, 179.99, 80, radius, 60) for radius in RADII))


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("width", [0, 1e-6, 0.01, 50])
def test_slivers(place, width):
    rng = np.random.default_rng(len(place))
    sets = []
    for length in (10, 4e3, 4e4, 2e6):
        centre = [np.full(9, value) for value in PLACES[place]]
        along = rng.uniform(-length / 2, length / 2, 9)
        lon, lat, back = WGS84.fwd(*centre, np.full(9, rng.uniform(0, 360)), along)
        sets.append(np.column_stack(WGS84.fwd(lon, lat, back + 90, rng.random(9) * width)[:2]))
    assert_promises(*sets)


def test_lopsided_density():
    crowd = scatter(np.random.default_rng(0), 0, 0, 1e5, 300)
    assert_promises(np.vstack([crowd, [[170, 5], [85, 60]]]))


@pytest.mark.parametrize(
    "points",
    [
        [(0, 90), (10, 80), (20, 80)],
        [(15, -90), (10, -80), (20, -80)],
        [(-180, -90), (180, -90), (10, -80), (60, -70)],
        [(0, 90), (170, 80), (-170, 80)],
        [(0, 90), (10, 89.99999), (100, 89.99999)],
        [(0, 80), (180, 70), (90, 60)],
        [(30, 80), (-150, 70), (0, 90), (-60, 60)],
        [(0, 0), (90, 0), (0, 90)],
        [(170, 0), (180, 0), (180, 10), (170, 10)],
        [(170, 0), (-180, 0), (-180, 5), (-180, 10), (170, 10)],
        [(-170, 0), (180, 5), (-170, 10)],
        [(170, 0), (180.00000000000006, 5), (170, 10)],
        [(179.9999, 0), (-179.9999, 0), (180, 0.0001), (-180, -0.0001)],
        [(175, 0), (180, 10), (-175, 0), (180, -10)],
        [(10, 45), (11, 45), (12, 45)],
        [(10, 45), (10.0001, 45), (10.0002, 45)],
        [(0, 0), (179.9, 0), (90, 10)],
        [(0, 0.001), (120, 0.001), (-120, 0.001)],
        [(25, 20), (25.000000000000004, 25), (25, 30), (24.999999999999996, 27), (35, 25)],
        [(3, 4), (3.0000000000000004, 4), (3, 4.000000000000001), (40, 10), (20, 50)],
        [(x, y) for x in range(-20, 41, 5) for y in range(0, 61, 10)],
        [(x, y) for x in range(-180, 181, 30) for y in (70, 80, 90)],
    ],
)
def test_sets_on_the_lines_of_the_map(points):
    assert_promises(points)


def test_rounding_makes_no_corner_on_a_meridian_or_the_equator():
    grid = np.array([(x, y) for x in np.arange(5) * 1.1 for y in np.arange(7) * 0.7])
    for shift in (0, 13.7, 177.5, -100.1):
        # Four, and the three on the northern parallel do not count: it curves away inward.
        assert series(grid + np.array([shift, 0])).hull.compute().hull_verts[0] == 4


@pytest.mark.parametrize(
    "points",
    [
        [(33.3, lat) for lat in (-20, 0.1, 7, 50)],
        [(33.3, lat) for lat in (50.00001, 50.00002, 50.00004)],
        [(180, 10), (-180, 20), (180, 35)],
        [(10.1, 70), (10.1, 80), (-169.9, 85), (77, 90), (-169.9, 60)],
        [(lon, 0) for lon in (100, 140.5, 179, -170, -120)],
        [(5, 90), (40, 60), (40, 50)],
    ],
)
def test_points_on_one_great_circle_give_a_line(points):
    (hull,) = assert_promises(points).itertuples()
    assert (hull.hull_verts, hull.hull_area) == (2, 0)
    assert hull.geometry.geom_type in ("LineString", "MultiLineString")


@pytest.mark.parametrize("points", [[(0, 90), (50, 90), (-120, 90)], [(180, 5), (-180, 5)]])
def test_one_place_in_several_spellings_is_a_point(points):
    for result in (series(points).hull.compute(), series(points).hull.diameter()):
        assert (result.geom_type[0], result.diam_len[0]) == ("Point", 0)


@pytest.mark.parametrize(("lon", "parts"), [(180, 1), (300, 1), (0, 2)])
@pytest.mark.parametrize("radius", [100, 1e6])
def test_data_in_0_to_360_stays_so(lon, parts, radius):
    xy = scatter(np.random.default_rng(1), lon, 20, radius, 30)
    xy[:, 0] %= 360
    hulls = assert_promises(xy)
    assert shapely.get_num_geometries(hulls.geometry[0]) == parts
    for result in (hulls, series(xy).hull.diameter()):
        assert 0 <= result.total_bounds[0] <= result.total_bounds[2] <= 360


def test_other_longitudes_past_180():
    assert assert_promises([(-190, 0), (-170, 0), (-180, 10)]).total_bounds[0] == -190
    ring = [(lon, -70) for lon in range(5, 360, 30)]
    assert assert_promises(ring).total_bounds[:3].tolist() == [0, -90, 360]


@pytest.mark.parametrize("radius", RADII[1:])
def test_a_shift_in_longitude_changes_no_measure(radius):
    xy = scatter(np.random.default_rng(2), 0, 55, radius, 40)
    shifted = [
        np.column_stack([(xy[:, 0] + by) % 360 - 180, xy[:, 1]]) for by in (180, 0, 47.3, 359)
    ]
    hulls = series(*shifted).hull.compute().drop(columns="geometry").astype(float)
    np.testing.assert_allclose(hulls, hulls.iloc[[0] * 4], rtol=1e-8)


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (180, 0)],
        [(10, 20), (-170, -20)],
        [(0, 90), (0, -90), (5, 5)],
        [(0, 0), (120, 0), (-120, 0)],
        [(0, 0), (120, 0), (-120, 0), (0, 90)],
        scatter(np.random.default_rng(3), 0, 0, 2e7, 900),
    ],
)
def test_sets_that_fit_no_hemisphere(points):
    points = np.array(points, dtype=float)
    ordinary = np.array([(0, 0), (1, 0), (0, 1)], dtype=float)
    layer = series(ordinary, points, ordinary + 5).set_axis(["a", "wide", "c"])
    with pytest.warns(HullWarning, match="no hemisphere: row 'wide'.*plane=") as caught:
        hulls = layer.hull.compute(degenerate="raise")
    assert len(caught) == 1
    assert hulls.loc["wide"].isna().tolist() == [True, True, True, True, False]
    assert hulls.diam_len["wide"] == pytest.approx(diameter(points), rel=1e-7)
    assert_hull(hulls.loc["a"], ordinary)
    assert_hull(hulls.loc["c"], ordinary + 5)
    with pytest.warns(HullWarning, match="no hemisphere"):
        assert_diameter(layer.hull.diameter().loc["wide"], points)


@pytest.mark.parametrize("radius", [5e3, 1e6, 4.9e6, 9e6, 1e7])
@pytest.mark.parametrize("lat", [0, 40, 90])
@pytest.mark.filterwarnings("ignore:No hull exists")
def test_rings_where_all_opposite_pairs_nearly_tie(radius, lat):
    azimuths = np.random.default_rng(4).uniform(0, 360, 700)
    xy = np.column_stack(
        WGS84.fwd(np.zeros(700), np.full(700, lat), azimuths, np.full(700, radius))[:2]
    )
    assert series(xy).hull.compute().diam_len[0] == pytest.approx(diameter(xy), rel=1e-7)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["world", "belt", "grid", "three quarters", "half"])
def test_many_points_around_the_globe(monkeypatch, kind, seed):
    monkeypatch.setattr("gishull.core.globe.diameter.MANY_POINTS", 100)
    u, v = np.random.default_rng(seed).random((2, 3000))
    lon, lat = 360 * u - 180, np.degrees(np.arcsin(2 * v - 1))
    xy = np.column_stack(
        {
            "world": (lon, lat),
            "belt": (lon, lat / 100),
            "grid": (lon, np.round(lat, 1)),
            "three quarters": (lon * 0.75, lat),
            "half": (lon * 0.49, lat),
        }[kind]
    )
    # No pair is longer than its arc on a sphere of the greatest radius of curvature.
    cosines = vectors(xy) @ vectors(xy).T
    i, j = np.nonzero(cosines < np.cos(0.985 * np.arccos(cosines.min())))
    lengths, ends = farthest_pairs(PointSets.from_arrays([xy[:2], xy]), WGS84)
    assert lengths[1] == pytest.approx(WGS84.inv(*xy[i].T, *xy[j].T)[2].max(), rel=4e-8)
    assert lengths[1] == WGS84.inv(*xy[ends[:, 1] - 2].ravel())[2]


@pytest.mark.parametrize("size", [0.1, 1, 10, 50, 80])
def test_of_the_two_diagonals_of_a_box_the_smaller_wins(size):
    west, south = np.random.default_rng(0).uniform((-100, -60), (60, 0), (40, 2)).T
    boxes = gpd.GeoSeries(shapely.box(west, south, west + size, south + size), crs=4326)
    assert boxes.hull.diameter().diam_y1.tolist() == south.tolist()


def test_groups_behave_as_rows_do(countries):
    grouped = countries.hull.compute("continent")
    rows = gpd.GeoSeries(
        [
            shapely.GeometryCollection(list(part.geometry))
            for _, part in countries.groupby("continent")
        ],
        crs=4326,
    ).hull.compute()
    assert (
        grouped.drop(columns="n_features").to_wkb().values.tolist() == rows.to_wkb().values.tolist()
    )


@pytest.mark.parametrize("plane", ["auto", "EPSG:6933"])
def test_a_latitude_beyond_90(plane):
    layer = series([(0, 0), (1, 1)], [(45, 120), (46, 121)])
    with pytest.raises(
        HullError, match=r"120 is beyond 90 degrees, in row 1\..*swapped.*CRS is wrong"
    ):
        layer.hull.compute(plane=plane)
