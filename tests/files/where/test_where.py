"""`--where`. The right rows come from SQLite, and are the same in every format."""

import json
import sqlite3
from contextlib import closing

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pytest
from support.command import gishull, printed, squares

import gishull as library
from gishull import HullError, HullWarning
from gishull.files.layers.layer import Layer
from gishull.files.layers.selection import selected
from gishull.files.where.condition import Condition

FIELDS = pd.DataFrame(
    {
        "n": [1, 2, 3, 4, 5, 6],
        "animal id": ["Rudi", "Zoé", None, "O'Neil", "rudi", "50%_\\"],
        "use": pd.array([10, None, -7, 0, 7, 10], "Int64"),
        "hdop": [0.1, 2.5, None, 9.0, 5.0, 1.5],
    }
)
CONDITIONS = [
    "use = 10",
    "USE <> 10",
    "use is null or hdop IS NULL",
    "not (use > 0 and hdop < 5)",
    "use in (10, -7) and n not in (6)",
    "use not in (10, 0)",
    "use in (10, 7.0, n)",
    "hdop in (5, 9)",
    "\"animal id\" not in ('Rudi', 'Zoé')",
    "hdop between 0.1 and 5",
    "hdop not between 1 and 6",
    "\"animal id\" = 'O''Neil'",
    "\"animal id\" > 'R'",
    "lower(\"animal id\") = 'rudi'",
    "\"animal id\" like 'Z_é'",
    "\"animal id\" not like '%!%!_%' escape '!'",
    "\"animal id\" like '%\\'",
    "use / 4 = 2 or use % 4 = -3",
    "n * hdop - 1 >= 4",
    "n / use is null",
    "coalesce(use, 99) > 9",
    "substr(\"animal id\", 2, 2) || n = 'ud1'",
    'length("animal id") = 3 or abs(use) = 7',
    "cast(hdop as integer) = 2",
    "use = '10'",
    "1 = 1",
]


def right_rows(condition):
    with closing(sqlite3.connect(":memory:")) as database:
        FIELDS.to_sql("t", database)
        database.execute("pragma case_sensitive_like = on")
        return [n for (n,) in database.execute(f"select n from t where {condition}")]


def rows_meeting(condition, **columns):
    table = pa.table(columns) if columns else pa.table(FIELDS)
    where = Condition(condition)
    where.require_valid()
    batch = table.append_column("row", pa.array(range(1, len(table) + 1))).to_batches()[0]
    layer = Layer(None, table.schema, len(table), lambda: iter([batch]))
    return [row for each in selected(layer, where).batches() for row in each["row"].to_pylist()]


@pytest.mark.parametrize("condition", CONDITIONS)
def test_as_sqlite(condition):
    assert rows_meeting(condition) == right_rows(condition)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "fgb", "parquet", "csv", "xlsx"])
def test_every_format(tmp_path, suffix):
    days = pd.date_range("2024-05-01", periods=6)
    layer = gpd.GeoDataFrame(
        FIELDS.assign(day=days.strftime("%Y-%m-%d"), seen=[True, True, False, True, True, True]),
        geometry=gpd.points_from_xy(FIELDS.n, FIELDS.n),
        crs=4326,
    )
    path, table = (
        tmp_path / f"a.{suffix}",
        layer.assign(lon=FIELDS.n, lat=1).drop(columns="geometry"),
    )
    writers = {
        "parquet": lambda: layer.assign(day=days).to_parquet(path),
        "csv": lambda: table.to_csv(path, index=False),
        "xlsx": lambda: table.assign(day=days).to_excel(path, index=False),
    }
    writers.get(
        suffix,
        lambda: layer.to_file(path, SPATIAL_INDEX="NO") if suffix == "fgb" else layer.to_file(path),
    )()
    where = "day >= '2024/05/02' and seen = true and (hdop < 5 or \"animal id\" = 'rudi')"
    rows = printed("measure", path, "--where", where, "--report", tmp_path / "r.json")
    assert [row["n"] for row in rows] == ["2", "5", "6"]
    (entry,) = json.loads((tmp_path / "r.json").read_text())["inputs"]
    assert (entry["rows_in"], entry["rows_left_out"]) == (3, 3)
    assert "--where left out 3 of 6 rows." in entry["notices"]


