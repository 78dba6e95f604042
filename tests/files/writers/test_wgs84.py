"""Formats that are in WGS 84: shapes reprojected, and cut at the antimeridian."""

import json
import shlex
import shutil
import subprocess

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Transformer
from support.command import squares

from gishull import process

FIJI = shapely.MultiPoint([(177, -18), (-178, -18), (-178, -16), (177, -16)])
KM = 1000
ROUND_THE_POLE = shapely.box(-900 * KM, -700 * KM, 800 * KM, 600 * KM)


def written(folder, shapes, crs, *operation, kind="kml", **options):
    """By default the shapes themselves are written. Gives the output's shapes and notices."""
    gpd.GeoDataFrame(geometry=shapes, crs=crs).to_parquet(folder / "in.parquet")
    if not operation:
        operation, options = ["measure"], {"with_geometry": True, "plane": "native"}
    target = folder / f"out.{kind}"
    (entry,) = process(folder / "in.parquet", target, *operation, **options)["inputs"]
    assert entry["error"] is None
    result = gpd.read_file(target).geometry.to_numpy()
    assert not (np.abs(shapely.bounds(result)) > (180, 90, 180, 90)).any()
    return result, " ".join(entry["notices"])


def assert_same_ground(result, shape, crs):
    """Points in and around a polygon, placed one by one by PROJ, are inside both or neither."""
    assert result.is_valid
    west, south, east, north = shape.buffer(shape.length / 50).bounds
    x, y = np.random.default_rng(0).uniform((west, south), (east, north), (3000, 2)).T
    clear = shapely.distance(shape.boundary, shapely.points(x, y)) > shape.length * 1e-4
    lon, lat = Transformer.from_crs(crs, 4326, always_xy=True).transform(x[clear], y[clear])
    placed = np.abs(lat) < 90
    found = shapely.contains_xy(result, (lon[placed] + 180) % 360 - 180, lat[placed])
    assert found.tolist() == shapely.contains_xy(shape, x[clear], y[clear])[placed].tolist()


@pytest.mark.parametrize("crs", [3460, 3832, 32760, 4720, "+proj=longlat +datum=WGS84 +pm=paris"])
@pytest.mark.parametrize("operation", ["hull", "circle", "rectangle", "diameter"])
def test_fiji_is_cut_at_180(tmp_path, crs, operation):
    points = gpd.GeoSeries([FIJI], crs=4326).to_crs(crs)
    (result,), _ = written(tmp_path, points, crs, operation)
    assert result.is_valid
    assert result.bounds[::2] == (-180, 180)
    assert not result.intersects(shapely.box(-170, -90, 170, 90))
    assert operation == "diameter" or result.buffer(1e-4).covers(FIJI)


@pytest.mark.parametrize("kind", ["kml", "geojson"])
@pytest.mark.parametrize(
    "shape",
    [
        ROUND_THE_POLE,
        ROUND_THE_POLE.reverse() - shapely.box(-KM, -KM, 90 * KM, 50 * KM),
        ROUND_THE_POLE - shapely.box(-300 * KM, 90 * KM, 200 * KM, 300 * KM),
        ROUND_THE_POLE - shapely.box(-300 * KM, 90 * KM, 900 * KM, 300 * KM),
        shapely.box(0, 0, 900 * KM, 900 * KM),
        shapely.box(-900 * KM, 0, 900 * KM, 900 * KM),
        shapely.box(-900 * KM, -900 * KM, 700 * KM, 0),
        shapely.box(-9, -9, 9, 9).buffer(11_000 * KM, 2),
    ],
    ids=["round", "hole round", "hole", "bay", "corner on", "edge over", "edge under", "huge"],
)
@pytest.mark.parametrize("latitude", [90, -90])
def test_polygons_at_a_pole(tmp_path, shape, latitude, kind):
    crs = f"+proj=aeqd +lat_0={latitude} +lon_0=-20 +datum=WGS84"
    (result,), _ = written(tmp_path, [shape], crs, kind=kind)
    assert_same_ground(result, shape, crs)


