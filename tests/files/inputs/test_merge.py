"""`--merge`. The right results are the accessor's, on frames that pandas has joined."""

import json

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from support.command import gishull, printed, squares

RING = [(10, 50), (10.1, 50), (10.1, 50.1), (10, 50.1)]


def fixes(shift=0.0, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.points(RING), crs=4326).set_geometry(
        gpd.GeoSeries(shapely.points(RING), crs=4326).translate(shift, 0)
    )


@pytest.fixture
def years(tmp_path):
    """A file for each year, in three formats and two CRSs, with fields that differ."""
    folder = tmp_path / "years"
    folder.mkdir()
    first = fixes(animal=list("aabb"), code=[1, 2, 3, 4], mass=[1, 2, 3, 4])
    second = fixes(0.3, ANIMAL=list("abab"), code=list("wxyz"), mass=[0.5] * 4, source=["gps"] * 4)
    third = fixes(0.5, animal=list("bbaa"))
    first.to_file(folder / "2021.gpkg")
    second.to_crs(32632).to_file(folder / "2022.shp")
    table = third.get_coordinates().set_axis(["lon", "lat"], axis=1)
    table.assign(animal=third.animal, mass=None).to_csv(folder / "2023.csv", index=False)
    return folder, pd.concat([first, second.rename(columns={"ANIMAL": "animal"}), third])


def test_groups_span_the_inputs(years, tmp_path):
    folder, whole = years
    out, report = tmp_path / "out.gpkg", tmp_path / "r.json"
    done = gishull("hull", folder, "--merge", "--by", "animal", "-o", out, "--report", report)
    result, expected = gpd.read_file(out), whole.hull.compute("animal")
    assert result.crs == 4326
    assert result.n_features.tolist() == [6, 6]
    assert result.hull_area.to_numpy() == pytest.approx(expected.hull_area.to_numpy())
    assert "2022.shp was reprojected" in done.stderr
    (entry,) = json.loads(report.read_text())["inputs"]
    assert (entry["rows_in"], len(entry["merged"])) == (12, 3)


def test_fields_are_matched_by_name(years, tmp_path):
    folder, whole = years
    done = gishull("hull", folder, "--merge", "-o", tmp_path / "out.parquet")
    result = gpd.read_parquet(tmp_path / "out.parquet")
    assert result.animal.tolist() == whole.animal.tolist()
    assert result.code[:8].tolist() == list("1234wxyz")
    assert result.mass[:8].tolist() == [1, 2, 3, 4, 0.5, 0.5, 0.5, 0.5]
    assert result.source_1.notna().sum() == 4
    assert result.source[::4].tolist() == sorted(
        str(path) for path in folder.iterdir() if path.suffix in (".gpkg", ".shp", ".csv")
    )
    assert "'code' in different types" in done.stderr


def test_by_source_and_where(years):
    rows = printed("hull", years[0], "--merge", "--by", "source")
    assert [row["n_features"] for row in rows] == ["4"] * 3
    where = "source like '%.csv' or mass > 2"
    rows = printed("hull", years[0], "--merge", "--by", "source", "--where", where)
    assert [row["n_features"] for row in rows] == ["2", "4"]
    failed = gishull("hull", years[0], "--merge", "--where", "weight > 2", status=1)
    assert "'weight'" in failed.stderr


def test_running_across_inputs(years):
    rows = printed("running", years[0], "--merge", "--order", "source")
    areas = [float(row["hull_area"]) for row in rows]
    assert areas[-1] == pytest.approx(years[1].hull.compute(dissolve=True).hull_area[0])


@pytest.mark.parametrize("fault", ["missing", "damaged", "latitude", "crs"])
def test_if_any_input_fails_nothing_is_written(years, tmp_path, fault):
    bad = tmp_path / "bad.parquet"
    if fault == "damaged":
        bad.write_bytes(b"PAR1")
    elif fault != "missing":
        points = gpd.points_from_xy([0, 1], [1, 95], crs=4326 if fault == "latitude" else None)
        gpd.GeoDataFrame(geometry=points).to_parquet(bad)
    done = gishull("hull", years[0], bad, "--merge", "-o", tmp_path / "out.gpkg", status=1)
    assert f"row 2 of {bad}" in done.stderr if fault == "latitude" else str(bad) in done.stderr
    assert not (tmp_path / "out.gpkg").exists()


def test_the_output_is_one_file_and_is_not_read_back(years, tmp_path):
    folder = years[0]
    assert "one file" in gishull("hull", folder, "--merge", "-o", tmp_path, status=2).stderr
    for _ in range(2):
        gishull("hull", folder, "--merge", "--dissolve", "-o", folder / "all.fgb", "--overwrite")
        assert gpd.read_file(folder / "all.fgb").n_features.tolist() == [12]


def test_ids_that_count_the_rows_join_those_that_do_not(tmp_path):
    fixes(n=range(4)).to_file(tmp_path / "a.gpkg")
    fixes(n=range(4), fid=[5, 7, 8, 9]).to_file(tmp_path / "b.gpkg")
    assert "".join(row["fid"] for row in printed("measure", tmp_path, "--merge")) == "12345789"
    rows = printed("measure", tmp_path, "--merge", "--where", "n > 1")
    assert "".join(row["fid"] for row in rows) == "3489"


