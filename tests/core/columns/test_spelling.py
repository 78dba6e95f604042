"""One reading of text. The columns are made from known values, which give the right results."""

import operator
import warnings
from datetime import datetime, timedelta
from fractions import Fraction
from functools import reduce

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from gishull import HullError, HullWarning
from gishull.core.columns.spelling import Meaning, Spelling
from gishull.core.columns.texts import Texts
from gishull.files.arrow.texts import ArrowTexts
from gishull.files.layers.layer import Layer
from gishull.files.layers.selection import selected
from gishull.files.pipeline.run import Pipeline
from gishull.files.settings import Settings

DAY_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%B %d, %Y", "%m/%d/%y"]
TIME_FORMATS = ["{}", "{} %H:%M", "{} %I:%M %p", "{} %H:%M:%S.000", "%H:%M:%S {}", "%I:%M %p, {}"]
NUMBER_FORMATS = {
    "point": lambda n: f"{n:.2f}",
    "comma": lambda n: f"{n:.2f}".replace(".", ","),
    "thousands": lambda n: f"{n:,.2f}",
    "european": lambda n: f"{n:,.2f}".translate(str.maketrans(",.", ".,")),
    "spaces": lambda n: f"{n:,.2f}".replace(",", "\u202f"),
    "exponent": lambda n: f"{round(n * 100)}e-2",
}


