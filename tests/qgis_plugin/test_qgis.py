import configparser
import os
import sqlite3
import struct
from unittest import mock

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from support.hard_inputs import IN_NO_HEMISPHERE, ON_THE_GLOBE, PLANAR
from support.headless_qgis import Profile, build_zip
from support.paths import DATA, ROOT

from gishull.core.jobs.operations import OPERATIONS

pytestmark = pytest.mark.filterwarnings("ignore::gishull.HullWarning", "ignore:'crs' was not")

TOOLS = ["hull", "diameter", "width", "rectangle", "circle", "measure", "vertices"]
COUNTRIES = DATA / "countries.shp"


def assert_as_accessor(path, layer, tool, by=None, *, compiled=False, **options):
    # The points that are added in drawing depend on which kernel QGIS has.
    with mock.patch("gishull.core.globe.ordinary.has_compiled_pass", return_value=compiled):
        expected = getattr(layer.hull, tool.replace("hull", "compute"))(by, **options)
    expected = expected.reset_index(drop=by is None or tool == "vertices")
    result = gpd.read_file(path)
    for name in expected.columns.drop("geometry", errors="ignore"):
        close = {"rtol": 1e-7, "atol": 1e-6, "check_dtype": False}
        pd.testing.assert_series_equal(result[name], expected[name], **close)
    if "geometry" in expected:
        shapes, wanted = result.geometry.to_numpy(), expected.geometry.to_numpy()
        held = shapely.get_dimensions(wanted) == OPERATIONS[tool].kind - 1
        # QGIS writes a missing geometry as an empty one.
        assert (shapely.get_num_coordinates(shapes) > 0).tolist() == held.tolist()
        assert shapely.hausdorff_distance(shapes[held], wanted[held]).max(initial=0) < 1e-5


def test_the_zip(tmp_path):
    with build_zip(tmp_path / "a.zip", "--tracker", "given%20text") as archive:
        names = archive.namelist()
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("gishull_qgis/metadata.txt").decode())
    assert {name.split("/")[0] for name in names} == {"gishull_qgis"}
    assert {os.path.splitext(name)[1] for name in names} == {".py", ".svg", ".html", ".txt", ""}
    general = metadata["general"]
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert (general["email"], general["tracker"]) == ("", "given%20text")


@pytest.mark.parametrize("tool", ["hull", "measure", "vertices"])  # released models run the rest
def test_each_kind_of_tool_through_qgis_process(qgis, tmp_path, countries, tool):
    assert "interpreted" in qgis.process(
        f"gishull:{tool}", INPUT=COUNTRIES, OUTPUT=tmp_path / "a.gpkg"
    )
    assert_as_accessor(tmp_path / "a.gpkg", countries, tool)


def assert_on_threads(qgis, tmp_path, cases):
    """A case is a tool, a layer, the tool's parameters and the accessor's options."""
    runs = []
    for k, (tool, layer, parameters, _) in enumerate(cases):
        layer.to_file(tmp_path / f"in{k}.gpkg", promote_to_multi=False)
        paths = {"INPUT": tmp_path / f"in{k}.gpkg", "OUTPUT": tmp_path / f"out{k}.gpkg"}
        runs.append({"tool": tool, "parameters": {**paths, **parameters}})
    outcomes = qgis.on_worker_threads(runs)
    for k, ((tool, layer, _, options), outcome) in enumerate(zip(cases, outcomes)):
        assert (outcome["ok"], outcome["errors"], outcome["icon"]) == (True, [], True), (k, outcome)
        assert all(column.name in outcome["help"] for column in OPERATIONS[tool].columns)
        assert_as_accessor(tmp_path / f"out{k}.gpkg", layer, tool, **options)
    return outcomes


def test_each_tool_twice_over_on_worker_threads(qgis, tmp_path, countries, boroughs):
    keyed = countries.assign(
        zone=countries.continent.where(countries.pop_est > 1e6), big=countries.gdp_md_est // 10**6
    )
    grouping = {"GROUP_BY": ["ZONE", "big"], "PERCENT": 95}, {"by": ["zone", "big"], "percent": 95}
    cases = [
        case for tool in TOOLS for case in ((tool, boroughs, {}, {}), (tool, keyed, *grouping))
    ]
    assert_on_threads(qgis, tmp_path, cases)


