"""Worksheets in xlsx, xlsm, xls and ods."""

import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import openpyxl
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt
from openpyxl.utils.datetime import MAC_EPOCH

from gishull import HullError
from gishull.files.disk import limits
from gishull.files.formats.extensions import default_output
from gishull.files.inputs.sources import sources_of
from gishull.files.layers.layer import ReadOptions
from gishull.files.tables import open_table, sheet_names
from gishull.files.tables.cells import Wanted
from gishull.files.tables.workbooks import open_sheet, xlsx

NOON = datetime(2024, 5, 1, 12)
SHEET = "xl/worksheets/sheet1.xml"
PLAIN = [["id", "lon", "lat"], ["a", 1, 2], ["b", 3, 4]]
every_format = pytest.mark.parametrize("suffix", ["xlsx", "xlsm", "xls", "ods"])


class Code(NamedTuple):
    """A number formatted as 000."""

    number: int


def write_xlsx(path, sheets, merges, from_1904):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = MAC_EPOCH
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, Code):
                    sheet.cell(r, c, value.number).number_format = "000"
                elif value is not None:
                    sheet.cell(r, c, value)
        for cells in merges:
            sheet.merge_cells(cells)
    book.save(path)


def write_xls(path, sheets, merges, from_1904):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    patterns = {Code: "000", datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "hidden")
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                style = xlwt.easyxf(num_format_str=patterns.get(type(value), "General"))
                if value == "#N/A":
                    sheet.row(r).set_cell_error(c, 0x2A)
                elif value is not None:
                    sheet.write(r, c, value.number if isinstance(value, Code) else value, style)
        for left, top, right, bottom in map(openpyxl.utils.range_boundaries, merges):
            sheet.merged_ranges.append((top - 1, bottom - 1, left - 1, right - 1))
    book.save(path)


def ods_cell(value, extra=""):
    if isinstance(value, Code):
        value, extra = value.number, f'{extra} t:style-name="code"'
    if value is None:
        return f"<t:table-cell {extra}/>"
    if isinstance(value, str):
        return f'<t:table-cell o:value-type="string" {extra}><x:p>{value}</x:p></t:table-cell>'
    if isinstance(value, bool):
        stored = f'"boolean" o:boolean-value="{str(value).lower()}"'
    elif isinstance(value, date):
        stored = f'"date" o:date-value="{value.isoformat()}"'
    elif isinstance(value, time):
        stored = f'"time" o:time-value="{value:PT%HH%MM%SS}"'
    else:
        stored = f'"float" o:value="{value}"'
    return f"<t:table-cell o:value-type={stored} {extra}/>"


def write_ods(path, sheets, merges, from_1904):
    spans = {
        (top, left): f't:number-rows-spanned="{bottom - top + 1}" '
        f't:number-columns-spanned="{right - left + 1}"'
        for left, top, right, bottom in map(openpyxl.utils.range_boundaries, merges)
    }
    body = '<t:null-date t:date-value="1904-01-01"/>' if from_1904 else ""
    for name, rows in sheets.items():
        body += f'<t:table t:name="{name}" t:style-name="{name}">'
        for r, row in enumerate(rows, 1):
            cells = (ods_cell(value, spans.get((r, c), "")) for c, value in enumerate(row, 1))
            body += f"<t:table-row>{''.join(cells)}</t:table-row>"
        body += "</t:table>"
    names = {"o": "office", "t": "table", "x": "text", "s": "style", "n": "datastyle"}
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in names.items()
    )
    styles = (
        '<n:number-style s:name="N"><n:number n:min-integer-digits="3"/></n:number-style>'
        '<s:style s:name="code" s:data-style-name="N"/>'
        '<s:style s:name="hidden"><s:table-properties t:display="false"/></s:style>'
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f"<o:document {spaces}>{styles}{body}</o:document>")


@pytest.fixture
def write(tmp_path):
    def write_book(suffix, rows, merges=(), from_1904=False, **others):
        path = tmp_path / f"book.{suffix}"
        writer = {"xls": write_xls, "ods": write_ods}.get(suffix, write_xlsx)
        writer(path, {"s": rows, **others}, merges, from_1904)
        return path

    return write_book


