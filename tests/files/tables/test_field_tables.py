"""Tables as collars, museums and data portals write them, through the real command."""

import gzip
import json
import re
import shlex
import zipfile
from datetime import timedelta

import geopandas as gpd
import openpyxl
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import CRS, Geod, Proj
from support.command import gishull, printed

from gishull import HullError, process
from gishull.files.disk import limits
from gishull.files.layers.layer import ReadOptions
from gishull.files.tables import open_table
from gishull.files.tables.positions.angles import read_angle
from gishull.files.tables.text import body, chunks

# In Chile, astride the edge of UTM zones 18 and 19.
RING = [(-72.05, -36.5), (-71.95, -36.5125), (-71.975, -36.55), (-72.025, -36.575)]
AREA = abs(Geod(ellps="WGS84").polygon_area_perimeter(*zip(*RING))[0])


def table(path, header, rows, separator=","):
    lines = [header.split(","), *rows]
    path.write_text("".join(separator.join(map(str, line)) + "\n" for line in lines), "utf-8")
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "fixes.csv"


def points_of(path, **options):
    batches = open_table(path, None, ReadOptions(**options), path.parent).batches()
    wkb = [cell for batch in batches for cell in batch.columns[-1].to_pylist()]
    return shapely.get_coordinates(shapely.from_wkb(wkb))


def assert_is_the_ring(path, **options):
    assert points_of(path, **options).ravel() == pytest.approx(sum(RING, ()), abs=1e-9)


def sixtieths(value):
    minutes, seconds = divmod(round(abs(value) * 3600), 60)
    return *divmod(minutes, 60), seconds


def advised_flag(message):
    return shlex.split(re.search(r"--where [\"'].*", message)[0])[:2]


@pytest.mark.parametrize(
    "spelling",
    [
        "{d}°{m}'{s}\"{h}",
        "{h} {d}° {m}\u2032 {s}\u2033",
        "{d}º{m}\u2019{s}'' {h}",
        "-{d} {m} {s}",
        "{d}:{m:02}:{s:02}.0{h}",
        "{d}-{m:02}-{s:02}{h}",
        "{d}.{m:02}.{s:02} {h}",
        "{d}d{m}m{s}s{h}",
        "{d}o{m}'{s}''{h}",
        "{d}Â°{m}'{s}''.0{h}",
        "{d}{h}{m}'{s}''",
        "-{d}度{m}分{s}秒",
        "-{d}d {m}m {s}s",
        "{d} deg {m} min {s} sec {word}",
        "{h}{d} {minutes}",
        "{d}° {minutes}' {h}",
        "{degrees}{h}",
        "-{degrees}° {h}",
        "{h}{degrees}",
        "{padded}{m:02}{s:02}{h}",
    ],
)
def test_degrees_in_their_usual_spellings(path, spelling):
    def spelled(value, word):
        d, m, s = sixtieths(value)
        padded = f"{d:03}" if word == "West" else d
        more = {"minutes": m + s / 60, "degrees": -value, "padded": padded, "word": word}
        return spelling.format(d=d, m=m, s=s, h=word[0], **more)

    rows = [(spelled(lon, "West"), spelled(lat, "South")) for lon, lat in RING]
    assert_is_the_ring(table(path, "lon,lat", rows, ";"))


@given(st.integers(-90 * 3600, 90 * 3600))
def test_any_angle_reads_back(seconds):
    cell = "{}°{}'{}\"".format(*sixtieths(seconds / 3600))
    assert read_angle(cell + "NS"[seconds < 0], 1) == seconds / 3600
    assert read_angle("+-"[seconds < 0] + cell, 1) == seconds / 3600


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("36°75'S", "more than 60"),
        ("36.5W", "swapped"),
        ("36.5°30'S", "decimals"),
        ("9 O", "E or W"),
    ],
)
def test_a_wrong_angle_names_its_row(path, cell, problem):
    with pytest.raises(HullError, match=f"Row 3, column 'lat'.*{problem}"):
        points_of(table(path, "lon,lat", [(1, 2), (1, cell)]))


