import pickle
import re
import sys

import geopandas as gpd
import matplotlib
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib import pyplot
from pyproj import Geod, Transformer
from support.figures import dashed_lines, legend_rows, polygons, tick_labels
from support.paths import DATA

from gishull import HullError, HullWarning

matplotlib.use("agg")
COUNTRIES = gpd.read_file(DATA / "countries.shp").set_index("name")
ALEUTIANS = gpd.GeoSeries([shapely.box(172, 52, 179, 53), shapely.box(-179, 51, -67, 71)], crs=4326)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def fixes(names, each=9):
    xy = np.random.default_rng(0).random((len(names) * each, 2)) * 1000
    return gpd.GeoDataFrame({"who": np.repeat(names, each)}, geometry=shapely.points(xy), crs=32633)


def country(name):
    return COUNTRIES.loc[[name]]


def test_the_dashed_lines_are_the_diameters_of_the_largest_level():
    layer, (_, given) = fixes(["a", "b"]), pyplot.subplots()
    assert layer.hull.plot("who", ax=given, percent=[80, 50]) is given
    expected = shapely.get_coordinates(layer.hull.diameter("who", percent=80).geometry)
    np.testing.assert_array_equal(np.vstack(dashed_lines(given)), expected)
    assert len(given.collections[0].get_offsets()) == 18
    without = layer.hull.plot("who", diameter=False)
    assert not dashed_lines(without)
    assert legend_rows(given)[-1] == ["diameter"] != legend_rows(without)[-1]


def test_the_core_lies_over_the_range_and_the_legend_has_their_areas():
    layer = fixes(["a", "b"], 40)
    ax = layer.hull.plot("who", percent=[95, 50, 95])
    outer, inner = polygons(ax)
    for drawn, percent in ((outer, 95), (inner, 50)):
        assert shapely.equals(drawn, layer.hull.compute("who", percent=percent).geometry).all()
    areas = [[f"{each[k].area / 1e4:.1f} ha" for each in (inner, outer)] for k in (0, 1)]
    assert legend_rows(ax)[:3] == [["who", "50%", "95%"], ["a", *areas[0]], ["b", *areas[1]]]


def test_a_list_with_no_key_takes_the_whole_layer_and_many_levels_run_down():
    assert [len(each) for each in polygons(fixes(["a", "b"]).hull.plot(percent=[100]))] == [1]
    rows = legend_rows(fixes(["a", "b"]).hull.plot("who", percent=range(50, 101, 10)))
    assert [row[0] for row in rows[:-1]] == ["who", "50%", "60%", "70%", "80%", "90%", "100%"]


@pytest.mark.parametrize(
    ("side", "crs", "plane", "area"),
    [
        (5, 32633, "auto", "25.0 m²"),
        (500, 32633, "auto", "25.0 ha"),
        (316.2, 32633, "auto", "10.0 ha"),
        (50_000, 32633, "auto", "2,500 km²"),
        (1000, 2263, "auto", "9.29 ha"),
        (500, None, "auto", "250,000"),
        (2, 4326, "native", "4.00 degrees²"),
    ],
)
@pytest.mark.filterwarnings("ignore::gishull.HullWarning")
def test_the_unit_suits_the_area(side, crs, plane, area):
    ax = gpd.GeoSeries([shapely.box(0, 0, side, side)], crs=crs).hull.plot(plane=plane)
    assert legend_rows(ax)[0] == ["100%", area]
    assert bool(ax.artists) == (crs is not None)


def test_the_legend_shows_names_as_they_are():
    names = [r"$\nonsense{$", "_hidden", "plain"]
    ax = fixes(names).rename(columns={"who": r"$\x$"}).hull.plot(r"$\x$")
    assert [row[0] for row in legend_rows(ax)] == [r"$\x$", *names, "diameter"]


def test_the_legend_names_periods_by_their_day_and_says_which_key_is_null():
    layer = fixes(["2025-05-01", None])
    layer["who"] = pd.to_datetime(layer.who, utc=True)
    assert [row[0] for row in legend_rows(layer.hull.plot("who"))[1:3]] == ["2025-05-01", "(none)"]


def test_twenty_groups_have_their_own_colours_and_more_are_summed_up():
    ax = fixes(list(range(20))).hull.plot("who", diameter=False)
    assert len(legend_rows(ax)) == 21
    assert len(np.unique(ax.collections[-1].get_edgecolor(), axis=0)) == 20
    ax = fixes(list(range(30))).hull.plot("who", diameter=False)
    sizes = np.quantile(shapely.area(polygons(ax)[0]), [0, 0.5, 1]) / 1e4
    assert legend_rows(ax) == [
        ["30 groups", "100%"],
        *([name, f"{size:.1f} ha"] for name, size in zip(["smallest", "median", "largest"], sizes)),
    ]


