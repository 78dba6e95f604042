"""What `running` orders by. Each list of values is written here in its right order."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from support.command import gishull, printed
from support.partitions import check

from gishull import HullError, HullWarning, process

SHUFFLE = [2, 0, 1]


def track(**columns):
    """Rows on a parabola, so that `hull_verts` is the number of rows in each one's window."""
    x = np.arange(len(next(iter(columns.values()))))
    return gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(x, x**2), crs=32633)


def counts(window=None, **columns):
    layer = track(**columns).iloc[SHUFFLE]
    return layer.hull.running(list(columns), window=window).sort_index().hull_verts.tolist()


def arrow(values, kind):
    return pd.array(pa.array(values, kind), dtype=pd.ArrowDtype(kind))


@pytest.mark.parametrize(
    "values",
    [
        ["8:00", "10:15", "23:59:59"],
        ["12:05 AM", "9 a.m.", "12:05pm"],
        ["8h30", "10h", "8.15 pm"],
        ["12:00+05:00", "08:00Z", "4:00-05:00"],
        ["-0:30", "36:15:00", "100:00:00"],
        ["90 min", "2h 5min", "P1DT2H"],
        ["23:00:00", "1 day, 2:00:00", "10 days 00:00:00"],
        ["9:00:00.000000001", "9:00:00.000000002", "9:00:00.00000001"],
        [time(8), time(10, 15), time(10, 15, 0, 1)],
        [timedelta(hours=-1), "9:00", timedelta(days=10)],
        ["Dec 2023", "January 2024", "Feb. 2024"],
        ["Dec-23", "Jan-24", "Feb '24"],
        ["2024-8", "2024/09", "2024-10"],
        ["12/2023", "08/2024", "9/2024"],
        ["12.2023", "08.2024", "09.2024"],
        ["2024-1-31", "2024-2", "2024-02-02"],
        ["Jan", "FEBRUARY", "Sept."],
        ["Wed", "Thursday", "Fri"],
        ["2024-W9", "2024W10", "week 1, 2025"],
        ["2024-12-29", "2025-W01-1", "2024-366"],
        ["Q4 2023", "2024Q1", "2024-Q2"],
        ["31JAN2024:23:00:00", "2024:02:01 08:00:00", "20240201T090000Z"],
        ["Fri Jan  5 10:00:00 2024", "2024-01-05T11", "Jan 5, 2024 at 1 PM"],
        ["Mon 01.01.24", "2. 1. 2024 8.30", "2024-01-03Z"],
        ["1066-10-14", "2024-01-01", "9999-12-31"],
        [f"2024-01-01 00:00:00.00000000{k}" for k in (1, 2, 3)],
        [date(1500, 1, 1), datetime(2024, 1, 1, 8), "2024-01-01 10:00"],
        ["950", "1,000", "1,000,000"],
        ["999.9", "1,000", "1,000.5"],
        ["1,000", "1,5", "2"],
        ["0,750", "1,250", "2"],
        ["950", "1.000", "1.000.000"],
        ["999", "1.000,5", "2\xa0000"],
        ["99,999", "1,00,000", "1'000'000"],
        ["1.250", "1,5", "2.5"],
        [str(10**18 + k) for k in range(3)],
        [Decimal("9.5"), Decimal(10), Decimal(11)],
        pd.to_datetime([1_700_000_000_000_000_000 + k for k in range(3)], utc=True),
        pd.to_timedelta([1, 2, 3]),
        np.array(["1066-10-14", "2024-01-01", "9999-12-31"], "M8[s]"),
        pd.period_range("2024-08", periods=3, freq="M"),
        pd.Categorical(["8:00", "9:00", "10:00"]),
        *(
            arrow([8, 9, 10], kind)
            for kind in (
                *(pa.date32(), pa.time32("s"), pa.time64("ns"), pa.duration("ns"), pa.int8()),
                *(pa.timestamp("ns"), pa.timestamp("s", "Europe/Paris")),
            )
        ),
        arrow(["8:00", "9:00", "10:00"], pa.string()),
    ],
    ids=lambda values: str(values[0]),
)
def test_values_sort_by_what_they_mean(values):
    assert counts(t=values) == [1, 2, 3]


@pytest.mark.parametrize(
    "values",
    [["fix 1", "fix 10", "fix 9"], ["10:00", "8:00", "noon"], ["Feb", "Jan", "Mrz"]],
)
def test_text_order_gets_a_warning_where_it_may_mislead(values):
    with pytest.warns(HullWarning, match="order column 't'.*sorted as text"):
        assert counts(t=values) == [1, 2, 3]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["8:00", " ", "9:00"], "'t' is empty in row 1"),
        (arrow([1, None, 3], pa.date32()), "'t' is empty in row 1"),
        (["2024-01-01", "2024-02-30", "2024-03-01"], "row 1 .*'2024-02-30' is not a date"),
        (["1/1/2024", "1/2/2024", "2/2/2024"], "row 1 .*day or its month first"),
        (["1,5", "1,000,000", "3"], "row 1 .*'1,000,000' is not"),
    ],
)
def test_errors_name_the_row(values, message):
    with pytest.raises(HullError, match=message):
        counts(t=values)


