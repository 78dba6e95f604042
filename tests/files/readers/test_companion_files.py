"""The tables of a geodatabase, and the schemas of a GML."""

import os
import re

import geopandas as gpd
import pytest
from support.command import SQUARE

from gishull import process

LAYER = gpd.GeoDataFrame({"code": ["12", "34"]}, geometry=[SQUARE] * 2, crs=32633)


@pytest.mark.parametrize("part", ["gdbtable", "gdbtablx"])
@pytest.mark.parametrize("size", [None, 0, 60])
def test_a_damaged_layer_of_a_geodatabase_fails(tmp_path, part, size):
    path = tmp_path / "a.gdb"
    for name, layer in {"whole": LAYER, "empty": LAYER[:0], "cut": LAYER}.items():
        layer.to_file(path, layer=name, driver="OpenFileGDB", geometry_type="Polygon")
    last = max(path.glob(f"*.{part}"))
    last.unlink() if size is None else os.truncate(last, size)
    errors = {each["layer"]: each["error"] for each in process(path, None)["inputs"]}
    assert "damaged" in errors.pop("cut")
    assert errors == {"whole": None, "empty": None}


def run(path):
    (entry,) = process(path, path.with_name("out.gpkg"))["inputs"]
    return gpd.read_file(entry["output"]), " ".join(entry["notices"])


@pytest.mark.parametrize("tag", ["include", "import"])
@pytest.mark.parametrize(
    ("place", "location"),
    [
        ("real.xsd", "{}/real.xsd"),
        ("real.xsd", "../" * 20 + "{}/real.xsd"),
        ("real.xsd", "below/on.xsd"),
        ("in/below/real.xsd", "below/on.xsd"),
    ],
)
def test_only_schemas_in_the_folder_are_read(tmp_path, tag, place, location):
    """Only its schema says that `code` is text."""
    path = tmp_path / "in/a.gml"
    (tmp_path / "in/below").mkdir(parents=True)
    LAYER.to_file(path)
    path.with_suffix(".xsd").rename(tmp_path / place)
    pointer = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><{} schemaLocation="{}"/></schema>'
    path.with_suffix(".xsd").write_text(pointer.format(tag, location.format(tmp_path)))
    (tmp_path / "in/below/on.xsd").write_text(pointer.format("include", tmp_path / place))
    result, notices = run(path)
    is_inside = place.startswith("in/")
    assert ("not in its folder" in notices) != is_inside
    if tag == "include" or not is_inside:
        assert result.code.tolist() == (["12", "34"] if is_inside else [12, 34])


@pytest.mark.parametrize(("name", "read", "area"), [("geometry", "geometry", 1200), ("a", "b", 0)])
def test_the_notice_names_the_geometry_that_was_read(tmp_path, name, read, area):
    path = tmp_path / "a.gml"
    LAYER.to_file(path, XSISCHEMA="OFF")
    point = "<ogr:b><gml:Point><gml:pos>1 2</gml:pos></gml:Point></ogr:b><ogr:code>"
    path.write_text(re.sub("geometryProperty", name, path.read_text()).replace("<ogr:code>", point))
    result, notices = run(path)
    assert result.hull_area.tolist() == [area] * 2
    assert f"only one each was read: {read}." in notices