@pytest.mark.parametrize("given", [False, True])
@pytest.mark.parametrize("stretch", [(1, 1), (1, 0.1), (0.1, 1)])
def test_the_legend_is_beside_the_map_and_on_the_figure(given, stretch):
    layer = fixes([f"animal {k}" for k in range(8 if given else 20)])
    layer.geometry = layer.scale(*stretch, origin=(0, 0))
    ax = layer.hull.plot("who", percent=[50, 95], ax=pyplot.subplots()[1] if given else None)
    ax.figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert ax.bbox.x1 - 1 <= box.x0 < box.x1 <= ax.figure.bbox.x1
    assert 0 <= box.y0 < box.y1 <= ax.figure.bbox.y1


def scale_bar(ax):
    """Its stated metres, the rest of its caption, and its two ends in the map's coordinates."""
    ax.figure.canvas.draw()
    (bar,) = ax.artists
    number, unit, rest = re.fullmatch(r"([\d,.]+) (k?m) ?(.*)", bar.caption.get_text()).groups()
    ends = ax.transData.inverted().transform(bar.bar.get_window_extent().get_points())
    return float(number.replace(",", "")) * {"m": 1, "km": 1000}[unit], rest, ends


@pytest.mark.parametrize("crs", [4326, 3857, 2263, 32618, 4807, 6933])
def test_the_scale_bar_is_right_on_the_ground_even_after_zooming(crs):
    layer = gpd.GeoSeries([shapely.box(-74.2, 40.5, -73.7, 40.9)], crs=4326).to_crs(crs)
    ax = layer.hull.plot(plane="local")
    lengths = []
    for _ in range(2):
        metres, rest, ends = scale_bar(ax)
        lon, lat = Transformer.from_crs(crs, 4326, always_xy=True).transform(*ends.T)
        assert Geod(ellps="WGS84").inv(lon[0], lat[0], lon[1], lat[0])[2] == pytest.approx(
            metres, 1e-3
        )
        assert not rest
        lengths.append(metres)
        (west, east), (south, north) = ax.get_xlim(), ax.get_ylim()
        ax.set(xlim=(west, west + (east - west) / 10), ylim=(south, south + (north - south) / 10))
    assert lengths[0] == 10 * lengths[1]


@pytest.mark.parametrize("crs", [4326, 3857])
@pytest.mark.parametrize("layer", [COUNTRIES, country("Russia")], ids=["world", "Russia"])
def test_on_a_large_map_the_scale_bar_says_where_it_holds(layer, crs):
    metres, rest, ends = scale_bar(layer.to_crs(crs).hull.plot())
    latitude = 0 if layer is COUNTRIES else float(re.fullmatch(r"along (\d+)°N", rest)[1])
    assert latitude or rest == "along the equator"
    degrees = np.ptp(ends[:, 0]) / (1 if crs == 4326 else np.radians(6378137))
    parallel = Geod(ellps="WGS84").line_length(np.linspace(0, degrees, 500), [latitude] * 500)
    assert parallel == pytest.approx(metres, 1e-4)


@pytest.mark.parametrize("crs", [4326, 3857])
@pytest.mark.parametrize(
    ("layer", "degrees"),
    [
        (country("Fiji"), 2.9),
        (country("Russia"), 170.44),
        (ALEUTIANS, 121),
        (gpd.GeoSeries.from_xy([179, -179, -178], [0, 2, 0], crs=4326), 3),
    ],
    ids=["Fiji", "Russia", "Aleutians", "points"],
)
def test_a_layer_across_the_antimeridian_is_in_one_piece(layer, degrees, crs):
    ax = layer.to_crs(crs).hull.plot(dissolve=True)
    per_degree = 1 if crs == 4326 else np.radians(6378137)
    (hull,) = polygons(ax)[-1]
    assert (hull.bounds[2] - hull.bounds[0]) / per_degree == pytest.approx(degrees, abs=0.1)
    assert np.ptp(ax.get_xlim()) / per_degree < 1.2 * degrees
    labels = tick_labels(ax.xaxis)
    assert len(labels) >= 2
    for x, label in labels.items():
        number, side = label.split("°")
        assert float(number) <= 180
        off = x / per_degree - float(number) * (-1 if side == "W" else 1)
        assert (off + 180) % 360 == pytest.approx(180)


def test_an_edge_across_the_antimeridian_goes_the_short_way():
    layer = gpd.GeoSeries.from_wkt(["POLYGON ((179 0, -179 0, -179 2, 179 0))"], crs=4326)
    with pytest.warns(HullWarning, match="180"):
        ax = layer.hull.plot()
    assert polygons(ax)[0][0].area == 2
    assert np.ptp(ax.get_xlim()) < 3


