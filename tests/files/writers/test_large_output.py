import errno
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pyogrio
import pytest
import shapely
from pyarrow import parquet
from support.versions import needs

from gishull import process
from gishull.files.writers import geopackage
from gishull.files.writers import parquet as parquet_writer
from gishull.files.writers.parquet import MANY_ROWS, writing_behind


@needs("pyarrow", "18")
def test_only_columns_that_repeat_get_a_dictionary(tmp_path):
    numbers = np.arange(MANY_ROWS)
    source, output = tmp_path / "in.parquet", tmp_path / "out.parquet"
    gpd.GeoDataFrame(geometry=shapely.points(numbers, numbers), crs=32633).to_parquet(source)
    fields = {
        "id": pa.array(numbers),
        "a.name": pa.array(numbers.astype(str)),
        "kind": pa.array(numbers % 3),
        "blank": pa.nulls(MANY_ROWS, pa.string()),
        "nothing": pa.nulls(MANY_ROWS),
        "category": pa.array((numbers % 3).astype(str)).dictionary_encode(),
        "tags": pa.array([["a", "b"]] * MANY_ROWS),
        "nested": pa.array([{"depth": 1}] * MANY_ROWS),
        "key": pa.array([k.to_bytes(16, "big") for k in range(MANY_ROWS)], pa.uuid()),
        "half": pa.array(np.ones(MANY_ROWS, np.float16)),
    }
    table = parquet.read_table(source)
    for name, column in fields.items():
        table = table.append_column(name, column)
    parquet.write_table(table, source)

    assert process(source, output)["inputs"][0]["error"] is None
    written = parquet.read_table(output)
    for name, column in fields.items():
        assert written[name].to_pylist() == column.to_pylist()
    group = parquet.read_metadata(output).row_group(0)
    columns = map(group.column, range(group.num_columns))
    encoded = {column.path_in_schema for column in columns if column.has_dictionary_page}
    assert encoded >= {"kind", "blank", "category", "tags.list.element", "nested.depth"}
    assert not encoded & {"id", "a.name", "geometry"}


@pytest.mark.parametrize("writes", [0, 1, 10, 103])
def test_a_file_written_behind_has_every_byte_in_order(monkeypatch, tmp_path, writes):
    monkeypatch.setattr(parquet_writer, "LOT_BYTES", 30)
    reused = bytearray(3)
    with writing_behind(tmp_path / "a") as file:
        for k in range(writes):
            reused[:] = k, k, k
            file.write(reused)
    assert (tmp_path / "a").read_bytes() == bytes(k for k in range(writes) for _ in range(3))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("rows", [10, 100_000, 1_000_000])
def test_a_full_disk_is_not_lost_on_the_thread(monkeypatch, rows):
    monkeypatch.setattr(parquet_writer, "LOT_BYTES", 2**18)
    table = pa.table({"n": np.arange(rows)})
    with pytest.raises(OSError, match="No space") as raised, writing_behind(Path("/dev/full")) as f:
        parquet.write_table(table, f)
    assert raised.value.errno == errno.ENOSPC


@pytest.mark.parametrize(("rows", "megabytes"), [(100, None), (2**20, 16), (10**9, 64)])
def test_sqlites_cache_grows_with_the_index_and_only_while_it_is_written(rows, megabytes):
    with geopackage._page_cache_for(rows):
        assert pyogrio.get_gdal_config_option("OGR_SQLITE_CACHE") == megabytes
    assert pyogrio.get_gdal_config_option("OGR_SQLITE_CACHE") is None
