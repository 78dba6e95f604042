"""Parquet and Feather with no marked geometry, and what GeoParquet says beside its CRS."""

import json
from decimal import Decimal

import geopandas as gpd
import pyarrow as pa
import pytest
import shapely
from pyarrow import feather, parquet
from support.command import SQUARE

import gishull
from gishull import HullError, HullWarning

LON, LAT = [10.25, 10.5, 11.0], [50.0, 50.75, 50.5]
POINTS = shapely.points(LON, LAT)
WITH_SRID = shapely.set_srid(POINTS, 4326)


@pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])
@pytest.mark.parametrize(
    "columns",
    [
        {"decimallongitude": LON, "decimallatitude": LAT},
        {"lon": pa.array(LON, pa.float32()), "lat": list(map(Decimal, LAT))},
        {"lon": ["10°15'E", "10°30'E", "11°E"], "lat": ["50", "50,75", " 50,5"]},
        {"wkt": [f"SRID=4326;{each.wkt}" for each in POINTS]},
        {"geom": shapely.to_wkb(WITH_SRID, include_srid=True)},
        {"outline": shapely.to_wkb(WITH_SRID, include_srid=True, byte_order=0)},
        {"geom": shapely.to_wkb(WITH_SRID, include_srid=True, hex=True)},
    ],
)
@pytest.mark.filterwarnings("ignore::gishull.HullWarning")
def test_the_geometry_is_found_as_in_a_csv_file(tmp_path, write, columns):
    others = {"code": ["007", " 1.10", None], "photo": [b"\xff\x00"] * 3, "tags": [[1], [], None]}
    path = tmp_path / ("a.parquet" if write is parquet.write_table else "a.feather")
    write(pa.table({**others, **columns}), path)
    frame = gishull.read(path)
    assert (frame.crs, frame.geometry.tolist()) == ("EPSG:4326", list(POINTS))
    coordinates = list(columns) if len(columns) == 2 else []
    assert list(frame) == [*others, *coordinates, "geometry"]
    assert gishull.to_arrow(path).select(others).to_pydict() == others


def test_a_snapshot_in_parts_with_keys_absences_and_a_condition(tmp_path):
    rows = {"lon": [0.0, 1, 1, 0, 9], "lat": [5.0, 5, 6, 6, 999], "year": [2020, 2021] * 2 + [2021]}
    status = {"occurrenceStatus": ["PRESENT"] * 3 + ["ABSENT", "PRESENT"]}
    folder = tmp_path / "occurrence.parquet"
    parquet.write_to_dataset(pa.table({**rows, **status}), folder, ["year"])
    with pytest.raises(HullError, match="'999' is beyond 90 degrees"):
        gishull.to_arrow(folder, dissolve=True)
    options = {"dissolve": True, "keep": "year:max", "where": "lat < 90", "plane": "native"}
    (entry,) = gishull.process(folder, tmp_path / "out.parquet", **options)["inputs"]
    assert entry["error"] is None
    assert (entry["rows_in"], entry["rows_left_out"]) == (4, 1)
    assert sum("record an absence: 1" in each for each in entry["notices"]) == 1
    result = gpd.read_parquet(tmp_path / "out.parquet")
    assert (result.hull_area[0], result.year_max[0]) == (1, 2021)


def test_a_missing_crs_is_told_once_and_two_are_refused():
    with pytest.warns(HullWarning, match="names no CRS") as caught:
        gishull.read(pa.table({"wkb": [SQUARE.wkb]}))
    assert len(caught) == 1
    mixed = shapely.to_wkb(shapely.set_srid(POINTS, [4326, 4326, 4230]), include_srid=True)
    with pytest.raises(HullError, match=r"Row 3.*is not in SRID 4326"):
        gishull.read(pa.table({"wkb": mixed}))


def with_epoch(path, epoch):
    gpd.GeoDataFrame(geometry=POINTS, crs=9000).to_parquet(path)
    table = parquet.read_table(path)
    geo = json.loads(table.schema.metadata[b"geo"])
    geo["columns"]["geometry"]["epoch"] = epoch
    parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path)
    return path


def epoch_of(path):
    return json.loads(parquet.read_schema(path).metadata[b"geo"])["columns"]["geometry"].get(
        "epoch"
    )


def test_an_epoch_is_kept_or_its_loss_is_told(tmp_path):
    early, late = (
        with_epoch(tmp_path / "a.parquet", 2021.47),
        with_epoch(tmp_path / "b.parquet", 2024),
    )

    def notices(inputs, output, **options):
        (entry,) = gishull.process(inputs, tmp_path / output, dissolve=True, **options)["inputs"]
        return " ".join(entry["notices"])

    assert "epoch" not in notices(early, "kept.parquet")
    assert epoch_of(tmp_path / "kept.parquet") == 2021.47
    assert "epoch, 2021.47, was not recorded" in notices(early, "lost.gpkg")
    assert "different epochs" in notices([early, late], "merged.parquet", merge=True)
    assert epoch_of(tmp_path / "merged.parquet") is None
    with pytest.warns(HullWarning, match="epoch, 2021.47"):
        gishull.read(early)
