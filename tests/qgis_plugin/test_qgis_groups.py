"""Home ranges, keys and kept fields in QGIS, and how results look once loaded."""

import json
import sqlite3
from contextlib import closing

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support.collars import FUNCTIONS, collar_fixes
from support.headless_qgis import run, table_of
from support.paths import DATA

from gishull.core.jobs.operations import OPERATIONS

FIXES = collar_fixes()
MONTH = "format_date(\"seen\", 'yyyy-MM')"


@pytest.fixture
def fixes(tmp_path):
    FIXES.to_file(tmp_path / "fixes.gpkg")
    return tmp_path / "fixes.gpkg"


def geojson(path, properties, shapes):
    features = [
        {"type": "Feature", "properties": own, "geometry": shapely.geometry.mapping(shape)}
        for own, shape in zip(properties, shapes)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_home_ranges_by_month_with_attributes(qgis, tmp_path, fixes):
    options = {"GROUP_BY": "animal", "GROUP_EXPRESSION": MONTH, "KEEP_FIELDS": "sex;kg;animal"}
    output = tmp_path / "ranges.gpkg"
    log = qgis.process("gishull:mcp", INPUT=fixes, PERCENTS="95, 50,95", OUTPUT=output, **options)
    months = FIXES.seen.dt.strftime("%Y-%m").rename("group")
    aggfunc = {"sex": "first", "kg": "first"}
    expected = FIXES.hull.mcp(["animal", months], percent=[50, 95], aggfunc=aggfunc).reset_index()
    pd.testing.assert_frame_equal(
        *(each.drop(columns="geometry") for each in (gpd.read_file(output), expected)),
        check_dtype=False,
    )
    assert f"Home range (MCP): {len(expected)}." in log


def test_published_home_ranges(qgis, tmp_path, shared):
    table = pd.read_csv(shared / "data/puechabon/relocations.csv")
    published = pd.read_csv(shared / "data/puechabon/mcp_area_ha_published.csv", index_col=0)
    points = gpd.points_from_xy(table.x, table.y, crs=27573)
    gpd.GeoDataFrame(table, geometry=points).to_file(tmp_path / "boar.gpkg")
    levels = ",".join(map(str, published.index))
    (outcome,) = qgis.on_worker_threads(
        [run("mcp", tmp_path / "boar.gpkg", GROUP_BY="name", PERCENTS=levels)]
    )
    areas = table_of(outcome).set_index(["name", "percent"]).area_ha.round(5)
    assert areas.to_dict() == published.unstack().to_dict()


def test_an_expression_is_a_key_of_its_own_type(qgis, fixes):
    whole, mixed, corners, running, alone = qgis.on_worker_threads(
        [
            run("hull", fixes, GROUP_EXPRESSION="satellites"),
            run("circle", fixes, GROUP_EXPRESSION="if(satellites > 5, 10, kg)"),
            run("vertices", fixes, GROUP_EXPRESSION="upper(animal)"),
            run("running", fixes, GROUP_EXPRESSION="upper(animal)", ORDER="seen"),
            run("mcp", fixes),
        ]
    )
    sizes = FIXES.groupby("satellites").size()
    assert table_of(whole)[["group", "n_features"]].to_numpy().tolist() == [
        *map(list, sizes.items())
    ]
    assert table_of(mixed).group.tolist() == [9.5, 10, 10.25, 31, None]
    for table in map(table_of, (corners, running)):
        assert table.group.tolist() == table.animal.str.upper().tolist()
    expected = FIXES.hull.running("seen", by="animal").hull_area
    assert table_of(running).hull_area.tolist() == pytest.approx(expected.tolist())
    assert table_of(alone)[["percent", "n_points"]].to_numpy().tolist() == [[95, len(FIXES) - 1]]


def test_corners_have_their_own_attributes_when_ids_repeat(qgis, tmp_path):
    xy = np.random.default_rng(0).normal([10, 50], 0.01, (90, 2))
    rows = [{"id": k % 3, "row": k} for k in range(len(xy))]
    source = geojson(tmp_path / "in.geojson", rows, shapely.points(xy))
    query = "select id as animal, row, geometry from t"
    virtual = f"virtual://?layer=ogr:{source}:t&query={query}&uid=animal"
    runs = [
        run("vertices", layer, tmp_path / f"{k}.gpkg", load=False, GROUP_BY=key)
        for k, (layer, key) in enumerate([(source, "id"), (virtual, "animal")])
    ]
    for k, outcome in enumerate(qgis.on_worker_threads(runs)):
        assert outcome["errors"] == []
        corners = gpd.read_file(tmp_path / f"{k}.gpkg")
        assert len(corners) >= 9
        np.testing.assert_allclose(corners.get_coordinates(), xy[corners.row], rtol=1e-14)


def test_lists_and_maps_are_keys_like_any_other(qgis, tmp_path):
    keys = {"texts": [["a", "b"], ["a"]], "numbers": [[10, 2], [9]], "map": [{"k": 2}, {"k": 1}]}
    rows = [{name: values[k % 2] for name, values in keys.items()} for k in range(6)]
    source = geojson(tmp_path / "in.geojson", rows, shapely.points(range(1, 7), [1, 1, 2, 3, 1, 1]))
    outputs = ["memory:", *(tmp_path / f"out.{kind}" for kind in ("gpkg", "shp", "geojson", "csv"))]
    runs = [run("hull", source, output, GROUP_BY=name) for name in keys for output in outputs]
    for each in runs[5:]:
        given = each["parameters"]
        if given["OUTPUT"] != "memory:":
            given["OUTPUT"] = given["OUTPUT"].with_stem(given["GROUP_BY"])
    for each, outcome in zip(runs, qgis.on_worker_threads(runs)):
        name, table = each["parameters"]["GROUP_BY"], table_of(outcome)
        found = [json.loads(key) if isinstance(key, str) else key for key in table[name]]
        assert found == keys[name][::-1], each
        if not str(each["parameters"]["OUTPUT"]).endswith(".csv"):  # which has no geometry
            first, second = outcome["loaded"]["OUTPUT"]["colours"]
            assert first != second


def test_measures_on_the_inputs_geometry(qgis, tmp_path, boroughs):
    layer = pd.concat([boroughs, boroughs[:1].assign(geometry=None)], ignore_index=True)
    layer.to_file(tmp_path / "in.gpkg")
    options = {"load": False, "WITH_GEOMETRY": True}
    done, refused = qgis.on_worker_threads(
        [
            run("measure", tmp_path / "in.gpkg", tmp_path / "out.gpkg", **options),
            run("measure", tmp_path / "in.gpkg", DISSOLVE=True, **options),
        ]
    )
    result = gpd.read_file(tmp_path / "out.gpkg")
    assert (done["errors"], len(result)) == ([], 6)
    assert result[:5].geom_equals_exact(boroughs, 0).all()
    assert result.solidity[:5].tolist() == pytest.approx(boroughs.hull.measure().solidity.tolist())
    assert "a group has none" in refused["errors"][0]


@pytest.mark.parametrize("kind", ["memory:", "ranges.gpkg", "ranges.shp"])
def test_loaded_ranges_can_be_read(qgis, tmp_path, fixes, kind):
    output = kind if kind == "memory:" else tmp_path / kind
    (outcome,) = qgis.on_worker_threads(
        [run("mcp", fixes, output, GROUP_BY="animal", PERCENTS="50,95")]
    )
    layer = outcome["loaded"]["OUTPUT"]
    own_name = "Home range (MCP) of fixes, 50% and 95%"
    assert layer["name"] == (own_name if kind == "memory:" else "ranges")
    colours = list(map(tuple, layer["colours"]))
    assert colours[::2] == colours[1::2]
    assert len(set(colours)) == 3
    assert all(0 < alpha < 100 for *_, alpha in colours)
    assert layer["order"].startswith('"hull_area" DESC')
    aliases = [layer["aliases"][name] for name in ("hull_area", "diam_len", "area_ha", "percent")]
    assert aliases == ["Hull area (m²)", "Diameter (m)", "Area (ha)", "Level (%)"]


def test_every_tool_has_help_a_group_and_a_name_for_its_layer(qgis, fixes):
    tools = {name: each for name, each in OPERATIONS.items() if not each.per_sample}
    runs = [run(tool, fixes, GROUP_BY="sex", ORDER="seen", PERCENT=90) for tool in tools]
    runs.append(run("hull", DATA / "countries.shp", PLANE="native"))
    *outcomes, in_degrees = qgis.on_worker_threads(runs)
    for operation, outcome in zip(tools.values(), outcomes):
        assert (outcome["errors"], outcome["without_help"], outcome["icon"]) == ([], [], True)
        layer = outcome["loaded"]["OUTPUT"]
        assert layer["name"].startswith(f"{operation.title} of fixes")
        assert all(layer["aliases"][column.name] for column in operation.columns)
        if not operation.of_regions:  # of which points have none
            assert None not in layer.get("colours", [])  # the group whose key is NULL is drawn too
    assert outcomes[0]["loaded"]["OUTPUT"]["name"] == "Convex hull of fixes, 90%"
    assert len({outcome["group"] for outcome in outcomes}) == 3
    assert in_degrees["loaded"]["OUTPUT"]["aliases"]["hull_area"] == "Hull area (degrees²)"


def test_the_first_key_gives_the_hue_and_the_legend_has_the_levels(qgis, fixes):
    by_month, one_group, lines, scores, many = qgis.on_worker_threads(
        [
            run("mcp", fixes, GROUP_BY="animal", GROUP_EXPRESSION=MONTH, PERCENTS="50,97.5"),
            run("mcp", fixes, PERCENTS="50,95"),
            run("diameter", DATA / "countries.shp"),
            run("compactness", DATA / "countries.shp"),
            run("diameter", fixes, GROUP_BY="seen"),
        ]
    )
    layer, table = by_month["loaded"]["OUTPUT"], table_of(by_month)
    hues = set(zip(table.animal, map(tuple, layer["colours"])))
    assert len(hues) == len({colour for _, colour in hues}) == 3 < table.group.nunique()
    assert layer["legend"] == [f"{animal}, {level}%" for animal in "abc" for level in (97.5, 50)]
    assert one_group["loaded"]["OUTPUT"]["legend"] == ["95%", "50%"]
    assert lines["loaded"]["OUTPUT"]["strokes"] == ["SimpleLine"] * 2 + ["MarkerLine"] * 2
    classes = zip(
        table_of(scores).polsby * 5 // 1, map(tuple, scores["loaded"]["OUTPUT"]["colours"])
    )
    assert len(set(classes)) == len(scores["loaded"]["OUTPUT"]["legend"]) == 5
    assert (many["errors"], len(many["loaded"]["OUTPUT"]["legend"])) == ([], 1)


def test_summaries_are_those_of_pandas(qgis, tmp_path):
    layer = FIXES.assign(
        day=FIXES.seen.dt.strftime("%d.%m.%Y"), code=FIXES.satellites.astype(str), big=2**62
    )
    layer.loc[:5, "code"] = "NA"
    layer.to_file(source := tmp_path / "in.gpkg")
    asked = ", ".join(
        f"{name}:{each}" for name in ("kg", "satellites", "code") for each in FUNCTIONS
    )
    asked += "; seen:min;day : MAX,sex:last"
    done, *refused = qgis.on_worker_threads(
        [
            run(
                "mcp",
                source,
                tmp_path / "out.gpkg",
                False,
                GROUP_BY="animal",
                SUMMARIES=asked,
                KEEP_FIELDS="sex;seen:max",
            ),
            *(
                run("hull", source, DISSOLVE=True, SUMMARIES=text)
                for text in ("kg", "kg:median", "sex:mean", "seen:sum", "age:min", "big:sum")
            ),
            run("hull", source, SUMMARIES="kg:min"),
        ]
    )
    assert done["errors"] == []
    result = gpd.read_file(tmp_path / "out.gpkg").set_index("animal")
    groups = layer.assign(code=pd.to_numeric(layer.code, errors="coerce")).groupby("animal")
    for name in ("kg", "satellites", "code"):
        for function in FUNCTIONS:
            found, expected = result[f"{name}_{function}"], groups[name].agg(function)
            np.testing.assert_allclose(found.astype(float), expected, err_msg=found.name)
    assert result.seen_min.tolist() == groups.seen.min().tolist()
    assert result.seen_max.tolist() == groups.seen.max().tolist()
    assert result.day_max.tolist() == groups.seen.max().dt.strftime("%d.%m.%Y").tolist()
    assert result.sex_last.fillna("").tolist() == groups.sex.last().fillna("").tolist()
    causes = ["field:function", "'median' is not known", "no mean of 'sex'", "no sum of 'seen'"]
    causes += ["no field 'age'", "too large", "add Group by or Dissolve"]
    for cause, outcome in zip(causes, refused, strict=True):
        assert cause in outcome["errors"][0]


def test_doubtful_rows_groups_and_levels_get_warnings(qgis, tmp_path):
    layer = FIXES.assign(visible=FIXES.index > 1, occurrenceStatus="PRESENT")
    layer.loc[7, "occurrenceStatus"] = "ABSENT"
    layer.to_file(source := tmp_path / "in.gpkg")
    grouped, running, alone, by_row, comma, ratios = qgis.on_worker_threads(
        [
            run("eoo", source, GROUP_BY="animal", KEEP_FIELDS="sex"),
            run("running", source, GROUP_BY="animal", ORDER="seen"),
            run("mcp", source, PERCENTS=[95, 50]),
            run("hull", source),
            run("mcp", source, GROUP_BY="animal", PERCENTS="97,5"),
            run("measure", DATA / "boroughs.zip", DISSOLVE=True),
        ]
    )
    (notice,) = grouped["warnings"]
    assert (
        "outliers: 2, first feature 1. Rows that record an absence: 1, first feature 8." in notice
    )
    assert notice in running["warnings"]
    assert notice not in by_row["warnings"]
    assert alone["warnings"][1].endswith("use Group by 'animal'.")
    assert len(alone["warnings"]) == 2
    assert "'97,5' was taken as the levels 97%, 5%" in comma["warnings"][0]
    assert "use Compactness" in ratios["warnings"][0]
    advised = {**run("eoo", source), "select": notice.partition("first, with ")[2]}
    assert table_of(*qgis.on_worker_threads([advised])).n_features.tolist() == [len(layer) - 3]


@pytest.mark.parametrize("tool", ["mcp", "running"])
def test_progress_goes_on_after_the_reading(qgis, tmp_path, tool):
    collar_fixes(12_000).assign(animal=np.arange(12_000) % 40).to_file(tmp_path / "in.gpkg")
    (outcome,) = qgis.on_worker_threads(
        [run(tool, tmp_path / "in.gpkg", load=False, GROUP_BY="animal", ORDER="seen")]
    )
    steps = outcome["progress"]
    assert steps == sorted(steps)
    assert len([step for step in steps if 60 < step < 99]) >= 3


def test_lists_and_maps_follow_each_feature(qgis, tmp_path):
    own = {"texts": ["a", "b,c"], "numbers": [1, 2], "map": {"k": [1]}}
    source = geojson(tmp_path / "in.geojson", [own], [shapely.box(1, 1, 2, 2)])
    outputs = ["memory:", *(tmp_path / name for name in ("a.gpkg", "a.sqlite", "no_extension"))]
    outcomes = qgis.on_worker_threads([run("hull", source, output) for output in outputs])
    for outcome in outcomes:
        row = table_of(outcome).iloc[0][list(own)]
        assert {k: json.loads(v) if isinstance(v, str) else v for k, v in row.items()} == own
    assert outcomes[2]["loaded"]["OUTPUT"]["types"]["numbers"] == "IntegerList"


def test_intervals_and_bytes_are_keys_by_their_value(qgis, tmp_path, fixes):
    days, blobs = qgis.on_worker_threads(
        [
            run("hull", fixes, GROUP_EXPRESSION="make_interval(days:=2 + $id % 2)"),
            run("hull", fixes, GROUP_EXPRESSION="from_base64(if($id % 2, 'YQ==', '/wA='))"),
        ]
    )
    assert table_of(days).group.tolist() == ["2 days, 0:00:00", "3 days, 0:00:00"]
    assert table_of(blobs).group.tolist() == ["61", "FF00"]


@pytest.mark.parametrize("kind", ["shp", "sqlite"])
def test_names_that_a_format_cuts_or_respells(qgis, tmp_path, kind):
    rows = [
        {"individual-taxon": "boar", "individual-name": name, "rect_width_old": -1} for name in "ab"
    ]
    source = geojson(tmp_path / "in.geojson", rows, [shapely.box(1, 1, 2, 2)] * 2)
    options = {"GROUP_BY": "individual-taxon;individual-name", "KEEP_FIELDS": "rect_width_old"}
    (outcome,) = qgis.on_worker_threads(
        [run("rectangle", source, tmp_path / f"a.{kind}", **options)]
    )
    assert (table_of(outcome).rect_width > 0).all()
    first, second = outcome["loaded"]["OUTPUT"]["colours"]
    assert first != second


def test_a_selection_among_repeating_ids_gets_a_warning(qgis, tmp_path):
    shapes = shapely.points(range(1, 7), [1, 1, 2, 3, 1, 1])
    runs = []
    for name, ids in (("repeating", [0, 1] * 3), ("unique", range(6))):
        rows = [{"id": each, "row": k} for k, each in enumerate(ids)]
        source = geojson(tmp_path / f"{name}.geojson", rows, shapes)
        runs.append({**run("vertices", source, DISSOLVE=True), "select": '"row" in (2, 3, 4)'})
    repeating, unique = qgis.on_worker_threads(runs)
    is_right = sorted(table_of(repeating).row) == [2, 3, 4]  # where GDAL makes the ids unique
    assert ("ids repeat" in " ".join(repeating["warnings"])) != is_right
    assert "ids repeat" not in " ".join(unique["warnings"])


def test_a_key_of_nan_is_null_and_bytes_reach_a_shapefile(qgis, tmp_path):
    shapes = shapely.points([1, 2, 1], [1, 1, 2])
    source = geojson(tmp_path / "in.geojson", [{"kg": float("nan")}] * 3, shapes)
    blobs = tmp_path / "blobs.gpkg"
    gpd.GeoDataFrame(geometry=shapes, crs=4326).to_file(blobs)
    with closing(sqlite3.connect(blobs)) as database:
        database.execute("alter table blobs add column tag BLOB default x'ff00'")
    blank, binary = qgis.on_worker_threads(
        [
            run("hull", source, GROUP_BY="kg"),
            run("hull", blobs, tmp_path / "a.shp", GROUP_BY="tag"),
        ]
    )
    assert blank["loaded"]["OUTPUT"]["rows"][0][:2] == ["NULL", 3]
    assert table_of(binary).tag.tolist() == ["FF00"]
