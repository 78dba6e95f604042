"""A *run* is the corners of a hull that were added along one edge of the input.

`is_in_line` and `lens_area` have no branch, so `core` gives them whole arrays.
"""

from . import shim as cython

if not cython.compiled:
    from ..types import Flag, Floats, Index, Point, Real, root

# A point is on a line if it is within so many roundings of the set's largest coordinate.
ON_LINE = cython.declare(Real, 8.0 * 2.220446049250313e-16)
# The hull can leave an S-shaped edge and meet it again, which is in line on the map too. Such a
# step is more than this many times the one beside it, or else strays little.
MOST_SPACING_RATIO = cython.declare(Real, 1.8)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_in_line(before: Point, here: Point, after: Point, largest: float) -> Flag:
    """Whether a corner lies evenly between its neighbours on the map, as within a run."""
    back_x = here.x - before.x
    back_y = here.y - before.y
    ahead_x = after.x - here.x
    ahead_y = after.y - here.y
    back = abs(back_x) + abs(back_y)
    ahead = abs(ahead_x) + abs(ahead_y)
    in_line: Flag = abs(back_x * ahead_y - back_y * ahead_x) <= ON_LINE * largest * (back + ahead)
    evenly: Flag = (back <= MOST_SPACING_RATIO * ahead) & (ahead <= MOST_SPACING_RATIO * back)
    return in_line & evenly & (back_x * ahead_x + back_y * ahead_y > 0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def lens_area(before: Point, here: Point, after: Point, shared_back: float, shared: float) -> float:
    """Between a curve and its two chords at a corner within a run, as if it were a parabola.

    A chord that has such a corner at its other end too is `shared`, 1 and not 0, and gets half.
    """
    back_x = here.x - before.x
    back_y = here.y - before.y
    ahead_x = after.x - here.x
    ahead_y = after.y - here.y
    triangle = (back_x * ahead_y - back_y * ahead_x) / 2.0
    back = root(back_x * back_x + back_y * back_y)
    ahead = root(ahead_x * ahead_x + ahead_y * ahead_y)
    cubes = back * back * back / (1.0 + shared_back) + ahead * ahead * ahead / (1.0 + shared)
    return triangle * cubes / (3.0 * back * ahead * (back + ahead))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def gnomonic_magnification(point: Point) -> float:
    """Of areas."""
    squared = 1.0 + point.x * point.x + point.y * point.y
    return squared * root(squared)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_within_run(xy: Floats, start: Index, n: Index, i: Index, largest: float) -> Flag:
    """`is_in_line` for corner i of the n from row `start` on."""
    before = 2 * (start + (i if i else n) - 1)
    here = 2 * (start + i)
    after = 2 * (start + (i + 1 if i + 1 < n else 0))
    return is_in_line(
        Point(xy[before], xy[before + 1], 0),
        Point(xy[here], xy[here + 1], 0),
        Point(xy[after], xy[after + 1], 0),
        largest,
    )