@pytest.mark.parametrize(
    "days",
    [
        ["1/28/2024", "1/29/2024", "1/29/2024"],
        arrow([19750, 19751, 19751], pa.date32()),
        pd.to_datetime(["2024-01-28", "2024-01-29", "2024-01-29"]).tz_localize("Asia/Tokyo"),
    ],
)
@pytest.mark.parametrize("times", [["11:30 pm", "0:15", "10:00"], [time(23), time(0), time(10)]])
def test_a_date_and_a_time_make_one_instant(days, times):
    assert counts(date=days, time=times) == [1, 2, 3]
    assert counts("2h", date=days, time=times) == [1, 2, 1]


def test_other_columns_sort_in_turn():
    assert counts(year=[2023, 2024, 2024], month=["Dec", "Jan", "Feb"]) == [1, 2, 3]
    stamps = ["2024-01-01 23:00", "2024-01-02 01:00", "2024-01-02 02:00"]
    assert counts("3h", when=stamps, time=["23:00", "1:00", "2:00"]) == [1, 2, 2]
    days = ["2024-01-01"] * 3
    with pytest.warns(HullWarning, match="name the date first"):
        counts(time=["1:00", "2:00", "3:00"], date=days)
    with pytest.warns(HullWarning, match="dates alone"):
        counts("1h", date=days, hour=[1, 2, 3])


def test_the_edge_of_a_window_is_exact():
    assert counts("1s", t=pd.to_datetime([1, 10**9, 2 * 10**9])) == [1, 2, 1]
    assert counts("100000D", t=["1500-01-01", "1900-01-01", "2100-01-01"]) == [1, 1, 2]


@pytest.mark.parametrize("name", ["date", "eventDate", "GPS_DATETIME", "Funddatum", "fecha"])
@pytest.mark.parametrize("kind", [float, str])
def test_serial_dates_with_a_span(name, kind):
    hours = [kind(each) for each in (45292.041667, 45292.083333, 45292.125)]
    assert counts(**{name: hours}) == [1, 2, 3]
    with pytest.warns(HullWarning, match="serial dates"):
        assert counts("2h", **{name: hours}) == [1, 2, 2]


def test_a_serial_date_beside_a_serial_time():
    with pytest.warns(HullWarning, match="Excel's"):
        assert counts("7h", date=[45292, 45293, 45293], time=[0.75, 0, 0.5]) == [1, 2, 1]


@pytest.mark.parametrize(
    ("name", "first"),
    [
        *(("date", first) for first in (20240101, 240101, 2020, 120, 1_700_000_000)),
        *((name, 45292) for name in ("fix", "candidate")),
    ],
)
def test_other_numbers_are_no_serial_dates(name, first):
    with pytest.raises(HullError, match="needs dates"):
        counts("2D", **{name: first + np.arange(3)})


@pytest.mark.parametrize(
    ("columns", "window"),
    [
        ({"t": ["1,250", "2", "3"] * 8 + ["1,5"]}, None),
        ({"date": ["1/2/24", "2/1/24", "1/2/24"] * 8 + ["1/31/24"], "t": ["9:00"] * 25}, "2D"),
        ({"t": arrow(range(25, 0, -1), pa.time64("ns"))}, None),
        (
            {
                "date": pd.to_datetime([0, 24, 24] * 8 + [5], unit="h"),
                "t": ["50:00", "1:00", "0:00"] * 8 + ["0:00"],
            },
            None,
        ),
    ],
)
def test_dask_reads_each_column_as_a_whole(columns, window):
    layer = track(**columns, animal=np.arange(25) // 3)
    check(layer, "running", list(columns), by="animal", window=window)


def test_the_command_and_process(tmp_path):
    path = tmp_path / "fixes.parquet"
    layer = track(
        date=["1/28/2024", "1/29/2024", "1/29/2024"], time=arrow([5, 1, 2], pa.time64("ns"))
    )
    layer.iloc[SHUFFLE].to_parquet(path, index=False)
    options = "--order", "date", "--order", "TIME", "--plot", tmp_path / "a.png"
    gishull("running", path, *options, "-o", tmp_path / "a.parquet")
    assert pd.read_parquet(tmp_path / "a.parquet", columns=["hull_verts"]).hull_verts.tolist() == [
        3,
        1,
        2,
    ]
    for order in ("date", ["date", "time"]):
        assert process(path, None, "running", order=order)["inputs"][0]["status"] == "ok"

    track(t=["1", "2", "x"]).to_parquet(path)
    assert len(printed("running", path, "--order", "t", "--where", "t <> 'x'")) == 2
    failed = gishull("running", path, "--order", "t", "--where", "t <> '1'", status=1)
    assert "In row 3 of the order column 't', 'x'" in failed.stderr
