"""`gishull mcp`, `--keep` and periods, beside what pandas gives."""

import io

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from support.collars import FUNCTIONS, collar_fixes
from support.command import gishull, printed, squares
from support.partitions import points

from gishull import HullError, process
from gishull.core.jobs import group_accumulator
from gishull.files.layers import spelled_field
from gishull.files.layers.layer import BATCH_ROWS
from gishull.files.pipeline import kept_fields
from gishull.files.pipeline import run as pipeline

FIXES = collar_fixes()
SPELLED = {"year": "%Y", "month": "%Y-%m", "week": "%G-W%V", "day": "%Y-%m-%d"}


def saved(frame, path):
    if path.suffix == ".csv":
        table = frame.assign(lon=frame.geometry.x, lat=frame.geometry.y).drop(columns="geometry")
        table.to_csv(path, index=False)
    else:
        (frame.to_parquet if path.suffix == ".parquet" else frame.to_file)(path)
    return path


@pytest.fixture
def streamed(monkeypatch, tmp_path):
    """Runs an operation a few rows at a time."""
    monkeypatch.setattr(pipeline, "BLOCK_BYTES", 400)
    monkeypatch.setattr(kept_fields, "BATCH_ROWS", 4)
    monkeypatch.setattr(group_accumulator, "THIN_AFTER", 30)

    def run(path, operation, **options):
        output = tmp_path / "out.parquet"
        (entry,) = process(path, output, operation, overwrite=True, **options)["inputs"]
        assert entry["error"] is None
        return (pd if operation == "measure" else gpd).read_parquet(output)

    return run


@pytest.mark.parametrize("percent", [100, [95, 50, 100, 50]])
@pytest.mark.parametrize("by", [None, "animal"])
@pytest.mark.filterwarnings("ignore:The whole layer was taken as one group")
def test_mcp_is_that_of_the_accessor(tmp_path, streamed, by, percent):
    result = streamed(saved(FIXES, tmp_path / "a.gpkg"), "mcp", by=by, percent=percent, keep="sex")
    expected = FIXES.hull.mcp(by, percent=percent, aggfunc={"sex": "first"}).reset_index()
    assert result.geometry.geom_equals_exact(expected.geometry, 0).all()
    pd.testing.assert_frame_equal(
        *(each.drop(columns="geometry") for each in (result, expected)), check_dtype=False
    )


def test_the_command_takes_levels_and_sends_other_commands_to_them(tmp_path):
    path = saved(FIXES, tmp_path / "a.csv")
    assert [row["percent"] for row in printed("mcp", path)] == ["95"]
    levels = ["--percent", 95, "--percent", 50]
    assert [row["percent"] for row in printed("mcp", path, *levels)] == ["50", "95"]
    assert "gishull mcp" in gishull("hull", path, "--dissolve", *levels).stderr
    assert "at most 100" in gishull("mcp", path, "--percent", 0, status=2).stderr
    with pytest.raises(HullError, match="use mcp"):
        process(path, None, percent=[50, 95], dissolve=True)


@pytest.mark.parametrize("kind", ["csv", "gpkg", "parquet", "geojson"])
def test_every_function_streams(tmp_path, streamed, kind):
    wanted = {"kg": FUNCTIONS, "satellites": FUNCTIONS, "sex": ["first", "last", "count"]}
    keep = [f"{name.upper()}:{function}" for name in wanted for function in wanted[name]]
    result = streamed(saved(FIXES, tmp_path / f"a.{kind}"), "measure", by="animal", keep=keep)
    expected = pd.DataFrame(FIXES).groupby("animal").agg(wanted)
    expected.columns = expected.columns.map("_".join)
    result = result.set_index("animal")[expected.columns]
    pd.testing.assert_frame_equal(result, expected, check_dtype=False)
    assert result.satellites_sum.dtype == result.satellites_count.dtype == np.int64


def test_a_second_reading_counts_nothing_twice(tmp_path, streamed):
    xy = np.random.default_rng(0).uniform([-85, -60], [85, 60], (200, 2))
    path = saved(points(xy, crs=4326, n=range(200)), tmp_path / "wide.gpkg")
    (row,) = streamed(path, "mcp", percent=100, keep=["n:sum", "n:count"]).itertuples()
    assert (row.n_sum, row.n_count, row.n_points, row.n_used) == (19_900, 200, 200, 200)


