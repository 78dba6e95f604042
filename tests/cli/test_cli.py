import json
import os
import subprocess

import geopandas as gpd
import pandas as pd
import pytest
from matplotlib import pyplot
from support.command import COMMAND, gishull, printed, squares
from support.paths import DATA
from support.platforms import needs_terminal

import gishull as library
from gishull.core.jobs import group_accumulator

COUNTRIES = DATA / "countries.shp"
METHODS = ["diameter", "width", "rectangle", "circle", "measure", "vertices"]


def assert_same(path, expected):
    written = gpd.read_parquet(path) if "geometry" in expected else pd.read_parquet(path)
    assert sorted(written) == sorted(expected)
    numbers = [name for name in expected if name != "geometry"]
    pd.testing.assert_frame_equal(written[numbers], expected[numbers], check_dtype=False, rtol=1e-7)
    if "geometry" in expected:
        assert written.crs == expected.crs
        assert (written.geom_equals_exact(expected, 1e-5) | expected.geometry.isna()).all()


@pytest.mark.parametrize("name", ["hull", *METHODS])
@pytest.mark.parametrize("by", [None, "continent"])
def test_each_command_equals_the_accessor(tmp_path, countries, name, by):
    flags = ["--by", by.upper(), "--percent", 90] if by else []
    gishull(name, COUNTRIES, "-o", tmp_path / "out.parquet", *flags)
    method = getattr(countries.hull, name.replace("hull", "compute"))
    expected = method(by, percent=90 if by else 100)
    assert_same(tmp_path / "out.parquet", expected.reset_index(drop=not by or name == "vertices"))


@pytest.mark.parametrize("name", ["measure", "vertices"])
@pytest.mark.parametrize("plane", ["auto", "native", "EPSG:6933"])
@pytest.mark.filterwarnings("ignore:No hull exists")
def test_groups_are_the_same_when_streamed(tmp_path, monkeypatch, countries, name, plane):
    monkeypatch.setattr("gishull.files.readers.gdal.layer.BATCH_ROWS", 7)
    monkeypatch.setattr(group_accumulator, "THIN_AFTER", 50)
    # Africa comes first, and its inner vertices are opposite the Pacific ones that come later.
    layer = countries.sort_values("continent").reset_index(drop=True)
    layer["zone"] = layer.continent.where(~layer.continent.isin(["Africa", "Oceania"]))
    layer["part"] = layer.pop_est > 1e5
    layer.to_file(tmp_path / "in.gpkg")
    by = ["zone", "part"]
    library.process(tmp_path / "in.gpkg", tmp_path / "out.parquet", name, by=by, plane=plane)
    expected = getattr(layer.hull, name)(by, plane=plane)
    assert_same(tmp_path / "out.parquet", expected.reset_index(drop=name == "vertices"))


def test_a_pipe_gets_csv_and_several_inputs_one_table(tmp_path):
    squares(tmp_path / "a.gpkg", name=["=1+1", 'x,"y"'])
    squares(tmp_path / "b.gpkg", source=["radio"])
    (row, _) = printed("hull", tmp_path / "a.gpkg")
    assert row == {
        "name": "'=1+1",
        "hull_area": "1200",
        "hull_perim": "140",
        "hull_verts": "4",
        "diam_len": "50",
    }
    rows = printed("width", tmp_path, "--raw-text")
    assert [(row["source_1"][-6:], row["name"], row["source"]) for row in rows] == [
        ("a.gpkg", "=1+1", ""),
        ("a.gpkg", 'x,"y"', ""),
        ("b.gpkg", "", "radio"),
    ]


@needs_terminal
def test_a_terminal_gets_an_aligned_table_a_progress_bar_and_no_control_codes(tmp_path):
    path = squares(
        tmp_path / "[bold]a.fgb", name=["\x1b]0;title\x07", "longer than the heading is"]
    )
    ours, theirs = os.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "150"}
    subprocess.run(
        [*COMMAND, "hull", path], stdout=theirs, stderr=theirs, env=environment, check=True
    )
    screen = os.read(ours, 65536).decode()
    os.close(ours), os.close(theirs)
    assert "100%" in screen
    assert "[bold]a.fgb: 2 rows" in screen
    assert "\x07" not in screen
    first, second = screen.splitlines()[-2:]
    assert first.split() == [r"\x1b]0;title\x07", "1,200", "140", "4", "50"]
    assert len(first) == len(second)


def test_advice_is_given_in_flags():
    assert (
        "Use --by for a result per group, or --dissolve for"
        in gishull("hull", DATA / "cities.shp").stderr
    )
    assert not gishull("hull", DATA / "cities.shp", "--quiet").stderr


def test_a_wrong_field_gets_the_list():
    assert "pop_est, continent, name" in gishull("hull", COUNTRIES, "--by", "zone", status=1).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.shp"], "does not exist"),
        ([COUNTRIES, "-o", "out.docx"], "cannot write"),
        ([COUNTRIES, "-o", "out.shp", "--format", "gpkg"], "not a .gpkg"),
        ([DATA, "-o", "out.gpkg"], "output is a folder"),
        ([COUNTRIES, "--percent", "0"], "use --percent 95"),
        ([COUNTRIES, "--by", "name", "--dissolve"], "only one"),
        ([COUNTRIES, "--plane", "flat"], "native"),
        ([COUNTRIES, "--crs", "EPSG:0"], "not known"),
        ([COUNTRIES, "--x", "a"], "both --x and --y"),
        ([DATA, "--plot", "all.png"], "one input"),
    ],
)
def test_wrong_calls(tmp_path, arguments, message):
    assert message in gishull("hull", *arguments, status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


def test_process_refuses_an_unknown_option(tmp_path):
    with pytest.raises(library.HullError, match="no option 'minimize'"):
        library.process(COUNTRIES, tmp_path / "out.gpkg", minimize="width")


@pytest.mark.parametrize("name", ["hull", "circle"])
def test_plot(tmp_path, name):
    gishull(name, DATA / "synthetic_gps_fixes.csv", "--by", "animal", "--plot", tmp_path / "p.png")
    picture = pyplot.imread(tmp_path / "p.png")
    assert (picture[..., 2] > picture[..., 0] + 0.3).sum() > 500  # the first animal's blue


def test_the_report_of_format_1(tmp_path):
    path = squares(tmp_path / "a.gpkg")
    gishull("hull", path, "-o", tmp_path / "b.csv", "--report", tmp_path / "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["inputs"][0].pop("seconds") > 0
    (notice,) = report["inputs"][0].pop("notices")
    assert "cannot record the CRS" in notice
    entry = {"input": str(path), "layer": None, "status": "ok", "output": str(tmp_path / "b.csv")}
    entry |= {"rows_in": 2, "rows_out": 2, "crs": "EPSG:32633", "units": "metres"}
    assert report == {
        "format_version": 1,
        "gishull_version": library.__version__,
        "operation": "hull",
        "inputs": [{**entry, "error": None}],
    }
