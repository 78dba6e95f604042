"""Whether a ring is simple: it meets itself nowhere, and so is a valid polygon by itself."""

from . import shim as cython

if not cython.compiled:
    from ..predicates.signs import dot, equal_xy, orientation
    from ..types import Flag, Index, Point, Points


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def on_one_side(a: Point, b: Point, c: Point, d: Point) -> Flag:
    """Whether c and d are both left, or both right, of the line from a to b."""
    first = orientation(a, b, c)
    second = orientation(a, b, d)
    return (first > 0 and second > 0) or (first < 0 and second < 0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def segments_meet(a: Point, b: Point, c: Point, d: Point) -> Flag:
    """Whether the segments from a to b and from c to d have a point in common."""
    apart_in_x: Flag = (max(a.x, b.x) < min(c.x, d.x)) | (max(c.x, d.x) < min(a.x, b.x))
    apart_in_y: Flag = (max(a.y, b.y) < min(c.y, d.y)) | (max(c.y, d.y) < min(a.y, b.y))
    return not (apart_in_x | apart_in_y or on_one_side(a, b, c, d) or on_one_side(c, d, a, b))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def is_simple_ring(ring: Points, edges: Index) -> Flag:
    """For a ring that ends with its first point. A vertex that repeats makes it not simple.

    Every pair of edges is tried, which for a building is quicker than any index.
    """
    if edges < 3 or not equal_xy(ring[0], ring[edges]):
        return False
    before = ring[edges - 1]
    for i in range(edges):
        a = ring[i]
        b = ring[i + 1]
        if dot(before, a, a, b) <= 0 and orientation(before, a, b) == 0:
            return False  # the edge turns back along the one before, or has no length
        stop: Index = edges if i else edges - 1  # the last edge is next to the first
        for j in range(i + 2, stop):
            if segments_meet(a, b, ring[j], ring[j + 1]):
                return False
        before = a
    return True