@st.composite
def date_columns(draw):
    """Values, their text, and a bound in two spellings. One day is past the 12th."""
    spelling = draw(st.sampled_from(TIME_FORMATS)).format(draw(st.sampled_from(DAY_FORMATS)))
    step = timedelta(minutes=1) if "%M" in spelling else timedelta(days=1)
    counts = st.integers(0, timedelta(days=500) // step)
    values = [datetime(2023, 1, 1) + step * k for k in draw(st.lists(counts, min_size=2))]
    values = draw(st.permutations([*values, datetime(2023, 5, 27)]))
    bound = draw(st.sampled_from(values))
    constants = [f"'{bound:{spelling}}'", f"'{bound}'"]
    return values, [f"{value:{spelling}}" for value in values], bound, constants


@st.composite
def number_columns(draw):
    spell = NUMBER_FORMATS[draw(st.sampled_from(list(NUMBER_FORMATS)))]
    values = [k / 100 for k in draw(st.lists(st.integers(-(10**9), 10**9), min_size=3))]
    bound = draw(st.sampled_from(values))
    return values, list(map(spell, values)), bound, [f"'{spell(bound)}'", repr(bound)]


def results(texts, batch_rows, operation, **options):
    """Of the command's pipeline, on rows along a parabola. Row k has `n` k."""
    n = np.arange(len(texts))
    wkb = shapely.to_wkb(shapely.points(n, n**2))
    table = pa.table({"v": pa.array(texts, pa.string()), "n": n, "wkb": pa.array(wkb, pa.binary())})
    layer = Layer(None, table.schema.remove(2), None, lambda: iter(table.to_batches(batch_rows)))
    chosen = Settings.of(operation, options)
    if chosen.where:
        layer = selected(layer, chosen.reading.where)
    run = Pipeline(layer, chosen.job(layer), chosen.by, chosen.keep, lambda rows: None)
    return pa.Table.from_batches(run.batches(), run.schema).to_pydict()


def track(texts):
    n = np.arange(len(texts))
    return gpd.GeoDataFrame({"v": texts}, geometry=gpd.points_from_xy(n, n**2), crs=32633)


@settings(max_examples=25)
@given(date_columns() | number_columns(), st.integers(1, 9), st.sampled_from(["NA", "", "null"]))
def test_where_keep_periods_and_order_read_a_column_alike(column, batch_rows, null):
    values, texts, bound, constants = column
    rows, with_null = range(len(values)), [*texts, null]

    for constant in constants:
        for sign, test in ((">=", operator.ge), ("<", operator.lt), ("=", operator.eq)):
            found = results(with_null, batch_rows, "measure", where=f"v {sign} {constant}")
            assert found["n"] == [k for k in rows if test(values[k], bound)]
    assert results(with_null, batch_rows, "measure", where="v IS NULL")["n"] == [len(values)]

    kept = results(with_null, batch_rows, "hull", dissolve=True, keep=["v:min", "v:max", "v:count"])
    assert kept["v_min"] == [texts[values.index(min(values))]]
    assert kept["v_max"] == [texts[values.index(max(values))]]
    assert kept["v_count"] == [len(values)]

    places = (1 + np.argsort(sorted(rows, key=values.__getitem__))).tolist()
    assert results(texts, batch_rows, "running", order="v")["hull_verts"] == places
    assert track(texts).hull.running("v").hull_verts.tolist() == places

    if isinstance(bound, datetime):
        months = pd.Series([f"{value:%Y-%m}" for value in values]).value_counts().sort_index()
        found = results(with_null, batch_rows, "hull", by="v:month")
        assert (found["month"], found["n_features"]) == ([*months.index, None], [*months, 1])
        in_memory = track(with_null).hull.compute(pd.Grouper(key="v", freq="MS"))
        assert in_memory.n_features.tolist() == [*months, 1]


SAMPLES = [
    *("1", "007", "1.5", "1,5", "1.250", "1,250", "1,000,000", "1 000,5", "1e5", "\u22123", "2024"),
    *(
        "20240131",
        "08.2024",
        "45292.5",
        str(10**19),
        "2024-01-31",
        "2024-02-30",
        "2024-01-31T10:00Z",
    ),
    *("2024-01-31 00:00", "2024-01-31 10:00+02:00", "31/01/2024 9:30", "31/01/2024 0:00", "1/2/24"),
    *("1/31/2024 9:30 PM", "10:00 31-Jan-2024", "2024-01-03/05", "2024-01-03/2024-01-05T10:00"),
    *("2024-01-03/2024-01-05T11:00", "2024-03", "8:00", "9:15", "1 day, 2:00:00", "March", "Mon"),
    *("TRUE", "no", "NA", " ", "n/a", "word", "Zo\xe9"),
]


@given(st.lists(st.sampled_from(SAMPLES)), st.integers(0, 8))
def test_a_spelling_is_the_same_from_either_front_and_from_parts(texts, cut):
    whole = Texts(texts).spelling
    assert ArrowTexts(pa.array(texts, pa.string())).spelling == whole
    assert Texts(texts[cut:]).spelling | Texts(texts[:cut]).spelling == whole
    assert reduce(operator.or_, (Texts([text]).spelling for text in texts), Spelling()) == whole


@pytest.mark.parametrize("meaning", [each for each in Meaning if each is not Meaning.TEXT])
def test_the_two_fronts_read_the_same_values(meaning):
    spelling = Texts(["1,000,000", "31/01/2024"]).spelling
    ours, arrows = (
        t.read(spelling, meaning) for t in (Texts(SAMPLES), ArrowTexts(pa.array(SAMPLES)))
    )
    assert ours.known.any()
    assert ours.known.tolist() == arrows.known.tolist()
    assert list(map(Fraction, ours.values.tolist())) == list(map(Fraction, arrows.values.tolist()))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("2024-01-03/2024-01-05", "2024-01-03"),
        ("2024-01-03/05", "2024-01-03"),
        ("2024-01/03", "2024-01-01"),
        ("2023/2024", "2023-01-01"),
        ("2024-01-03T10:00Z/2024-01-04T09:00Z", "2024-01-03"),
        ("2024-01-03/P2D", "2024-01-03"),
        ("2024", "2024-01-01"),
    ],
)
def test_an_interval_or_a_year_goes_by_its_start_with_a_notice(text, start):
    texts = [text, "2030-01-01"]
    with pytest.warns(HullWarning, match="in 'v' were taken at their start"):
        assert results(texts, 1, "hull", by="v:day")["day"] == [start, "2030-01-01"]
    with pytest.warns(HullWarning, match="taken at their start"):
        assert results(texts, 1, "hull", where=f"v < '{start} 23:00'")["n"] == [0]
    with pytest.warns(HullWarning, match="taken at their start"):
        assert track(texts[::-1]).hull.running("v").hull_verts.tolist() == [2, 1]


def test_rows_that_are_left_out_still_tell_day_from_month():
    texts = ["01/05/2023", "02/05/2023", "20/12/2021"]
    assert results(texts, 1, "hull", where="n < 2", by="v:month")["month"] == ["2023-05"]