def test_latitudes_on_mercator_are_where_proj_puts_them():
    labels = tick_labels(country("Norway").to_crs(3857).hull.plot().yaxis)
    latitudes = [float(label.removesuffix("°N")) for label in labels.values()]
    _, y = Transformer.from_crs(4326, 3857).transform(latitudes, [0] * len(labels))
    assert len(y) >= 2
    np.testing.assert_allclose(list(labels), y)


def test_a_second_layer_lines_up_with_one_that_was_moved():
    ax = country("Fiji").hull.plot()
    gpd.GeoSeries([shapely.box(-176, -22, -174, -18)], crs=4326).hull.plot(ax=ax)
    assert polygons(ax)[-2][0].bounds == (184, -22, 186, -18)


def test_the_world_stays_whole_and_so_does_what_is_drawn_over_it():
    cities = gpd.read_file(DATA / "cities.shp")
    for ax in (
        COUNTRIES.hull.plot(),
        cities.hull.plot(percent=100, by="name"),
        country("Fiji").hull.plot(ax=COUNTRIES.plot()),
    ):
        assert ax.get_xlim() == pytest.approx((-180, 180), abs=1e-6)


@pytest.mark.parametrize("adjustable", [None, "box", "datalim"])
@pytest.mark.parametrize("name", ["Antarctica", "Russia", None])
def test_no_axis_passes_a_pole(name, adjustable):
    given = adjustable and pyplot.figure(figsize=(5, 12)).add_subplot(adjustable=adjustable)
    ax = (country(name) if name else COUNTRIES).hull.plot(ax=given)
    ax.figure.canvas.draw()
    assert -90 <= ax.get_ylim()[0] < ax.get_ylim()[1] <= 90


def test_what_the_user_has_set_stays_and_the_view_still_grows():
    _, ax = pyplot.subplots()
    ax.set(xlabel="mine", xticks=[100, 200])
    for _ in range(2):
        fixes(["a"]).hull.plot("who", ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("mine", "Northing (m)")
    assert list(ax.get_xticks()) == [100, 200]
    assert len(ax.artists) == 1
    ax.plot([5000], [5000])
    assert ax.get_xlim()[1] > 5000


def test_axes_with_a_twin_can_be_drawn_on():
    _, ax = pyplot.subplots()
    ax.twinx()
    assert legend_rows(country("Fiji").hull.plot(ax=ax))


def test_a_hole_stays_empty():
    ring = shapely.Polygon(shapely.box(0, 0, 9, 9).exterior, [shapely.box(3, 3, 6, 6).exterior])
    (path,) = gpd.GeoSeries([ring], crs=32633).hull.plot().collections[0].get_paths()
    assert [shapely.LinearRing(each).is_ccw for each in path.to_polygons()] == [True, False]


def test_a_figure_can_be_pickled():
    ax = country("Fiji").to_crs(3857).hull.plot()
    assert scale_bar(pickle.loads(pickle.dumps(ax.figure)).axes[0])[0] == scale_bar(ax)[0]


def test_awkward_layers_are_drawn_with_each_warning_once():
    wkt = [None, "POINT EMPTY", "POINT (1 1)", "GEOMETRYCOLLECTION (MULTIPOINT (0 0, 180 0))"]
    layer = gpd.GeoSeries.from_wkt(wkt, crs=4326)
    with pytest.warns(HullWarning, match="no hemisphere") as caught:
        layer.hull.plot().figure.canvas.draw()
    assert len(caught) == 1
    for percent in (100, [50, 95]):
        assert not layer.iloc[:0].hull.plot(percent=percent).collections


@pytest.mark.parametrize(
    "wkt",
    [
        "POINT (0 90)",
        "POINT Z (180 -90 5)",
        "LINESTRING (0 0, 5 0)",
        "LINESTRING (0 0, 1 nan, 2 2)",
        "POLYGON ((0 0, 1 nan, 2 2, 2 0, 0 0))",
        "POLYGON ((0 80, 120 80, -120 80, 0 80))",
        "MULTIPOLYGON (((179 0, 180 1, 180 0, 179 1, 179 0)), ((-180 0, -179 0, -180 1, -180 0)))",
        "MULTIPOINT (350 0, 355 5, 5 0)",
        "MULTIPOINT (1 1, 1.00000000001 1, 1 1.00000000001)",
    ],
)
@pytest.mark.parametrize("plane", ["auto", "native"])
@pytest.mark.filterwarnings("ignore::gishull.HullWarning", "ignore:invalid value.*from_wkt")
def test_odd_shapes_are_drawn(wkt, plane):
    ax = gpd.GeoSeries.from_wkt([wkt], crs=4326).hull.plot(plane=plane)
    ax.figure.canvas.draw()
    assert ax.collections
    assert -90 <= ax.get_ylim()[0] < ax.get_ylim()[1] <= 90


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(HullError, match="pip install"):
        fixes(["a"]).hull.plot()
    with pytest.raises(HullError, match="pip install"):
        fixes(["a"]).hull.plot_running("who")