def test_dates_and_times():
    zoned = pa.array(pd.to_datetime(["2024-06-01 01:00", "2024-06-01 14:00"]).tz_localize("CET"))
    assert rows_meeting("t < '2024-06-01'", t=zoned) == [1]
    assert rows_meeting("t = '2024-06-01T14:00+02:00'", t=zoned) == [2]
    assert rows_meeting("cast(t as date) = date '2024-06-01'", t=zoned) == [2]
    text = ["2024-06-01T09:00:00", "2024-06-01 11:00"]
    assert rows_meeting("t > '2024-06-01 10:00'", t=text) == [2]
    with pytest.raises(HullError, match="found '1/2/2024'"):
        rows_meeting("t > '2024-01-01'", t=["1/2/2024"])


def test_single_precision_and_long_integers():
    assert rows_meeting("x = 0.1", x=pa.array([0.1, 0.2], pa.float32())) == [1]
    assert rows_meeting("x = 9007199254740993", x=[2**53, 2**53 + 1]) == [2]


def test_text_that_is_no_number_is_null_with_a_notice():
    with pytest.warns(HullWarning, match="not a number"):
        assert rows_meeting("x < 5", x=["10", "4.5", "poor"]) == [2]


def test_a_long_list():
    assert rows_meeting(" or ".join(f"n = {k}" for k in range(5, 3000))) == [5, 6]
    assert rows_meeting(f"n in ({', '.join(map(str, range(5, 3000)))})") == [5, 6]


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("n = 1; drop table t", "not an SQL condition"),
        ("n = 1 union select 1", "not an SQL condition"),
        ("", "not an SQL condition"),
        ("n in (select 1)", "cannot work out"),
        ("load_extension('a')", "cannot work out"),
        ("use = null", "IS NULL"),
        ("'n = 1'", "only the text"),
        ('"animal id" = Rudi', "no single such field.*single quotes"),
        ('"animal" = 1', "no single such field"),
        ("n = 12E", "12E is no number"),
        ("n = 'one'", "compares 'one' with a number"),
    ],
)
def test_what_is_refused(condition, message):
    with pytest.raises(HullError, match=message):
        rows_meeting(condition)


def test_a_wrong_condition_is_a_wrong_call(tmp_path):
    assert "not an SQL" in gishull("hull", tmp_path, "--where", "a = ", status=2).stderr


@pytest.mark.parametrize(
    ("cells", "condition"),
    [
        ("999,999", "lat <= 90"),
        ("10.5,", "lat is not null"),
        ("no fix,no fix", "lon <> 'no fix'"),
        ("no fix,no fix", "lon > -180"),
        ("no fix,1", "ok = 1"),
    ],
)
def test_it_applies_before_coordinates_are_checked(tmp_path, cells, condition):
    path = tmp_path / "a.csv"
    path.write_text(f"ok,lon,lat\n1,10,50\n0,{cells}\n1,10.1,50\n1,10,50.1\n")
    gishull("hull", path, "--dissolve", status=1)
    (row,) = printed("hull", path, "--dissolve", "--where", condition)
    assert (row["n_features"], row["hull_verts"]) == ("3", "3")


def test_an_error_names_the_row_as_the_file_has_it(tmp_path):
    points = gpd.points_from_xy([0, 0, 0, 0], [99, 1, 2, 95], crs=4326)
    gpd.GeoDataFrame({"n": [1, 2, 3, 4]}, geometry=points).to_parquet(tmp_path / "a.parquet")
    (entry,) = library.process(tmp_path / "a.parquet", None, where="n > 1")["inputs"]
    assert "in row 4." in entry["error"]


def test_no_row_is_left(tmp_path):
    (tmp_path / "a.csv").write_text("n,lon,lat\n1,10,50\n")
    gishull("hull", tmp_path / "a.csv", "--where", "n > 1", "--by", "n", "-o", tmp_path / "b.gpkg")
    assert gpd.read_file(tmp_path / "b.gpkg").empty


