import csv
import zipfile
from datetime import datetime

import openpyxl
import pyarrow as pa
import pytest
import shapely
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import CRS

from gishull import HullError
from gishull.core.wkb import MOST_NESTING
from gishull.files.disk import limits
from gishull.files.layers.layer import ReadOptions
from gishull.files.tables import NoCoordinates, open_table, sheet_names
from gishull.files.tables.text import chunks

PLAIN = "name,lon,lat\nZoë,13.5,49.25\nBo,-1.125,2.5\n"
PLAIN_COLUMNS = {"name": ["Zoë", "Bo"], "lon": [13.5, -1.125], "lat": [49.25, 2.5]}
UTM = CRS.from_epsg(32633)


class Read:
    def __init__(self, path, sheet=None, **options):
        self.layer = open_table(path, sheet, ReadOptions(**options), path.parent)
        self.notices = " ".join(self.layer.notices)
        table = pa.Table.from_batches(list(self.layer.batches()))
        last = table.num_columns - 1
        assert table.schema.remove(last) == self.layer.attributes
        assert table.num_rows == self.layer.rows
        self.columns = table.remove_column(last).to_pydict()
        self.shapes = [shape and shape.wkt for shape in shapely.from_wkb(table[last].to_pylist())]


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Read(path, **options)

    return write_and_read


@pytest.fixture
def workbook(tmp_path):
    def write(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "hidden" else "visible"
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


SPELLINGS = {
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "utf-32": PLAIN.encode("utf-32"),
    "cp1252": PLAIN.encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "tab": PLAIN.replace(",", "\t"),
    "pipe": PLAIN.replace(",", "|"),
    "decimal comma": PLAIN.replace(",", ";").replace(".", ","),
    "sep line": "sep=;\n" + PLAIN.replace(",", ";"),
    "padding": PLAIN.replace(",", " , "),
    "padded quotes": '"name" , "lon" , "lat"\n"Zoë" , 13.5 , 49.25\n "Bo", "-1.125", 2.5',
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "blank rows": "\n" + PLAIN.replace("\n", "\n\n,,\n"),
    "title": 'Survey, 5" grid\n\n' + PLAIN,
    "title that names coordinates": "lon, lat\n" + PLAIN,
    "comments": "# columns: name, lon, lat\n# by; whom\n" + PLAIN,
    "units row": PLAIN.replace("lat\n", "lat\n,degrees_east,degrees_north\n"),
    "end-of-file mark": PLAIN + "\x1a",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_a_table_reads_alike(read, spelling):
    found = read(SPELLINGS[spelling])
    assert found.columns == PLAIN_COLUMNS
    assert found.shapes == ["POINT (13.5 49.25)", "POINT (-1.125 2.5)"]
    assert found.layer.crs.to_epsg() == 4326
    assert ("--encoding" in found.notices) == (spelling == "cp1252")


def test_the_encoding_asked_for_wins(read):
    content = "name,x,y\nŁódź,1,2\n".encode("cp1250")
    assert read(content, encoding="cp1250").columns["name"] == ["Łódź"]
    with pytest.raises(HullError, match=r"Row 2 .*--encoding"):
        read(content, encoding="utf-8")
    with pytest.raises(HullError, match="not known"):
        read(content, encoding="rot13")


@pytest.mark.parametrize(
    ("y", "x", "epsg"),
    [
        ("LAT", " Long ", 4326),
        ("Latitude (°N)", "Longitude [deg]", 4326),
        ("location-lat", "location-long", 4326),
        ("location.lat", "location.long", 4326),
        ("decimalLatitude", "decimalLongitude", 4326),
        ("DECIMALLATITUDE", "DECIMALLONGITUDE", 4326),
        ("start_lat", "start_lng", 4326),
        ('"Latitude\n(deg)"', '"Longitude\n(deg)"', 4326),
        ("Y", "X", None),
        ("POINT_Y", "POINT_X", None),
        ("Northing (m)", "Easting (m)", None),
    ],
)
def test_usual_column_names(read, y, x, epsg):
    found = read(f"id,{y},{x}\na,2,1\n")
    assert found.shapes == ["POINT (1 2)"]
    assert (found.layer.crs and found.layer.crs.to_epsg()) == epsg
    assert ("--crs" in found.notices) == (epsg is None)


def test_degrees_are_preferred_unless_other_columns_are_named(read):
    table = "location-long,location-lat,utm-easting,utm-northing\n15,49,500000,5427455\n"
    found = read(table, crs=UTM)
    assert (found.shapes, found.layer.crs.to_epsg()) == (["POINT (15 49)"], 4326)
    assert "utm-easting" in found.notices
    found = read(table, crs=UTM, x="UTM-Easting", y="UTM-NORTHING")
    assert (found.shapes, found.layer.crs) == (["POINT (500000 5427455)"], UTM)
    assert read(table, crs=CRS.from_epsg(4269)).layer.crs.to_epsg() == 4269
    assert read("lon,lat\n500000,5427455\n", crs=UTM).layer.crs == UTM


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "", "-20"], [1, None, -20]),
        (["1.5", "2", "1e-05"], [1.5, 2.0, 1e-5]),
        (["1.50", "2.25"], [1.5, 2.25]),
        (["0.30000000000000004", "2.0"], [0.1 + 0.2, 2.0]),
        (["1,234,567", "1,000"], [1234567, 1000]),
        (["9223372036854775807"], [2**63 - 1]),
        (["007", "8"], None),
        (["NA", "8"], None),
        (["1e5", "8"], None),
        (["+49", "8"], None),
        (["9223372036854775808"], None),
        (["9007199254740993", "0.5"], None),
        (["1.10", "1.1"], None),
        (["1,2", "3,4"], None),
        (["2025-05-01"], None),
    ],
)
def test_a_column_is_numeric_only_if_nothing_is_lost(read, cells, values):
    found = read("id,x,y\n" + "".join(f'"{cell}",1.5,2\n' for cell in cells))
    assert repr(found.columns["id"]) == repr(values or cells)


