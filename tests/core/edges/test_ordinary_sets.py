"""The compiled pass over ordinary sets, beside the general way and a brute force."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pandas.testing import assert_frame_equal
from support import globe_reference as reference

from gishull import HullError, HullWarning
from gishull.core.globe import ordinary
from gishull.core.jobs.job import Job


def random_layer(seed, count):
    """Shapes of every kind, from metres to 1,500 km across, clear of the map's border."""
    rng = np.random.default_rng(seed)
    kinds = shapely.polygons, shapely.linestrings, shapely.multipoints, envelope
    shapes = []
    for k in range(count):
        angles = np.sort(rng.uniform(0, 2 * np.pi, rng.choice([4, 10, 40, 200])))
        radii = 10 ** rng.uniform(-4, 0.7) * rng.uniform(0.3, 1, (len(angles), 1))
        xy = np.column_stack([np.cos(angles), np.sin(angles) * rng.choice([1, 0.1])]) * radii
        middle = rng.uniform(-170, 170), rng.uniform(-78, 78) * rng.choice([1, 1, 0.02])
        shapes.append(kinds[k % 4](xy + middle))
    layer = gpd.GeoSeries(shapes, crs=4326)
    return layer[layer.is_valid].reset_index(drop=True)


def envelope(xy):
    return shapely.box(*xy.min(axis=0), *xy.max(axis=0))


@pytest.mark.parametrize("edges", ["straight", "geodesic"])
def test_the_numbers_are_those_of_the_general_way(edges, countries, monkeypatch):
    layer = gpd.GeoSeries([*random_layer(0, 400), None, *countries.geometry], crs=4326)
    compiled = layer.hull.measure(edges=edges)
    monkeypatch.setattr("gishull.core.jobs.job.ordinary_hulls", lambda *given: None)
    assert_frame_equal(compiled, layer.hull.measure(edges=edges), check_exact=True)


@pytest.mark.parametrize("seed", range(3))
def test_hulls_are_valid_and_cover_their_shapes(seed, monkeypatch):
    layer = random_layer(seed, 400)
    monkeypatch.delattr(Job, "_run_in_general")
    hulls = layer.hull.compute()
    assert hulls.is_valid.all()
    assert hulls.covers(layer).all()


def test_drawn_sides_are_within_the_tolerance():
    layer = random_layer(3, 120)
    for shape, row in zip(layer, layer.hull.compute(edges="geodesic").itertuples()):
        reference.assert_hull(row, shapely.get_coordinates(shape))


def test_drawn_sides_follow_the_edges_within_the_tolerance():
    layer = random_layer(4, 80)
    for shape, row in zip(layer, layer.hull.compute().itertuples()):
        fine = shapely.get_coordinates(shape.segmentize(shape.length / 2000 or 1))
        drawn = reference.drawn_points(row.geometry, np.asarray)
        gaps = reference.distance_to_arcs(drawn, reference.corners(fine), reference.WGS84.a)
        assert gaps.max() <= max(1, 1e-5 * row.diam_len)


def test_results_do_not_depend_on_the_room_that_is_made(monkeypatch):
    layer = random_layer(5, 200)
    roomy = layer.hull.compute()
    monkeypatch.setattr(ordinary, "USUAL_POINTS", 0)
    assert_frame_equal(layer.hull.compute().to_wkb(), roomy.to_wkb(), check_exact=True)


def test_messages_name_the_right_row_among_ordinary_ones():
    box = shapely.box(10, 50, 11, 51)
    layer = gpd.GeoSeries([box, box, shapely.multipoints([(0, 0), (180, 0)])], [*"abc"], crs=4326)
    with pytest.warns(HullWarning, match="row 'c'"):
        assert layer.hull.compute().geometry.isna().tolist() == [False, False, True]
    layer["c"] = shapely.Point(0, 95)
    with pytest.raises(HullError, match="row 'c'"):
        layer.hull.compute()
