"""`gishull.read`, on files and on other libraries' tables."""

import json
import os
import re
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyogrio
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal
from support.command import SQUARE, squares
from support.local_server import recording_server
from support.paths import DATA

import gishull
from gishull import HullError, HullWarning

FIXES = "animal;lon;lat\nRudi;10,5;50,25\nRudi;0;0\nO'Hara;11,5;51,75\n"


@pytest.fixture
def fixes(tmp_path):
    path = tmp_path / "fixes.csv"
    path.write_text(FIXES)
    return path


def said(source, **options):
    with pytest.warns(HullWarning) as caught:
        frame = gishull.read(source, **options)
    assert {each.filename for each in caught} == {__file__}
    return frame, " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("name", ["countries.shp", "cities.shp", "boroughs.zip"])
@pytest.mark.filterwarnings("ignore:There is no .cpg")
def test_a_layer_is_what_geopandas_reads(name):
    assert_geodataframe_equal(gishull.read(DATA / name), gpd.read_file(DATA / name))


def test_advice_names_an_argument_that_works(fixes):
    frame, notice = said(fixes)
    assert frame.crs == "EPSG:4326"
    assert frame.geometry.x.tolist() == frame.lon.tolist() == [10.5, 0, 11.5]
    assert "--" not in notice
    _, notice = said(fixes, where="animal <> 'O''Hara' AND animal NOT LIKE '%$'")
    advised = eval(f"dict({notice[notice.index('where=') :]})")
    assert gishull.read(fixes, **advised).geometry.y.tolist() == [50.25]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("a,b\n1,2\n", {}, "with x= and y=, or a WKT column with wkt="),
        ("a,b\n1,2\n", {"x": "a"}, "both x= and y="),
        ("a,b\n1,2\n", {"x": "--x", "y": "b"}, 'x="--x" is not among'),
        ("x,y\n1,2\n", {"crs": "nowhere"}, 'crs="nowhere" is not known'),
        ("x,y\n1,2\n", {"where": "x >"}, 'where="x >" is not an SQL condition'),
        ("lon,lat\n1,200\n", {}, "fixes.csv: Row 2"),
    ],
)
def test_errors_name_arguments(fixes, text, options, words):
    fixes.write_text(text)
    with pytest.raises(HullError, match=re.escape(words)):
        gishull.read(fixes, **options)


def test_sources_that_are_none(tmp_path):
    (tmp_path / "cut.gpkg").write_bytes(squares(tmp_path / "a.gpkg").read_bytes()[:5000])
    for source, words in [
        (tmp_path / "absent.shp", "absent.shp: It does not exist"),
        ([tmp_path / "a.gpkg", tmp_path / "absent.shp"], "absent.shp: It does not exist"),
        (tmp_path / "cut.gpkg", "cut.gpkg: "),
        ([], "is empty"),
        ({"x": [1]}, "A dict is no source"),
        (pa.chunked_array([[1]]), "could not be taken as a table"),
        (pd.DataFrame(), "No coordinates"),
        (pd.DataFrame([[1, 2]], columns=["x", "x"]), "2 columns called 'x'"),
    ]:
        with pytest.raises(HullError, match=words):
            gishull.read(source)


def test_several_layers_are_listed_chosen_or_merged(tmp_path):
    path = tmp_path / "two.gpkg"
    for count, name in enumerate(["ponds", "lakes"], 1):
        gpd.GeoDataFrame(geometry=[SQUARE] * count, crs=32633).to_file(path, layer=name)
    with pytest.raises(HullError, match="layer= one of: 'ponds', 'lakes'"):
        gishull.read(path)
    assert len(gishull.read(path, layer="LAKES")) == 2
    assert gishull.read([path]).source.tolist() == [f"{path} (ponds)", *[f"{path} (lakes)"] * 2]


def test_a_folder_must_hold_one_file_unless_it_is_merged(tmp_path):
    squares(tmp_path / "a.gpkg")
    assert len(gishull.read(tmp_path)) == 2
    squares(tmp_path / "b.gpkg")
    with pytest.raises(HullError, match=r"several files: .*a\.gpkg.*b\.gpkg"):
        gishull.read(tmp_path / "*.gpkg")
    assert len(gishull.read([tmp_path / "*.gpkg"])) == 4


def test_a_table_without_coordinates_is_no_second_layer(tmp_path):
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        archive.writestr("codes.csv", "code,meaning\n1,pond\n")
        archive.write(squares(tmp_path / "ponds.gpkg"), "ponds.gpkg")
    frame, notice = said(tmp_path / "both.zip")
    assert len(frame) == 2
    assert notice.startswith("codes: ")


