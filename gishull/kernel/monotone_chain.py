"""Sort by x, then scan there and back, O(n log n) (Andrew 1979)."""

from . import shim as cython

if not cython.compiled:
    from .chain import scan_side
    from .sort import sort_points
    from .types import Index, Points, Workspace


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def monotone_chain(points: Points, n: Index, work: Workspace) -> Index:
    sort_points(points, work.spare, 0, n)
    work.hull[0] = points[0]
    size = scan_side(work.hull, 1, points, n, points[n - 1])
    return scan_side(work.hull, size, points, n, points[0]) - 1
