"""Shapes that reach the sides of the map: world-wide boxes, cuts at 180°, a curved outline."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from shapely.affinity import translate
from support.globe_reference import assert_covers

from gishull.core.data.point_sets import PointSets
from gishull.core.drawing import coverage
from gishull.core.drawing.nearest_sides import nearest_sides

CUT_AT_180 = [
    "MULTILINESTRING ((179.99999620449756 65.92013620448155, 180 65.92013656492314), "
    "(-180 65.92013656492314, -179.9682711326719 65.9231497109913))",
    "MULTIPOLYGON (((179.9999999 -16.8000461, 179.9999205 -16.7999854, 180 -16.7998814, "
    "180 -16.800046, 179.9999999 -16.8000461)), ((-179.9999789 -16.7998539, "
    "-179.9998995 -16.7999146, -180 -16.800046, -180 -16.7998814, -179.9999789 -16.7998539)))",
]


def zone_area(south, north, a=6378137.0, e2=0.00669437999014132):
    """Between two parallels of WGS 84, in closed form."""
    e, sines = np.sqrt(e2), np.sin(np.radians([south, north]))
    below = sines / (1 - e2 * sines**2) + np.arctanh(e * sines) / e
    return np.pi * a**2 * (1 - e2) * (below[1] - below[0])


@pytest.mark.parametrize("seed", range(12))
def test_a_box_of_about_a_turn_or_more_goes_all_the_way_round(seed):
    rng = np.random.default_rng(seed)
    west = rng.choice([-180, 0])
    excess = [-(10 ** rng.uniform(-10, -6.1)), 10 ** rng.uniform(-10, -6), rng.uniform(0, 5)]
    south, north = rng.uniform(20, 70), rng.choice([80, 90])
    box = shapely.box(west, south, west + 360 + excess[seed % 3], north)
    layer = gpd.GeoSeries([box], crs=4326)
    row = layer.hull.measure().iloc[0]
    assert row.hull_area == pytest.approx(zone_area(south, 90), rel=1e-5)
    assert row.solidity == pytest.approx(zone_area(south, north) / row.hull_area, rel=1e-5)
    assert layer.hull.compute().is_valid.all()


@pytest.mark.parametrize("half", [20037508.34, 20037508.342789244, 20037508.35])
def test_a_band_in_web_mercator(half):
    band = gpd.GeoSeries([shapely.box(-half, 1e7, half, 2e7)], crs=3857)
    assert band.hull.compute().hull_area[0] == pytest.approx(21_416_000e6, rel=1e-5)


def cut_shape(rng):
    """A small line or polygon with a vertex within a metre of 180°, in a part on each side."""
    while True:
        xy = rng.normal(size=(rng.integers(2, 7), 2)) * 10 ** rng.uniform(-5.5, -1)
        xy += [
            180 - xy[0, 0] + rng.choice([-1, 1]) * 10 ** rng.uniform(-9, -5),
            rng.uniform(-80, 80),
        ]
        is_line = len(xy) < 3 or rng.random() < 0.4
        whole = shapely.linestrings(xy) if is_line else shapely.multipoints(xy).convex_hull
        west, east = (whole & shapely.box(x, -90, x + 180, 90) for x in (0, 180))
        parts = shapely.get_parts([west, translate(east, -360)])
        parts = [part for part in parts if part.length and part.geom_type == whole.geom_type]
        shape = (shapely.MultiLineString if is_line else shapely.MultiPolygon)(parts)
        if len(parts) > 1 and shape.is_valid:
            return shape


@pytest.mark.parametrize("operation", ["compute", "rectangle", "circle"])
@pytest.mark.parametrize("crs", [4326, 3857])
def test_small_shapes_cut_at_180_are_covered_by_valid_ones(operation, crs):
    rng = np.random.default_rng(0)
    shapes = [*shapely.from_wkt(CUT_AT_180), *(cut_shape(rng) for _ in range(600))]
    layer = gpd.GeoSeries(shapes, crs=4326).to_crs(crs)
    layer = layer[layer.is_valid]
    drawn = getattr(layer.hull, operation)().geometry
    assert drawn.is_valid.all()
    assert drawn.covers(layer).all()


@pytest.mark.parametrize("side", [180, -180])
def test_vertices_along_a_curved_outline_are_taken_in_together(side, monkeypatch):
    searches = []
    monkeypatch.setattr(
        coverage, "nearest_sides", lambda *given: searches.append(1) or nearest_sides(*given)
    )
    outline = np.column_stack([np.full(3000, side), np.linspace(-40, 40, 3000)])
    layer = gpd.GeoSeries([shapely.multipoints([*outline, (side * 0.8, 0)])], crs=4326).to_crs(8857)
    hull = layer.hull.compute(plane="local").geometry[0]
    assert_covers(hull, shapely.get_coordinates(layer.array))
    assert 0 < len(searches) < 10


@pytest.mark.parametrize("sides", [3, 37, 500])
def test_nearest_sides_agree_with_shapely(sides):
    rng = np.random.default_rng(sides)
    rings = [rng.normal(size=(sides, 2)).cumsum(axis=0) for _ in range(2)]
    points = rng.normal(size=(400, 2)) * 10
    gaps = nearest_sides(PointSets.from_arrays(rings), points).gaps
    lines = shapely.multilinestrings([shapely.linearrings(ring) for ring in rings])
    np.testing.assert_allclose(gaps, shapely.distance(lines, shapely.points(points)), atol=1e-12)
