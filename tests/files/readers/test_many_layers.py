"""A file of many layers gives what GDAL reads from it, but is not opened again for each."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import pyarrow as pa
import pyogrio
import pytest
import shapely
from pyogrio import raw
from support.platforms import WINDOWS

from gishull.files.inputs.sources import sources_of
from gishull.files.layers.layer import ReadOptions

LAYERS = 10


@pytest.fixture
def scratch(tmp_path):
    (tmp_path / "scratch").mkdir()
    return tmp_path / "scratch"


def read_without_the_file(path, scratch, read_in_place=()):
    """Each layer and its rows. The file is hidden, which shows that it is not opened again."""
    sources, layers = sources_of(path, ReadOptions(), scratch), {}
    for source in sources:
        hidden = path if source.name in read_in_place else path.rename(path.with_name("hidden"))
        layer = source.open()
        rows = [row for batch in layer.batches() for row in batch.to_pylist()]
        layers[source.name] = layer, rows
        hidden.rename(path)
    assert list(layers) == pyogrio.list_layers(path)[:, 0].tolist()
    return layers


def placemark(x, schema=None, tag="Placemark"):
    value = f'<SimpleData name="{schema}">{x}</SimpleData>'
    data = f'<ExtendedData><SchemaData schemaUrl="#{schema}">{value}</SchemaData></ExtendedData>'
    text = f"<name>é &amp; {x}</name><description><![CDATA[<b>{x}</b>]]></description>"
    return (
        f"<{tag}>{text}{data * bool(schema)}<Point><coordinates>{x},5</coordinates></Point></{tag}>"
    )


def container(name, *inside, tag="Folder"):
    return f"<{tag}>{f'<name>{name}</name>' if name else ''}{''.join(inside)}</{tag}>"


def schema(name):
    return f'<Schema id="{name}" name="{name}s"><SimpleField name="{name}" type="int"/></Schema>'


@pytest.mark.parametrize("loose", ["", placemark(99, "age")])
@pytest.mark.parametrize("tag", ["Document", "Folder"])
def test_kml_folders(tmp_path, scratch, loose, tag):
    folders = [
        container(
            "bear", placemark(1, "age"), container("cub", placemark(2, "mass")), placemark(3)
        ),
        container("bear", placemark(4, "mass")),
        container(None, placemark(5)),
        container("empty"),
        container("outer", container("middle", container("inner", placemark(6, "age")))),
        container("own", schema("tag"), container("in", placemark(7, "tag")), tag="Document"),
    ]
    schemas = [schema("age"), schema("mass")] if tag == "Document" else []
    path = tmp_path / "a.kml"
    path.write_text(f"<kml>{container(None, *schemas, *folders, loose, tag=tag)}</kml>", "utf-8")
    for name, (layer, rows) in read_without_the_file(path, scratch).items():
        expected = raw.read_arrow(path, name)[1]
        assert rows == expected.to_pylist()
        assert layer.attributes.names == expected.column_names[:-1]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.gpkg", {}),
        ("a.sqlite", {"driver": "SQLite"}),
        ("a.sqlite", {"driver": "SQLite", "dataset_options": {"SPATIALITE": "YES"}}),
    ],
)
def test_database_tables(tmp_path, scratch, name, options):
    path = tmp_path / name
    for k in range(LAYERS):
        points = shapely.points([(k, 1), (k, 2), (k, 3)])
        frame = gpd.GeoDataFrame({"n": [k, 7, 8]}, geometry=points, crs=32601 + k)
        frame.to_file(path, layer=f"deer_{k}", **options)
    with closing(sqlite3.connect(path)) as database, database:
        triggers = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'gid_%'"
        for (trigger,) in database.execute(triggers).fetchall():
            database.execute(f'DROP TRIGGER "{trigger}"')
        database.execute("DELETE FROM deer_0 WHERE n = 7")
    layers = read_without_the_file(path, scratch)
    for k in range(LAYERS):
        layer, rows = layers[f"deer_{k}"]
        assert layer.crs.to_epsg() == 32601 + k
        assert layer.attributes.field("n").type == pa.int64()
        assert [row["n"] for row in rows] == ([k, 7, 8] if k else [0, 8])
        assert shapely.from_wkb([*rows[-1].values()][-1]) == shapely.Point(k, 3)
    assert [next(iter(row.values())) for row in layers["deer_0"][1]] == [1, 3]  # the row ids


def test_geodatabase_tables(tmp_path, scratch):
    path = tmp_path / "a.gdb"
    for k in range(LAYERS):
        frame = gpd.GeoDataFrame({"n": [k / 2]}, geometry=[shapely.Point(k, 1)], crs=32601 + k)
        frame.to_file(path, layer=f"deer_{k}", driver="OpenFileGDB")
    for k, source in enumerate(sources_of(path, ReadOptions(), scratch)):
        layer = source.open()
        assert (source.name, layer.crs.to_epsg()) == (f"deer_{k}", 32601 + k)
        assert next(layer.batches())["n"].to_pylist() == [k / 2]
    # Where links can be made, GDAL sees one layer at a time.
    seen = [len(pyogrio.list_layers(each)) for each in scratch.iterdir() if any(each.iterdir())]
    assert seen == [1] * LAYERS or WINDOWS


def test_a_view_among_many_tables_is_read_in_place(tmp_path, scratch):
    path = tmp_path / "a.gpkg"
    for k in range(LAYERS):
        gpd.GeoSeries([shapely.Point(k, 1)], crs=4326).to_file(path, layer=f"deer_{k}")
    with closing(sqlite3.connect(path)) as database:
        database.executescript("""
            CREATE VIEW seen AS SELECT * FROM deer_3;
            INSERT INTO gpkg_contents (table_name, data_type, srs_id)
                VALUES ('seen', 'features', 4326);
            INSERT INTO gpkg_geometry_columns VALUES ('seen', 'geom', 'POINT', 4326, 0, 0);
        """)
    layers = read_without_the_file(path, scratch, ["seen"])
    assert layers["seen"][1] == layers["deer_3"][1]
