"""Compactness, chords, extents and overlaps in QGIS, which makes the unions and intersections."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.headless_qgis import QGIS_PROCESS, run, table_of
from support.paths import DATA

import gishull
from gishull.core.jobs.operations import OPERATIONS

pytestmark = pytest.mark.filterwarnings("ignore::gishull.HullWarning")

# Each has its area, worked out by hand.
INVALID = {
    "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))": 2,
    "MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((1 1, 3 1, 3 3, 1 3, 1 1)))": 7,
    "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (3 1, 5 1, 5 2, 3 2, 3 1))": 15,
    "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (5 1, 6 1, 6 2, 5 2, 5 1))": 17,
    "POLYGON ((0 0, 4 0, 4 4, 2 4, 3 2, 1 2, 2 4, 0 4, 0 0))": 14,
    "POLYGON ((0 0, 3 0, 3 3, 1 3, 1 1, 4 1, 4 4, 0 4, 0 0))": 15,
    "GEOMETRYCOLLECTION (POINT (9 9), POLYGON ((0 0, 2 0, 2 2, 0 0)))": 2,
    "POLYGON Z ((0 0 1, 2 0 1, 2 2 1, 2 5 1, 2 2 1, 0 0 1))": 2,
    "POLYGON ((0 0, 1 1, 2 2, 0 0))": np.nan,
    "LINESTRING (0 0, 1 1)": np.nan,
    None: np.nan,
}


def assert_as_accessor(qgis, folder, cases):
    """A case is a tool, a layer and the accessor's options. Returns the results and outcomes."""
    runs = []
    for k, (tool, layer, options) in enumerate(cases):
        layer.to_file(folder / f"in{k}.gpkg", promote_to_multi=False)
        names = {"by": "GROUP_BY", "percent": "PERCENTS"}
        parameters = {names.get(name, name.upper()): value for name, value in options.items()}
        runs.append(run(tool, folder / f"in{k}.gpkg", folder / f"out{k}.gpkg", **parameters))
    outcomes, results = qgis.on_worker_threads(runs), []
    for k, (tool, layer, options) in enumerate(cases):
        assert outcomes[k]["errors"] == [], k
        expected = getattr(layer.hull, tool)(**options)
        expected = expected.reset_index(drop="by" not in options)
        result = gpd.read_file(folder / f"out{k}.gpkg")
        close = {"rtol": 1e-5, "atol": 1e-6, "check_dtype": False, "obj": f"case {k}"}
        tables = (each.drop(columns="geometry").fillna(np.nan) for each in (result, expected))
        pd.testing.assert_frame_equal(*tables, **close)
        shapes, wanted = result.geometry.to_numpy(), expected.geometry.to_numpy()
        held = shapely.get_dimensions(wanted) == OPERATIONS[tool].kind - 1
        assert (shapely.get_num_coordinates(shapes) > 0).tolist() == held.tolist(), k
        assert shapely.hausdorff_distance(shapes[held], wanted[held]).max(initial=0) < 1e-4, k
        results.append(result)
    return results, outcomes


def test_regions_and_their_unions(qgis, tmp_path, countries):
    precincts = gpd.read_file(DATA / "synthetic_precincts.geojson")
    lakes = gpd.read_file(DATA / "synthetic_lakes.geojson")
    astride = shapely.Polygon([(179, 10), (-179, 10), (-179, 12), (179, 11)])
    pacific = gpd.GeoDataFrame(geometry=[astride, shapely.box(178, 10, 179.5, 11)], crs=4326)
    assert_as_accessor(
        qgis,
        tmp_path,
        [
            ("compactness", countries, {"units": "km"}),
            ("compactness", countries, {"by": "continent"}),
            ("compactness", precincts, {"by": "district", "units": "mi"}),
            ("compactness", pacific, {}),
            ("compactness", pacific, {"dissolve": True}),
            ("chord", lakes, {}),
            ("chord", lakes, {"across": True, "units": "ft"}),
            ("chord", precincts, {"by": "district"}),
            ("chord", pacific, {}),
        ],
    )