@pytest.fixture(params=["fast", "slow"])
def either_path(request, monkeypatch):
    """Reads xlsx by the one path alone."""
    other = "_slow_grid" if request.param == "fast" else "_fast_grid"
    monkeypatch.delattr(xlsx._Book, other)


def edited(path, member, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    assert old in members[member]
    members[member] = members[member].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def read(path):
    """The attributes of the first sheet, and the notices."""
    layer = open_table(path, sheet_names(path)[0], ReadOptions())
    table = pa.Table.from_batches(list(layer.batches()))
    return table.select(layer.attributes.names).to_pydict(), " ".join(layer.notices)


def column_of(values):
    return [["v", "lon", "lat"], *([value, 1, 2] for value in values)]


KINDS = [
    ([1, None, -3], [1, None, -3]),
    ([1, 2.5], [1.0, 2.5]),
    ([True, None, False], [True, None, False]),
    ([" a ", " ", "007"], ["a", None, "007"]),
    ([NOON, NOON.date(), None], [NOON, datetime(2024, 5, 1), None]),
    ([time(8, 30), None], [time(8, 30), None]),
    ([Code(7), Code(1234)], ["007", "1234"]),
    ([1, "#N/A"], ["1", "#N/A"]),
    (
        [5, 2.5, True, NOON.date(), time(8), "b"],
        ["5", "2.5", "TRUE", "2024-05-01 00:00:00", "08:00:00", "b"],
    ),
    ([NOON, 45413.25], [NOON, datetime(2024, 5, 1, 6)]),
    ([NOON, 1998], ["2024-05-01 12:00:00", "1998"]),
]


def check_kinds(write, suffix):
    for written, expected in KINDS:
        found = read(write(suffix, column_of(written)))[0]["v"]
        assert list(map(repr, found)) == list(map(repr, expected))


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_cells_keep_their_types(write, suffix):
    check_kinds(write, suffix)


@pytest.mark.filterwarnings("error::DeprecationWarning:gishull")
def test_both_paths_give_xlsx_cells_the_same_types(write, either_path):
    check_kinds(write, "xlsx")
    assert read(write("xlsx", column_of([timedelta(hours=30)])))[0]["v"] == ["1 day, 6:00:00"]
    long = edited(write("xlsx", column_of([77, 5])), SHEET, ">77<", f">{2**53 + 1}<")
    assert read(long)[0]["v"] == [2**53 + 1, 5]


def test_an_integer_too_long_for_any_type_is_text(write):
    assert read(write("ods", column_of([10**400, 5])))[0]["v"] == [str(10**400), "5"]


def test_booleans_that_libreoffice_writes_as_formulas(write):
    old, new = 'o:value="77"', 'o:value="1" t:formula="of:=TRUE()"'
    path = edited(write("ods", column_of([77])), "content.xml", old, new)
    assert read(path)[0]["v"][0] is True


@every_format
def test_the_1904_system(write, suffix):
    columns, notices = read(write(suffix, column_of([NOON, 43951.5]), from_1904=True))
    assert columns["v"] == [NOON, NOON]
    assert "plain numbers among its dates" in notices


def test_the_1904_system_as_a_recent_excel_saves_it(write, tmp_path):
    """It adds a second `workbookPr`, of a namespace of its own, which says nothing of dates."""
    space = "http://schemas.microsoft.com/office/spreadsheetml/2010/11/main"
    added = f'<extLst><ext uri="x" xmlns:x15="{space}"><x15:workbookPr/></ext></extLst></workbook>'
    first, path = write("xlsx", column_of([NOON]), from_1904=True), tmp_path / "recent.xlsx"
    with zipfile.ZipFile(first) as plain, zipfile.ZipFile(path, "w") as recent:
        for name in plain.namelist():
            recent.writestr(name, plain.read(name).replace(b"</workbook>", added.encode()))
    assert read(path)[0]["v"] == [NOON]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_dates_before_1900(write, suffix):
    days = [datetime(1859, 11, 24), NOON]
    assert read(write(suffix, column_of(days)))[0]["v"] == days


@every_format
def test_errors_give_the_row_as_the_sheet_numbers_it(write, suffix):
    rows = [[], [], [None, "lon", "lat"], [None, 1, 2], [" "], [None, "here", 3]]
    with pytest.raises(HullError, match="Row 6, column 'lon': 'here'"):
        read(write(suffix, rows))


@every_format
def test_hidden_and_empty_sheets(write, suffix):
    assert sheet_names(write(suffix, PLAIN, hidden=PLAIN, empty=[], spaces=[[" "]])) == ["s"]
    assert sheet_names(write(suffix, [], hidden=PLAIN)) == ["hidden"]


@every_format
def test_a_workbook_in_an_archive(write, suffix, tmp_path):
    path = write(suffix, PLAIN)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(path, path.name)
    (source,) = sources_of(tmp_path / "all.zip", ReadOptions(), tmp_path)
    assert source.open().rows == 2
    assert default_output(path, has_geometry=True) == "gpkg"


def test_errors_and_formulas_outside_the_other_cells(write, either_path):
    rows = [[None, "lon", "lat"], ['=IF(B2<1,"a","b")', 1, 2, "#DIV/0!"]]
    columns, _ = read(write("xlsx", rows))
    assert (columns["field_1"], columns["field_4"]) == (['=IF(B2<1,"a","b")'], ["#DIV/0!"])
    with pytest.raises(HullError, match=r"Row 3, column 'lon': '=B2' is a formula"):
        read(write("xlsx", [*rows, [None, "=B2", "=C2"]]))


def test_saved_results_and_placeholders(tmp_path, either_path):
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(column_of([None] * 3)):
            sheet.write_row(r, 0, row)
        for r, result in enumerate([3, 0, "#REF!"], 1):
            sheet.write_formula(r, 0, "=Z1", None, result)
    assert read(path)[0]["v"] == ["3", "=Z1", "#REF!"]
    edited(path, "xl/workbook.xml", 'fullCalcOnLoad="1"', "")
    assert read(path)[0]["v"] == ["3", "0", "#REF!"]


@pytest.mark.parametrize("declared", ["A1:A1", "A1:XFD1048576"])
def test_declared_dimensions_do_not_matter(write, declared, either_path):
    assert read(edited(write("xlsx", PLAIN), SHEET, "A1:C3", declared))[0]["lon"] == [1, 3]


def test_cells_with_no_address(write):
    assert read(edited(write("xlsx", PLAIN), SHEET, ' r="B2"', ""))[0]["lon"] == [1, 3]


def test_an_ordinary_xlsx_needs_no_openpyxl(write):
    script = (
        "import sys, pathlib; from gishull.files.tables import sheet_names;"
        "print(sheet_names(pathlib.Path(sys.argv[1])), 'openpyxl' in sys.modules)"
    )
    command = [sys.executable, "-c", script, write("xlsx", column_of([Code(1), NOON, "=1"]))]
    assert subprocess.check_output(command, text=True).strip() == "['s'] False"


def test_a_sheet_is_parsed_once_and_only_wanted_columns_are_given(write):
    path = write("xlsx", PLAIN)
    table = open_sheet(path, "s", ReadOptions())
    path.unlink()
    for positions, expected in ((None, [0, 1, 2]), (frozenset([1]), [1])):
        (block,) = table.blocks(Wanted(positions))
        assert list(block.columns) == expected


@every_format
def test_merged_cells_are_filled(write, suffix):
    rows = [
        ["Survey of lon and lat"],
        ["animal", "tag", "Position"],
        [None, None, "lon", "lat"],
        ["North section"],
        ["Rudi", 1, 1, 2],
        [None, 2, None, None],
        ["a remark"],
        ["Bo", None, 5, 6],
        [None, None, 7, 8],
    ]
    headings = ["A1:D1", "A2:A3", "B2:B3", "C2:D2"]
    merges = [*headings, "A4:D4", "A5:A6", "C5:C6", "D5:D6", "A7:B7", "A8:B9"]
    columns, notices = read(write(suffix, rows, merges))
    assert columns == {
        "animal": ["North section", "Rudi", "Rudi", "a remark", "Bo", "Bo"],
        "tag": [None, "1", "2", None, "Bo", "Bo"],
        "lon": [None, 1, 1, None, 5, 7],
        "lat": [None, 2, 2, None, 6, 8],
    }
    assert "4 ranges, the first at row 5" in notices


@every_format
def test_merges_make_neither_rows_nor_positions(write, suffix):
    rows = [["id", "lon", "lat"], [], ["a", 1, 2], [], [2024]]
    merges = ["A1:A2", "B1:B2", "C1:C2", "A3:A4", "B3:B4", "C3:C4", "A5:C5"]
    assert read(write(suffix, rows, merges))[0]["lon"] == [1, None]


def test_a_far_cell_takes_little_memory(write):
    far = '<row r="90000"><c r="XFD90000"><v>7</v></c></row></sheetData>'
    columns, _ = read(edited(write("xlsx", PLAIN), SHEET, "</sheetData>", far))
    assert columns["field_16384"] == [None, None, 7]


def with_repeats(path, value, rows, columns):
    cell = ods_cell(value, f't:number-columns-repeated="{columns}"')
    row = f'<t:table-row t:number-rows-repeated="{rows}">{cell}</t:table-row>'
    return edited(path, "content.xml", "</t:table>", f"{row}</t:table>")


def test_repeated_cells_in_ods(write):
    path = with_repeats(write("ods", PLAIN), 9, 2, 3)
    assert read(with_repeats(path, None, 1_048_571, 16_384))[0]["lat"] == [2, 4, 9, 9]
    with pytest.raises(HullError, match=r"By row 4, .* would expand"):
        read(with_repeats(write("ods", PLAIN), 9, 1_000_000, 16_384))
    with pytest.raises(HullError, match="more than 1,048,576 rows"):
        read(with_repeats(write("ods", PLAIN), 9, 10**12, 1))


@every_format
def test_the_limits_on_text(write, suffix, monkeypatch):
    path = write(suffix, column_of(["a", "b" * 2000]))
    monkeypatch.setattr(limits, "CELL_BYTES", 1000)
    with pytest.raises(HullError, match="Row 3 has a cell"):
        read(path)


def test_a_shared_text_counts_each_time_it_is_used(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(column_of(["b" * 30_000] * 200)):
            sheet.write_row(r, 0, row)
    monkeypatch.setattr(limits, "ARCHIVE_ALWAYS_ALLOWED_BYTES", 2**20)
    with pytest.raises(HullError, match="cells would expand"):
        read(tmp_path / "book.xlsx")


@every_format
def test_a_file_cut_short(write, suffix, capfd):
    path = write(suffix, PLAIN)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(HullError, match="damaged"):
        read(path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (b"", "it is empty"),
        (b"<html><table><tr><td>lon", "web page"),
        (b'<?xml version="1.0"?><Workbook><Table>', "it is XML"),
        ("lon\tlat\n1\t2\n".encode("utf-16"), r"Rename it to \.tsv"),
        (b"lon,lat\n1,2\n", r"Rename it to \.csv"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
    ],
)
def test_other_content_gets_advice_that_fits(tmp_path, content, advice):
    (tmp_path / "book.xls").write_bytes(content)
    with pytest.raises(HullError, match=advice):
        sheet_names(tmp_path / "book.xls")


def test_an_ods_with_a_password(write):
    path = write("ods", PLAIN)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    with pytest.raises(HullError, match="has a password"):
        sheet_names(path)


@pytest.mark.parametrize(("true", "given"), [("xlsx", "xls"), ("xls", "xlsx"), ("ods", "xlsx")])
def test_a_workbook_with_another_ones_extension_is_read(write, true, given):
    path = write(true, PLAIN)
    assert read(path.rename(path.with_suffix(f".{given}")))[0]["id"] == ["a", "b"]