def test_a_repeated_flag_gets_a_notice(tmp_path):
    (tmp_path / "a.csv").write_text("n,lon,lat\n1,10,50\n2,11,50\n")
    done = gishull("measure", tmp_path / "a.csv", "--where", "n = 1", "--where=n = 2")
    assert "--where takes one value, but was given 2" in done.stderr
    assert done.stdout.splitlines()[1].startswith("2,")


@pytest.mark.parametrize("kind", ["shp", "csv"])
def test_dates_stored_as_text_are_equal_as_instants(tmp_path, kind):
    times = ["2023-12-31T23:00:00", "2024/01/01 01:00+02:00", "2024-01-02", "unknown", None]
    path = squares(tmp_path / "a.shp", n=range(5), t=times)
    if kind == "csv":
        path = tmp_path / "a.csv"
        pd.DataFrame({"n": range(5), "t": times, "lon": 10.5, "lat": 50.5}).to_csv(
            path, index=False
        )
    for condition, rows in {
        "t = '2023-12-31 23:00'": "01",
        "'2023-12-31 23:00' <> t": "23",
        "t in ('unknown', '2024-01-02 00:00')": "23",
        "t not in ('2023-12-31 23:00', '2024-13-45')": "23",
        "t = cast('2024-01-02' as date)": "2",
        "coalesce(t, '2024-01-02') like '%02'": "24",
    }.items():
        assert "".join(row["n"] for row in printed("measure", path, "--where", condition)) == rows


@pytest.mark.parametrize(("kind", "first"), [("gpkg", 1), ("shp", 0), ("tab", 1)])
def test_ids_that_only_count_the_rows_can_be_named(tmp_path, kind, first):
    path = squares(tmp_path / f"a.{kind}", 4)
    (row,) = printed("measure", path, "--where", "FID = 3")
    assert (row["fid"], row["n"]) == ("3", str(3 - first))
    for call in (["hull", "--by"], ["running", "--order"], ["hull", "--merge", "--by"]):
        rows = printed(call[0], path, *call[1:], "fid")
        assert [int(row["fid"]) for row in rows] == list(range(first, first + 4))


@pytest.mark.parametrize(
    "name", ["range", "map", "list", "object", "date", "time", "year", "interval", "order", "end"]
)
def test_a_field_may_be_called_by_a_word_of_sql(name):
    for condition in (
        "{} < 5",
        "5 > {}",
        "{0} between 1 and 2 and {0} is not null",
        "abs({}) in (1)",
    ):
        assert rows_meeting(condition.format(name), **{name: [1, 9]}) == [1]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg", "parquet"])
def test_like_sees_a_stored_date_as_a_csv_file_spells_it(tmp_path, suffix):
    days = pd.to_datetime(["2024-05-01", "2024-05-02"])
    table = pd.DataFrame({"d": days, "t": days + pd.to_timedelta([0, 1], "h"), "lon": 1, "lat": 2})
    layer = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)
    path = tmp_path / f"a.{suffix}"
    writers = {"csv": table.to_csv, "xlsx": table.to_excel, "parquet": layer.to_parquet}
    writers.get(suffix, layer.to_file)(path, index=False)
    assert len(printed("measure", path, "--where", "d LIKE '%-05-01' AND t LIKE '% 00:00:00'")) == 1
    assert rows_meeting("d LIKE '%-05-01'", d=pa.array(days.date)) == [1]


def test_a_table_lends_its_decimal_mark_and_shows_its_numbers_as_written(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(
        "n;kg;freq;lon;lat\n1;1,250;150,100;1,5;2\n2;NA;150,250;1,5;2\n3;9,000;7,500;2;2\n"
    )
    for condition, rows in {"kg < 5": "1", "freq LIKE '%,100'": "1", "freq <> 'NA'": "123"}.items():
        assert "".join(row["n"] for row in printed("measure", path, "--where", condition)) == rows
    (row,) = printed("measure", path, "--dissolve", "--keep", "kg:sum")
    assert row["kg_sum"] == "10.25"


def test_numbers_beside_a_date_are_serial_dates_or_an_error():
    with pytest.warns(HullWarning, match="serial dates"):
        assert rows_meeting("date >= '2024-01-02'", date=[45292, 45293]) == [2]
    with pytest.raises(HullError, match="needs dates in n"):
        rows_meeting("n >= '2024-01-02'", n=[45292, 45293])