@pytest.mark.parametrize(
    "header",
    [
        "LATITUDE,N/S,LONGITUDE,E/W",
        "lat,lat_hem,lon,lon_hem",
        "Latitude,LatitudeRef,Longitude,LongitudeRef",
        "Lat,North/South,Long,East/West",
        "lat,hemisphere,lon,hemisphere",
        "lat,,lon,",
        "lat,dir,lon,dir",
    ],
)
def test_hemispheres_in_columns(path, header):
    assert_is_the_ring(table(path, header, [(-lat, "S", -lon, "w") for lon, lat in RING]))
    assert_is_the_ring(table(path, header, [(lat, "S", lon, "W") for lon, lat in RING]))


@pytest.mark.parametrize(
    "header",
    [
        "lat_dd,lon_dd,lat_hem,lon_hem",
        "lat,lon,NorS,EorW",
        "lat,lon,NorthSouth,EastWest",
        "lat,lon,lat_sign,lon_sign",
        "GPSLatitude,GPSLongitude,GPSLatitudeRef,GPSLongitudeRef",
        "y,x,NS,EW",
    ],
)
def test_hemispheres_after_both_coordinates(path, header):
    rows = [(-lat, -lon, "S", "W") for lon, lat in RING]
    assert_is_the_ring(table(path, header, rows), crs=CRS(4326))


def test_hemispheres_before_their_coordinates(path):
    assert_is_the_ring(table(path, ",lat,,lon", [("S", -lat, "W", -lon) for lon, lat in RING]))


def test_degrees_and_minutes_as_a_receiver_logs_them(path):
    table(path, "lat,N/S,lon,E/W", [("4807.038", "N", "01131.000", "E")])
    assert points_of(path).ravel() == pytest.approx([11 + 31 / 60, 48.1173])


def test_an_angle_that_a_spreadsheet_took_for_a_duration():
    assert read_angle(str(timedelta(hours=47, minutes=30, seconds=36)), 1) == 47.51


def test_a_name_gives_its_hemisphere_to_angles_without_one(path):
    rows = [["{}°{}'{}''".format(*sixtieths(value)) for value in at] for at in RING]
    assert_is_the_ring(table(path, "Long (W),Lat (S)", rows))
    assert points_of(table(path, "Long (W),Lat (S)", [("1°E", "2°S")])).tolist() == [[1, -2]]


@pytest.mark.parametrize("header", ["Longitude (°W),Latitude (°S)", "lon_W,lat_S"])
def test_hemispheres_in_names(path, header):
    assert_is_the_ring(table(path, header, [(-lon, -lat) for lon, lat in RING]))
    assert_is_the_ring(table(path, header, RING))


@pytest.mark.parametrize(
    "header",
    [
        "lat_deg,lat_min,lat_sec,lat_dir,long_deg,long_min,long_sec,long_dir",
        "LatD,LatM,LatS,NS,LongD,LongM,LongS,EW",
        "lat_d,lat_m,lat_s,lat_h,lon_d,lon_m,lon_s,lon_h",
        "Latitude,Min,Sec,N/S,Longitude,Min,Sec,E/W",
        "lat_dd,lat_mm,lat_ss,ns,lon_ddd,lon_mm,lon_ss,ew",
        "Latitude,,,,Longitude,,,",
        "Latitude,,,,Longitude,,,\nDeg,Min,Sec,N/S,Deg,Min,Sec,E/W",
        "Lat (deg),Lat (min),Lat (sec),Lat (N/S),Lon (deg),Lon (min),Lon (sec),Lon (E/W)",
        "Latitude Degrees,Latitude Minutes,Latitude Seconds,a,"
        "Longitude Degrees,Longitude Minutes,Longitude Seconds,b",
    ],
)
def test_minutes_and_seconds_in_columns(path, header):
    rows = [(*sixtieths(lat), "S", *sixtieths(lon), "W") for lon, lat in RING]
    assert_is_the_ring(table(path, header, rows))


