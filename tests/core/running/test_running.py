from datetime import timedelta

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.command import gishull, printed
from support.globe_reference import assert_covers
from support.paths import DATA

from gishull import HullError, HullWarning
from gishull.core.running import picks, stretches

COLUMNS = ["hull_area", "hull_perim", "hull_verts", "diam_len"]


def walks(crs, start, step, n=70):
    rng = np.random.default_rng(0)
    shapes = shapely.points(start + np.cumsum(rng.normal(0.5, 1, (n, 2)), axis=0) * step)
    shapes[5], shapes[9] = None, shapely.MultiPoint(shapes[10:14])
    hours = np.sort(rng.integers(0, 60, n)) * 6
    columns = {
        "who": rng.choice(["a", "b", None], n),
        "when": pd.Timestamp("2024-01-01") + pd.to_timedelta(hours, "h"),
    }
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=crs).sample(frac=1, random_state=0)


def one_window_at_a_time(layer, window):
    sets = {}
    for _, group in layer.sort_values("when", kind="stable").groupby("who", dropna=False):
        for k, (label, when) in enumerate(group.when.items()):
            rows = group.iloc[: k + 1]
            if window:
                rows = (
                    rows.tail(window)
                    if isinstance(window, int)
                    else rows[when - rows.when < pd.Timedelta(window)]
                )
            sets[label] = shapely.multipoints(shapely.get_coordinates(rows.geometry))
    return gpd.GeoSeries(sets, crs=layer.crs).loc[layer.index]


@pytest.mark.parametrize("window", [None, 1, 6, "2D", timedelta(hours=30)])
@pytest.mark.parametrize(
    ("crs", "start", "step", "plane"),
    [
        (32633, (5e5, 5e6), 100, "auto"),
        (4326, (179.99, 60), 0.001, "auto"),
        (4326, (10, 45), 0.1, "EPSG:3035"),
        (4326, (0, -40), (8, 1.5), "auto"),  # most of the way round the world
    ],
)
@pytest.mark.filterwarnings("ignore:No hull exists", "ignore:Every row")
def test_each_row_equals_the_hull_of_its_window(monkeypatch, window, crs, start, step, plane):
    monkeypatch.setattr(stretches, "FEW_VERTICES", 8)
    monkeypatch.setattr(stretches, "BLOCK_VERTICES", 40)
    monkeypatch.setattr(picks, "BLOCK_VERTICES", 40)
    layer = walks(crs, start, step)
    result = layer.hull.running("when", by="who", window=window, plane=plane)
    sets = one_window_at_a_time(layer, window)
    expected = sets.hull.compute(plane=plane)
    assert list(result) == ["who", "when", "geometry", *COLUMNS]
    pd.testing.assert_frame_equal(
        result[COLUMNS], expected[COLUMNS], rtol=1e-6, check_frame_type=False
    )
    for shape, points in zip(result.geometry[result.hull_verts > 2], sets[result.hull_verts > 2]):
        assert_covers(shape, shapely.get_coordinates(points))


def line(order):
    """The diameter of each row tells which rows came before it."""
    return gpd.GeoDataFrame(
        {"t": order}, geometry=gpd.points_from_xy([0, 1, 3], [0, 0, 0]), crs=32633
    )


@pytest.mark.parametrize(
    "order",
    [
        [10, 2, 9.5],
        ["10", "2", "9,5"],
        ["c", "a", "b"],
        pd.Categorical(
            ["autumn", "spring", "summer"], ["spring", "summer", "autumn"], ordered=True
        ),
        ["2024-10-01", "2024-2-3", "2024/09/30 23:59:59.5"],
        ["01/10/2024", "03/02/2024", "30/09/2024"],
        ["10/1/24 1:00 PM", "2/13/24 12:00 AM", "10/1/24 12:30 PM"],
        ["01.10.2024", "03.02.2024", "02.09.2024"],
        ["1-Oct-24", "February 3, 2024", "Mon, 30 Sep 2024"],
        ["2024-01-01T09:00Z", "2024-01-01T12:00+05:30", "2024-01-01T03:00-05:00"],
        pd.to_datetime(["2024-10-01", "2024-02-03", "2024-09-30"]).date,
    ],
)
def test_spellings_of_the_order(kernel, order):
    assert line(order).hull.running("t").diam_len.tolist() == [3, 0, 2]


@pytest.mark.parametrize(
    ("order", "window", "message"),
    [
        (["01/02/2024", "03/02/2024", "04/02/2024"], None, "day or its month first"),
        (["2024-01-01", "soon", "2024-01-03"], None, "'soon' is not a date"),
        (["13/01/2024", "01/13/2024", "01/01/2024"], None, "is not a date"),
        (["1", "x", "3"], None, "'x' is not a date or a number"),
        ([1, None, 3], None, "empty in row 1"),
        ([1, 2, 3], "7D", "needs dates"),
        *(([1, 2, 3], window, "number of rows") for window in (0, 2.5, "1M", "5ms", True)),
    ],
)
def test_wrong_orders_and_windows(order, window, message):
    with pytest.raises(HullError, match=message):
        line(order).hull.running("t", window=window)


def test_degenerate_empty_and_unusable_rows():
    layer = walks(32633, (5e5, 5e6), 100)
    kept = layer.hull.running("when")
    assert layer.hull.running("when", degenerate="drop").equals(kept[~(kept.hull_verts < 3)])
    for crs in (32633, 4326):
        assert layer.iloc[:0].to_crs(crs).hull.running("when", by="who", window="1D").empty
    layer.loc[0, "geometry"] = shapely.Point(np.inf, 0)
    with pytest.warns(HullWarning, match="skipped: 1, in row 0"):
        layer.hull.running("when")


def test_the_command(tmp_path):
    path = DATA / "synthetic_gps_fixes.csv"
    table = pd.read_csv(path, parse_dates=["timestamp"])
    fixes = gpd.GeoDataFrame(
        table, geometry=gpd.points_from_xy(table.longitude, table.latitude, crs=4326)
    )
    options = (
        "--order",
        "TIMESTAMP",
        "--by",
        "animal",
        "--window",
        "7D",
        "--plot",
        tmp_path / "a.png",
    )
    expected = fixes.hull.running("timestamp", by="animal", window="7D").hull_area.tolist()
    assert [float(row["hull_area"]) for row in printed("running", path, *options)] == pytest.approx(
        expected
    )
    assert "--order" in gishull("running", path, status=2).stderr
