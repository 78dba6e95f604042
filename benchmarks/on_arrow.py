"""`to_arrow` beside DuckDB on the same Arrow table, and `read` beside pandas."""

import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import shapely
from harness import ms, print_header, print_row, race
from inputs import buildings
from tables import collar_fixes

import gishull

# DuckDB's hulls are planar, and it measures no diameter.
OF_POLYGONS = """
SELECT id, ST_Area(hull), ST_Perimeter(hull), hull
FROM (SELECT id, ST_ConvexHull(ST_GeomFromWKB(wkb)) AS hull FROM given)
"""
# Of the ways to gather a group's points, a line through them is the fastest.
OF_ANIMALS = """
SELECT animal, n, ST_Area(hull), ST_Perimeter(hull), hull FROM (
    SELECT animal, count(*) AS n, ST_ConvexHull(ST_MakeLine(list(ST_Point(lon, lat)))) AS hull
    FROM given GROUP BY animal
) ORDER BY animal
"""


def _by_pandas(path):
    table = pd.read_csv(path)
    return gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)


def _row(work, peer, ours, theirs):
    assert len(ours()) == len(theirs())
    own, other = race(ours, theirs, patience=12)
    print_row(work, ms(own), peer, ms(other), f"{other / own:.1f}x")


def arrow():
    import duckdb
    from duckdb_extensions import import_extension

    import_extension("spatial")
    connection = duckdb.connect()
    connection.sql("LOAD spatial; SET enable_progress_bar = false")

    def beside_duckdb(work, table, query, **options):
        connection.register("given", table)
        _row(
            work,
            "DuckDB",
            lambda: gishull.to_arrow(table, **options),
            lambda: pa.table(connection.sql(query)),
        )

    print_header("work", "gishull", "peer", "its time", "faster by")
    layer = buildings(500_000)
    table = pa.table({"id": range(len(layer)), "wkb": shapely.to_wkb(layer.geometry.array)})
    beside_duckdb("`to_arrow`, 500,000 polygons as WKB", table, OF_POLYGONS, crs=layer.crs)
    table = pa.Table.from_pandas(collar_fixes(5_000_000)[["animal", "lon", "lat"]])
    beside_duckdb("`to_arrow`, 5M lon/lat fixes of 200 animals", table, OF_ANIMALS, by="animal")
    with tempfile.TemporaryDirectory() as scratch:
        collar_fixes(1_000_000).to_csv(path := Path(scratch, "fixes.csv"), index=False)
        peer = "`read_csv`, `points_from_xy`"
        _row(
            "`read`, a CSV of 1M fixes", peer, lambda: gishull.read(path), lambda: _by_pandas(path)
        )
