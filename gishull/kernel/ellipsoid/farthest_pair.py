"""The longest geodesic among the corners of a hull, from their chords in space.

A geodesic's length follows from its chord's but for a small share, since the ellipsoid's curvature
varies little. So only the pairs whose chords are nearly the longest are measured. *Rivals* are the
corners that may be in such a pair. They are listed in their order around the hull.
"""

from . import shim as cython

if not cython.compiled:
    from ..layouts import DIAMETER_FIRST, DIAMETER_LENGTH, DIAMETER_SECOND
    from ..predicates.signs import equal_xy, less_xy
    from ..types import (
        Flag,
        Floats,
        Index,
        Indices,
        PairSearch,
        Point,
        Real,
        Run,
        SurfacePoint,
        Void,
        sqrt,
        truncate,
    )
    from .geodesics import geodesic_length
    from .trigonometry import sine_versine
    from .vectors import vector_at

# Up to this chord, 2,200 km on Earth, `geodesic_length` is good to a share of 1e-8. On Mars it is
# 2e-8. A diameter may be 1e-7 off.
LONGEST_DIAMETER = cython.declare(Real, 0.35)
# More rivals than this are first simplified, with a tolerance of this share of the diameter. That
# can shorten it by twice as much, and leaves at most about 20,000.
MANY_RIVALS = cython.declare(Index, 4096)
SIMPLIFIED_BY = cython.declare(Real, 1e-8)
# On a ring of n rivals, each is measured against about n sqrt(slack) / 2 others. Where that product
# is larger than this, a search that bounds the geodesics themselves is quicker.
MOST_PARTNERS = cython.declare(Real, 8.0)
# Lengths that differ by less than this share are tied, as the diagonals of a box are.
TIED = cython.declare(Real, 5e-14)
# Up to so many rivals in all, or so many pairs between two runs of them, it is cheaper to try every
# pair than to bound them.
FEW_RIVALS = cython.declare(Index, 24)
FEW_PAIRS = cython.declare(Index, 16)
# After the DIAMETER columns of the best pair, `search.best` holds the longest length that was
# measured, and the squared chord below which a pair cannot match it.
LONGEST_LENGTH = cython.declare(Index, 3)
SHORTEST_RIVAL = cython.declare(Index, 4)
SEARCH_COLUMNS = cython.declare(Index, 5)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def squared_chord(places: Floats, i: Index, j: Index) -> float:
    x = places[3 * i] - places[3 * j]
    y = places[3 * i + 1] - places[3 * j + 1]
    z = places[3 * i + 2] - places[3 * j + 2]
    return x * x + y * y + z * z


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def chord_slack(reach: float, e2: float) -> float:
    """The share by which the chord of a longest geodesic may fall short of the longest chord.

    An arc of curvature k exceeds its chord c by a share of (c k)**2 / 24, and k**2 varies by 3 e2.
    Twice that allows for the higher terms, up to 90 degrees. No chord is longer than `reach`.
    """
    return 0.25 * abs(e2) * reach * reach + 2.0 * TIED


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def farthest_place(places: Floats, start: Index, stop: Index, source: Index) -> Index:
    farthest = source
    longest = 0.0
    for i in range(start, stop):
        squared = squared_chord(places, source, i)
        if squared > longest:
            longest = squared
            farthest = i
    return farthest


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def squared_radii(
    places: Floats, start: Index, stop: Index, a: Index, b: Index, radii: Floats
) -> float:
    """Write the squared distances from the middle of the chord a b, and return the largest."""
    middle_x = 0.5 * (places[3 * a] + places[3 * b])
    middle_y = 0.5 * (places[3 * a + 1] + places[3 * b + 1])
    middle_z = 0.5 * (places[3 * a + 2] + places[3 * b + 2])
    largest = 0.0
    for i in range(start, stop):
        x = places[3 * i] - middle_x
        y = places[3 * i + 1] - middle_y
        z = places[3 * i + 2] - middle_z
        squared = x * x + y * y + z * z
        radii[i - start] = squared
        largest = max(largest, squared)
    return largest


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def most_sag(path: float, squared: float) -> float:
    """How far a path of this length can stray from its chord, given that chord's square."""
    return 0.5 * sqrt(max(path * path - squared, 0.0))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def simplify_rivals(places: Floats, rivals: Indices, n: Index, tolerance: float) -> Index:
    """Drop rivals within `tolerance` of the chord between two that stay. Returns how many stay."""
    kept: Index = 1
    path = 0.0
    for k in range(1, n):
        step = sqrt(squared_chord(places, rivals[k - 1], rivals[k]))
        path += step
        skips: Flag = rivals[k - 1] != rivals[kept - 1]
        if skips and most_sag(path, squared_chord(places, rivals[kept - 1], rivals[k])) > tolerance:
            rivals[kept] = rivals[k - 1]
            kept += 1
            path = step
    rivals[kept] = rivals[n - 1]
    return kept + 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def lonlat_point(lonlat: Floats, i: Index) -> Point:
    return Point(lonlat[2 * i], lonlat[2 * i + 1], i)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def measure_pair(search: PairSearch, i: Index, j: Index) -> Void:
    """Keep this pair if it is the longest so far, or is tied with that and is smaller."""
    best = search.best
    length = geodesic_length(
        SurfacePoint(vector_at(search.normals, i), vector_at(search.places, i)),
        SurfacePoint(vector_at(search.normals, j), vector_at(search.places, j)),
        search.origin_sin,
        search.e2,
    )
    best[LONGEST_LENGTH] = max(best[LONGEST_LENGTH], length)
    tied = best[LONGEST_LENGTH] * (1.0 - TIED)
    if length < tied:
        return
    a = lonlat_point(search.lonlat, i)
    b = lonlat_point(search.lonlat, j)
    if less_xy(b, a):
        a, b = b, a
    if best[DIAMETER_LENGTH] >= tied:
        first = lonlat_point(search.lonlat, truncate(best[DIAMETER_FIRST]))
        second = lonlat_point(search.lonlat, truncate(best[DIAMETER_SECOND]))
        if less_xy(first, a) or (equal_xy(first, a) and less_xy(second, b)):
            return
    best[DIAMETER_LENGTH] = length
    best[DIAMETER_FIRST] = a.source + 0.0
    best[DIAMETER_SECOND] = b.source + 0.0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def run_of(search: PairSearch, first: Index, last: Index) -> Run:
    squared = squared_chord(search.places, search.rivals[first], search.rivals[last])
    return Run(first, last, most_sag(search.path[last] - search.path[first], squared))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def try_all_pairs(search: PairSearch, a: Run, b: Run) -> Void:
    rivals = search.rivals
    for m in range(a.first, a.last + 1):
        for k in range(max(b.first, m + 1), b.last + 1):
            squared = squared_chord(search.places, rivals[m], rivals[k])
            if squared >= search.best[SHORTEST_RIVAL]:
                search.best[SHORTEST_RIVAL] = max(
                    search.best[SHORTEST_RIVAL], squared * search.squared_share
                )
                measure_pair(search, rivals[m], rivals[k])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def search_runs(search: PairSearch, a: Run, b: Run) -> Void:
    """Try the pairs between two runs of rivals, by branch and bound. Run b is a, or comes after.

    Two segments are farthest apart at their ends, and each run is within its sag of a segment. A
    sag is of second order in the run's length, so even on a ring each run keeps few partners.
    """
    places = search.places
    rivals = search.rivals
    ends = max(
        squared_chord(places, rivals[a.first], rivals[b.first]),
        squared_chord(places, rivals[a.first], rivals[b.last]),
        squared_chord(places, rivals[a.last], rivals[b.first]),
        squared_chord(places, rivals[a.last], rivals[b.last]),
    )
    bound = sqrt(ends) + a.sag + b.sag
    if bound * bound < search.best[SHORTEST_RIVAL]:
        return
    if (a.last - a.first + 1) * (b.last - b.first + 1) <= FEW_PAIRS:
        try_all_pairs(search, a, b)
        return
    search.best[SHORTEST_RIVAL] = max(search.best[SHORTEST_RIVAL], ends * search.squared_share)
    halved = a if a.last - a.first > b.last - b.first else b
    middle = (halved.first + halved.last) // 2
    front = run_of(search, halved.first, middle)
    back = run_of(search, middle + 1, halved.last)
    if a.first == b.first:
        search_runs(search, front, back)
        search_runs(search, front, front)
        search_runs(search, back, back)
    elif halved.first == a.first:
        search_runs(search, front, b)
        search_runs(search, back, b)
    else:
        search_runs(search, a, front)
        search_runs(search, a, back)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def search_rivals(search: PairSearch, n: Index, squared: float) -> Void:
    """Fill `search.best` from n rivals, given the square of a chord between two of them."""
    search.best[DIAMETER_LENGTH] = 0.0
    search.best[DIAMETER_FIRST] = search.best[DIAMETER_SECOND] = search.rivals[0] + 0.0
    search.best[LONGEST_LENGTH] = 0.0
    search.best[SHORTEST_RIVAL] = squared * search.squared_share
    if n <= FEW_RIVALS:
        try_all_pairs(search, Run(0, n - 1, 0.0), Run(0, n - 1, 0.0))
        return
    search.path[0] = 0.0
    for k in range(1, n):
        step = sqrt(squared_chord(search.places, search.rivals[k - 1], search.rivals[k]))
        search.path[k] = search.path[k - 1] + step
    search_runs(search, run_of(search, 0, n - 1), run_of(search, 0, n - 1))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def settle_diameter(
    lonlat: Floats,
    start: Index,
    stop: Index,
    normals: Floats,
    places: Floats,
    e2: float,
    rivals: Indices,
    scratch: Floats,
    best: Floats,
) -> Index:
    """Fill `best` for one hull and return 0, or list its rivals and return their number."""
    # A chord that is to match this long one must have both ends far from its middle.
    a = farthest_place(places, start, stop, start)
    b = farthest_place(places, start, stop, a)
    squared = squared_chord(places, a, b)
    radius = sqrt(squared_radii(places, start, stop, a, b, scratch))
    slack = chord_slack(2.0 * radius, e2)
    nearest = sqrt(squared) * (1.0 - slack) - radius
    n: Index = 0
    for i in range(start, stop):
        rivals[n] = i
        n += scratch[i - start] >= nearest * abs(nearest)
    if n > MANY_RIVALS:
        n = simplify_rivals(places, rivals, n, SIMPLIFIED_BY * sqrt(squared))
        squared *= 1.0 - 5.0 * SIMPLIFIED_BY  # its own ends may have gone
    if 2.0 * radius > LONGEST_DIAMETER or n * sqrt(slack) > MOST_PARTNERS:
        return n
    sin = sine_versine(lonlat[2 * start + 1]).sine
    share = (1.0 - slack) * (1.0 - slack)
    search = PairSearch(lonlat, normals, places, rivals, scratch, best, sin, e2, share)
    search_rivals(search, n, squared)
    return 0