def test_a_list_merges_files_and_tables_in_the_first_crs(tmp_path):
    path = squares(tmp_path / "a.gpkg", rows=1)
    frame, notice = said([path, pd.DataFrame({"n": [7], "lon": [15.0], "lat": [0.0]})])
    assert frame.source.tolist() == [str(path), "table 2"]
    assert frame.n.tolist() == [0, 7]
    assert frame.geometry[1].distance(shapely.Point(500_000, 0)) < 1e-6
    assert "table 2 was reprojected" in notice


def test_values_keep_their_types_and_rows_their_place():
    table = pa.table(
        {
            "id": [2**60 + 1, None],
            "seen": [None, True],
            "tags": [["a"], []],
            "Geometry": ["round", "flat"],
            "lon": [10.0, None],
            "lat": [50.0, None],
        }
    )
    frame, notice = said(table)
    assert frame.id.tolist() == [2**60 + 1, pd.NA]
    assert frame.seen.tolist() == [pd.NA, True]
    assert list(map(list, frame.tags)) == [["a"], []]
    assert frame.Geometry_1.tolist() == ["round", "flat"]
    assert frame.geometry.tolist() == [shapely.Point(10, 50), None]
    assert "Rows with no geometry, or one that cannot be read: 1" in notice


def test_a_pandas_frame_is_left_as_it_was():
    given = pd.DataFrame({"lon": [1, 2], "lat": [3, 4], 5: ["a", 7]}, pd.Index([8, 9], name="fix"))
    before = given.copy()
    frame, notice = said(given)
    assert frame.drop(columns="geometry").to_dict("list") == {
        "fix": [8, 9],
        "lon": [1, 2],
        "lat": [3, 4],
        "5": ["a", "7"],
    }
    assert "several types" in notice
    pd.testing.assert_frame_equal(given, before)


def test_geometries_in_a_frame_keep_their_crs_and_their_third_dimension():
    shapes = [shapely.Point(1, 2, 3), shapely.Point(), SQUARE]
    layer = gpd.GeoDataFrame({"geom": gpd.GeoSeries([SQUARE] * 3, crs=32634)}, geometry="geom")
    layer = layer.assign(site=gpd.GeoSeries(shapes, crs=32633)).set_geometry("site")
    frame = gishull.read(layer)
    assert (frame.crs, frame.geom.crs) == ("EPSG:32633", "EPSG:32634")
    assert frame.geometry.tolist() == shapes
    assert gishull.read(layer.geometry).geometry.tolist() == shapes
    assert said(pd.DataFrame({"outline": shapes}), crs=32633)[0].geometry.tolist() == shapes


def test_no_rows_give_the_columns(fixes):
    frame = gishull.read(fixes, where="animal = 'nobody'")
    assert (list(frame), len(frame)) == (["animal", "lon", "lat", "geometry"], 0)
    assert gishull.read(pd.DataFrame({"lon": [], "lat": []})).crs == "EPSG:4326"


def test_damaged_wkb_names_its_row():
    with pytest.raises(HullError, match="row 2 is damaged"):
        gishull.read(pa.table({"wkb": [SQUARE.wkb, SQUARE.wkb[:40]]}), crs=32633)


def test_gdal_is_kept_off_the_network_and_the_callers_settings_come_back(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    pyogrio.set_gdal_config_options({"OGR_GEOJSON_MAX_OBJ_SIZE": 7})
    try:
        with recording_server() as (url, requests), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            crs = {"type": "link", "properties": {"href": url}}
            feature = {"type": "Feature", "geometry": SQUARE.__geo_interface__, "properties": {}}
            collection = {"type": "FeatureCollection", "crs": crs, "features": [feature]}
            (tmp_path / "a.geojson").write_text(json.dumps(collection))
            assert len(gishull.read(tmp_path / "a.geojson")) == 1
        assert requests == []
        assert pyogrio.get_gdal_config_option("OGR_GEOJSON_MAX_OBJ_SIZE") == 7
        assert pyogrio.get_gdal_config_option("GDAL_HTTP_PROXY") is None
        assert os.environ["no_proxy"] == "*"
    finally:
        pyogrio.set_gdal_config_options({"OGR_GEOJSON_MAX_OBJ_SIZE": None})


def test_threads_may_read_at_once(tmp_path):
    paths, shown = [squares(tmp_path / f"{k}.gpkg", k) for k in range(1, 9)], warnings.showwarning
    with ThreadPoolExecutor(4) as pool:
        assert list(map(len, pool.map(gishull.read, paths))) == list(range(1, 9))
    assert warnings.showwarning is shown


def test_the_accessor_sends_a_plain_frame_to_read():
    with pytest.raises(HullError, match=r"gishull\.read"):
        gishull.HullAccessor(pd.DataFrame({"lon": [1], "lat": [2]})).compute()