def test_planes_and_crss(qgis, tmp_path, countries, boroughs):
    some = countries.iloc[:6]
    outcomes = assert_on_threads(
        qgis,
        tmp_path,
        [
            ("hull", countries, {"DISSOLVE": True}, {"dissolve": True}),
            ("measure", some.to_crs(3857), {}, {}),
            ("hull", some.to_crs(3857), {}, {}),
            ("measure", some.to_crs(4807), {}, {}),
            (
                "measure",
                countries[countries.name == "Spain"].to_crs(27572),
                {"PLANE": "local"},
                {"plane": "local"},
            ),
            ("circle", boroughs, {"PLANE": "local"}, {"plane": "local"}),
            ("hull", some, {"PLANE_CRS": "EPSG:6933"}, {"plane": 6933}),
            (
                "rectangle",
                some,
                {"PLANE": "native", "MINIMIZE": "width"},
                {"plane": "native", "minimize": "width"},
            ),
            ("hull", some.set_crs(None, allow_override=True), {}, {}),
        ],
    )
    assert "no hemisphere: the whole layer" in outcomes[0]["warnings"][0]
    assert "look like degrees" in outcomes[-1]["warnings"][0]


def test_running_and_a_named_algorithm(qgis, tmp_path):
    table = pd.read_csv(DATA / "synthetic_gps_fixes.csv", parse_dates=["timestamp"]).iloc[::-3]
    fixes = gpd.GeoDataFrame(
        table, geometry=gpd.points_from_xy(table.longitude, table.latitude, crs=4326)
    )
    fixes.to_file(tmp_path / "in.gpkg", index=False)
    paths = {"INPUT": tmp_path / "in.gpkg", "OUTPUT": tmp_path / "out.gpkg", "GROUP_BY": "animal"}
    for tool, parameters, expected in (
        (
            "running",
            {"ORDER": "timestamp", "WINDOW": "7D"},
            fixes.hull.running("timestamp", by="animal", window="7D"),
        ),
        ("hull", {"ALGORITHM": "chan"}, fixes.hull.compute("animal")),
    ):
        qgis.process(f"gishull:{tool}", **paths, **parameters)
        assert gpd.read_file(paths["OUTPUT"]).hull_area.tolist() == pytest.approx(
            expected.hull_area.tolist()
        )


def test_the_hard_cases(qgis, tmp_path):
    by_crs = {None: list(PLANAR.values()), 4326: [IN_NO_HEMISPHERE]}
    for crs, wkt in ON_THE_GLOBE.values():
        by_crs.setdefault(crs, []).append(wkt)
    layers = [
        gpd.GeoSeries.from_wkt(wkt, crs=crs).force_2d().to_frame("geometry")
        for crs, wkt in by_crs.items()
    ]
    assert_on_threads(
        qgis, tmp_path, [(tool, layer, {}, {}) for layer in layers for tool in ("hull", "measure")]
    )


def test_awkward_geometry_and_the_extra_outputs(qgis, tmp_path):
    wkt = [
        "POLYGON ((0 0, 10 10, 10 0, 0 10, 0 0))",
        "MULTIPOINT ZM (0 0 1 2, 4 0 1 2, 0 3 1 2)",
        "POINT (1 1)",
        "LINESTRING (0 0, 5 0)",
        "POLYGON EMPTY",
    ]
    arc = struct.pack("<BII6d", 1, 8, 3, 0, 0, 100, 100, 200, 0)
    wkb = np.array([*shapely.to_wkb(shapely.from_wkt(wkt), flavor="iso"), None, arc], dtype=object)
    source = tmp_path / "in.gpkg"
    layout = {"geometry_type": "Unknown", "crs": "EPSG:32633", "layer_options": {"FID": "key"}}
    pyogrio.raw.write(source, wkb, [np.ones(7, np.int64)], ["fid"], **layout)
    paths = {
        name: tmp_path / f"{name}.gpkg" for name in ("OUTPUT", "OUTPUT_POINTS", "OUTPUT_LINES")
    }
    with_extras, without = qgis.on_worker_threads(
        [
            {"tool": "hull", "parameters": {"INPUT": source, **paths}},
            {"tool": "hull", "parameters": {"INPUT": source, "OUTPUT": "memory:"}},
        ]
    )
    main, points, lines = map(gpd.read_file, paths.values())
    expected = [100, 6, 0, 0, np.nan, np.nan, np.pi * 5000]
    assert main.hull_area.tolist() == pytest.approx(expected, rel=1e-4, nan_ok=True)
    assert main.fid_1.tolist() == [1] * 7
    assert (points.geometry.to_wkt().tolist(), lines.diam_len.tolist()) == (["POINT (1 1)"], [5])
    assert "optional outputs" in " ".join(without["warnings"])
    assert "optional outputs" not in " ".join(with_extras["warnings"])


