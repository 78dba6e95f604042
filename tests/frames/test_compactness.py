import warnings

import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod
from shapely import MultiPolygon, Polygon, box

from gishull import HullError, HullWarning
from gishull import kernel as kernels
from gishull.core.data.point_sets import PointSets
from gishull.kernel import entry

GEOD = Geod(ellps="WGS84")
UTM = 32633
COLUMNS = [
    "own_area",
    "own_perim",
    "n_parts",
    "solidity",
    "reock",
    "elongation",
    "polsby",
    "schwartz",
    "rect_fill",
]
BOW_TIE = Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])


def scores(shapes, crs=UTM, **options):
    return gpd.GeoSeries(shapes, crs=crs).hull.compactness(**options)


def united(shapes, crs=UTM, **options):
    return scores(shapes, crs, dissolve=True, **options).iloc[0]


def on_the_ground(shape, step=0.01):
    """The area and the length of all rings by `Geod`, with edges cut finely on the map."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    paths = map(shapely.get_coordinates, shapely.segmentize(rings, step))
    return np.sum([GEOD.polygon_area_perimeter(*path.T) for path in paths], axis=0)


def meridian(south, north):
    return GEOD.inv(0, south, 0, north)[2]


def test_known_scores(kernel):
    disc, holed = shapely.Point(0, 0).buffer(1, 256), box(0, 0, 4, 4) - box(1, 1, 3, 3)
    two = MultiPolygon([box(0, 0, 1, 1), box(3, 0, 4, 1)])
    result = scores([box(0, 0, 5, 5), holed, two, disc])
    assert list(result.columns) == ["geometry", *COLUMNS]
    pi = np.pi
    wanted = [
        [25, 20, 1, 1, 2 / pi, 0, pi / 4, (pi / 4) ** 0.5, 1],
        [12, 24, 1, 0.75, 1.5 / pi, 0, pi / 12, (pi / 12) ** 0.5, 0.75],
        [2, 8, 2, 0.5, 8 / (17 * pi), 0.75, pi / 8, (pi / 8) ** 0.5, 0.5],
    ]
    np.testing.assert_allclose(result[COLUMNS][:3], wanted, atol=1e-14)
    wanted = [pi, 2 * pi, 1, 1, 1, 0, 1, 1, pi / 4]
    np.testing.assert_allclose(result[COLUMNS].iloc[3], wanted, atol=1e-4)
    assert result.n_parts.dtype == np.int64


def test_a_layer_in_feet_agrees_with_shapely(boroughs):
    result, foot = boroughs.hull.compactness(), 1200 / 3937
    np.testing.assert_allclose(result.own_area, boroughs.area * foot**2, rtol=1e-12)
    np.testing.assert_allclose(result.own_perim, boroughs.length * foot, rtol=1e-12)
    rectangles = boroughs.minimum_rotated_rectangle()
    np.testing.assert_allclose(result.rect_fill, boroughs.area / rectangles.area, rtol=1e-9)
    assert result.n_parts.tolist() == boroughs.count_geometries().tolist()
    assert result[boroughs.columns].equals(boroughs)


@pytest.mark.parametrize("crs", [4326, 3857])
def test_the_ratios_are_those_of_measure(lakes, crs):
    valid = lakes.to_crs(crs).pipe(lambda layer: layer[layer.is_valid])
    ratios = ["solidity", "reock", "elongation"]
    assert valid.hull.compactness()[ratios].equals(valid.hull.measure()[ratios])


@pytest.mark.filterwarnings("ignore:Invalid polygons")
def test_countries_agree_with_geod_and_their_cuts_are_no_coast(countries):
    result = countries.hull.compactness().set_index("name")
    areas, lengths = np.array([on_the_ground(shape) for shape in result.geometry]).T
    cuts = dict.fromkeys(result.index, 0.0)
    for name in ("Fiji", "Russia", "Antarctica"):
        for ring in shapely.get_rings(shapely.get_parts(result.geometry[name])):
            x, y = shapely.get_coordinates(ring).T
            on_seam = np.abs(x) > 179.999999
            cuts[name] += sum(
                meridian(*y[k : k + 2]) for k in np.flatnonzero(on_seam[1:] & on_seam[:-1])
            )
        assert cuts[name] > 1e5
    np.testing.assert_allclose(result.own_area, areas, rtol=1e-5)
    np.testing.assert_allclose(result.own_perim, lengths - list(cuts.values()), rtol=2e-6)
    joined = result.count_geometries() - result.n_parts
    assert joined[joined != 0].to_dict() == {"Fiji": 1, "Russia": 2}


@pytest.mark.parametrize(
    "shape",
    [
        box(-10, 35, 40, 70),
        box(10, 88, 170, 89.9),
        box(170, 0, 180, 10),  # which ends at the antimeridian, and so has a border there
        box(10, 50, 10.0002, 50.0001),
        Polygon([(-30, -30), (30, 30), (30, -30)]),
    ],
)
def test_edges_are_followed_on_the_map(shape, kernel):
    result = scores([shape], 4326).iloc[0]
    np.testing.assert_allclose([result.own_area, result.own_perim], on_the_ground(shape), rtol=1e-5)


def test_geodesic_edges_go_from_vertex_to_vertex():
    shape = box(-10, 35, 40, 70)
    result = scores([shape], 4326, edges="geodesic").iloc[0]
    wanted = GEOD.geometry_area_perimeter(shape)
    np.testing.assert_allclose([result.own_area, result.own_perim], wanted, rtol=1e-8)


def test_web_mercator_is_measured_on_the_ground():
    building = box(14.4, 50.1, 14.4004, 50.1002)
    result = gpd.GeoSeries([building], crs=4326).to_crs(3857).hull.compactness().iloc[0]
    wanted = on_the_ground(building)
    np.testing.assert_allclose([result.own_area, result.own_perim], wanted, rtol=1e-6)
    assert result.rect_fill == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("shift", [0, 180])
def test_only_the_shared_stretch_of_the_antimeridian_is_a_cut(shift, kernel):
    pieces = [box(170 + shift, 0, 180 + shift, 40), box(shift - 180, 10, shift - 170, 20)]
    whole = shapely.union(box(-10, 0, 0, 40), box(0, 10, 10, 20))
    for result in (scores([MultiPolygon(pieces)], 4326).iloc[0], united(pieces, 4326)):
        wanted = on_the_ground(whole)
        np.testing.assert_allclose([result.own_area, result.own_perim], wanted, rtol=1e-5)
        assert result.n_parts == 1


def test_pieces_that_a_cut_joins_in_a_chain_are_one():
    east = [box(179, y, 180, y + 1.5) for y in range(0, 10, 2)]
    west = [box(-180, y + 1, -179, y + 2.5) for y in range(0, 10, 2)]
    apart = [box(179, 20, 180, 21), box(-180, 21, -179, 22)]  # which meet in a point
    assert scores([MultiPolygon([*east[::-1], *apart, *west])], 4326).n_parts[0] == 3


def test_a_polar_cap_has_only_its_parallel_as_a_border(kernel):
    result = scores([box(-180, 60, 180, 90)], 4326).iloc[0]
    assert result.own_area == pytest.approx(34_415_830e6, rel=1e-5)
    parallel = GEOD.line_length(np.linspace(-180, 180, 36001), np.full(36001, 60))
    assert result.own_perim == pytest.approx(parallel, rel=1e-5)
    assert (result.polsby, result.schwartz, result.n_parts) == (1, 1, 1)


def test_a_band_has_its_own_scores_though_it_has_no_hull():
    with pytest.warns(HullWarning, match="only the scores of its own area and perimeter: row 0"):
        result = scores([box(-180, -10, 180, 20)], 4326).iloc[0]
    area, length = on_the_ground(box(0, -10, 90, 20))
    assert result.own_area == pytest.approx(4 * area, rel=1e-6)
    assert result.own_perim == pytest.approx(4 * (length - 2 * meridian(-10, 20)), rel=1e-5)
    assert np.isnan([result.solidity, result.reock, result.rect_fill]).all()


@pytest.mark.filterwarnings("ignore:Invalid polygons")
@pytest.mark.parametrize(("name", "crs"), [("Fiji", 3832), ("Fiji", 3460), ("Antarctica", 3031)])
def test_a_projection_that_shows_a_shape_whole_has_no_cut(countries, name, crs):
    country = countries[countries.name == name].segmentize(0.05)
    healed = country.to_crs(crs).buffer(0.01, join_style="mitre").union_all()
    for result in (
        country.hull.compactness(plane=crs),
        country.to_crs(crs).hull.compactness(plane="native"),
    ):
        assert result.own_perim.item() == pytest.approx(healed.length, rel=1e-5)
        assert result.own_area.item() == pytest.approx(healed.area, rel=1e-5)
        assert result.n_parts.item() == shapely.get_num_geometries(healed)


@pytest.mark.parametrize("crs", [4326, 3857, 8857])
def test_the_native_plane_of_a_world_map_is_measured_as_it_stands(countries, crs):
    fiji = countries[countries.name == "Fiji"].to_crs(crs)
    result = fiji.hull.compactness(plane="native").iloc[0]
    assert (result.own_perim, result.n_parts) == (pytest.approx(fiji.geometry.item().length), 3)


def turned(shape, degrees):
    return shapely.transform(
        shape, lambda xy: np.c_[(xy[:, 0] + degrees + 180) % 360 - 180, xy[:, 1]]
    )


@pytest.mark.parametrize("edges", ["straight", "geodesic"])
def test_a_polygon_that_crosses_the_antimeridian_uncut_is_one_shape(edges):
    shell = [(-2, 0), (2, 1), (2, 3), (-1, 2), (1, 5), (-2, 5)]
    shape = Polygon(shell, [[(-1, 0.8), (1, 1.2), (0.5, 1.8)]])
    assert not turned(shape, 180).is_valid  # to shapely
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = scores([turned(shape, 180)], 4326, edges=edges)
    assert ["the short way" in str(each.message) for each in caught] == [True] * (
        edges == "straight"
    )
    wanted = scores([shape], 4326, edges=edges)
    np.testing.assert_allclose(result[COLUMNS[:3]], wanted[COLUMNS[:3]], rtol=1e-6)
    np.testing.assert_allclose(result[COLUMNS], wanted[COLUMNS], atol=1e-4, rtol=1e-6)
    assert result.is_valid.all()
    assert not result.intersects(shapely.Point(0, 2)).any()


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("latitude", [80, -70])
def test_a_ring_around_a_pole_encloses_it(latitude, direction):
    ring = Polygon([(lon, latitude) for lon in range(-175, 180, 10)][::direction])
    result = scores([ring], 4326, edges="geodesic").iloc[0]
    wanted = np.abs(GEOD.geometry_area_perimeter(ring))
    np.testing.assert_allclose([result.own_area, result.own_perim], wanted, rtol=1e-6)


def test_a_union_leaves_a_whole_parallel_going_the_long_way():
    cap, tab = box(-180, 60, 180, 90), box(100, 50, 110, 65)
    wanted = scores([cap, box(100, 50, 110, 60)], 4326).own_area.sum()
    assert united([cap, tab], 4326).own_area == pytest.approx(wanted, rel=1e-6)


def test_overlaps_count_once_and_gaps_stay():
    cases = {
        (6, 10, 1): [box(0, 0, 2, 2), box(1, 0, 3, 2)],
        (4, 8, 1): [box(0, 0, 2, 2), box(0, 0, 2, 2), box(0.5, 0.5, 1, 1)],
        (6, 12, 1): [box(0, 0, 2, 2), box(2, 0.5, 4, 1.5)],  # not joined at their vertices
        (2, 8, 2): [box(0, 0, 1, 1), box(1 + 1e-9, 0, 2 + 1e-9, 1)],
        (8, 16, 1): [box(x, y, x + 1, y + 1) for x, y in np.ndindex(3, 3) if (x, y) != (1, 1)],
    }
    for wanted, shapes in cases.items():
        result = united(shapes)
        assert [result.own_area, result.own_perim, result.n_parts] == pytest.approx(wanted)


def test_a_tiny_repeated_polygon_makes_no_hole():
    speck = box(1, 1, 1 + 1e-7, 1 + 1e-7)
    assert united([box(0, 0, 1e4, 1e4) - speck, speck, speck]).own_perim == 4e4


@pytest.mark.parametrize("stray", [-1e-10, 0, 1e-10])
def test_a_sliver_is_a_hole_only_where_it_is_a_gap(stray):
    neighbour = Polygon([(1e3, 0), (2e3, 0), (2e3, 1e3), (1e3, 1e3), (1e3 + stray, 500)])
    result = united([box(0, 0, 1e3, 1e3), neighbour, box(0, 1e3, 1e3, 2e3), box(0, -1e3, 1e3, 0)])
    assert result.own_perim == pytest.approx(12_000 if stray > 0 else 10_000)


CELLS = st.lists(st.tuples(*[st.integers(0, 4)] * 2, st.integers(1, 2), st.booleans()), min_size=1)


@given(CELLS)
def test_any_union_is_shapelys_whatever_the_order(cells):
    shapes = [
        box(x, y, x + size, y + size) if whole else Polygon([(x, y), (x + size, y), (x, y + size)])
        for x, y, size, whole in cells
    ]
    result, wanted = united(shapes), shapely.union_all(shapes)
    assert result.geometry.equals(wanted)
    assert [result.own_area, result.own_perim] == pytest.approx([wanted.area, wanted.length])
    assert united(shapes[::-1])[COLUMNS].equals(result[COLUMNS])


def test_groups_keep_their_keys_and_attributes():
    shapes = [box(x, 0, x + 1, 1) for x in range(4)]
    layer = gpd.GeoDataFrame({"d": [*"bab", None], "votes": [1, 2, 3, 4]}, geometry=shapes, crs=UTM)
    result = layer.hull.compactness("d", aggfunc={"votes": "sum"})
    assert result.index[:2].tolist() == ["a", "b"]
    assert result[["votes", "n_features", "n_parts"]].to_numpy().tolist() == [
        [2, 1, 1],
        [4, 2, 2],
        [4, 1, 1],
    ]
    assert result.crs == layer.crs


def test_invalid_polygons_are_repaired_with_one_notice(kernel):
    overlapping = MultiPolygon([box(0, 0, 2, 2), box(1, 0, 3, 2)])
    spike = Polygon([(0, 0), (1, 0), (5, 0), (1, 0), (1, 1), (0, 1)])
    with np.errstate(invalid="ignore"):
        lost = Polygon([(0, 0), (1, 0), (np.nan, 0), (1, 1), (0, 1)])
    mixed = shapely.GeometryCollection([box(0, 0, 1, 1), shapely.LineString([(0, 0), (9, 9)])])
    with pytest.warns(HullWarning, match="repaired.*row 1, row 2, row 3") as caught:
        result = scores([box(0, 0, 1, 1), BOW_TIE, overlapping, spike, lost, mixed])
    assert len(caught) == 1
    assert result.own_area.tolist() == [1, 2, 6, 1, 1, 1]
    assert result.own_perim[2:].tolist() == [10, 4, 4, 4]
    assert result.is_valid.all()
    assert result.area.tolist() == result.own_area.tolist()


def test_a_collection_of_polygons_is_their_union():
    result = scores([shapely.GeometryCollection([box(0, 0, 2, 2), box(1, 0, 3, 2)])]).iloc[0]
    assert (result.own_area, result.own_perim, result.solidity) == (6, 10, 1)


@pytest.mark.parametrize("crs", [UTM, 4326])
def test_rows_with_no_area_keep_their_place_with_one_notice(kernel, crs):
    flat, loop = Polygon([(0, 0), (1, 1), (2, 2)]), box(0, 0, 1, 1).exterior
    shapes = [shapely.Point(1, 1), box(0, 0, 1, 1), None, Polygon(), flat, loop]
    with pytest.warns(HullWarning, match="no polygon with an area in row 0, row 2, row 3") as said:
        result = scores(shapes, crs)
    assert len(said) == 1
    assert result.geometry.tolist() == shapes
    assert result[COLUMNS].isna().sum(axis=1).tolist() == [9, 0, 9, 9, 9, 9]
    with pytest.warns(HullWarning, match="no polygon with an area"):
        groups = scores(shapes, crs, by=np.array([0, 0, 1, 1, 1, 1]))
    assert groups.own_area[0] == result.own_area[1]
    assert groups.n_features.tolist() == [2, 4]
    assert groups[COLUMNS].iloc[1].isna().all()
    assert groups.geometry[1] is None


@pytest.mark.parametrize("options", [{}, {"dissolve": True}])
def test_a_layer_with_no_rows(options):
    assert list(scores([], 4326, **options).columns[-9:]) == COLUMNS


def test_many_blocks_keep_their_rows_in_order(monkeypatch):
    monkeypatch.setattr("gishull.frames.blocks.BLOCK_VERTICES", 40)
    shapes = [BOW_TIE if k % 7 == 3 else box(0, 0, k + 1, 1) for k in range(40)]
    with pytest.warns(HullWarning, match="row 3, row 10, row 17"):
        result = scores(shapes)
    assert result.own_area.tolist() == [2 if k % 7 == 3 else k + 1 for k in range(40)]
    assert result.area.tolist() == result.own_area.tolist()


def test_a_latitude_beyond_the_pole_names_its_row():
    with pytest.raises(HullError, match="beyond 90 degrees, in row 1"):
        scores([box(0, 0, 1, 1), box(0, 80, 1, 100)], 4326)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=3, max_size=8))
def test_the_kernel_calls_a_ring_simple_exactly_when_shapely_does(points):
    ring = np.array([*points, points[0]], dtype=float)
    repeats = (ring[1:] == ring[:-1]).all(axis=1).any()
    for loops in (kernels.active, entry):
        marks = np.zeros(1, dtype=np.int64)
        loops.mark_simple(ring, PointSets.single(ring).offsets, 100, marks)
        assert marks[0] == (Polygon(ring).is_valid and not repeats)
