"""Shapes, panels, labels and backgrounds of a map, and the chart of `area_curve`."""

import geopandas as gpd
import matplotlib
import numpy as np
import pytest
import shapely
from matplotlib import pyplot
from support.figures import legend_rows, polygons, tick_labels
from support.partitions import points

from gishull import HullError

matplotlib.use("agg")
FIELDS = gpd.GeoDataFrame(
    {"name": ["north", "south"]},
    geometry=[shapely.box(5e5, 100, 5e5 + 40, 130), shapely.box(5e5, 0, 5e5 + 80, 60)],
    crs=32633,
)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def piled(groups, each=30):
    xy = np.random.default_rng(0).normal(5e5, 100, (groups * each, 2))
    return points(xy, who=np.repeat(range(groups), each))


@pytest.mark.parametrize(
    ("shape", "size"),
    [
        ("hull", "1,200 m²"),
        ("diameter", "50.0 m"),
        ("width", "30.0 m"),
        ("rectangle", "1,200 m²"),
        ("circle", "25.0 m"),
        ("chord", "50.0 m"),
    ],
)
def test_the_legend_gives_the_shapes_own_measure(shape, size):
    ax = FIELDS.hull.plot(shape=shape, label="name")
    assert ["north", size] in legend_rows(ax)
    has_area = shape in ("hull", "rectangle", "circle")
    assert len(polygons(ax)) == 1 + has_area


def test_the_legend_names_the_level_and_can_be_left_out():
    assert legend_rows(piled(2).hull.plot("who"))[0] == ["who", "100%"]
    assert piled(2).hull.plot("who", legend=False).get_legend() is None


def test_each_panel_has_its_own_shape_name_number_and_scale():
    axes = FIELDS.hull.plot(panels=True, label="name", shape="diameter")
    assert [ax.get_title().split("\n")[0] for ax in axes] == ["north", "south"]
    assert [ax.get_title().split(": ")[1] for ax in axes] == ["50.0 m", "100 m"]
    for ax, shape in zip(axes, FIELDS.geometry):
        assert shape.equals(*polygons(ax)[0])
        assert len(ax.artists) == 1
    assert axes[1].viewLim.width == pytest.approx(2 * axes[0].viewLim.width)
    assert len(piled(48, 3).hull.plot("who", panels=True)) == 48


@pytest.mark.parametrize(("figsize", "grid"), [(None, (2, 2)), ((9, 3), (1, 3)), ((3, 9), (3, 1))])
def test_panels_are_laid_out_to_fill_the_figure(figsize, grid):
    axes = piled(3).hull.plot("who", panels=True, figsize=figsize)
    assert axes[0].get_gridspec().get_geometry() == grid


@pytest.mark.parametrize(
    ("name", "neighbour", "crs"),
    [("Austria", "Hungary", 4326), ("Austria", "Hungary", 3035), ("Fiji", "Fiji", 4326)],
)
def test_a_background_lies_beneath_and_leaves_the_view(countries, name, neighbour, crs):
    layer = countries[countries.name == name].to_crs(crs)
    beneath = countries[countries.name == neighbour].to_crs(3857)
    plain, ax = layer.hull.plot(), layer.hull.plot(background=beneath)
    for each in (plain, ax):
        each.figure.canvas.draw()
    np.testing.assert_array_equal(ax.viewLim, plain.viewLim)
    assert ax.collections[-1].get_zorder() < min(each.get_zorder() for each in plain.collections)
    drawn, view = shapely.union_all(polygons(ax)[-1]), shapely.box(*ax.viewLim.extents)
    whole = shapely.union_all(polygons(plain)[0])  # Fiji as it is drawn, in one piece
    wanted = whole if name == neighbour else beneath.segmentize(1e4).to_crs(crs).union_all()
    assert ((drawn ^ wanted) & view).area < 0.01 * (wanted & view).area


def test_size_and_colours_are_the_users():
    ax = piled(2).hull.plot("who", figsize=(4, 3), cmap="Set1", diameter=False)
    assert ax.figure.get_size_inches().tolist() == [4, 3]
    fills = ax.collections[-1].get_facecolor()[:, :3]
    np.testing.assert_allclose(fills, matplotlib.colormaps["Set1"].colors[:2])


@pytest.mark.parametrize("groups", [6, 200])
def test_piled_ranges_let_the_records_through(groups):
    ax = piled(groups).hull.plot("who", diameter=False)
    opacities = ax.collections[-1].get_facecolor()[:, 3]
    assert np.prod(1 - np.resize(opacities, groups)) > 0.75


@pytest.mark.parametrize("stretch", [0.03, 0.1, 0.3, 1, 10])
def test_each_axis_has_several_ticks(stretch):
    ax = gpd.GeoSeries([shapely.box(13.41, 49, 13.41 + 0.1 * stretch, 49.1)], crs=4326).hull.plot()
    assert min(len(tick_labels(ax.xaxis)), len(tick_labels(ax.yaxis))) >= 2


def test_the_chart_draws_each_mean_in_its_band():
    layer, options = piled(2), {"repeats": 20, "seed": 4, "units": "ft"}
    ax, curves = (
        layer.hull.plot_area_curve("who", **options),
        layer.hull.area_curve("who", **options),
    )
    for who, (line, band) in enumerate(zip(ax.lines, ax.collections, strict=True)):
        np.testing.assert_allclose(line.get_xydata(), curves.area_mean[who].reset_index())
        edges = curves.loc[who, ["area_low", "area_high"]].to_numpy()
        np.testing.assert_allclose(np.unique(band.get_paths()[0].vertices[:, 1]), np.unique(edges))
    assert len(ax.lines) == 2


@pytest.mark.parametrize(
    ("times", "axis"),
    [(["2009-01-01", "2009-01-11", "2012-06-01", "2012-06-06"], "days"), ([5, 15, 90, 95], "time")],
)
def test_elapsed_time_starts_each_group_at_zero(times, axis):
    ax = piled(2, 2).assign(time=times).hull.plot_running("time", by="who", elapsed=True)
    assert [line.get_xdata().tolist() for line in ax.lines] == [[0, 10], [0, 5]]
    assert axis in ax.get_xlabel().lower()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shape": "square"}, "diameter"),
        ({"shape": "circle", "percent": [50, 95]}, "Draw the hull instead"),
        ({"panels": True}, "up to 48"),
        ({"by": "who", "label": "who"}, "named by their keys"),
        ({"label": "nobody"}, "nobody"),
        ({"background": "coast.shp"}, "Read the file first"),
    ],
)
def test_wrong_options_open_no_figure(options, words):
    with pytest.raises(HullError, match=words):
        piled(2).hull.plot(**options)
    assert not pyplot.get_fignums()
