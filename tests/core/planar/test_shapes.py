"""Width, rectangle, circle, measures and corners in the plane."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from support import exact_reference
from support.hard_sets import FAMILIES, family, point_lists

from gishull import HullError

pytestmark = pytest.mark.filterwarnings("ignore:Every row is a single point")

METHODS = ["compute", "diameter", "width", "rectangle", "circle", "measure", "vertices"]


def accessor(*wkt, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.from_wkt(list(wkt)), crs=32633).hull


def assert_contains(shape, xy):
    """In exact arithmetic, since shapely's own overflows and underflows on these."""
    ring = shapely.get_coordinates(shape)
    points, _ = exact_reference.exact(np.vstack([ring, xy]))
    ring, points = points[: len(ring)], points[len(ring) :]
    for a, b in zip(ring, ring[1:]):
        assert all(exact_reference.cross(a, b, point) >= 0 for point in points)
    assert len(ring) < 4 or exact_reference.cross(*ring[:3]) > 0


def assert_right(sets):
    hull = gpd.GeoSeries(map(shapely.multipoints, sets)).hull
    table = hull.measure(plane="native")
    narrow = hull.rectangle(plane="native", minimize="width")
    shapes = (
        narrow.geometry,
        hull.rectangle(plane="native").geometry,
        hull.circle(plane="native").geometry,
    )
    for k, xy in enumerate(sets):
        row = table.iloc[k]
        corners = xy[exact_reference.hull(xy)]
        width, area = exact_reference.width_and_rectangle_area(corners)
        rounding = 1e-15 * row.diam_len + 2e-323
        assert row.min_width == pytest.approx(width, rel=1e-9, abs=rounding)
        assert narrow.rect_width[k] == pytest.approx(width, rel=1e-9, abs=rounding)
        assert row.rect_area == pytest.approx(area, rel=1e-9, abs=rounding * row.diam_len + 1e-320)
        assert row.circ_rad == pytest.approx(exact_reference.radius(corners), rel=1e-12, abs=1e-323)
        assert np.isfinite(row.drop(["solidity", "reock"]).astype(float)).all()
        assert 0 <= row.rect_azim < 180
        for shape in shapes:
            assert_contains(shape[k], corners)


@pytest.mark.parametrize("name", FAMILIES)
def test_hard_sets_equal_brute_force(kernel, name):
    assert_right(family(name, (1, 2, 3, 4, 5, 9, 24)))


@given(point_lists)
def test_any_small_set(xy):
    assert_right([np.array(xy)])


def test_a_subnormal_edge_on_an_ordinary_hull(kernel):
    assert_right([np.array([(0, 5e-324), (5e-324, 0), (1, 0.9), (0.9, 1)])])


def test_circles_through_almost_coincident_points():
    rng = np.random.default_rng(0)
    sets = []
    for gap in 10.0 ** np.arange(-16, -4):
        for sides in (2, 3, 4):
            angles = rng.uniform(0, 7) + np.repeat(np.arange(sides), 4) * 2 * np.pi / sides
            sets.append(
                np.column_stack([np.cos(angles), np.sin(angles)])
                + rng.normal(0, gap, (4 * sides, 2))
            )
    assert_right(sets)


def test_lakes(lakes):
    table = lakes.hull.measure(plane="native")
    for row, hull in zip(table.itertuples(), lakes.convex_hull):
        ring = shapely.get_coordinates(hull)
        points = (ring - ring[0]) @ [1, 1j]
        edges = np.diff(points)
        turned = points / (edges / abs(edges))[:, None]
        lengths, heights = np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1)
        assert row.min_width == pytest.approx(heights.min(), rel=1e-9)
        assert row.rect_area == pytest.approx((lengths * heights).min(), rel=1e-9)
    geometries = lakes.geometry.to_numpy()
    radii = shapely.minimum_bounding_radius(geometries)
    np.testing.assert_allclose(table.circ_rad, radii, rtol=1e-8)
    own = shapely.area(geometries)
    np.testing.assert_allclose(table.solidity, own / shapely.area(lakes.convex_hull), rtol=1e-9)
    np.testing.assert_allclose(table.reock, own / (np.pi * radii**2), rtol=1e-7)
    for shapes in (lakes.hull.rectangle(plane="native"), lakes.hull.circle(plane="native")):
        assert shapes.covers(lakes.convex_hull).all()


def test_a_tilted_rectangle_by_hand(kernel):
    hull = accessor("POLYGON ((0 0, 8 6, 5 10, -3 4, 0 0), (0 2, 2 4, 0 4, 0 2))", name=["a"])
    expected = {
        "name": "a",
        "hull_area": 50,
        "hull_perim": 30,
        "hull_verts": 4,
        "diam_len": 125**0.5,
        "diam_azim": np.degrees(np.arctan2(11, 2)),
        "diam_x1": -3,
        "diam_y1": 4,
        "diam_x2": 8,
        "diam_y2": 6,
        "min_width": 5,
        "rect_len": 10,
        "rect_width": 5,
        "rect_azim": np.degrees(np.arctan2(4, 3)),
        "rect_area": 50,
        "circ_rad": 125**0.5 / 2,
        "circ_x": 2.5,
        "circ_y": 5,
        "solidity": 0.96,
        "elongation": 0.5,
        "reock": 48 / (np.pi * 125 / 4),
    }
    table = hull.measure()
    assert type(table) is pd.DataFrame
    assert list(table) == list(expected)
    assert table.iloc[0].to_dict() == pytest.approx(expected)
    assert hull.width().length[0] == pytest.approx(5)
    assert hull.rectangle().area[0] == pytest.approx(50)
    assert hull.circle().area[0] == pytest.approx(np.pi * 125 / 4, rel=1e-3)
    for method in METHODS[:5]:
        numbers = pd.DataFrame(getattr(hull, method)().drop(columns="geometry"))
        pd.testing.assert_frame_equal(numbers, table[list(numbers)], check_exact=True)


