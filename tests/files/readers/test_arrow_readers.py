"""Parquet and Feather, with each way of marking their geometry, and folders of parts."""

import json

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from pyarrow import parquet
from pyproj import CRS
from support.command import SQUARE, gishull, printed
from support.versions import needs

UTM = CRS(32633)


def frame(rows=2, crs=UTM, **columns):
    return gpd.GeoDataFrame(columns, geometry=[SQUARE] * rows, crs=crs)


def measured(path, *flags):
    output = path.with_name("measured.parquet")
    done = gishull("measure", path, "--with-geometry", "-o", output, "--overwrite", *flags)
    return gpd.read_parquet(output), done.stderr


def attributes(result):
    return result.iloc[:, : list(result).index("hull_area")].to_dict("list")


def part(folder, name, layer):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    layer.to_parquet(folder / name)


class Wkb(pa.ExtensionType):
    """Arrow writes a column of this type as Parquet's own GEOMETRY or GEOGRAPHY."""

    def __init__(self, description):
        self.description = description
        super().__init__(pa.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return json.dumps(self.description).encode()

    @classmethod
    def __arrow_ext_deserialize__(cls, storage_type, serialized):
        return cls(json.loads(serialized))


def write_native(path, shape, description, footer=None):
    table = pa.table({"g": pa.ExtensionArray.from_storage(Wkb(description), pa.array([shape.wkb]))})
    with parquet.ParquetWriter(path, table.schema, store_schema=False) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata(footer or {})
    return path


@needs("pyarrow", "17")
def test_geo_metadata_in_the_footer_alone(tmp_path):
    table = pa.table({"shape": [SQUARE.wkb]})
    column = {"encoding": "WKB", "crs": UTM.to_json_dict()}
    geo = {"primary_column": "shape", "columns": {"shape": column}}
    with parquet.ParquetWriter(tmp_path / "a.parquet", table.schema) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({"geo": json.dumps(geo)})
    result, _ = measured(tmp_path / "a.parquet")
    assert (result.hull_area.tolist(), result.crs) == ([1200], UTM)


@pytest.mark.parametrize(
    ("spelling", "crs"),
    [
        *((each, UTM) for each in ("EPSG:32633", "srid:32633", "projjson:mine")),
        (UTM.to_json_dict(), UTM),
        ("OGC:CRS84", CRS("OGC:CRS84")),
        ("srid:0", None),
    ],
)
@needs("pyarrow", "21")
def test_parquets_own_geometry_type(tmp_path, spelling, crs):
    box = shapely.box(0, 0, 1, 1)
    path = write_native(tmp_path / "a.parquet", box, {"crs": spelling}, {"mine": UTM.to_json()})
    result, _ = measured(path)
    assert (result.crs, result.geometry[0]) == (crs, box)


@needs("pyarrow", "21")
def test_geography_has_geodesic_edges_and_keeps_them(tmp_path):
    box = shapely.box(-10, 35, 40, 70)
    plain = write_native(tmp_path / "a.parquet", box, {"crs": "OGC:CRS84"})
    curved = write_native(tmp_path / "b.parquet", box, {"crs": "OGC:CRS84", "edges": "spherical"})
    expected = printed("measure", plain, "--edges", "geodesic")
    assert printed("measure", curved) == expected != printed("measure", plain)
    measured(curved)
    geo = json.loads(parquet.read_schema(tmp_path / "measured.parquet").metadata[b"geo"])
    assert geo["columns"]["geometry"]["edges"] == "spherical"


@pytest.mark.parametrize(
    ("wkt", "interleaved"),
    [
        ("POINT (1 2)", True),
        ("LINESTRING Z (0 0 1, 1 1 2)", True),
        ("POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))", False),
        ("MULTIPOINT Z (0 0 1, 1 1 2)", False),
        ("MULTILINESTRING ((0 0, 1 1), (2 2, 3 3, 4 5))", True),
        ("MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((5 5, 6 5, 5 6, 5 5)))", False),
    ],
)
def test_geoarrow_fields_with_no_geo_metadata(tmp_path, wkt, interleaved):
    shape = shapely.from_wkt(wkt)
    shapes = [shape, None, shapely.reverse(shape)]
    layer = gpd.GeoDataFrame(geometry=shapes, crs=UTM)
    table = pa.table(layer.to_arrow(geometry_encoding="geoarrow", interleaved=interleaved))
    with pa.ipc.new_stream(tmp_path / "a.arrow", table.schema) as writer:
        writer.write_table(table, max_chunksize=2)
    paths = [tmp_path / "a.arrow"]
    if not interleaved:
        parquet.write_table(table, tmp_path / "a.parquet")
        paths.append(tmp_path / "a.parquet")
    for path in paths:
        result, _ = measured(path)
        assert result.crs == UTM
        assert result.geometry.tolist() == shapes


def test_feather_in_a_batch_longer_than_ours(tmp_path):
    layer = frame(20_000).set_axis(pd.RangeIndex(5, 40_005, 2, name="key"))
    layer.to_feather(tmp_path / "a.feather")
    result, _ = measured(tmp_path / "a.feather")
    assert result.key.tolist() == layer.index.tolist()
    assert (set(result.hull_area), result.crs) == ({1200}, UTM)


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (pd.RangeIndex(2), {}),
        (pd.Index([0, 1]), {}),
        (pd.RangeIndex(2, name="key"), {"key": [0, 1]}),
        (pd.RangeIndex(3, 5), {"index": [3, 4]}),
        (pd.Index([1, 0]), {"index": [1, 0]}),
        (pd.Index(["a", "b"], name="key"), {"key": ["a", "b"]}),
        (pd.MultiIndex.from_arrays([[0, 1], [5, 5]]), {"level_0": [0, 1], "level_1": [5, 5]}),
    ],
)
def test_a_pandas_index_is_kept_if_it_says_anything(tmp_path, index, expected):
    frame().set_axis(index).to_parquet(tmp_path / "a.parquet")
    assert attributes(measured(tmp_path / "a.parquet")[0]) == expected


