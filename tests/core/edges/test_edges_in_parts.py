"""Edges when a set arrives in parts: streamed, partitioned, or row by row in `running`."""

import json

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyarrow import parquet
from support.command import gishull as command
from support.command import printed
from support.globe_reference import WGS84
from support.partitions import check
from support.random_shapes import random_shapes

import gishull
from gishull import HullWarning
from gishull.core.jobs import group_accumulator

NUMBERS = ["hull_area", "hull_perim", "hull_verts", "diam_len"]
BOX = shapely.box(-10, 35, 40, 70)
BOX_AREAS = {"straight": 13_254_739e6, "geodesic": abs(WGS84.geometry_area_perimeter(BOX)[0])}


@pytest.fixture(scope="module")
def cells():
    """Groups of mixed rows, and some so wide that their diameter ends on an inner edge."""
    shapes = gpd.GeoSeries(random_shapes(6, 300, 80), crs=4326)
    x, y = shapes.representative_point().get_coordinates().to_numpy().T
    shapes[::7] = shapes[::7].representative_point()
    wide = shapely.from_wkt(
        [
            "LINESTRING (-70 -60, -70 60)",
            "LINESTRING (-60 -30, -60 30)",
            "POINT (70 0)",
            "POLYGON ((-180 70, 180 70, 180 75, -180 75, -180 70))",
            "POINT (10 72)",
        ]
    )
    keys = [*(x // 40 * 10 + y // 40), 100, 100, 100, 101, 101]
    frame = gpd.GeoDataFrame({"cell": keys}, geometry=[*shapes, *wide], crs=4326)
    return frame.sample(frac=1, random_state=0).reset_index(drop=True)


@pytest.mark.parametrize("plane", ["auto", 6933])
@pytest.mark.parametrize("operation", ["hull", "diameter", "rectangle"])
@pytest.mark.filterwarnings("ignore:The shape leaves")
def test_streamed_groups(cells, tmp_path, monkeypatch, operation, plane):
    monkeypatch.setattr(group_accumulator, "THIN_AFTER", 200)
    monkeypatch.setattr("gishull.files.pipeline.run.BLOCK_BYTES", 3000)
    cells.to_parquet(tmp_path / "in.parquet")
    options = {"by": "cell", "plane": plane}
    gishull.process(tmp_path / "in.parquet", tmp_path / "out.parquet", operation, jobs=1, **options)
    result = gpd.read_parquet(tmp_path / "out.parquet").set_index("cell")
    expected = getattr(cells.hull, operation.replace("hull", "compute"))(**options)
    for name in expected.columns.drop("geometry"):
        assert result[name].to_numpy() == pytest.approx(expected[name].to_numpy(), rel=1e-9)
    drawn = expected.geometry.notna()
    assert result[drawn].geom_equals_exact(expected[drawn], 1e-9).all()


@pytest.mark.parametrize("plane", ["auto", 6933])
@pytest.mark.parametrize("operation", ["compute", "diameter", "measure"])
def test_on_dask(cells, operation, plane):
    check(cells, operation, "cell", plane=plane, exact=False)


def test_on_dask_by_vertices(cells):
    check(cells, "compute", "cell", edges="geodesic", exact=False)


@pytest.mark.parametrize("window", [None, 3])
@pytest.mark.parametrize("plane", ["auto", 6933])
def test_running(cells, window, plane):
    layer = cells[cells.cell.isin(cells.cell.unique()[:6]) | (cells.cell >= 100)]
    result = layer.hull.running(np.arange(len(layer)), by="cell", window=window, plane=plane)
    for _, group in layer.groupby("cell"):
        for last in range(len(group)):
            rows = group.iloc[: last + 1].tail(window or len(group))
            expected = rows.hull.compute(dissolve=True, plane=plane).iloc[0]
            row = result.loc[group.index[last]]
            assert row[NUMBERS].tolist() == pytest.approx(expected[NUMBERS].tolist(), rel=1e-5)
            assert rows.covered_by(row.geometry).all()


@pytest.mark.parametrize("edges", BOX_AREAS)
def test_the_flag(tmp_path, edges):
    gpd.GeoSeries([BOX], crs=4326).to_file(tmp_path / "box.gpkg")
    (row,) = printed("hull", tmp_path / "box.gpkg", "--edges", edges)
    assert float(row["hull_area"]) == pytest.approx(BOX_AREAS[edges], rel=1e-6)


@pytest.mark.parametrize(
    ("stated", "flags", "edges"),
    [
        ("spherical", [], "geodesic"),
        ("spherical", ["--edges", "straight"], "straight"),
        ("planar", [], "straight"),
    ],
)
def test_geoparquet_may_say_what_its_edges_are(tmp_path, stated, flags, edges):
    path = tmp_path / "box.parquet"
    gpd.GeoDataFrame(geometry=[BOX], crs=4326).to_parquet(path)
    table = parquet.read_table(path)
    geo = json.loads(table.schema.metadata[b"geo"])
    geo["columns"]["geometry"]["edges"] = stated
    parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), path)
    (row,) = printed("hull", path, *flags)
    assert float(row["hull_area"]) == pytest.approx(BOX_AREAS[edges], rel=1e-6)


def test_the_short_way_is_reported_once_for_a_group(tmp_path):
    lines = shapely.from_wkt(["LINESTRING (0 5, 1 6)", "LINESTRING (170 5, -170 6, 160 7)"])
    layer = gpd.GeoDataFrame({"ship": [1, 2]}, geometry=lines, crs=4326)
    layer.to_file(tmp_path / "a.gpkg")
    said = command("hull", tmp_path / "a.gpkg", "--by", "ship").stderr
    assert said.count("short way") == 1
    assert "row 2" in said
    assert "--edges geodesic" in said
    with pytest.warns(HullWarning, match="short way.*row 1") as caught:
        layer.hull.running("ship")
    assert len(caught) == 1
