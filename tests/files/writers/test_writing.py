import csv
from datetime import date, datetime

import geopandas as gpd
import openpyxl
import pandas as pd
import pyarrow.parquet
import pyogrio
import pytest
import shapely
from support.command import SQUARE, squares
from support.paths import DATA

from gishull import process

FORMATS = ["shp", "gpkg", "geojson", "fgb", "parquet", "kml", "csv", "xlsx"]
ATTRIBUTES = {
    "big": [2**53 + 1, None, -5, 0],
    "day": [date(2024, 2, 29), None, date(1999, 1, 1), date(2000, 1, 1)],
    "moment": [datetime(2024, 2, 29, 12, 30, 5), None, datetime(2000, 1, 1), datetime(2001, 1, 1)],
    "flag": [True, None, False, True],
    "note": ["é" * 300, None, "007", "NA"],
    "real": [0.1 + 0.2, None, 1e-300, -1.2345678901234567e300],
    "fid": [1, 1, 2, 2],
}


def write(source, target, operation="hull", **options):
    (entry,) = process(source, target, operation, **options)["inputs"]
    assert entry["error"] is None
    return " ".join(entry["notices"])


def read(path):
    """Columns of Python values by name, with the geometry as `shape`."""
    if path.suffix == ".xlsx":
        names, *rows = openpyxl.load_workbook(path).active.values
    elif path.suffix == ".csv":
        with path.open(newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
    elif path.suffix == ".fgb":
        layer = gpd.read_file(path)
        return {"shape": layer.geometry.to_numpy(), **layer.fillna({"diam_len": 0}).to_dict("list")}
    else:
        table = (
            pyarrow.parquet.read_table(path)
            if path.suffix == ".parquet"
            else pyogrio.read_arrow(path)[1]
        )
        columns = table.to_pydict()
        return {"shape": shapely.from_wkb(columns.pop(table.column_names[-1])), **columns}
    columns = {name: [row[k] for row in rows] for k, name in enumerate(names)}
    return {
        "shape": shapely.from_wkt([text or None for text in columns.pop("geometry", [])]),
        **columns,
    }


@pytest.fixture
def mixed(tmp_path):
    shapes = [SQUARE, None, SQUARE.centroid, shapely.LineString(SQUARE.exterior.coords[:2])]
    columns = {name: pd.Series(values, dtype=object) for name, values in ATTRIBUTES.items()}
    gpd.GeoDataFrame(columns, geometry=shapes, crs=32633).to_parquet(tmp_path / "in.parquet")
    return tmp_path / "in.parquet"


@pytest.mark.parametrize("kind", FORMATS)
def test_no_row_is_lost(mixed, kind):
    notices = write(mixed, mixed.with_name(f"out.{kind}"))
    result = read(mixed.with_name(f"out.{kind}"))
    assert [float(length or -1) for length in result["diam_len"]][::3] == [50, 40]
    types = shapely.get_type_id(result["shape"]).tolist()
    assert types == ([3, -1, -1, -1] if kind == "shp" else [3, -1, 0, 1])
    assert ("GeoPackage keeps those shapes" in notices) == (kind == "shp")


@pytest.mark.parametrize(
    ("kind", "changed"),
    [
        ("parquet", []),
        ("gpkg", []),
        ("geojson", []),
        ("fgb", ["day"]),
        ("shp", ["moment", "note"]),
        ("xlsx", ["big"]),
        ("kml", ["big", "day", "moment", "flag"]),
    ],
)
def test_attributes_keep_their_values_and_types_or_it_is_reported(mixed, kind, changed):
    notices = write(mixed, mixed.with_name(f"out.{kind}"))
    output = mixed.with_name(f"out.{kind}")
    if kind in ("gpkg", "fgb"):  # pyogrio misreads their date-times and missing shapes as Arrow
        write(output, output := mixed.with_name("again.parquet"))
    result = read(output)
    for name, values in ATTRIBUTES.items():
        if name in changed:
            assert name in notices
        elif kind in ("xlsx", "kml", "geojson") and name == "real":  # 15 digits
            assert result[name] == [v and pytest.approx(v, rel=1e-14, abs=0) for v in values]
        elif kind == "xlsx" and name == "day":
            assert result[name][0] == datetime(2024, 2, 29)
        else:
            assert [(type(v), v) for v in result[name]] == [(type(v), v) for v in values], name
    assert str(result["big"][0]) == str(2**53 + 1)


@pytest.mark.parametrize("kind", FORMATS)
def test_tables_and_empty_layers(tmp_path, kind):
    write(squares(tmp_path / "two.gpkg"), tmp_path / f"table.{kind}", "measure")
    write(squares(tmp_path / "none.gpkg", rows=0), tmp_path / f"empty.{kind}")
    assert (tmp_path / f"empty.{kind}").stat().st_size
    reader = {"parquet": pd.read_parquet, "csv": pd.read_csv, "xlsx": pd.read_excel}.get(
        kind, gpd.read_file
    )
    assert reader(tmp_path / f"table.{kind}").rect_area.tolist() == [1200, 1200]


@pytest.mark.parametrize("kind", ["gpkg", "geojson", "fgb", "shp", "csv"])
def test_huge_and_tiny_numbers_and_corners_are_exact(tmp_path, countries, kind):
    write(DATA / "countries.shp", tmp_path / f"large.{kind}", by="continent")
    expected = countries.hull.compute("continent")
    result = read(tmp_path / f"large.{kind}")
    assert list(map(float, result["hull_area"])) == expected.hull_area.tolist()
    gaps = shapely.hausdorff_distance(result["shape"], expected.geometry.to_numpy())
    assert gaps.max() < 1e-12
    gpd.GeoSeries([shapely.box(0, 0, 1e-9, 3e-9)], crs=4326).to_file(tmp_path / "speck.gpkg")
    write(tmp_path / "speck.gpkg", tmp_path / f"small.{kind}", plane="native")
    assert float(read(tmp_path / f"small.{kind}")["hull_area"][0]) == 1e-9 * 3e-9


def test_long_field_names_in_a_shapefile(tmp_path):
    source = squares(
        tmp_path / "a.gpkg", hull_area_2020=[1], population_a=[2], population_b=[3], population=[4]
    )
    assert "'population_a' is now 'populati_1'" in write(source, tmp_path / "b.shp")
    row = gpd.read_file(tmp_path / "b.shp").iloc[0]
    assert row.iloc[:5].to_dict() == {
        "hull_area_": 1,
        "populati_1": 2,
        "populati_2": 3,
        "population": 4,
        "hull_area": 1200,
    }


def test_formulas_stay_text(tmp_path):
    texts = ["=1+1", "@SUM(A1)", "+cmd", "-2+3", "\t=1", "-5", "a=b", "<r>x</r>", "{=A1}"]
    source = squares(tmp_path / "a.gpkg", **{"=name": texts})
    assert "--raw-text" in write(source, tmp_path / "safe.csv")
    assert read(tmp_path / "safe.csv")["'=name"] == [f"'{text}" for text in texts[:5]] + texts[5:]
    write(source, tmp_path / "raw.csv", raw_text=True)
    assert read(tmp_path / "raw.csv")["=name"] == texts
    write(source, tmp_path / "a.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A"]
    assert [(cell.data_type, cell.value) for cell in cells] == [
        ("s", text) for text in ["=name", *texts]
    ]


@pytest.mark.parametrize("kind", FORMATS)
def test_unusual_types(tmp_path, kind):
    columns = {
        "tags": [["a", "b"]],
        "nested": [{"k": 1}],
        "blob": [b"\x00\xff"],
        "class": pd.Categorical(["x"]),
        "nothing": [None],
        "wait": pd.to_timedelta(["1h"]),
        "zoned": pd.to_datetime(["2024-01-01T10:00+02:00"]),
        "unsigned": pd.array([2**64 - 1], dtype="uint64"),
        "Class": [1.5],
    }
    gpd.GeoDataFrame(columns, geometry=[SQUARE], crs=32633).to_parquet(tmp_path / "in.parquet")
    write(tmp_path / "in.parquet", tmp_path / f"out.{kind}")
    result = read(tmp_path / f"out.{kind}")
    assert (result["class"], str(result["unsigned"][0])) == (["x"], str(2**64 - 1))