def test_where_takes_the_merged_names(years):
    where = "source_1 = 'gps' and source like '%.shp'"
    assert len(printed("measure", years[0], "--merge", "--where", where)) == 4


@pytest.mark.parametrize("table", ["numbers", "text"])
def test_where_takes_the_merged_types(tmp_path, table):
    for name, values in {"numbers": [7, 8], "text": ["007", "abc"]}.items():
        if name == table:  # with a row that is an error unless it is left out
            frame = pd.DataFrame({"v": [*values, values[0] * 2], "lon": 10.5, "lat": [50, 51, 95]})
            frame.to_csv(tmp_path / f"{name}.csv", index=False)
        else:
            squares(tmp_path / f"{name}.gpkg", v=values)
    for value in ("007", "abc", "7"):
        rows = printed("measure", tmp_path, "--merge", "--where", f"v = '{value}'")
        assert [row["v"] for row in rows] == [value]


def test_where_takes_no_type_from_a_blank_column(tmp_path):
    squares(tmp_path / "a.gpkg", low=[9, 30], high=[10, 4])
    (tmp_path / "b.csv").write_text("low,high,lon,lat\n,,10.5,50.5\n")
    assert [r["low"] for r in printed("measure", tmp_path, "--merge", "--where", "low < high")] == [
        "9"
    ]


def test_numbers_that_no_one_type_holds_become_text(tmp_path):
    squares(tmp_path / "a.gpkg", v=[2**60 + 1])
    squares(tmp_path / "b.gpkg", v=[0.5])
    assert [row["v"] for row in printed("measure", tmp_path, "--merge")] == [str(2**60 + 1), "0.5"]
    assert "'v' in different types" in gishull("measure", tmp_path, "--merge").stderr


def test_m_values_that_reprojection_drops_get_a_notice(tmp_path):
    squares(tmp_path / "a.gpkg")
    (tmp_path / "b.csv").write_text('wkt\n"SRID=3857;LINESTRING M (0 0 5, 10 10 6)"\n')
    assert "lose their M values" in gishull("measure", tmp_path, "--merge").stderr


def test_a_named_input_with_no_geometry_fails_the_merge(tmp_path):
    layer, plain = squares(tmp_path / "a.gpkg"), tmp_path / "plain.parquet"
    pd.DataFrame({"n": [1]}).to_parquet(plain)
    assert "plain table" in gishull("measure", layer, plain, "--merge", status=1).stderr


def tables(folder, **columns):
    """A CSV file for each name, with these values in the field `v`."""
    for name, values in columns.items():
        lines = [f"{value};{10 + k / 10};50.5" for k, value in enumerate(values)]
        (folder / f"{name}.csv").write_text("\n".join(["v;lon;lat", *lines]))
    return folder


@pytest.mark.parametrize(
    ("first", "second", "groups"),
    [
        (["150.100"], ["150.100", "unknown"], {"150.100": "2", "unknown": "1"}),
        (["150.100"], ["150.100"], {"150.100": "2"}),
        (["1.10"], ["1.1"], {"1.1": "1", "1.10": "1"}),
        (["1.5"], ["1.5", "2"], {"1.5": "2", "2": "1"}),
    ],
)
def test_a_key_keeps_the_text_that_was_written(tmp_path, first, second, groups):
    rows = printed("hull", tables(tmp_path, a=first, b=second), "--merge", "--by", "v")
    assert {row["v"]: row["n_features"] for row in rows} == groups


def test_each_input_has_its_own_order_of_day_and_month(tmp_path):
    tables(tmp_path, eu=["13/05/2023", "02/05/2023"], us=["05/14/2023", "05/01/2023"])
    keep = "--keep", "v:min", "--keep", "v:max"
    (row,) = printed("hull", tmp_path, "--merge", "--by", "v:month", *keep)
    assert (row["month"], row["v_min"], row["v_max"]) == ("2023-05", "05/01/2023", "05/14/2023")
    rows = printed("running", tmp_path, "--merge", "--order", "v", "--plot", tmp_path / "a.png")
    assert [row["hull_verts"] for row in rows] == ["2", "1", "2", "1"]
    rows = printed("measure", tmp_path, "--merge", "--where", "v < '2023-05-03'")
    assert [row["v"] for row in rows] == ["02/05/2023", "05/01/2023"]
    failed = gishull("measure", tmp_path, "--merge", "--where", "v < '03/05/2023'", status=1)
    assert "one thing in one input and another in the next" in failed.stderr


def test_no_input_settles_the_doubt_of_another(tmp_path):
    tables(tmp_path, a=["13/05/2023"], b=["05/01/2023"])
    failed = gishull("hull", tmp_path, "--merge", "--by", "v:month", status=1)
    assert "b.csv of 'v', '05/01/2023' could have its day or its month first" in failed.stderr