@pytest.mark.parametrize(
    ("table", "point"),
    [
        ("x;y\n500.000,5;5.427.455\n", "500000.5 5427455"),
        ('x,y\n"500,000","5,427,455"\n', "500000 5427455"),
        ("x;y\n500 000,5;5'427'455\n", "500000.5 5427455"),
        ("x,y\n1.234,5.678\n", "1.234 5.678"),
        ("lon;lat\n13,394;49,019\n", "13.394 49.019"),
        ("lon,lat\n\u221213.5°,+49°\n", "-13.5 49"),
    ],
)
def test_coordinates_as_people_write_them(read, table, point):
    assert read(table).shapes == [f"POINT ({point})"]


def test_rows_without_a_position_stay(read):
    found = read("id,lon,lat\na,,\nNA,NA,NA\nc,1,2\nd\n")
    assert found.columns["id"] == ["a", "NA", "c", "d"]
    assert found.columns["lon"] == [None, None, 1, None]
    assert found.shapes == [None, None, "POINT (1 2)", None]
    assert "row 5" in found.notices


def test_a_row_of_totals_is_kept_and_reported(read):
    found = read("id,x,y\na,1,2\nb,3,4\nTotal,4,6\n")
    assert found.columns["id"] == ["a", "b", "Total"]
    assert "Row 4 starts with 'Total'" in found.notices


def test_repeated_and_empty_names_lose_no_column(read):
    found = read(",a,A,a_2,x,y\n1,2,3,4,5,6\n")
    assert found.columns == {"field_1": [1], "a": [2], "A_3": [3], "a_2": [4], "x": [5], "y": [6]}


@pytest.mark.parametrize("first", ["gbifID", "id"])
def test_unescaped_quotes_between_tabs(read, first):
    places = ['"Big rock', 'gap of 5"', '"Old" mill', '"open']
    rows = "".join(f"{k}\t{place}\t2\t1\n" for k, place in enumerate(places))
    found = read(f"{first}\tplace\tdecimalLatitude\tdecimalLongitude\n{rows}")
    assert found.columns["place"] == places