def test_a_date_that_may_be_either_way_round_is_never_guessed():
    texts = ["01/05/2023", "02/05/2023"]
    assert results(texts, 1, "hull", where="v = '02/05/2023'")["n"] == [1]
    for options in ({"where": "v > '01/05/2023'"}, {"where": "v = '2023-05-01'"}, {"by": "v:day"}):
        with pytest.raises(HullError, match="day or its month first"):
            results(texts, 1, "hull", **options)
    with pytest.raises(HullError, match="day or its month first"):
        results(["2023-05-01"], 1, "hull", where="v > '01/05/2023'")


@pytest.mark.parametrize(
    ("texts", "condition", "rows"),
    [
        (["NA", "2,5", "30,0"], "v IS NULL OR v < 10", [0, 1]),
        (["NA", "2,5", "30,0"], "v = 'NA'", [0]),
        (["NA", "2,5", "30,0"], "v <> 'NA'", [1, 2]),
        (["NA", "2,5", "30,0"], "v <> '2.5'", [2]),
        (["NA", "2,5", "30,0"], "v IN ('NA', '30')", [0, 2]),
        (["NA", "2,5", "30,0"], "COALESCE(v, 0) < 1", [0]),
        (["NA", "2,5", "30,0"], "v LIKE '%,0' OR LOWER(v) = 'na'", [0, 2]),
        (["NA", "ZA"], "v IS NULL", []),
        (["NA", "ZA"], "v < 'P'", [0]),
        (["TRUE", "NA", "FALSE"], "v IS NULL OR v = true", [0, 1]),
        (["007", "7", "10"], "v = '007'", [0]),
        (["007", "7", "10"], "v = 7", [0, 1]),
        (["007", "7", "10"], "v > '9'", [2]),
        (["1.10", "1.1"], "v = '1.1'", [1]),
        (["9:30", "10:15", "8:00 PM"], "v > '9:45'", [1, 2]),
        (["13/05/2023", "02/06/2023"], "TRIM(v) > '01/06/2023'", [1]),
        (["13/05/2023", "02/06/2023"], "CAST(v AS DATE) LIKE '%-06-02'", [1]),
        (["13/05/2023", "02/06/2023"], "v >= '2023-06'", [1]),
        (["20230513", "20230602", "NA"], "v > '2023-06-01'", [1]),
        ([f"8901410321111851072{k}" for k in range(3)], "v = '89014103211118510721'", [1]),
        ([f"8901410321111851072{k}" for k in range(3)], "v > '89014103211118510721'", [2]),
        (["10000000000", "2.5"], "v = '10000000000'", [0]),
        (["1E3", "10E2"], "v = '1E3'", [0]),
        (["2024-01-01", "2024-01-01/2024-06-30"], "v = '2024-01-01/2024-06-30'", [1]),
        (["ok", "2024-01-05", "NA"], "v <> 'ok' AND v IS NOT NULL", [1, 2]),
        (["NA", "NO"], "v <> 'NO'", [0]),
        (["NA", "NA"], "v <> 'ZA'", [0, 1]),
        (["no", "NA", "yes"], "v IS NULL", [1]),
        (["May", "June", "April"], "v < 'K'", [1, 2]),
        (["7", "2.0", "1e3"], "v / 2 = 3", [0]),
        (["7", "2.5"], "TRIM(v) / 2 = 3.5", [0]),
    ],
)
def test_where_on_text(texts, condition, rows):
    assert results(texts, 1, "measure", where=condition)["n"] == rows


@pytest.mark.parametrize(
    ("texts", "options", "notice"),
    [
        (["NA", "NA"], {"where": "v IS NULL"}, "only words such as NA"),
        (["1,250", "NA"], {"where": "v > 2"}, "set off thousands"),
        (["1,250", "3"], {"dissolve": True, "keep": "v:sum"}, "set off thousands"),
        (["9", "10", "poor"], {"dissolve": True, "keep": "v:max"}, "compared as text"),
        (["2024-03", "2024-04-05"], {"by": "v:day"}, "taken at their start"),
    ],
)
def test_what_is_assumed_gets_a_notice(texts, options, notice):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results(texts, 9, "measure", **options)
    assert any(notice in str(each.message) for each in caught)


def test_a_decimal_mark_is_found_past_plain_words():
    with pytest.warns(HullWarning, match="not a number"):
        assert results(["x", "1,250", "1,5"], 1, "measure", where="v < 100")["n"] == [1, 2]


def test_years_alone_get_the_notice_too():
    with pytest.warns(HullWarning, match="taken at their start"):
        assert results(["2023", "2024"], 1, "hull", by="v:month")["month"] == ["2023-01", "2024-01"]
