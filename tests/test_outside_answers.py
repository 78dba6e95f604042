"""Published cases and other tools' results."""

import json
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pytest
import shapely


def native(wkt, method, **options):
    # A second row keeps a lone point from being a layer of single points.
    layer = gpd.GeoSeries.from_wkt([wkt, "LINESTRING (0 0, 1 1)"])
    return getattr(layer.hull, method)(plane="native", **options).iloc[0]


def assert_same_shape(result, wkt, tolerance=0):
    expected = shapely.from_wkt(wkt)
    if expected.is_empty:
        assert result is None
    else:
        assert result.normalize().equals_exact(expected.normalize(), tolerance), (result, wkt)


@pytest.fixture
def jts(shared):
    return json.loads((shared / "data/jts/unit_cases.json").read_text())


def test_jts_hulls(kernel, shared, jts):
    cases = [(case["input"], case["expected"], case["tolerance"]) for case in jts["convex_hull"]]
    for path in (shared / "data/jts").glob("*.xml"):
        for case in ElementTree.parse(path).iter("case"):
            cases.append((case.findtext("a").strip(), case.findtext("test/op").strip(), 0))
    assert len(cases) > 20
    for wkt, expected, tolerance in cases:
        assert_same_shape(native(wkt, "compute").geometry, expected, tolerance)


def test_jts_diameters(kernel, jts):
    assert jts["maximum_diameter"]
    for case in jts["maximum_diameter"]:
        expected = shapely.from_wkt(case["expected"]).length
        assert native(case["input"], "diameter").diam_len == pytest.approx(expected, rel=1e-15)


@pytest.mark.filterwarnings("ignore::gishull.HullWarning")
def test_hard_inputs(kernel, shared):
    lines = (shared / "cases/hard_inputs.jsonl").read_text().splitlines()
    assert lines
    for case in map(json.loads, lines):
        row = gpd.GeoSeries.from_wkt([case["wkt"]], crs=case["crs"]).hull.compute().iloc[0]
        for name, expected in case["expected"].items():
            if name not in row:
                continue
            tolerance = 1e-12 if case["crs"] is None else 1e-7 if name == "diam_len" else 1e-5
            expected = np.nan if expected is None else expected
            assert row[name] == pytest.approx(expected, rel=tolerance, abs=1e-17, nan_ok=True), case


@pytest.mark.parametrize("name", ["lakes", "boroughs"])
def test_native_hulls_equal_shapely(kernel, request, name):
    layer = request.getfixturevalue(name)
    result, expected = layer.hull.compute(plane="native"), layer.convex_hull
    assert result.normalize().geom_equals_exact(expected.normalize(), 0).all()
    metres = 1200 / 3937 if name == "boroughs" else 1
    np.testing.assert_allclose(result.hull_area, shapely.area(expected) * metres**2, rtol=1e-9)
    np.testing.assert_allclose(result.hull_perim, shapely.length(expected) * metres, rtol=1e-12)
