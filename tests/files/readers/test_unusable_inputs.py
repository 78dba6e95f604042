"""What is damaged fails, what has no geometry is passed over, and the advice fits the cause."""

import json
import zipfile

import geopandas as gpd
import pandas as pd
import pytest
from support.command import gishull, printed, squares


@pytest.mark.parametrize("schema", [False, True])
@pytest.mark.parametrize("percent", [15, 60, 99])
def test_gml_that_is_cut_short_is_damaged(tmp_path, percent, schema):
    folder = tmp_path / "in"
    squares(folder / "whole.gpkg")
    gml = squares(folder / "cut.gml", 6)
    gml.write_bytes(gml.read_bytes()[: gml.stat().st_size * percent // 100])
    if not schema:
        gml.with_suffix(".xsd").unlink()
    assert "damaged" in gishull("measure", folder, status=1).stderr
    gishull("hull", folder, "--merge", "-o", tmp_path / "out.gpkg", status=1)
    assert not (tmp_path / "out.gpkg").exists()


def test_a_mapinfo_table_that_lost_its_header_is_damaged(tmp_path):
    squares(tmp_path / "a.tab").write_text("!ta")
    assert "damaged" in gishull("measure", tmp_path, status=1).stderr


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_a_plain_table_is_passed_over_beside_a_layer(tmp_path, kind):
    layer = squares(tmp_path / "in" / "a.gpkg")
    plain = layer.with_name(f"plain.{kind}")
    getattr(pd.DataFrame({"n": [1]}), f"to_{kind}")(plain)
    for name, members in {"both.zip": [layer, plain], "alone.zip": [plain]}.items():
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for member in members:
                archive.write(member, member.name)
    for flags in ([], ["--merge"], ["--merge", "--where", "n < 9"]):
        for source in (layer.parent, tmp_path / "both.zip"):
            assert "plain table" in gishull("measure", source, *flags).stderr
        for source in (plain, tmp_path / "alone.zip"):
            assert "plain table" in gishull("measure", source, *flags, status=1).stderr


def test_a_dataset_is_passed_over_only_if_no_part_has_geometry(tmp_path):
    layer, dataset = squares(tmp_path / "a.gpkg"), tmp_path / "parts.parquet"
    dataset.mkdir()
    pd.DataFrame({"n": [1]}).to_parquet(dataset / "0.parquet")
    assert "plain table" in gishull("measure", tmp_path, "--dissolve").stderr
    gpd.read_file(layer).to_parquet(dataset / "1.parquet")
    assert "0.parquet" in gishull("measure", tmp_path, "--dissolve", status=1).stderr


@pytest.mark.parametrize("merge", [[], ["--merge"]])
@pytest.mark.parametrize(
    "call",
    [
        ["hull", "--by", "animal"],
        ["hull", "--where", "hdop < 5"],
        ["vertices", "--by", "animal", "--where", "hdop < 5"],
        ["running", "--order", "seen", "--by", "animal", "--window", "7D"],
    ],
)
def test_a_layer_with_no_rows_and_no_fields_gives_an_empty_result(tmp_path, call, merge):
    path = tmp_path / "empty.geojson"
    path.write_text('{"type": "FeatureCollection", "features": []}')
    assert printed(call[0], path, *call[1:], *merge) == []
    gishull(call[0], path, *call[1:], *merge, "-o", tmp_path / "out.gpkg")


def test_resuming_keeps_a_file_that_is_no_report(tmp_path):
    keep = tmp_path / "keep.json"
    keep.write_text("{}")
    layer = squares(tmp_path / "a.gpkg")
    message = gishull("measure", layer, "--skip-existing", "--report", keep, status=2).stderr
    assert "Give --report another name" in message
    assert keep.read_text() == "{}"


def test_geojson_integers_beyond_64_bits_keep_their_digits(tmp_path):
    point, values = {"type": "Point", "coordinates": [1, 2]}, [7, 2**63 + 5]
    features = [
        {"type": "Feature", "id": v + 1, "properties": {"v": v, "n": 1}, "geometry": point}
        for v in values
    ]
    path = tmp_path / "a.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert [(int(r["id"]), int(r["v"])) for r in printed("measure", path)] == [
        (v + 1, v) for v in values
    ]
    assert "read as text: v." in gishull("measure", path).stderr