def test_a_merged_heading_over_degrees_minutes_and_seconds(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Latitude", None, None, None, "Longitude"])
    book.active.append(["°", "'", '"', "N/S", "°", "'", '"', "E/W"])
    for lon, lat in RING:
        book.active.append([*sixtieths(lat), "S", *sixtieths(lon), "W"])
    book.active.merge_cells("A1:D1")
    book.active.merge_cells("E1:H1")
    book.save(tmp_path / "sheet.xlsx")
    (row,) = printed("hull", tmp_path / "sheet.xlsx", "--dissolve")
    assert float(row["hull_area"]) == pytest.approx(AREA)


def test_decimal_degrees_take_no_minutes_from_other_rows(path):
    rows = [(1.5, 2.5, "", "", "", ""), ("", "", 1, 30, 2, 30)]
    table(path, "dec_long,dec_lat,long_deg,long_min,lat_deg,lat_min", rows)
    assert points_of(path).tolist() == [[1.5, 2.5]]


def test_signed_degrees_with_decimal_minutes(path):
    table(
        path, "lat_deg,lat_min,lon_deg,lon_min", [("-0", "30,0", -1, "7,5"), (0, -30, 2, "")], ";"
    )
    assert points_of(path).tolist() == [[-1.125, -0.5], [2, -0.5]]


@pytest.mark.parametrize(
    ("header", "more"),
    [
        ("lon,lat,aspect", ["S"]),
        ("lon,lat,wind_dir", ["W"]),
        ("lon,lat,lat_min,lat_max", [1, 3]),
        ("lon,lat,min", [30]),
        ("lon,lat,direction", ["S"]),
        ("lon,lat,direction", ["SW"]),
        ("lon,lat,verbatim_lon,verbatim_lat", ["1°W", "2°S"]),
        ("lon,lat,zone", [12]),
    ],
)
def test_other_columns_leave_a_position_alone(path, header, more):
    assert points_of(table(path, header, [(1.5, 2.5, *more)])).tolist() == [[1.5, 2.5]]


def test_minutes_of_time_leave_whole_degrees_alone(path):
    assert points_of(table(path, "lon,lat,minutes", [(1, 2, 30)])).tolist() == [[1, 2]]


def zoned(path, name="UTM Zone", spelling="{}H"):
    zones = [18 + (lon > -72) for lon, _ in RING]
    rows = [(spelling.format(z), *Proj(f"EPSG:327{z}")(*at)) for z, at in zip(zones, RING)]
    return table(path, f"{name},Easting,Northing", rows)


@pytest.mark.parametrize(
    "column",
    [
        ("UTM Zone", "{}H"),
        ("zone", "{}"),
        ("utm-zone", "{}S"),
        ("UTM_ZONE_WGS84", "{}-H"),
        ("Map zone", "EPSG:327{}"),
    ],
)
def test_rows_of_other_zones_are_brought_in(path, column):
    wanted = [Proj("EPSG:32719")(*at) for at in RING]
    found = points_of(zoned(path, *column), crs=CRS(32719))
    assert found.ravel() == pytest.approx(sum(wanted, ()), abs=1e-3)
    assert "another UTM zone (18 south): 2" in gishull("hull", path, "--crs", "32719").stderr
    assert f"Column {column[0]!r}" in gishull("hull", path, status=1).stderr


def test_zones_need_a_utm_crs_only_if_there_are_several(path):
    assert "'UTM Zone'" in gishull("hull", zoned(path), "--crs", "3857", status=1).stderr
    assert "EPSG:32618" in gishull("hull", path, "--where", "[UTM Zone] = '18H'").stderr


@pytest.mark.parametrize(("name", "letters"), [("band", "MN"), ("hemisphere", "SN")])
def test_a_zone_s_letter_in_a_column_of_its_own(path, name, letters):
    rows = [(36, letters[0], 700_000, 9_990_000), (36, letters[1], 700_000, 10_000)]
    found = points_of(table(path, f"zone,{name},UTM_E,UTM_N", rows), crs=CRS(32736))
    assert found[:, 1] == pytest.approx([9_990_000, 10_010_000])


def test_geometries_of_other_zones_are_brought_in(path):
    def line(code):
        return shapely.LineString([Proj(f"EPSG:{code}")(*at) for at in RING])

    table(path, "utm_zone,wkt", [(18, line(32718)), (18, ""), (19, line(32719))], ";")
    wanted = shapely.get_coordinates([line(32719)] * 2)
    assert points_of(path, crs=CRS(32719)) == pytest.approx(wanted, abs=1e-3)


@pytest.mark.parametrize(("at", "crs"), [([-114, 47], None), ([-1_400_000, 2_800_000], CRS(5070))])
def test_a_zone_is_only_an_attribute_beside_coordinates_that_are_no_utm(path, at, crs):
    table(path, "utm_zone,x,y", [(11, *at), (12, *at)])
    assert points_of(path, crs=crs).tolist() == [at, at]


def test_neighbouring_zones_are_refused_with_another_crs(path):
    assert "'zone'" in gishull("hull", zoned(path, "zone", "{}"), "--crs", "3857", status=1).stderr


@pytest.mark.parametrize(
    "cell",
    [
        "POINT (1\u00a02)",
        "0101000000000000000000F03F0000000000000040",
        '{"type": "Point", "coordinates": [1, 2]}',
    ],
)
def test_a_geometry_is_found_in_a_column_of_any_name(path, cell):
    table(path, "checksum,outline", [("01" + "ab" * 31, cell)], "\t")
    assert points_of(path).tolist() == [[1, 2]]


def test_r_s_escaped_quotes(path):
    path.write_text('"lon" "lat"\n"1" "1°30\'36\\"W" "2°30\'36\\" N"\n', "utf-8")
    assert points_of(path).tolist() == [[-1.51, 2.51]]


def test_r_s_row_names_may_hold_digits(path):
    path.write_text("lon,lat,animal\nfix1,1,2,a\nfix2,3,4,b\n")
    assert points_of(path).tolist() == [[1, 2], [3, 4]]


def test_longitude_and_latitude_do_without_a_prj_that_is_unreadable(path):
    path.with_suffix(".prj").write_text("Projection GEOGRAPHIC\nUnits DD\n")
    assert_is_the_ring(table(path, "lon,lat", RING))


def test_a_study_s_own_zones_move_nothing(path):
    rows = [(zone, 500_000, 5_000_000) for zone in (1, 2, 3)]
    for crs in (None, CRS(32633), CRS(27700)):
        found = points_of(table(path, "zone,easting,northing", rows), crs=crs)
        assert found.tolist() == [[500_000, 5_000_000]] * 3


MOVEBANK = "location-long,location-lat,visible,manually-marked-outlier,manually-marked-valid"


@pytest.mark.parametrize(
    ("bad", "status", "words"),
    [
        ([(0, "0.0", "true", "", "")], 0, "0,0, which is often a failed fix: 1, first row 7"),
        ([(1, 2, "FALSE", "", ""), (3, 4, "", "true", "")], 0, "outliers: 2, first row 7"),
        ([(0, 0, "true", "", ""), (1, 2, "false", "", "")], 0, "outliers: 1, first row 8"),
        ([(999, 999, "true", "", ""), (1, -9999, "true", "", "")], 1, "Row 7"),
        ([(1, "", "true", "", ""), ("NA", 2, "true", "", "")], 1, "Row 7"),
    ],
)
@pytest.mark.parametrize("given", [[], ["--where", "visible IS NULL OR visible <> '$x'"]])
def test_the_advised_condition_removes_just_those_rows(path, bad, status, words, given):
    good = [(*at, "true", "true", "true") for at in RING] + [("", "", "true", "", "")]
    table(path, MOVEBANK, good + bad)
    message = gishull("hull", path, "--dissolve", *given, status=status).stderr
    assert words in message
    assert message.count("0,0") <= 1
    flag = advised_flag(message)
    (row,) = printed("hull", path, "--dissolve", *flag)
    assert (row["n_features"], float(row["hull_area"])) == ("5", pytest.approx(AREA))
    assert all(condition in flag[1] for condition in given[1:])


def test_words_for_no_fix_can_be_left_out(path):
    table(path, "lon,lat", [*RING, ("no fix", "no fix")])
    flag = advised_flag(gishull("hull", path, "--dissolve", status=1).stderr)
    assert printed("hull", path, "--dissolve", *flag)[0]["n_features"] == "4"


@pytest.mark.parametrize("chunk", [8, 2**20])
def test_a_stray_byte_spoils_only_itself(path, monkeypatch, chunk):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", chunk)
    path.write_bytes("name,note,x,y\nZoé,,1,2\nZoé,5@ @@,3,4\n".encode().replace(b"@", b"\xb0"))
    layer = open_table(path, None, ReadOptions())
    rows = [row for batch in layer.batches() for row in batch.to_pylist()]
    assert [(row["name"], row["note"]) for row in rows] == [("Zoé", None), ("Zoé", "5° °°")]
    assert "first in row 3" in layer.notices[0]


@pytest.mark.parametrize(
    ("name", "spell"),
    [
        ("geom", lambda shape: shapely.to_wkb(shape, hex=True, include_srid=True)),
        ("wkb_geometry", lambda shape: "\\x" + shapely.to_wkb(shape, byte_order=0).hex()),
        (".geo", shapely.to_geojson),
        ("st_asgeojson", lambda s: json.dumps(gpd.GeoSeries([s]).__geo_interface__["features"][0])),
    ],
)
def test_geometry_as_wkb_or_geojson(path, name, spell):
    cell = spell(shapely.set_srid(shapely.MultiPoint(RING), 4326))
    assert_is_the_ring(table(path, f"id,{name}", [(1, cell), (2, "")], "\t"))
    crs = open_table(path, None, ReadOptions()).crs
    assert crs == (None if name == "wkb_geometry" else CRS(4326))
    with pytest.raises(HullError, match="Row 3"):
        points_of(table(path, f"id,{name}", [(1, cell), (2, cell[:-9])], "\t"))


@pytest.mark.parametrize(
    "cell",
    [
        "010700000001000000" * 50_000 + "0101000000" + "00" * 16,
        '{"type":"GeometryCollection","geometries":[' * 50_000 + "]}" * 50_000,
    ],
    ids=["WKB", "GeoJSON"],
)
def test_deep_nesting_is_refused_in_any_spelling(path, cell):
    with pytest.raises(HullError, match=r"Row 2.*nested"):
        points_of(table(path, "id,geom", [(1, cell)], "\t"))


@pytest.mark.parametrize("separator", [" ", "\t", ","])
@pytest.mark.parametrize("quote", ['"', ""])
def test_the_layout_of_write_table(path, separator, quote):
    header = ",".join(f"{quote}{name}{quote}" for name in ("lon", "lat", "n"))
    rows = [(f"{quote}{k}{quote}", *at, 7) for k, at in enumerate(RING, 1)]
    assert_is_the_ring(table(path, header, rows, separator))


def test_ddlat_and_a_prj(path):
    assert_is_the_ring(table(path, "ddlat,ddlon", [at[::-1] for at in RING]))
    table(path, "x,y", RING).with_suffix(".prj").write_text(CRS(4326).to_wkt("WKT1_ESRI"))
    assert process(path, None)["inputs"][0]["crs"] == "EPSG:4326"
    assert process(path, None, crs=32633)["inputs"][0]["crs"] == "EPSG:32633"


def test_a_gzipped_table(tmp_path, path, monkeypatch):
    content = table(path, "x,y", RING).read_bytes()
    (folder := tmp_path / "in").mkdir()
    (folder / "a.CSV.gz").write_bytes(packed := gzip.compress(content))
    (folder / "a.prj").write_text(CRS(4326).to_wkt())
    (entry,) = process(folder, tmp_path / "out", dissolve=True)["inputs"]
    assert entry["output"].endswith("a_hull.gpkg")
    assert gpd.read_file(entry["output"]).hull_area[0] == pytest.approx(AREA)
    (folder / "a.CSV.gz").write_bytes(packed[:-12])
    assert "damaged" in process(folder, None)["inputs"][0]["error"]
    (folder / "a.CSV.gz").write_bytes(gzip.compress(content + b"\n" * 2**22))
    monkeypatch.setattr(limits, "ARCHIVE_ALWAYS_ALLOWED_BYTES", 2**20)
    assert "limit" in process(folder, None)["inputs"][0]["error"]


@pytest.mark.parametrize("header_lines", [0, 1])
@pytest.mark.parametrize("name", ["occurrence.txt", "data/records.csv"])
def test_a_darwin_core_archive(tmp_path, header_lines, name):
    terms = {"locality": 1, "decimalLatitude": 2, "decimalLongitude": 3}
    fields = "".join(f'<field index="{k}" term="urn:terms/{term}"/>' for term, k in terms.items())
    descriptor = f"""<archive xmlns="urn:text">
        <core encoding="ISO-8859-1" fieldsTerminatedBy="\\t" fieldsEnclosedBy=""
            ignoreHeaderLines="{header_lines}">
        <files><location>{name}</location></files><id index="0"/>{fields}
        <field term="urn:terms/country" default="Chile"/></core>
        <extension><files><location>verbatim.csv</location></files></extension></archive>"""
    rows = "a\tb\tc\td\n" * header_lines + "".join(f'1\t"Ñuble\t{y}\t{x}\n' for x, y in RING)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("meta.xml", descriptor)
        archive.writestr(name, rows.encode("latin-1"))
        archive.writestr("verbatim.csv", "lon,lat\n1,2\n")
        archive.extractall(tmp_path / "unpacked")
    for given_as in ("a.zip", "unpacked"):
        (row,) = printed("hull", tmp_path / given_as, "--by", "locality", "--by", "country")
        assert (row["locality"], row["country"]) == ('"Ñuble', "Chile")
        assert float(row["hull_area"]) == pytest.approx(AREA)


def test_a_core_may_have_columns_that_its_descriptor_leaves_out(path):
    fields = '<field index="0" term="decimalLongitude"/><field index="1" term="decimalLatitude"/>'
    core = f"<core><files><location>{path.name}</location></files>{fields}</core>"
    path.with_name("meta.xml").write_text(f"<archive>{core}</archive>")
    path.write_text("1,2\n3,4,a remark\n")
    assert points_of(path).tolist() == [[1, 2], [3, 4]]


def test_unread_columns_still_count(path):
    """They show the decimal mark, and that a row is not blank."""
    table(path, "plot,size,x,y", [("1.234", "2,5", 1, 2), ("", "3,5", "", ""), ("",) * 4], ";")
    rows = printed("hull", path, "--by", "plot")
    assert [(row["plot"], row["n_features"]) for row in rows] == [("1234", "1"), ("", "1")]


def test_every_message_numbers_rows_as_an_editor_does(path):
    path.write_text("Title\nt,x,y\n1,0,0\n\n2,1,1\n,2,5\n")
    assert "row 6" in gishull("running", path, "--order", "t", status=1).stderr


@given(
    lines=st.lists(st.text('a1 ,"\r\n', max_size=9), max_size=6),
    fields=st.sampled_from([None, ("b",)]),
)
def test_the_fast_parser_reads_as_the_slow_one_does(path, monkeypatch, lines, fields):
    path.write_bytes(("x,y,a,b\n1.5,2.5,,\n" + "".join(f"3,4,{line}\n" for line in lines)).encode())

    def outcome():
        try:
            layer = open_table(path, None, ReadOptions(fields=fields))
            return [row for batch in layer.batches() for row in batch.to_pylist()], layer.notices
        except HullError as error:
            return str(error)

    fast = outcome()
    with monkeypatch.context() as patched:
        patched.setattr(body, "parse_regular", lambda chunk, **_: None)
        assert outcome() == fast


@pytest.mark.parametrize(("shown", "hidden"), [("1.0", "0.0"), ("WAHR", "FALSCH")])
def test_movebank_marks_as_pandas_and_excel_save_them(tmp_path, shown, hidden):
    rows = [(shown, *point) for point in RING] + [(hidden, 10, 10), ("", *RING[0])]
    path = table(tmp_path / "a.csv", "visible,lon,lat", rows)
    notice = gishull("hull", path, "--dissolve").stderr
    flag = shlex.split(re.search("--where .*", notice)[0])
    (row,) = printed("hull", path, "--dissolve", *flag)
    assert (row["n_features"], float(row["hull_area"])) == ("5", pytest.approx(AREA))


@pytest.mark.parametrize(("name", "encoding"), [("a.csv.prj", "utf-8"), ("a.prj", "utf-16")])
def test_a_prj_under_the_whole_name_or_in_utf_16(tmp_path, name, encoding):
    path = table(tmp_path / "a.csv", "x,y", [(5e5, 5e6)])
    (tmp_path / name).write_text(CRS(32633).to_wkt("WKT1_ESRI"), encoding)
    assert open_table(path, None, ReadOptions()).crs == CRS(32633)
