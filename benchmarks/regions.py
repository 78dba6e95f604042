"""Compactness and the longest line inside, beside what GeoPandas and shapely give."""

import sys
import warnings
from functools import partial
from tempfile import TemporaryDirectory

import geopandas as gpd
import inputs
import numpy as np
import shapely
from harness import extra_megabytes, ms, print_header, print_row, process_megabytes, race

import gishull  # noqa: F401

warnings.filterwarnings("ignore", "Invalid polygons|A shape that fits|The scale of")


def scores_by_geopandas(layer, crs=inputs.UTM):
    shapes = layer.geometry.to_crs(crs) if layer.crs.is_geographic else layer.geometry
    area, length = shapes.area, shapes.length
    return layer.assign(
        polsby=4 * np.pi * area / length**2,
        solidity=area / shapes.convex_hull.area,
        reock=area / (np.pi * shapes.minimum_bounding_radius() ** 2),
        rect_fill=area / shapes.minimum_rotated_rectangle().area,
    )


def after_dissolve(layer, crs=inputs.UTM, method="unary"):
    return scores_by_geopandas(layer.dissolve("district", method=method), crs)


def sloppy(precincts):
    """With each precinct moved by up to 10 cm, so that none shares an edge."""
    shifts = np.random.default_rng(2).uniform(-0.1, 0.1, (len(precincts), 2))
    xy, owners = shapely.get_coordinates(precincts.geometry, return_index=True)
    moved = shapely.set_coordinates(np.array(precincts.geometry), xy + shifts[owners])
    return precincts.set_geometry(moved, crs=precincts.crs)


def compactness():
    print_header("compactness of", "gishull", "GeoPandas", "ratio", "with a coverage union")
    buildings, precincts = inputs.buildings(200_000), inputs.precincts(9_000, 27)
    by_row = [
        ("200,000 buildings, projected", buildings, inputs.UTM),
        ("200,000 buildings, lon/lat", buildings.to_crs(4326), inputs.UTM),
        *((name, gpd.read_file(path), crs) for name, path, crs in inputs.real_layers()),
    ]
    for name, layer, crs in by_row:
        ours, theirs = race(layer.hull.compactness, partial(scores_by_geopandas, layer, crs))
        print_row(name, ms(ours), ms(theirs), f"{theirs / ours:.1f}x", "")

    countries = gpd.read_file(inputs.ROOT / "data/countries.shp")
    countries = countries.assign(district=countries.continent, geometry=countries.make_valid())
    for name, layer, crs, is_coverage in (
        ("9,000 precincts into 27 districts, projected", precincts, inputs.UTM, True),
        ("the same in lon/lat", precincts.to_crs(4326), inputs.UTM, True),
        ("the same, projected, with gaps and overlaps", sloppy(precincts), inputs.UTM, False),
        ("177 countries into continents", countries, inputs.EQUAL_AREA, False),
    ):
        peers = [partial(after_dissolve, layer, crs, way) for way in ("unary", "coverage")]
        ours, theirs, *unchecked = race(
            partial(layer.hull.compactness, "district"), *peers[: 1 + is_coverage]
        )
        last = [f"{ms(each)}, {each / ours:.1f}x" for each in unchecked] or [""]
        print_row(name, ms(ours), ms(theirs), f"{theirs / ours:.1f}x", *last)

    print_header("`gishull compactness`, GeoPackage to Parquet", "peak memory")
    with TemporaryDirectory() as folder:
        for rows in (200_000, 1_000_000):
            path = f"{folder}/{rows}.gpkg"
            inputs.buildings(rows).to_file(path)
            command = sys.executable, "-m", "gishull", "compactness", path, "-o", f"{path}.parquet"
            print_row(f"{rows:,} buildings", f"{process_megabytes(*command):,.0f} MB")


def longest_sampled(lake, points=250):
    """Test the pairs of evenly spaced shore points, longest first, in ever larger batches."""
    shapely.prepare(lake)
    shares = np.arange(points) / points
    xy = shapely.get_coordinates(shapely.line_interpolate_point(lake.boundary, shares, True))
    first, second = np.triu_indices(points, 1)
    lengths = np.hypot(*(xy[first] - xy[second]).T)
    order, start = np.argsort(-lengths), 0
    while len(batch := order[start : 2 * start + 32]):
        inside = shapely.covers(
            lake, shapely.linestrings(xy[[first[batch], second[batch]]].swapaxes(0, 1))
        )
        if inside.any():
            return lengths[batch[inside.argmax()]]
        start += len(batch)
    return 0.0


def sampled_chords(layer):
    shapes = layer.geometry.to_crs(inputs.EQUAL_AREA) if layer.crs.is_geographic else layer.geometry
    return np.array([longest_sampled(lake) for lake in shapes.make_valid(method="structure")])


def chord_of(layer):
    return layer.hull.chord()


def chords():
    if inputs.LAKES:
        print_header("`chord()`", "gishull", "sampling", "faster by", "sampling is short by")
        lakes = gpd.read_file(inputs.LAKES)
        for name, layer in (("projected", lakes.to_crs(inputs.EQUAL_AREA)), ("lon/lat", lakes)):
            ours, theirs = race(layer.hull.chord, partial(sampled_chords, layer))
            short = ""
            if layer is not lakes:
                shares = 1 - sampled_chords(layer) / layer.hull.chord().chord_len
                assert shares.min() > -1e-12
                short = f"{shares.median():.2%} for the median, {shares.max():.0%} at most"
            print_row(f"1,355 lakes, {name}", ms(ours), ms(theirs), f"{theirs / ours:.0f}x", short)

    print_header("100,000 buildings", "`chord()`", "`diameter()`", "ratio")
    buildings = inputs.buildings(100_000)
    for name, layer in (("projected", buildings), ("lon/lat", buildings.to_crs(4326))):
        chord, diameter = race(layer.hull.chord, layer.hull.diameter)
        print_row(name, ms(chord), ms(diameter), f"{chord / diameter:.1f}x")

    print_header("one shore", "10,000 vertices", "memory", "100,000", "memory")
    for name, make in inputs.SHORES.items():
        cells = []
        for size in (10_000, 100_000):
            (time,) = race(make(size).hull.chord, rounds=3)
            cells += [ms(time), f"{extra_megabytes(make, size, chord_of):.0f} MB"]
        print_row(name, *cells)