@pytest.mark.parametrize(
    ("crs", "shape"),
    [
        (3857, shapely.box(-20_037_508.342789244, -1e6, 20_037_508.342789244, 1e6)),
        (3857, shapely.box(19e6, -1e6, 22e6, 1e6)),
        (3832, shapely.box(-15e6, -1e6, 15e6, 1e6)),
        (4326, shapely.box(0, 70, 360, 90)),
        (4326, shapely.box(100, -90, 300, 90)),
        (4326, shapely.box(-200, 0, -190, 9)),
        (4326, shapely.box(0, 0, 9, 9) | shapely.box(350, 0, 360, 9)),
        (4230, shapely.box(-180, 70, 180, 90)),
        (4807, shapely.box(190, 0, 200, 9)),  # in grads from Paris
        ("+proj=aeqd +datum=WGS84", shapely.Point(0, 0).buffer(15_000 * KM)),
    ],
)
def test_wide_polygons(tmp_path, crs, shape):
    (result,), _ = written(tmp_path, [shape], crs)
    if crs == 4807:
        assert result.bounds[::2] == (-180, 180)
        assert result.area == pytest.approx(9 * 8.1, rel=1e-3)
    elif shape.bounds[2] - shape.bounds[0] in (360, 2 * 20_037_508.342789244):
        assert result.is_valid
        lat = Transformer.from_crs(crs, 4326).transform(*[shape.bounds[3]] * 2)[0]
        area = 360 * 2 * lat if crs == 3857 else shape.area
        assert result.area == pytest.approx(area, rel=1e-3)
    else:
        assert_same_ground(result, shape, crs)


def test_longitudes_that_run_to_360(tmp_path):
    cases = {
        "POINT (190 5)": "POINT (-170 5)",
        "LINESTRING Z (170 0 0, 190 4 8, 170 8 0)": (
            "MULTILINESTRING Z ((170 0 0, 180 2 4), (-180 2 4, -170 4 8, -180 6 4), "
            "(180 6 4, 170 8 0))"
        ),
        "LINESTRING (180 0, 190 1)": "LINESTRING (-180 0, -170 1)",
        "POLYGON ((180 0, 190 0, 190 1, 180 0))": "POLYGON ((-180 0, -170 0, -170 1, -180 0))",
        "POLYGON ((179 0, 181 0, 181 0, 179 0))": (
            "MULTILINESTRING ((179 0, 180 0), (-180 0, -179 0, -179 0, -180 0), (180 0, 179 0))"
        ),
        "GEOMETRYCOLLECTION (POINT (359 1), LINESTRING (179 0, 181 0))": (
            "GEOMETRYCOLLECTION (POINT (-1 1), LINESTRING (179 0, 180 0), "
            "LINESTRING (-180 0, -179 0))"
        ),
        "LINESTRING (-170 0, 170 1)": "LINESTRING (-170 0, 170 1)",
        None: None,
    }
    result, notices = written(tmp_path, shapely.from_wkt(list(cases)), 4326)
    expected = shapely.from_wkt(list(cases.values()))
    assert list(shapely.to_wkt(shapely.normalize(result))) == list(
        shapely.to_wkt(shapely.normalize(expected))
    )
    assert "cut at 180" in notices


def test_a_line_keeps_its_course_past_a_pole(tmp_path):
    ends = [(-2000 * KM, y) for y in (0, 30 * KM)], [(2000 * KM, y) for y in (0, 30 * KM)]
    lines = shapely.linestrings(np.stack(ends, axis=1))
    result, _ = written(tmp_path, lines, 3995)
    back = gpd.GeoSeries(shapely.segmentize(result, 0.05), crs=4326).to_crs(3995)
    assert (shapely.hausdorff_distance(back.to_numpy(), lines) < 40).all()  # 1e-5 of the length


def test_a_sliver_stays_valid_and_small(tmp_path):
    sliver = shapely.Polygon([(-500 * KM, 2e6), (100 * KM, 2e6 + 0.01), (700 * KM, 2e6)])
    (result,), _ = written(tmp_path, [sliver], 3995)
    assert result.is_valid
    assert result.area < 1e-2


@pytest.mark.parametrize(
    ("crs", "is_shown"), [(32633, False), (3857, False), (4807, False), (4326, True), (4269, True)]
)
def test_geojson_that_web_maps_cannot_show(tmp_path, crs, is_shown):
    _, notices = written(tmp_path, [shapely.box(0, 0, 1, 1)], crs, "hull", kind="geojson")
    assert ("web maps" in notices) != is_shown


@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="needs GDAL's programs")
def test_the_advice_for_web_maps_works(tmp_path):
    (entry,) = process(squares(tmp_path / "a.fgb"), tmp_path / "OLD.geojson")["inputs"]
    subprocess.run(shlex.split(entry["notices"][0].split(": ")[-1]), cwd=tmp_path, check=True)
    (ring,) = json.loads((tmp_path / "NEW.geojson").read_text())["features"][0]["geometry"][
        "coordinates"
    ]
    assert ring[0] == pytest.approx([15, 45.15], abs=0.01)  # the zone's central meridian
