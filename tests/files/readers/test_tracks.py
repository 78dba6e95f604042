"""Tracks in KML and GPX, and the fields that clash with KML's own."""

import re
import zipfile

import geopandas as gpd
import pytest
from pyproj import Geod

from gishull import process

SITE = [(7.0, 51.0), (7.03, 51.0), (7.03, 51.02), (7.0, 51.02)]
AREA = pytest.approx(Geod(ellps="WGS84").polygon_area_perimeter(*zip(*SITE))[0], rel=1e-4)
CELLS = [f"{x} {y} 80" for x, y in SITE]
EXTENSION = "http://www.google.com/kml/ext/2.2"
POINT = "<Point><coordinates>7,51</coordinates></Point>"


def track(cells, prefix="gx:"):
    whens = "".join(f"<when>2030-01-01T00:0{k}:00Z</when>" for k in range(len(cells)))
    coords = "".join(
        f"<{prefix}coord/>" if cell is None else f"<{prefix}coord>{cell}</{prefix}coord>"
        for cell in cells
    )
    return f"<{prefix}Track>{whens}{coords}</{prefix}Track>"


def kml(folder, placemark, around="<Document>{}</Document>", encoding="utf-8"):
    spaces = f'xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="{EXTENSION}" xmlns:e="{EXTENSION}"'
    body = around.format(f"<Placemark>{placemark}</Placemark>")
    (folder / "a.kml").write_text(f"<kml {spaces}>{body}</kml>", encoding)
    return folder / "a.kml"


def run(path, **options):
    """The first layer's result, and its notices or error."""
    output = path.with_name("out.gpkg")
    output.unlink(missing_ok=True)
    entry = process(path, output, **options)["inputs"][0]
    if entry["error"]:
        return None, entry["error"]
    return gpd.read_file(output, layer=0), " ".join(entry["notices"])


@pytest.mark.parametrize("prefix", ["gx:", "e:", ""])
def test_blank_positions_are_skipped(tmp_path, prefix):
    cells = ["", CELLS[0], None, "\n  7.03\t51.0  80\n", " \n", *CELLS[2:]]
    result, notices = run(kml(tmp_path, track(cells, prefix)))
    assert result.hull_area.tolist() == [AREA]
    assert "were skipped: 3." in notices
    assert "0,0" not in notices


@pytest.mark.parametrize("prefix", ["gx:", ""])
@pytest.mark.parametrize("around", ["{}", "<Document><Folder>{}</Folder></Document>"])
def test_a_multi_track_in_a_kmz(tmp_path, prefix, around):
    parts = ["", CELLS[0]], [""], CELLS[1:]
    tracks = "".join(track(cells, prefix) for cells in parts)
    path = kml(tmp_path, f"<{prefix}MultiTrack>{tracks}</{prefix}MultiTrack>", around, "utf-16")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.write(path, "doc.kml")
    assert run(tmp_path / "a.kmz")[0].hull_area.tolist() == [AREA]
    assert run(path, explode=True)[0].hull_verts.dropna().tolist() == [1, 3]


def test_a_track_where_every_tag_has_a_prefix(tmp_path):
    path = kml(tmp_path, track(["", *CELLS]))
    text = re.sub(r"<(/?)(\w+[ >])", r"<\1k:\2", path.read_text())
    path.write_text(text.replace("xmlns=", "xmlns:k="))
    assert run(path)[0].hull_area.tolist() == [AREA]


def test_a_position_with_commas_is_refused(tmp_path):
    assert "the coord '7,51,80'" in run(kml(tmp_path, track(["7,51,80", *CELLS])))[1]


@pytest.mark.parametrize("dissolve", [False, True])
def test_a_failed_fix_in_kml_is_kept_with_a_notice(tmp_path, dissolve):
    line = "<LineString><coordinates>7,51 0,0 7,52</coordinates></LineString>"
    for shape in (track([*CELLS, "0.0 0.0 0"]), line):
        result, notices = run(kml(tmp_path, shape), dissolve=dissolve)
        assert result.total_bounds[:2] == pytest.approx([0, 0], abs=1e-3)
        assert "failed fix: 1, in row 1" in notices


def test_a_polygon_with_a_corner_at_zero_is_no_track(tmp_path):
    ring = "<LinearRing><coordinates>0,0 1,0 1,1 0,0</coordinates></LinearRing>"
    polygon = f"<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon>"
    assert "0,0" not in run(kml(tmp_path, f"{polygon}</Placemark><Placemark>{track(CELLS)}"))[1]


@pytest.mark.parametrize(
    ("tag", "around"), [("trkpt", "<trk><trkseg>{}</trkseg></trk>"), ("rtept", "<rte>{}</rte>")]
)
def test_the_advice_on_failed_fixes_in_gpx_works(tmp_path, tag, around):
    places = [(0, 0), *SITE[:2], (0, 0), *SITE[2:]]
    points = "".join(f'<{tag} lat="{y}" lon="{x}"/>' for x, y in places)
    path = tmp_path / "a.gpx"
    path.write_text(f'<gpx version="1.1" creator="test">{around.format(points)}</gpx>')
    notices = run(path)[1]
    assert "failed fix: 2, in row 1" in notices
    layer, where, by = re.search(r'--layer (\w+) --where "(.*)" with --by (\w+)', notices).groups()
    result, notices = run(path, layer=layer, where=where, by=by)
    assert result.hull_area.tolist() == [AREA]
    assert "0,0" not in notices


def test_the_notice_names_the_field_that_has_the_values(tmp_path):
    data = '<Data name="timestamp"><value>2030-01-01T08:00:00Z</value></Data>'
    data += '<Data name="id2"><value>x</value></Data>'
    result, notices = run(kml(tmp_path, f"<ExtendedData>{data}</ExtendedData>{POINT}"))
    assert result.timestamp[0].hour == 8
    assert "'timestamp' is in KML's 'timestamp'" in notices
    assert "timestamp2" not in notices
    assert "id2" not in notices