def test_quotes_that_may_hide_rows_are_reported(read):
    assert "row 2 runs over" in read('id,x,y\n"a,1,2\nb",3,4\n').notices


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("title\n\nid,x,y\na,1,2\n\nb,east,2\n", "Row 6, column 'x': 'east'"),
        ('id,x,y\n"a\nb",1,2\nc,1,\n', "Row 4, column 'y'"),
        ("x;y\n1,234;5,678\n", "Row 2, column 'x': '1,234'"),
        ("x;y\n1,5;2\n1.5;2\n", "Row 3.*decimal mark"),
        ("x,y\n1e999,2\n", "too large"),
        ("lon,lat\n49,113\n", "Row 2, column 'lat'.*swapped"),
        ("start_lon,start_lat,end_lon,end_lat\n1,2,3,4\n", "start_lon.*end_lon.*--x"),
        ("x,y,x\n1,2,3\n", "could be in"),
        ("id,x,y\na,1,2\nb,1,5,2,5\n", "Row 3 has more cells"),
        ('id,x,y\n"a,1,2\nb,3,4\n', "Row 2.*never closed"),
        ('id,x,y\n"a,1,2\n"b",3,4\n', "Row 2.*never closed"),
        ("wkt\nPOINT (1 2)\nPOINT (1)\n", "Row 3, column 'wkt'.*not WKT"),
        ("wkt\nCIRCULARSTRING (0 0, 1 1, 2 0)\n", "curved"),
        ("wkt\nSRID=4326;POINT (1 2)\nSRID=3857;POINT (1 2)\n", "Row 3.*SRID"),
        (bytes(range(256)) * 9, "binary"),
        ("\n \n", "empty"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(HullError, match=message):
        read(content)


def test_a_table_without_coordinates_lists_its_columns(read):
    with pytest.raises(NoCoordinates, match="'subject', 'accel_x', 'accel_y'"):
        read("Results\nsubject;accel_x;accel_y\nalgebra;1;2\ngeometry;3;4\n")


def test_wkt(read):
    found = read('id,the_geom\n007,"LINESTRING (0 0, 1 1)"\n008,\n', crs=UTM)
    assert found.columns == {"id": ["007", "008"]}
    assert (found.shapes, found.layer.crs) == (["LINESTRING (0 0, 1 1)", None], UTM)
    assert read("Outline\nLINESTRING (0 0, 1 1)\n", wkt="outline").shapes == found.shapes[:1]
    assert read('wkt\n"LINESTRING (0 0,\n1 1)"\n').shapes == found.shapes[:1]
    assert read("id,geom\n1,SRID=32633;POINT (1 2)\n").layer.crs == UTM


def test_long_cells_are_read_up_to_the_limit(read, monkeypatch):
    line = f"LINESTRING ({', '.join(f'{k} {k}' for k in range(300_000))})"
    assert read(f'id,wkt\n1,"{line}"\n').shapes == [line]
    monkeypatch.setattr(limits, "CELL_BYTES", 2**20)
    with pytest.raises(HullError, match=r"Row 2 .*limit"):
        read(f'id,wkt\n1,"{line}"\n')


def test_nesting_is_read_up_to_the_limit(read):
    def nest(depth):
        return "GEOMETRYCOLLECTION (" * depth + "POINT (1 2)" + ")" * depth

    wide = f"GEOMETRYCOLLECTION ({nest(MOST_NESTING - 1)}, {nest(MOST_NESTING - 1)})"
    assert read(f"wkt\n{wide}\n").shapes == [wide]
    for depth in (MOST_NESTING + 1, 100_000):
        with pytest.raises(HullError, match=r"Row 2.*nested"):
            read(f"wkt\n{nest(depth)}\n")


def test_the_last_row_of_many_batches_settles_the_type(read, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 1000)
    count = 500
    found = read("id,x,y\n" + "".join(f"{k},{k},1\n" for k in range(count)) + "007,0,0\n")
    assert found.columns["id"] == [*map(str, range(count)), "007"]
    assert len(list(found.layer.batches())) > 2


def test_worksheet_cells_keep_their_types(workbook):
    noon = datetime(2025, 5, 1, 12)
    path = workbook(
        hidden=[["x", "y"]],
        fixes=[
            ["Survey"],
            [],
            [None, "id", "n", "seen", "ok", "mixed", "Lon", "Lat"],
            [None, "007", 1, noon, True, 5, 1.234, "2,5"],
            [],
            [None, "8", None, noon, False, "b", 3, 4.125, "aside"],
        ],
    )
    assert sheet_names(path) == ["fixes"]
    assert Read(path, "fixes").columns == {
        "id": ["007", "8"],
        "n": [1, None],
        "seen": [noon, noon],
        "ok": [True, False],
        "mixed": ["5", "b"],
        "Lon": [1.234, 3],
        "Lat": [2.5, 4.125],
        "field_9": [None, "aside"],
    }


def test_formulas_need_a_saved_result(workbook, tmp_path):
    with pytest.raises(HullError, match=r"Row 3, column 'x': '=A2\+1' is a formula"):
        Read(workbook(s=[["x", "y"], [1, 2], ["=A2+1", "=B2+1"]]), "s")

    def with_result(result):
        with xlsxwriter.Workbook(tmp_path / "saved.xlsx") as book:
            sheet = book.add_worksheet("s")
            sheet.write_row(0, 0, ["x", "y"])
            sheet.write_formula(1, 0, "=1+2", None, result)
            sheet.write(1, 1, 4)
        return Read(tmp_path / "saved.xlsx", "s")

    assert with_result(3).shapes == ["POINT (3 4)"]
    with pytest.raises(HullError, match="formula"):
        with_result(0)


def test_bad_workbooks_are_refused(workbook, monkeypatch):
    path = workbook(s=[["x", "y"], [1, 2]])
    with pytest.raises(HullError, match="no sheet 't'"):
        Read(path, "t")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**24))
    monkeypatch.setattr(limits, "ARCHIVE_ALWAYS_ALLOWED_BYTES", 2**20)
    with pytest.raises(HullError, match="would expand"):
        sheet_names(path)
    path.write_text(PLAIN)
    with pytest.raises(HullError, match="not an xlsx"):
        sheet_names(path)


@settings(max_examples=50)
@given(
    rows=st.lists(
        st.tuples(
            st.text("aé字 \"',;|\n\r0.").map(lambda text: f"<{text}>"),
            st.integers(-(2**63), 2**63 - 1),
            st.floats(-180, 180),
            st.floats(-90, 90),
        ),
        min_size=1,
        max_size=8,
    ),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    codec=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    chunk=st.sampled_from([1, 40, 2**20]),
)
def test_what_is_written_is_read(
    tmp_path, monkeypatch, rows, separator, mark, codec, quoting, chunk
):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", chunk)
    names = ["name", "count", "lon", "lat"]
    path = tmp_path / "table.csv"
    with path.open("w", encoding=codec, newline="") as file:
        writer = csv.writer(file, delimiter=separator, quoting=quoting)
        writer.writerow(names)
        for name, count, *xy in rows:
            writer.writerow([name, count, *(repr(value).replace(".", mark) for value in xy)])
    assert Read(path).columns == dict(zip(names, map(list, zip(*rows))))