@pytest.mark.parametrize(
    "spelling", ["%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%Y-%m-%dT%H:%M:00Z", "%d %b %Y %H:%M"]
)
def test_dates_in_text_go_by_date(tmp_path, spelling):
    frame = collar_fixes(60_000)
    frame = frame.iloc[
        np.argsort(frame.seen.dt.day.to_numpy(), kind="stable")
    ]  # the doubtful first
    frame = frame.iloc[: len(frame) // 2]
    path = saved(frame.assign(seen=frame.seen.dt.strftime(spelling)), tmp_path / "a.parquet")
    rows = printed("hull", path, "--by", "seen:month", "--keep", "seen:min", "--keep", "seen:max")
    expected = frame.seen.groupby(frame.seen.dt.strftime("%Y-%m")).agg(["min", "max"])
    assert [(row["month"], row["seen_min"], row["seen_max"]) for row in rows] == [
        (month, first.strftime(spelling), last.strftime(spelling))
        for month, first, last in expected.itertuples()
    ]


def test_numbers_and_times_in_text_go_by_what_they_spell(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("kg,at,tag,lon,lat\n9,9:30,b9,1,1\nNA,NA,NA,1,2\n10.5,10:00,b10,2,2\n")
    keep = ["kg:max", "kg:mean", "at:min", "tag:max", "kg:first"]
    (row,) = printed("hull", path, "--dissolve", *(f"--keep={each}" for each in keep))
    assert [row[each.replace(":", "_")] for each in keep] == ["10.5", "9.75", "9:30", "b9", "9"]


@pytest.mark.parametrize("period", SPELLED)
@pytest.mark.parametrize("kind", ["csv", "gpkg", "parquet"])
def test_periods(tmp_path, kind, period):
    frame = FIXES.assign(seen=FIXES.seen.mask(FIXES.index == 3))
    if kind == "parquet":  # by the clock of its own zone
        frame["seen"] = frame.seen.dt.tz_localize("Etc/GMT-12")
    done = gishull("hull", saved(frame, tmp_path / f"a.{kind}"), "--by", f"seen:{period}")
    result = pd.read_csv(io.StringIO(done.stdout), dtype={period: str})
    expected = frame.groupby(frame.seen.dt.strftime(SPELLED[period]), dropna=False).size()
    assert result[period].fillna("").tolist() == expected.index.fillna("").tolist()
    assert result.n_features.tolist() == expected.tolist()
    assert f"blank key in '{period}': 1" in done.stderr


def test_rows_carry_their_period_and_a_field_of_that_name_makes_room(tmp_path):
    path = squares(tmp_path / "a.gpkg", seen=["1850-01-05", "1492-10-12"], month=["x", "y"])
    rows = printed("running", path, "--order", "seen", "--by", "seen:month")
    assert [(row["month"], row["month_1"]) for row in rows] == [("1850-01", "x"), ("1492-10", "y")]
    assert list(printed("hull", path, "--by", "seen:month")[0])[:2] == ["month", "n_features"]


def test_a_name_with_a_colon_wins(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("t,t:month,t:max,lon,lat\n2024-01-01,x,1,1,1\n2024-02-01,x,2,1,2\n")
    (row,) = printed("hull", path, "--by", "t:month", "--keep", "t:max", "--keep", "t:max:max")
    assert (row["t:month"], row["t:max"], row["t:max_max"]) == ("x", "1", "2")


def test_lists_and_dates_are_kept_in_their_own_types(tmp_path, streamed):
    frame = FIXES[:3].assign(tags=[None, [1, 2], [3]])
    path = saved(frame, tmp_path / "a.parquet")
    (row,) = streamed(path, "hull", dissolve=True, keep=["tags", "seen:max"]).itertuples()
    assert (row.tags.tolist(), row.seen_max) == ([1, 2], frame.seen.max())


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--by seen:quarter", 1, "year, month, week, day"),
        ("--by animal:month", 1, "In row 2 of 'animal', 'b' is no date"),
        ("--by kg:year", 1, "is no date"),
        ("--by when:month", 1, "no field 'when' to group by. The fields are: animal, sex"),
        ("--by animal --keep kg:median", 1, "first, last, min, max, sum, mean, count"),
        ("--by animal --keep sex:sum", 1, "holds text. For that field, use one of: first"),
        ("--by animal --keep seen:mean", 1, "no mean of 'seen'"),
        ("--by animal --keep weight", 1, "no field 'weight' to keep"),
        ("--keep sex", 2, "add --by or --dissolve"),
    ],
)
def test_errors_name_the_choices(tmp_path, flags, status, message):
    path = saved(FIXES, tmp_path / "a.csv")
    assert message in gishull("hull", path, *flags.split(), status=status).stderr


def test_a_wrong_date_is_named_by_its_row(tmp_path):
    path = tmp_path / "a.csv"
    for second in ("2024-02-30 10:05", "soon"):
        path.write_text(f"t,lon,lat\n2024-02-01 10:00,1,1\n{second},1,2\n")
        for flags in (["--by", "t:day"], ["--dissolve", "--keep", "t:max"]):
            message = gishull("hull", path, *flags, status=1).stderr
            assert f"In row 3 of 't', '{second}' is not a date" in message


def test_a_sum_that_no_integer_holds_is_an_error(tmp_path):
    path = squares(tmp_path / "a.gpkg", n=[2**62, 2**62])
    assert "too large" in gishull("hull", path, "--dissolve", "--keep", "n:sum", status=1).stderr


@pytest.mark.parametrize("kind", ["csv", "gpkg", "geojson", "fgb", "parquet"])
def test_a_period_goes_by_the_local_clock_in_every_format(tmp_path, kind):
    seen = pd.to_datetime(["2023-12-31 23:30+02:00", "2024-01-01 00:30+02:00"])
    path = saved(points([[1, 1], [1, 2]], crs=4326, Seen=seen), tmp_path / f"a.{kind}")
    rows = printed("hull", path, "--by", "seen:year", "--keep", "seen:max")
    assert [row["year"] for row in rows] == ["2023", "2024"]
    assert [pd.Timestamp(row["Seen_max"]) for row in rows] == seen.tolist()


def test_times_in_utc_keep_their_type_beside_a_period(tmp_path, streamed):
    path = saved(FIXES.assign(seen=FIXES.seen.dt.tz_localize("UTC")), tmp_path / "a.gpkg")
    result = streamed(path, "hull", by="seen:year", keep="seen:min")
    assert result.seen_min[0] == FIXES.seen.min().tz_localize("UTC")


def test_na_among_dates_is_null_for_every_function_and_elsewhere_a_word(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(
        "t,land,only,lon,lat\nNA,NA,NA,1,1\n2024-02-01,ZA,NA,1,2\n2024-01-01,ZA,NA,2,2\n"
        "NA,NA,NA,2,3\n"
    )
    expected = {"t:first": "2024-02-01", "t:last": "2024-01-01", "t:count": "2"}
    expected |= {"land:first": "NA", "land:count": "4", "only:first": "NA", "only:max": "NA"}
    (row,) = printed("hull", path, "--dissolve", *(f"--keep={each}" for each in expected))
    assert {each: row[each.replace(":", "_")] for each in expected} == expected


def test_months_that_look_like_decimals_go_by_date(tmp_path):
    path = squares(tmp_path / "a.gpkg", t=["11.2023", "08.2024", "01.2025"])
    (row,) = printed("hull", path, "--dissolve", "--keep", "t:min", "--keep", "t:max")
    assert (row["t_min"], row["t_max"]) == ("11.2023", "01.2025")


def test_a_spelling_is_found_once_however_many_flags_need_it(tmp_path, streamed, monkeypatch):
    log = tmp_path / "observed"  # the work is done in a forked process

    def observed(name, parts, real=spelled_field.observed):
        with log.open("a") as file:
            print(name, file=file)
        return real(name, parts)

    monkeypatch.setattr(spelled_field, "observed", observed)
    keep = ["seen:min", "seen:max", "sex"]
    streamed(saved(FIXES, tmp_path / "a.csv"), "hull", by="seen:month", keep=keep)
    assert log.read_text().split() == ["seen"]


def test_a_level_that_is_no_number_is_told_how_to_list_them(tmp_path):
    done = gishull("mcp", squares(tmp_path / "a.gpkg"), "--percent", "core", status=2)
    assert "a list such as 50,95" in done.stderr


@pytest.mark.parametrize(
    "rising",
    [
        ["31.01.2024", "31.01.2024 0:00:00.5", "31.01.2024 9:59:59", "31.01.2024 10:00"],
        ["1/31/2024 12:05 AM", "1/31/2024 1:00 AM", "1/31/2024 12:59 PM", "1/31/2024 1:01 PM"],
        ["31/01/2024 09:00+05:00", "31/01/2024 05:00+00:00", "31/01/2024 11:00+05:00"],
        ["1492-10-12 02:00:00 UTC", "1492-10-12 11:00:00 UTC", "2024-01-31 01:00:00 UTC"],
        ["Wed Jan 31 09:10:00 2024", "Wed Jan 31 09:20:00 2024", "Fri Jan 31 08:00:00 2025"],
    ],
)
def test_times_on_one_day_are_told_apart(tmp_path, rising):
    pairs = [(a, b) for a in range(len(rising)) for b in range(len(rising))]
    times = [rising[k] for pair in pairs for k in pair]
    path = squares(tmp_path / "a.gpkg", t=times, pair=np.repeat(range(len(pairs)), 2))
    rows = printed("hull", path, "--by", "pair", "--keep", "t:min", "--keep", "t:max")
    assert [(row["t_min"], row["t_max"]) for row in rows] == [
        (rising[min(pair)], rising[max(pair)]) for pair in pairs
    ]


@pytest.mark.parametrize("other", ["2024-01-01", "a word"])
def test_telling_what_na_means_leaves_the_count_of_rows_alone(tmp_path, other):
    pairs = BATCH_ROWS  # so there are two batches
    frame = points(np.zeros((2 * pairs, 2)), crs=32632, t=["NA", other] * pairs, n=range(2 * pairs))
    path = saved(frame, tmp_path / "a.parquet")
    output, options = tmp_path / "b.csv", {"keep": "t:count", "where": "n >= 2"}
    (entry,) = process(path, output, dissolve=True, **options)["inputs"]
    assert (entry["rows_in"], entry["rows_left_out"]) == (2 * pairs - 2, 2)
    assert pd.read_csv(output).t_count[0] == (pairs - 1) * (2 if other == "a word" else 1)


def test_levels_may_come_from_an_iterator(tmp_path, streamed):
    result = streamed(squares(tmp_path / "a.gpkg"), "mcp", percent=(p for p in (95, 50)))
    assert result.percent.tolist() == [50, 95]
