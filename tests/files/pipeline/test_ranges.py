"""`eoo`, `overlap` and `area_curve` on files, and the notices of rows that may not belong."""

import shlex

import geopandas as gpd
import pandas as pd
import pytest
from support.collars import collar_fixes
from support.command import gishull as command
from support.marked_rows import MARKED, marked_fixes
from support.paths import DATA

import gishull

FOXES = DATA / "synthetic_fox_fixes.csv"


@pytest.mark.parametrize("block_bytes", [2**23, 2000])
@pytest.mark.parametrize("crs", [4326, 32632])
@pytest.mark.parametrize(
    ("operation", "options"),
    [
        ("eoo", {}),
        ("eoo", {"by": "animal"}),
        ("overlap", {"by": "animal", "percent": [50, 100], "units": "km"}),
        ("overlap", {"by": ["animal", "satellites"]}),
        ("area_curve", {"by": "animal", "percent": 100, "repeats": 9, "seed": 3}),
        ("area_curve", {"by": "animal", "order": "seen", "steps": 7, "units": "km"}),
        ("area_curve", {"order": "seen"}),
    ],
)
def test_a_file_gets_what_its_frame_gets(
    tmp_path, monkeypatch, block_bytes, crs, operation, options
):
    monkeypatch.setattr("gishull.files.pipeline.run.BLOCK_BYTES", block_bytes)
    monkeypatch.setattr("gishull.core.jobs.group_accumulator.THIN_AFTER", 10)
    monkeypatch.setattr("gishull.core.streaming.PAIRS_PER_OUTPUT", block_bytes // 400)
    layer, output = collar_fixes().to_crs(crs), tmp_path / "out.parquet"
    layer = layer if "by" in options else layer.drop(columns="animal")
    layer.to_parquet(tmp_path / "in.parquet", row_group_size=40)
    (entry,) = gishull.process(tmp_path / "in.parquet", output, operation, **options)["inputs"]
    assert entry["error"] is None
    wanted = getattr(layer.hull, operation)(**options)
    wanted = wanted.reset_index(drop=wanted.index.names == [None])
    result = (gpd if "geometry" in wanted else pd).read_parquet(output)
    assert sorted(result.columns) == sorted(wanted.columns)
    pd.testing.assert_frame_equal(result[wanted.columns], wanted, check_dtype=False)


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "kml", "csv", "xlsx"])
@pytest.mark.parametrize(("operation", "rows"), [("eoo", 3), ("overlap", 2)])
def test_results_are_written_in_any_format(tmp_path, extension, operation, rows):
    output = tmp_path / f"out.{extension}"
    (entry,) = gishull.process(FOXES, output, operation, by="animal")["inputs"]
    assert (entry["error"], entry["rows_out"], len(gpd.read_file(output))) == (None, rows, rows)


@pytest.mark.parametrize("operation", ["eoo", "overlap", "area_curve"])
def test_a_result_with_no_row_has_its_columns(tmp_path, operation):
    paths = tmp_path / "all.csv", tmp_path / "none.csv"
    for path, where in zip(paths, [None, "animal = 'none'"]):
        gishull.process(FOXES, path, operation, by="animal", where=where)
    assert paths[1].read_bytes().splitlines() == paths[0].read_bytes().splitlines()[:1]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("overlap", "it needs --by"),
        ("area_curve --steps 0", "--steps 0 is wrong"),
        ("area_curve --repeats 0", "--repeats 0 is wrong"),
    ],
)
def test_wrong_calls(call, words):
    assert words in command(*call.split(), FOXES, status=2).stderr


@pytest.mark.parametrize("extension", ["csv", "gpkg", "parquet"])
@pytest.mark.parametrize("columns", MARKED.values(), ids=MARKED)
def test_marked_rows_stay_until_the_given_flag_is_used(tmp_path, columns, extension):
    path, layer = tmp_path / f"in.{extension}", marked_fixes(columns)
    {"csv": layer.to_csv, "gpkg": layer.to_file, "parquet": layer.to_parquet}[extension](path)

    def run(output, where=None):
        report = gishull.process(path, tmp_path / output, by="animal", crs=32633, where=where)
        kept = [each for each in report["inputs"][0]["notices"] if "They were kept" in each]
        return pd.read_csv(tmp_path / output).hull_area.item(), kept

    area, (notice,) = run("all.csv")
    flag, condition = shlex.split(notice.split("To leave them out, use ")[1])
    assert (area, flag) == (35, "--where")
    assert run("some.csv", condition) == (6, [])


def test_several_animals_taken_as_one_and_trimmed_polygons():
    assert "For a result for each, use --by 'animal'." in command("mcp", FOXES).stderr
    assert "For a result for each" not in command("mcp", FOXES, "--by", "animal").stderr
    assert "use --percent 100" in command("mcp", DATA / "boroughs.zip").stderr