def test_selection_progress_cancel_and_errors(qgis, tmp_path, countries):
    countries.to_file(tmp_path / "countries.gpkg")
    angles = np.random.default_rng(0).uniform(0, 7, 1_000_000)
    ring = shapely.linestrings(np.cos(angles) * 1e3, np.sin(angles) * 1e3)
    gpd.GeoSeries([ring], crs=32633).to_file(tmp_path / "ring.gpkg")
    gpd.GeoSeries.from_xy(angles[:9000], angles[9000:18000], crs=32633).to_file(
        tmp_path / "many.gpkg"
    )

    def run(name, output="memory:", **more):
        given = {key: more.pop(key) for key in list(more) if key.isupper()}
        return {
            "tool": "hull",
            "parameters": {"INPUT": tmp_path / name, "OUTPUT": output, **given},
            **more,
        }

    _, many, cancelled, wrong, refused = qgis.on_worker_threads(
        [
            run("countries.gpkg", tmp_path / "chosen.gpkg", select="name in ('Canada', 'Chad')"),
            run("many.gpkg", DISSOLVE=True),
            run("ring.gpkg", cancel_after=1),
            run("countries.gpkg", GROUP_BY=["zone"]),
            run("countries.gpkg", PLANE_CRS="EPSG:3857"),
        ]
    )
    with sqlite3.connect(tmp_path / "chosen.gpkg") as chosen:
        assert chosen.execute("select fid, name from chosen").fetchall() == [
            (4, "Canada"),
            (16, "Chad"),
        ]
    assert many["progress"] == sorted(many["progress"])
    assert many["progress"][-1] == 100
    assert (cancelled["outputs"], cancelled["errors"]) == ([], [])
    assert 100 not in cancelled["progress"]
    assert not wrong["ok"]
    assert "The fields are: fid, pop_est" in wrong["errors"][0]
    assert "cannot take some vertices of feature 160" in refused["errors"][0]


def test_a_saved_model(qgis, tmp_path, countries):
    model = ROOT / "tests/qgis_plugin/hull_then_diameter.model3"
    qgis.process(model, layer=COUNTRIES, **{"across:lines": tmp_path / "lines.gpkg"})
    expected = countries.hull.compute("continent", plane="native").hull.diameter()
    assert gpd.read_file(tmp_path / "lines.gpkg").diam_len.tolist() == expected.diam_len.tolist()


def test_the_compiled_kernel_and_one_that_cannot_load(qgis, tmp_path, countries):
    profile = Profile(tmp_path, "--compiled")
    tag = profile.call("python3", "-c", "import sys; print(sys.implementation.cache_tag)").strip()
    matching = any(profile.plugins.rglob(f"_native.{tag}-*"))
    log = profile.process("gishull:hull", INPUT=COUNTRIES, OUTPUT=tmp_path / "a.gpkg")
    assert ("kernel is compiled" in log) == matching
    assert_as_accessor(tmp_path / "a.gpkg", countries, "hull", compiled=matching)
    for binary in profile.plugins.rglob("_native.*"):
        binary.write_bytes(b"for another machine")
    assert "interpreted" in profile.process(
        "gishull:hull", INPUT=COUNTRIES, OUTPUT=tmp_path / "b.gpkg"
    )


def test_edges(qgis, tmp_path):
    boxes = [shapely.box(-10, 35, 40, 70), shapely.box(0, 20, 50, 40)]
    layer = gpd.GeoDataFrame({"n": [1, 2]}, geometry=boxes, crs=4326)
    cases = [
        ("hull", layer, {}, {}),
        ("hull", layer, {"EDGES": "geodesic"}, {"edges": "geodesic"}),
        ("hull", layer, {"GROUP_BY": ["n"]}, {"by": "n"}),
        ("measure", layer.to_crs(3857), {}, {}),
    ]
    assert_on_threads(qgis, tmp_path, cases)
    straight, geodesic = (gpd.read_file(tmp_path / f"out{k}.gpkg") for k in (0, 1))
    assert straight.covers(layer).all()
    assert not geodesic.covers(layer).any()


def test_times_of_day_and_the_warnings_about_groups(qgis, tmp_path):
    columns = {"who": ["a", "a", "A", None], "time": ["10:15", "8:00", "9:00", "9:00"]}
    points = gpd.points_from_xy([10, 11, 0, 12], [50, 50, 0, 50], crs=4326)
    layer = gpd.GeoDataFrame(columns, geometry=points)
    layer.to_file(tmp_path / "in.gpkg")
    common = {"INPUT": tmp_path / "in.gpkg", "GROUP_BY": ["who"]}
    runs = [
        {"tool": tool, "parameters": {**common, "OUTPUT": tmp_path / f"{tool}.gpkg", **more}}
        for tool, more in (("hull", {}), ("running", {"ORDER": "time"}))
    ]
    for outcome in qgis.on_worker_threads(runs):
        for words in ("blank key in 'who': 1.", "'A' and 'a'", "latitude: 1 (feature 3)"):
            assert words in " ".join(outcome["warnings"])
    assert gpd.read_file(tmp_path / "running.gpkg").hull_verts.tolist() == [2, 1, 1, 1]
