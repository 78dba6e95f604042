import numpy as np
import pyarrow as pa
import pytest
import shapely

from gishull import HullError
from gishull.core.data.point_sets import PointSets
from gishull.core.data.shapes import Kind, Shapes
from gishull.core.wkb import read_wkb, write_wkb
from gishull.files.arrow.wkb import column, packed
from gishull.frames.geometries import build
from gishull.kernel.layouts import LINE_EDGE, RING_EDGE

GEOMETRIES = shapely.from_wkt(
    [
        "POINT (1 2)",
        None,
        "POINT EMPTY",
        "POLYGON EMPTY",
        "LINESTRING Z (0 0 1, 1 2 3)",
        "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))",
        "MULTIPOINT (EMPTY, (3 4), (5 6), (7 8), (9 9), (1 1), (2 2), (3 3), (4 4), (5 5), (6 6))",
        "MULTIPOLYGON Z (((0 0 1, 1 0 1, 0 1 1, 0 0 1)), ((5 5 1, 6 5 1, 5 6 1, 5 5 1)))",
        "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 0 1, 0 0)), MULTILINESTRING ((1 1, 2 2)))",
    ]
)


@pytest.mark.parametrize("byte_order", [0, 1])
@pytest.mark.parametrize("flavour", [{"flavor": "iso"}, {"include_srid": True}])
def test_reading_equals_shapely(kernel, byte_order, flavour):
    wkb = shapely.to_wkb(shapely.set_srid(GEOMETRIES, 4326), byte_order=byte_order, **flavour)
    sets, rings = read_wkb(packed(pa.array([b"skipped", *wkb]).slice(1)))
    assert sets.xy.tolist() == shapely.get_coordinates(GEOMETRIES).tolist()
    assert sets.counts.tolist() == shapely.get_num_coordinates(GEOMETRIES).tolist()
    polygonal = ~np.isnan(rings.signs)
    assert (rings.owners[polygonal].tolist(), rings.signs[polygonal].tolist()) == (
        [5, 5, 7, 7],
        [1, -1, 1, 1],
    )


def test_every_truncation_is_refused(kernel):
    wkb = shapely.to_wkb(GEOMETRIES[-1])
    for size in range(1, len(wkb)):
        with pytest.raises(HullError, match="row 2 is damaged"):
            read_wkb(packed(pa.array([wkb, wkb[:size], wkb])))


def test_deep_nesting_is_refused(kernel):
    wkb = bytes([1, 7, 0, 0, 0, 1, 0, 0, 0]) * 100_000 + shapely.Point(1, 2).wkb
    with pytest.raises(HullError, match="nested more than 30"):
        read_wkb(packed(pa.array([wkb])))


def test_writing_equals_shapely():
    xy = np.random.default_rng(0).random((12, 2))
    shapes = [
        Shapes(
            Kind.POLYGON, np.array([6, 6, 0, 2]), PointSets.from_equal_sizes(xy.reshape(4, 3, 2))
        ),
        Shapes(Kind.LINE, np.array([7, 1, 1]), PointSets(xy, np.array([0, 2, 5, 12]))),
        Shapes(Kind.POINT, np.array([4]), PointSets.single(xy[:1])),
    ]
    assert column(write_wkb(shapes, 8)).to_pylist() == shapely.to_wkb(build(shapes, 8)).tolist()


def test_a_polygon_in_a_collection_is_still_a_ring(kernel):
    _, rings = read_wkb(packed(pa.array(shapely.to_wkb(GEOMETRIES[-1:]))))
    assert rings.roles.tolist() == [RING_EDGE, LINE_EDGE]
