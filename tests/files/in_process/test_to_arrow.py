"""`gishull.to_arrow`, from Polars and DuckDB and back."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from pyarrow import parquet
from support.engines import duckdb_spatial
from support.paths import DATA
from support.versions import needs

import gishull
from gishull import HullError, HullWarning
from gishull.core.jobs.operations import OPERATIONS
from gishull.files.readers.arrow import stream

PLANAR = {"crs": 32633, "plane": "native"}


@pytest.fixture(scope="module")
def fixes():
    random = np.random.default_rng(0)
    x, y = random.normal([500_000, 5_000_000], 900, (600, 2)).T
    animals = random.choice(["a name too long to fit in a view", "Rudi", "Susi"], len(x))
    return pd.DataFrame({"animal": animals, "fix": range(len(x)), "x": x, "y": y})


def areas_by_shapely(fixes):
    hulls = fixes.groupby("animal")[["x", "y"]].apply(shapely.multipoints).map(shapely.convex_hull)
    return pytest.approx(hulls.map(shapely.area).to_dict())


def areas_in(table):
    return dict(zip(table["animal"].to_pylist(), table["hull_area"].to_pylist()))


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.filterwarnings("ignore::gishull.HullWarning")
def test_it_gives_what_the_command_writes(tmp_path, operation):
    own, path = OPERATIONS[operation], DATA / "synthetic_gps_fixes.csv"
    options = {"by": "animal", **({"order": "timestamp"} if own.in_order else {})}
    if own.of_regions:
        path, options = DATA / "countries.shp", {"where": "continent = 'Africa'", "units": "km"}
    if own.per_sample:
        options["repeats"] = 3
    gishull.process(path, tmp_path / "out.parquet", operation, **options)
    table = gishull.to_arrow(path, operation, **options)
    assert table.to_pydict() == parquet.read_table(tmp_path / "out.parquet").to_pydict()
    if "geometry" in table.column_names:
        assert gpd.GeoDataFrame.from_arrow(table).crs == "EPSG:4326"


@needs("pyarrow", "18")
def test_a_polars_frame_with_views_categories_and_lists(fixes):
    pl = pytest.importorskip("polars")
    frame = pl.from_pandas(fixes).with_columns(
        kind=pl.col("animal").cast(pl.Categorical),
        names=pl.concat_list("animal"),
        tag=pl.struct("animal"),
    )
    for key in ("animal", "kind"):
        table = gishull.to_arrow(frame, by=key, where=f"{key} <> 'nobody'", **PLANAR)
        assert areas_in(table.rename_columns({key: "animal"})) == areas_by_shapely(fixes)
    corners = gishull.to_arrow(frame, "vertices", by="animal", **PLANAR)
    back = pl.from_arrow(corners.drop_columns("geometry"))
    assert back["names"].list.first().to_list() == back["animal"].to_list()
    assert back["tag"].struct.field("animal").to_list() == back["kind"].to_list()
    with pytest.raises(HullError, match="collected"):
        gishull.to_arrow(frame.lazy())


def test_a_duckdb_query_in_and_the_result_queried_again(fixes):
    duckdb = duckdb_spatial()
    duckdb.register("fixes", fixes)
    for columns, options in [
        ("x, y", PLANAR),
        ("x::DECIMAL(18, 9) AS easting, y::DECIMAL(18, 9) AS northing", PLANAR),
        ("ST_AsWKB(ST_Point(x, y)) AS wkb", PLANAR),
        ("ST_AsText(ST_Point(x, y)) AS position", {**PLANAR, "wkt": "position"}),
        ("ST_SetCRS(ST_Point(x, y), 'EPSG:32633') AS place", {"plane": "native"}),
    ]:
        query = duckdb.sql(f"SELECT animal, {columns} FROM fixes")
        duckdb.register("ranges", gishull.to_arrow(query, by="animal", **options))
        rows = duckdb.sql("SELECT animal, ST_Area(geometry), ST_CRS(geometry) FROM ranges")
        animals, areas, crs = zip(*rows.fetchall())
        assert dict(zip(animals, areas)) == areas_by_shapely(fixes)
        assert set(crs) == {"EPSG:32633"}


def test_a_query_that_fails_raises_a_hull_error():
    query = duckdb_spatial().sql("SELECT error('no such deer')::DOUBLE AS x, 1 AS y FROM range(3)")
    with pytest.raises(HullError, match="no such deer"):
        gishull.to_arrow(query)


def test_a_long_stream_waits_on_disk_and_is_read_once(fixes, monkeypatch):
    monkeypatch.setattr(stream, "HELD_BYTES", 1)
    table, held = pa.Table.from_pandas(fixes), []
    before = pa.total_allocated_bytes()

    def batches():
        for start in range(0, len(fixes), 50):
            yield pa.RecordBatch.from_pandas(fixes[start : start + 50].copy(), schema)
            held.append(pa.total_allocated_bytes() - before)

    schema = table.schema.remove_metadata().append(pa.field("pad", pa.string()))
    fixes = fixes.assign(pad=pd.Series(["." * 2000] * len(fixes), dtype=object))
    reader = pa.RecordBatchReader.from_batches(schema, batches())
    assert areas_in(gishull.to_arrow(reader, by="animal", **PLANAR)) == areas_by_shapely(fixes)
    assert max(held) < 2000 * len(fixes) / 2


def test_wkb_goes_through_without_shapely(monkeypatch):
    boxes = shapely.box(0, 0, np.arange(1, 5), 2)
    table = pa.table({"n": range(4), "geom": shapely.to_wkb(boxes)})
    for name in ("from_wkb", "to_wkb", "points", "polygons"):
        monkeypatch.delattr(shapely, name)
    assert gishull.to_arrow(table, **PLANAR)["hull_area"].to_pylist() == [2, 4, 6, 8]


def test_notices_are_warnings_that_name_arguments(fixes):
    with pytest.warns(HullWarning) as caught:
        gishull.to_arrow(fixes, "mcp")
    notices = " ".join(str(each.message) for each in caught)
    assert "Give crs=" in notices
    assert "use by='animal'" in notices
    assert "--" not in notices


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"overwrite": True}, "has no option 'overwrite'"),
        ({"plot": "a.png"}, "has no option 'plot'"),
        ({"keep": "fix"}, "keep="),
        ({"by": "species"}, "species"),
        ({"by": "fix:decade"}, 'by="fix:decade"'),
        ({"degenerate": "raise"}, "row 1"),
    ],
)
def test_a_wrong_call_or_a_failed_input_raises(fixes, options, words):
    with pytest.raises(HullError, match=words):
        gishull.to_arrow(fixes, **PLANAR, **options)


def test_no_rows_give_the_schema(fixes):
    table = gishull.to_arrow(fixes[:0], by="animal", **PLANAR)
    assert len(table) == 0
    assert table.column_names == gishull.to_arrow(fixes, by="animal", **PLANAR).column_names
