"""`gishull_shape` and `gishull_measure`."""

import json

import geopandas as gpd
import numpy as np
import pytest
import shapely
from support.paths import DATA

pytestmark = pytest.mark.filterwarnings("ignore::gishull.HullWarning")

SHAPES = ["hull", "diameter", "width", "rectangle", "circle", "chord"]


def evaluate(qgis, *asked):
    return qgis.script("evaluate.py", json.dumps(asked, default=str))


@pytest.mark.parametrize("crs", [4326, 2263])
def test_every_shape_and_column_is_the_accessors(qgis, tmp_path, crs):
    """Enough features come in order for most to be read ahead, and the first are done alone."""
    corners = np.random.default_rng(0).normal([-74, 40.7], 0.002, (40, 5, 2))
    shapes = [*shapely.concave_hull(shapely.multipoints(corners)), None, shapely.Point(-74, 40)]
    layer = gpd.GeoDataFrame(geometry=shapes, crs=4326).to_crs(crs)
    layer.to_file(source := tmp_path / "in.gpkg")
    columns = {}
    for table in (layer.hull.chord(), layer.hull.compactness(), layer.hull.measure()):
        columns.update(table.drop(columns="geometry", errors="ignore").items())
    asked = [f"gishull_measure($geometry, '{name}')" for name in columns]
    asked += [f"gishull_shape($geometry, '{name}')" for name in SHAPES]
    results = evaluate(qgis, *((source, text) for text in asked))["results"]
    for (name, expected), found in zip(columns.items(), results):
        found = np.array(found, dtype=float)
        np.testing.assert_allclose(found, expected.astype(float), 1e-7, 1e-7, err_msg=name)
    for name, found in zip(SHAPES, results[len(columns) :], strict=True):
        expected = getattr(layer.hull, name.replace("hull", "compute"))().geometry.to_numpy()
        found = shapely.from_wkt(found)
        assert shapely.get_type_id(found).tolist() == shapely.get_type_id(expected).tolist(), name
        assert np.nanmax(shapely.hausdorff_distance(found, expected)) < 1e-5, name


def test_a_crs_of_its_own_errors_notices_and_help(qgis):
    degree = "make_line(make_point(179.5, 0), make_point(-179.5, 0))"
    bow_tie = "translate(geom_from_wkt('POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))'), $id, 0)"
    wrong = {
        "gishull_shape($geometry, 'oval')": "The shape 'oval' is not known. Use one of these",
        "gishull_measure($geometry, NULL)": "diam_len",
        "gishull_measure('lake', 'diam_len')": "'lake' is no geometry",
        "gishull_measure($geometry, 'diam_len', 'EPSG:1')": "no known CRS",
        "gishull_measure(make_point(0, 100), 'diam_len')": "latitude",
    }
    right = {
        f"gishull_measure({degree}, 'diam_len')": 6378137 * np.pi / 180,
        f"gishull_measure({degree}, 'diam_len', 'EPSG:32633')": 359,
        f"gishull_measure({degree}, 'diam_len', @layer_crs)": 6378137 * np.pi / 180,
        f"gishull_measure({bow_tie}, 'own_area', crs:='EPSG:32633')": 2,
        "gishull_shape(NULL, 'hull')": None,
        "gishull_measure(geom_from_wkt('POLYGON EMPTY'), 'hull_area')": None,
    }
    found = evaluate(qgis, *((DATA / "countries.shp", text) for text in (*wrong, *right)))
    for cause, message in zip(wrong.values(), found["results"]):
        assert cause in message
    values = [each[-1] for each in found["results"][len(wrong) :]]
    assert values == pytest.approx(list(right.values()))
    assert sum("repaired" in each for each in found["logged"]) == 1
    assert all(f"<code>{name}($geometry" in text for name, text in found["help"].items())
    assert found["virtual"] == [5, None, 5]  # with the plugin, without it, and with it again
    assert (sorted(found["help"]), found["left"]) == (["gishull_measure", "gishull_shape"], [])


def test_a_feature_that_is_read_ahead_spoils_no_other(qgis, tmp_path):
    lines = [shapely.LineString([(0, 0), (k + 1, 0)]) for k in range(30)]
    lines[20] = shapely.LineString([(0, 0), (0, 100)])
    gpd.GeoDataFrame(geometry=lines, crs=4326).to_file(tmp_path / "in.gpkg")
    text = "if($id = 21, 0, gishull_measure($geometry, 'diam_len'))"
    (found,) = evaluate(qgis, (tmp_path / "in.gpkg", text))["results"]
    degrees = [0 if k == 20 else k + 1 for k in range(30)]
    assert found == pytest.approx(6378137 * np.radians(degrees))


def test_on_the_rendering_threads(qgis, tmp_path, countries):
    countries[countries.continent == "Africa"].to_file(source := tmp_path / "in.gpkg")
    shapes = [f"gishull_shape($geometry, '{name}')" for name in ("diameter", "width") * 2]
    label = "round(gishull_measure($geometry, 'polsby'), 1)"
    ours, none = evaluate(qgis, (source, shapes, label), (source, ["NULL"], "NULL"))["results"]
    assert ours[0] == ours[1] > none[0]