def test_invalid_polygons_are_repaired_as_in_the_library(qgis, tmp_path):
    layer = gpd.GeoDataFrame(geometry=gpd.GeoSeries.from_wkt(list(INVALID)), crs=32633)
    (scores, _), (outcome, _) = assert_as_accessor(
        qgis, tmp_path, [("compactness", layer, {}), ("chord", layer, {})]
    )
    assert scores.own_area.tolist() == pytest.approx(list(INVALID.values()), nan_ok=True)
    assert ["repaired" in each for each in outcome["warnings"]] == [False, True]


def test_curved_polygons(qgis, tmp_path):
    (tmp_path / "in.csv").write_text(
        'id,WKT\n1,"CURVEPOLYGON (CIRCULARSTRING (0 0, 400 0, 0 0))"\n'
    )
    scores, united, chords = qgis.on_worker_threads(
        [
            run("compactness", tmp_path / "in.csv"),
            run("compactness", tmp_path / "in.csv", DISSOLVE=True),
            run("chord", tmp_path / "in.csv"),
        ]
    )
    for each in (scores, united):
        assert table_of(each).own_area[0] == pytest.approx(np.pi * 200**2, rel=1e-4)
    assert table_of(chords).chord_len[0] == pytest.approx(400)


def test_extents_and_overlaps(qgis, tmp_path):
    records = gishull.read(DATA / "synthetic_occurrences.csv")
    foxes = gishull.read(DATA / "synthetic_fox_fixes.csv")
    foxes["half"] = foxes.index % 2
    astride = foxes.set_geometry(foxes.translate(180 - foxes.geometry.x.mean()))
    results, outcomes = assert_as_accessor(
        qgis,
        tmp_path,
        [
            ("eoo", records, {"by": "species"}),
            ("eoo", records, {}),
            ("overlap", foxes, {"by": "animal", "percent": [50, 95], "units": "km"}),
            ("overlap", foxes.to_crs(32633), {"by": ["animal", "half"]}),
            ("overlap", astride, {"by": "animal"}),
        ],
    )
    assert all(map(len, results))
    assert outcomes[2]["loaded"]["OUTPUT"]["aliases"]["share_area"] == "Shared area (km²)"


def test_what_the_new_tools_refuse_or_leave_empty(qgis):
    countries = DATA / "countries.shp"
    keyless, unknown, degrees, apart = qgis.on_worker_threads(
        [
            run("overlap", countries),
            run("hull", countries, UNITS="yards"),
            run("hull", countries, UNITS="km", PLANE="native"),
            run("overlap", DATA / "cities.shp", GROUP_BY="name"),
        ]
    )
    assert "needs Group by" in keyless["refusal"]
    assert "needs Group by" in keyless["errors"][0]
    assert "Use one of m, km, ft, mi" in unknown["refusal"]
    assert "The unit km needs lengths in metres" in degrees["errors"][0]
    assert table_of(apart).shape == (0, 6)


def test_a_long_search_shows_progress_and_can_be_cancelled(qgis, tmp_path):
    angles = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    radii = 1e4 + 3e3 * np.random.default_rng(0).random(len(angles))
    shore = shapely.Polygon(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
    gpd.GeoSeries([shore], crs=32633).to_file(tmp_path / "in.gpkg")
    (outcome,) = qgis.on_worker_threads([{**run("chord", tmp_path / "in.gpkg"), "cancel_at": 0.1}])
    assert (outcome["outputs"], outcome["errors"]) == ([], [])
    assert 0 < max(outcome["progress"]) < 99


def test_help_is_a_page_in_the_zip_and_plain_on_the_command_line(qgis):
    printed = qgis.call(QGIS_PROCESS, "help", "gishull:eoo")
    assert "aoo_km2" in printed
    assert "not an assessment" in " ".join(printed.split())
    assert not re.search(r"</\w+>|&#?\w+;", printed)
    page = qgis.plugins / "gishull_qgis/help.html"
    text = page.read_text()
    tools = [name for name, each in OPERATIONS.items() if not each.per_sample]
    assert [name for name in tools if f'id="{name}"' not in text] == []
    assert all((page.parent / link).is_file() for link in re.findall(r'src="(.*?)"', text))
    assert "://" not in text
    (outcome,) = qgis.on_worker_threads([run("eoo", DATA / "cities.shp")])
    assert outcome["help_url"] == f"{page.as_uri()}#eoo"
