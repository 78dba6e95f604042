"""Edges that are straight on the map. The right numbers come from the input cut very finely."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal
from pyproj import Transformer
from support import globe_reference as reference
from support.globe_reference import WGS84
from support.random_shapes import random_shapes

from gishull import HullError, HullWarning
from gishull.core.drawing import densify
from gishull.core.edges import deep_vertices

# The input's CRS, the plane, and the latitudes that both can take.
MAPS = [
    (4326, "auto", 90),
    (3857, "auto", 85),
    (4326, 6933, 90),
    (4326, 3395, 80),
    (3857, 6933, 85),
    (4326, "ESRI:54009", 89),
]
# As `pyproj.Geod` gives them for the outline cut into 3,000 pieces a side.
BOXES = [
    ((10, 50, 10.1, 50.1), 79.670e6, 13_229.41),
    ((-109.05, 37, -102.05, 41), 271_534.9e6, 751_178.2),
    ((-10, 35, 40, 70), 13_254_739e6, 4_902_593),
    ((-180, 60, 180, 90), 34_415_830e6, 6_695_786),
]


def layer_of(*shapes, crs=4326):
    shapes = [shapely.from_wkt(each) if isinstance(each, str) else each for each in shapes]
    return gpd.GeoSeries(shapes, crs=crs)


def random_layer(seed, count, crs=4326, most_latitude=90):
    layer = layer_of(*random_shapes(seed, count, most_latitude)).to_crs(crs)
    return layer[layer.is_valid].reset_index(drop=True)


def finely_cut(shape, pieces=3000):
    return shapely.get_coordinates(shape.segmentize(shape.length / pieces))


def within_range(layer):
    """With longitudes a rounding error past 180 taken as 180."""
    clipped = shapely.transform(layer.geometry.values, lambda xy: np.clip(xy, -180, 180))
    return gpd.GeoSeries(clipped, layer.index, crs=layer.crs)


def reaches_the_edge_of_the_map(layer, plane, method):
    """Which rows' rectangles or circles, by shapely, come within a millimetre of the map's edge.

    Only these may have no geometry. A shape is drawn with a slight margin, and a point beyond the
    antimeridian or a pole of the plane's map is no place on Earth.
    """

    def projected(xy, crs):
        return np.column_stack(Transformer.from_crs(crs, plane, always_xy=True).transform(*xy.T))

    # Mercator's poles are infinitely far, so its map is taken to end just short of them.
    north = 89.999 if plane == 3395 else 90
    world = shapely.box(-180, -north, 180, north).segmentize(0.01)
    world = shapely.transform(world, lambda xy: projected(xy, 4326))
    shapely.prepare(world)
    lines = [shapely.linestrings(finely_cut(shape, 1000)) for shape in layer]
    hulls = shapely.convex_hull(shapely.transform(lines, lambda xy: projected(xy, layer.crs)))
    enclose = (
        shapely.oriented_envelope if method == "rectangle" else shapely.minimum_bounding_circle
    )
    return ~shapely.contains_properly(world, shapely.buffer(enclose(hulls), 1e-3))


@pytest.mark.parametrize(("crs", "plane", "most_latitude"), MAPS)
@pytest.mark.parametrize("method", ["compute", "rectangle", "circle"])
@pytest.mark.filterwarnings("ignore:The shape leaves", "ignore:The edge of")
def test_shapes_cover_random_lines_and_polygons(crs, plane, most_latitude, method):
    layer = random_layer(1, 500, crs, most_latitude)
    result = getattr(layer.hull, method)(plane=plane)
    drawn = result.geometry.notna()
    missing = layer[~drawn]
    if plane != "auto" and method != "compute":
        missing = missing[~reaches_the_edge_of_the_map(missing, plane, method)]
    assert missing.to_wkt().tolist() == []
    assert result[drawn].is_valid.all()
    assert layer[drawn][~result[drawn].covers(layer[drawn])].to_wkt().tolist() == []


@pytest.mark.parametrize(("crs", "plane"), [(4326, "auto"), (3857, "auto"), (4326, 6933)])
@pytest.mark.parametrize("method", ["compute", "rectangle", "circle"])
@pytest.mark.filterwarnings("ignore:The shape leaves")
def test_a_group_covers_each_of_its_rows(crs, plane, method):
    layer = random_layer(2, 600, 4326, 70)
    cells = layer.representative_point().get_coordinates() // 30
    frame = gpd.GeoDataFrame({"cell": cells.x * 100 + cells.y}, geometry=layer.to_crs(crs))
    result = getattr(frame.hull, method)("cell", plane=plane).geometry.dropna()
    rows = frame[frame.cell.isin(result.index)]
    assert len(rows) > 200
    assert shapely.covers(result[rows.cell].values, rows.geometry.values).all()


@pytest.mark.parametrize("method", ["compute", "rectangle", "circle"])
def test_shapes_cover_countries_and_lakes(countries, lakes, method):
    for layer in (countries, lakes):
        valid = layer[layer.is_valid]
        assert getattr(valid.hull, method)().covers(within_range(valid)).all()
    assert not countries.hull.compute(edges="geodesic").covers(countries).all()


@pytest.mark.parametrize(("box", "area", "diameter"), BOXES)
@pytest.mark.usefixtures("kernel")
def test_boxes(box, area, diameter):
    layer = layer_of(shapely.box(*box))
    row = layer.hull.compute().iloc[0]
    assert row.hull_area == pytest.approx(area, rel=7e-6)
    assert row.diam_len == pytest.approx(diameter, rel=4e-7)
    assert row.geometry.covers(layer[0])


def test_a_box_keeps_its_own_side():
    hull = layer_of(shapely.box(-109, 37, -102, 41)).hull.compute().geometry[0]
    corners = shapely.get_coordinates(hull)[:-1].tolist()
    assert sorted(each for each in corners if each[1] < 41) == [[-109, 37], [-102, 37]]


@pytest.mark.parametrize("crs", [4326, 3857])
def test_numbers_and_drawing_are_those_of_the_input_cut_finely(crs):
    way = Transformer.from_crs(crs, 4326, always_xy=True)

    def to_lonlat(xy):
        return np.column_stack(way.transform(*xy.T))

    layer = random_layer(3, 120, crs, 85)
    layer = layer[layer.to_crs(4326).count_coordinates() < 20]
    for shape, row in zip(layer, layer.hull.compute().itertuples()):
        if row.geometry.geom_type != "Polygon" or row.diam_len < 100:
            continue
        lonlat = to_lonlat(finely_cut(shape, 1500))
        # Shaken by a micrometre, since the reference cannot take points exactly along a meridian.
        ring = reference.corners(lonlat + np.random.default_rng(0).normal(0, 1e-11, lonlat.shape))
        area, perimeter = WGS84.polygon_area_perimeter(*ring.T)
        tolerance = max(1, 1e-5 * row.diam_len)
        assert row.hull_area == pytest.approx(abs(area), rel=1e-5, abs=0.3 * tolerance * perimeter)
        assert row.hull_perim == pytest.approx(perimeter, rel=1e-5)
        drawn = reference.drawn_points(row.geometry, to_lonlat)
        assert reference.distance_to_arcs(drawn, ring, WGS84.a).max(initial=0) <= tolerance


def test_a_thin_box_has_its_area():
    box = shapely.box(0, 50, 20, 50.1)
    area = WGS84.polygon_area_perimeter(*reference.corners(finely_cut(box, 20_000)).T)[0]
    assert layer_of(box).hull.compute().hull_area[0] == pytest.approx(area, rel=1e-5)


@pytest.mark.parametrize("plane", [6933, 3035])
def test_numbers_in_a_plane_are_those_of_the_input_cut_finely(plane):
    shape = shapely.Polygon([(-10, 35), (40, 38), (30, 70), (12, 50), (-5, 66)])
    cut = layer_of(shape.segmentize(0.01)).to_crs(plane)[0]
    row = layer_of(shape).hull.measure(plane=plane).iloc[0]
    assert row.hull_area == pytest.approx(cut.convex_hull.area, rel=1e-5)
    assert row.solidity == pytest.approx(cut.area / cut.convex_hull.area, rel=2e-5)
    assert row.circ_rad == pytest.approx(shapely.minimum_bounding_radius(cut), rel=1e-5)


def test_small_features_keep_their_numbers():
    layer = layer_of(
        shapely.box(10, 50, 10.005, 50.004),
        "POLYGON ((10 50, 10.01 50.001, 10.004 50.01, 10 50))",
        "LINESTRING (10 50, 10.02 50)",
        "LINESTRING (10 -20, 10 5, 10 50)",
    )
    assert layer.hull.measure().equals(layer.hull.measure(edges="geodesic"))
    assert layer.hull.compute().geom_type.tolist()[2:] == ["LineString"] * 2


def test_a_long_line_along_a_parallel_has_an_area_and_two_corners():
    layer = layer_of("LINESTRING (0 60, 30 60)")
    row = layer.hull.compute(degenerate="raise").iloc[0]
    area = WGS84.polygon_area_perimeter(*finely_cut(layer[0]).T)[0]
    assert (row.hull_area, row.hull_verts) == (pytest.approx(area, rel=1e-5), 2)
    assert layer.hull.compute(edges="geodesic").geom_type[0] == "LineString"


def test_corners_and_percent_go_by_the_vertices(countries):
    for method, options in (("vertices", {}), ("compute", {"percent": 90})):
        call = getattr(countries.hull, method)
        assert_geodataframe_equal(call(**options), call(edges="geodesic", **options))
    straight, geodesic = (countries.hull.compute(edges=each) for each in ("straight", "geodesic"))
    assert straight.hull_verts.equals(geodesic.hull_verts)
    assert straight.diam_len.to_numpy() == pytest.approx(geodesic.diam_len, rel=1e-7)


@pytest.mark.parametrize(
    "shape",
    [
        "LINESTRING (0 80, 100 80, 179 80, 179 70)",
        "MULTILINESTRING ((-60 -30, -60 30), (70 0, 71 0))",  # the middle of a meridian
        "MULTILINESTRING ((-170 70, -100 70), (45 72, 45 73))",
        "POLYGON ((-180 70, 180 70, 180 75, -180 75, -180 70))",
    ],
)
def test_a_diameter_may_end_on_an_edge(shape):
    layer = layer_of(shape)
    row = layer.hull.diameter().iloc[0]
    assert row.diam_len == pytest.approx(reference.diameter(finely_cut(layer[0], 1200)), rel=1e-5)
    ends = shapely.points([[row.diam_x1, row.diam_y1], [row.diam_x2, row.diam_y2]])
    assert shapely.distance(layer[0], ends).max() < 1e-9


def test_own_areas_follow_the_edges(countries):
    layer = gpd.GeoSeries([*countries.geometry, *(shapely.box(*box[0]) for box in BOXES)], crs=4326)
    result = layer.hull.measure()
    areas = [abs(WGS84.geometry_area_perimeter(each.segmentize(0.01))[0]) for each in layer]
    assert (result.solidity * result.hull_area).to_numpy() == pytest.approx(areas, rel=2e-5)
    shapes = random_layer(4, 300).hull.measure()
    assert max(shapes.solidity.max(), shapes.reock.max()) <= 1


def test_an_edge_wider_than_half_a_turn_goes_the_short_way_with_one_warning():
    layer = layer_of(
        "POLYGON ((170 10, -170 10, -170 20, 170 20, 170 10))",
        shapely.box(-180, 80, 180, 90),
        "LINESTRING (-180 5, 180 6)",
    ).set_axis(["across", "cap", "line"])
    with pytest.warns(HullWarning, match="short way.*row 'across'.*row 'line'") as caught:
        result = layer.hull.compute()
    assert len(caught) == 1
    assert "'cap'" not in str(caught[0].message)
    same = layer_of(shapely.box(-10, 10, 10, 20)).hull.compute()
    assert result.hull_area["across"] == pytest.approx(same.hull_area[0], rel=1e-7)
    assert result.geometry["across"].covers(shapely.box(170, 10, 180, 20))
    layer.hull.compute(edges="geodesic")  # no warning
    layer.hull.compute(plane="native")


def test_a_line_that_retraces_a_parallel():
    x = np.random.default_rng(0).uniform(0, 90, 5000)
    line = shapely.linestrings(x, np.full_like(x, 60))
    result = layer_of(line, shapely.linestrings([x.min(), x.max()], [60, 60])).hull.compute()
    assert result.hull_area[0] == pytest.approx(result.hull_area[1], rel=1e-5)
    assert result.geometry[0].covers(line)


def test_the_direction_of_a_path_does_not_matter():
    layer = random_layer(5, 300, most_latitude=89)
    forward, backward = layer.hull.compute(), layer.reverse().hull.compute()
    assert forward.drop(columns="geometry").equals(backward.drop(columns="geometry"))
    assert forward.geom_equals_exact(backward, 0).all()


def test_the_parts_of_a_geometry_are_not_joined():
    points = [(0, 60), (30, 60), (15, 70)]
    ticks = shapely.MultiLineString([[(x, y), (x, y + 1e-9)] for x, y in points])
    nested = shapely.GeometryCollection([shapely.MultiPoint(points[:2]), shapely.Point(points[2])])
    layer = layer_of(shapely.MultiPoint(points), ticks, nested, shapely.LineString(points))
    *apart, joined = layer.hull.compute().hull_area
    assert apart == pytest.approx([WGS84.polygon_area_perimeter(*zip(*points))[0]] * 3)
    assert joined > 1.05 * apart[0]


def test_an_unknown_choice():
    with pytest.raises(HullError, match=r"straight.*geodesic"):
        layer_of("POINT (0 0)").hull.compute(edges="rhumb")


def test_vertices_on_the_far_side_of_the_map_share_one_part():
    x, y = (each.ravel() for each in np.meshgrid(np.arange(170, 181), np.arange(-50, 50.1, 0.25)))
    xy = np.column_stack([np.where(x == 180, -180, x), y])
    hull = layer_of(shapely.multipoints(xy)).hull.compute().geometry[0]
    assert shapely.get_num_geometries(hull) <= 3
    reference.assert_covers(hull, xy)


@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize(
    "others", [[(10, 80), (40, 70)], [(170, 80), (-160, 70)], [(170, 80), (180, 70), (-180, 75)]]
)
@pytest.mark.parametrize("method", ["compute", "rectangle"])
def test_many_vertices_on_a_pole(pole, others, method):
    on_pole = np.column_stack([np.linspace(-180, 180, 1441), np.full(1441, 90)])
    xy = np.vstack([on_pole, others]) * (1, pole / 90)
    shape = getattr(layer_of(shapely.multipoints(xy)).hull, method)().geometry[0]
    assert shapely.get_num_geometries(shape) <= 3
    reference.assert_covers(shape, xy)


def test_a_huge_ring_is_drawn_the_same_in_arcs(monkeypatch):
    angles = np.sort(np.random.default_rng(0).uniform(0, 2 * np.pi, 300))
    ring = shapely.polygons(np.column_stack([10 + 20 * np.cos(angles), 50 + 9 * np.sin(angles)]))
    layer = layer_of(shapely.box(0, 50, 3, 51), ring, shapely.box(0, 10, 3, 11))
    whole = layer.hull.compute()
    monkeypatch.setattr(densify, "EDGES_AT_ONCE", 70)
    assert layer.hull.compute().geom_equals_exact(whole, 0).all()


@pytest.mark.parametrize("method", ["compute", "rectangle", "circle"])
def test_vertices_on_both_sides_of_a_curved_world_map(method):
    xy = [(-179, 30), (-175, 10), (180, -10), (-180, 20), (-180, -10), (-180, 0)]
    layer = layer_of(shapely.multipoints(xy)).to_crs(8857)
    shape = getattr(layer.hull, method)(plane="local").geometry[0]
    assert shape.is_valid
    assert shape.covers(layer[0])
    assert not shape.intersects(shapely.box(-1e7, -1e7, 1e7, 1e7))  # nothing crosses the map


@pytest.mark.parametrize("crs", [4326, 3857, 4087])
def test_deep_vertices_make_no_difference(lakes, monkeypatch, crs):
    layer = lakes[:600].to_crs(crs)
    filtered = layer.hull.compute()
    monkeypatch.setattr(deep_vertices, "DEEP", 1e9)
    assert filtered.to_wkb().equals(layer.hull.compute().to_wkb())


@pytest.mark.parametrize("south", [5, 30, 60, 80])
def test_the_rectangle_of_a_polar_cap_covers_it(south):
    layer = layer_of(shapely.box(-180, south, 180, 90))
    assert layer.hull.rectangle().covers(layer).all()


def test_a_line_along_a_pole_is_its_own_hull():
    layer = layer_of("LINESTRING (0 90, 120 90)", "LINESTRING (-170 -90, 170 -90)")
    assert layer.hull.compute().geom_equals(layer).all()


def test_a_box_that_runs_north_has_azimuth_zero():
    boxes = [shapely.box(x, y, x + 1, y + 2) for x in range(-170, 170, 30) for y in (-40, 10, 55)]
    assert layer_of(*boxes).hull.measure().rect_azim.max() < 90 + 1


def test_a_parallel_across_the_edge_of_the_plane():
    layer = layer_of(shapely.box(-110, -30, 60, 30))
    cut = shapely.multipoints(finely_cut(layer[0], 100_000))
    with pytest.warns(HullWarning, match="edge of the plane's map"):
        area = layer.hull.compute(plane=3832).hull_area[0]
    assert area == pytest.approx(layer_of(cut).to_crs(3832).convex_hull.area[0], rel=1e-4)