@needs("pyarrow", "21")
def test_errors_fit_their_cause(tmp_path):
    pd.DataFrame({"n": [1]}).to_parquet(tmp_path / "plain.parquet")
    (tmp_path / "cut.parquet").write_bytes((tmp_path / "plain.parquet").read_bytes()[:-9])
    (tmp_path / "junk.feather").write_text("not Arrow at all")
    write_native(tmp_path / "odd.parquet", SQUARE, {"crs": "srid:999999"})
    causes = {
        "plain.parquet": "no column is marked as geometry",
        "cut.parquet": "damaged",
        "junk.feather": "damaged",
        "odd.parquet": "is not known",
    }
    for name, cause in causes.items():
        message = gishull("measure", tmp_path / name, status=1).stderr
        assert cause in message
        assert "disk" not in message


def grouped_rows(folder, *flags, status=0):
    """Every row of a folder, which `running` takes as one layer."""
    output = folder.with_name("rows.parquet")
    done = gishull("running", folder, "--order", "n", "-o", output, *flags, status=status)
    return (None if status else parquet.read_table(output).to_pydict()), done.stderr


def test_a_folder_in_natural_order_with_its_hive_keys(tmp_path):
    folder = tmp_path / "herd.parquet"
    part(folder, "tag=007/year=2024/part.10.parquet", frame(1, n=[2]))
    part(folder, "tag=007/year=2024/part.2.parquet", frame(1, n=[1]))
    part(folder, "tag=12/year=__HIVE_DEFAULT_PARTITION__/000000_0", frame(1, n=[3]))
    part(folder, "tag=a%2Fb%20c/year=-1/part.0.parquet", frame(1, n=[4]))
    for ignored in ("_metadata", "_temporary/part.0.parquet", ".part.0.parquet"):
        part(folder, ignored, frame(1, n=[9]))
    (folder / "_SUCCESS").touch()
    (folder / "notes.md").write_text("About the herd.")
    rows, notices = grouped_rows(folder)
    assert list(rows)[:3] == ["n", "tag", "year"]
    assert rows["n"] == [1, 2, 3, 4]
    assert (rows["tag"], rows["year"]) == (["007", "007", "12", "a/b c"], [2024, 2024, None, -1])
    assert "left out: notes.md." in notices


def test_parts_whose_schemas_differ(tmp_path):
    folder = tmp_path / "herd.parquet"
    part(folder, "0.parquet", frame(1, n=[1], code=[7], note=[None], kind=pd.Categorical(["a"])))
    later = frame(1, kind=["b"], note=["x"], code=["y"], n=[2.5], extra=[True])
    part(folder, "1.parquet", later.rename_geometry("shape").set_axis([8]))
    part(folder, "2.parquet", frame(0, crs=None))
    rows, notices = grouped_rows(folder)
    expected = {"n": [1, 2.5], "code": ["7", "y"], "note": [None, "x"], "kind": ["a", "b"]}
    assert rows.items() >= {**expected, "extra": [None, True], "index": [0, 8]}.items()
    assert "type of 'code'" in notices
    assert "lack them: extra" in notices


def test_parts_in_different_crss_are_refused(tmp_path):
    folder = tmp_path / "herd.parquet"
    part(folder, "a.parquet", frame(1, n=[1]))
    part(folder, "b.parquet", frame(1, crs=32632, n=[2]))
    assert "a.parquet and b.parquet differ in CRS" in grouped_rows(folder, status=1)[1]