def test_the_smallest_rectangle_is_not_the_narrowest():
    hull = accessor("MULTIPOINT (1 1, 1 5, 3 6, 4 2, 5 5)")
    assert hull.rectangle().geometry[0].equals(shapely.box(1, 1, 5, 6))
    assert hull.rectangle(minimize="width").rect_area[0] == pytest.approx(20.4)
    with pytest.raises(HullError, match="area, width"):
        hull.rectangle(minimize="length")


def test_points_and_lines():
    hull = accessor("POINT (3 4)", "MULTIPOINT (0 0, 6 0, 2 0)", None)
    columns = [
        "min_width",
        "rect_len",
        "rect_width",
        "rect_azim",
        "circ_rad",
        "circ_x",
        "elongation",
    ]
    table = hull.measure()
    assert table[columns].values.tolist()[:2] == [[0, 0, 0, 0, 0, 3, 0], [0, 6, 0, 90, 3, 3, 1]]
    assert table.iloc[2].isna().all()
    assert hull.width().geometry.to_wkt().tolist()[:2] == ["POINT (3 4)", "POINT (0 0)"]
    assert hull.rectangle().geometry.to_wkt().tolist()[:2] == [
        "POINT (3 4)",
        "LINESTRING (0 0, 6 0)",
    ]
    assert hull.circle().geom_type.tolist()[:2] == ["Point", "Polygon"]


@pytest.mark.parametrize("sides", [3, 4, 6, 12])
def test_ties_do_not_depend_on_vertex_order(sides):
    angles = np.arange(sides) * 2 * np.pi / sides
    xy = np.round(np.column_stack([np.cos(angles), np.sin(angles)]), 14)
    orders = [np.random.default_rng(seed).permutation(xy) for seed in range(8)]
    hull = gpd.GeoSeries(map(shapely.multipoints, orders), crs=32633).hull
    for method in METHODS[:5]:
        assert len(getattr(hull, method)().to_wkb().drop_duplicates()) == 1


def test_own_area_is_for_single_polygon_rows():
    hull = accessor(
        "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 1, 0 0)), EMPTY, ((3 0, 3 1, 4 1, 4 0, 3 0)))",
        "LINEARRING (0 0, 1 0, 1 1, 0 0)",
        "POLYGON EMPTY",
        "MULTIPOLYGON EMPTY",
        "POLYGON ((0 0, 1 0, 2 0, 0 0))",
        "POLYGON ((0 0, 2 0, 1 1, 2 2, 0 2, 0 0))",
    )
    np.testing.assert_equal(hull.measure().solidity.tolist(), [0.5, *[np.nan] * 4, 0.75])
    for options in ({"dissolve": True}, {"percent": 90}):
        assert hull.measure(**options)[["solidity", "reock"]].isna().all(axis=None)


class TestVertices:
    points = (
        "POINT (4 0)",
        "POINT (1 1)",
        "POINT (0 0)",
        None,
        "POINT (0 3)",
        "POINT (0 0)",
        "POINT (9 9)",
    )
    hull = accessor(*points, fix=list("abcdefg"), animal=list("xxxyxxz"))

    def test_corners_carry_their_rows(self):
        result = self.hull.vertices("animal")
        assert list(result) == ["fix", "animal", "geometry", "hull_order"]
        assert result.index.tolist() == [2, 0, 4, 3, 6]
        assert "".join(result.fix) == "caedg"
        assert result.hull_order.fillna(-1).tolist() == [0, 1, 2, -1, 0]
        assert result.geometry.to_wkt().dropna().tolist() == [self.points[k] for k in (2, 0, 4, 6)]

    def test_an_array_key_becomes_a_column(self):
        assert "".join(self.hull.vertices(np.array(list("xxxyxxz"))).group) == "xxxyz"

    def test_degenerate_groups(self):
        assert "".join(self.hull.vertices("animal", degenerate="drop").fix) == "caed"
        result = self.hull.vertices("animal", degenerate="null")
        assert result.geometry.isna().tolist() == [False, False, False, True, True]

    def test_per_row(self, boroughs):
        result = boroughs.hull.vertices()
        for name, hull in zip(boroughs.BoroName, boroughs.convex_hull):
            corners = result[result.BoroName == name]
            assert shapely.Polygon(shapely.get_coordinates(corners.geometry)).equals(hull)
            assert corners.hull_order.tolist() == list(range(len(corners)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("plane", ["native", "local", "EPSG:32634"])
@pytest.mark.parametrize("options", [{}, {"by": "key"}, {"percent": 80}])
def test_missing_and_empty_input(method, plane, options):
    frame = gpd.GeoDataFrame({"key": [1, 2]}, geometry=[None, shapely.box(0, 0, 1, 1)], crs=32633)
    full, missing, empty = (
        getattr(frame.iloc[:rows].hull, method)(plane=plane, **options) for rows in (2, 1, 0)
    )
    assert (len(missing), len(empty)) == (1, 0)
    assert list(full) == list(missing) == list(empty)
    for result in (full.iloc[:1], missing):
        assert result.drop(columns=["key", "n_features"], errors="ignore").isna().all(axis=None)


def test_both_kernels_give_the_same_bits(request, countries):
    compiled = countries.hull.measure()
    request.getfixturevalue("interpreted")
    pd.testing.assert_frame_equal(countries.hull.measure(), compiled, check_exact=True)
