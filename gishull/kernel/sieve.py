"""Discards interior points in one pass, before anything is copied or sorted.

A point with other points to its upper left, upper right, lower left and lower right is
strictly inside the hull. So cut the plane into vertical slabs, and give each a floor and a
ceiling from the points in the slabs on both sides of it. The slab of x is a monotone function
and the rest is comparisons, so no rounding can discard a corner. NaN is never discarded.

`fences` holds the first slab's x, the slabs per unit of x, and then each slab's two heights.
"""

from . import shim as cython

if not cython.compiled:
    from .types import Floats, Index, Indices, Real, truncate

MOST_SLABS = cython.declare(Index, 1024)
POINTS_PER_SLAB = cython.declare(Index, 8)
FENCE_SIZE = cython.declare(Index, 4 * 1024 + 2)  # `survey` works in the second half
BEYOND = cython.declare(Real, 1e300)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def fence_of(x: float, origin: float, scale: float, last: float) -> Index:
    place = (x - origin) * scale
    place = place if place > 0 else 0.0
    slab = truncate(place if place < last else last)
    return 2 + 2 * slab


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def survey(xy: Floats, start: Index, stop: Index, fences: Floats) -> Index:
    """Set the fences from these points, which may be a sample. Returns the number of slabs."""
    slabs = min((stop - start) // POINTS_PER_SLAB + 3, MOST_SLABS)
    low = BEYOND
    high = -BEYOND
    for i in range(start, stop):
        low = min(low, xy[2 * i])
        high = max(high, xy[2 * i])
    # The outer slabs discard nothing, so they get only the sample's first and last points.
    scale = (slabs - 1.98) / (high - low) if high > low else 1.0
    origin = low - 0.99 / scale if scale > 0 else low
    fences[0] = origin
    fences[1] = scale
    for slab in range(1, slabs + 1):
        fences[2 * slab] = BEYOND
        fences[2 * slab + 1] = -BEYOND
    for i in range(start, stop):
        at = fence_of(xy[2 * i], origin, scale, slabs - 1.0)
        fences[at] = min(fences[at], xy[2 * i + 1])
        fences[at + 1] = max(fences[at + 1], xy[2 * i + 1])

    low = BEYOND
    high = -BEYOND
    for slab in range(1, slabs + 1):
        fences[2 * (slabs + slab)] = low
        fences[2 * (slabs + slab) + 1] = high
        low = min(low, fences[2 * slab])
        high = max(high, fences[2 * slab + 1])
    low = BEYOND
    high = -BEYOND
    for slab in range(slabs, 0, -1):
        floor = max(low, fences[2 * (slabs + slab)])
        ceiling = min(high, fences[2 * (slabs + slab) + 1])
        low = min(low, fences[2 * slab])
        high = max(high, fences[2 * slab + 1])
        fences[2 * slab] = floor
        fences[2 * slab + 1] = ceiling
    return slabs


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def sift(
    xy: Floats, start: Index, stop: Index, fences: Floats, slabs: Index, kept: Indices
) -> Index:
    """List the points that the fences do not enclose, and return how many there are."""
    origin = fences[0]
    scale = fences[1]
    last = slabs - 1.0
    count: Index = 0
    for i in range(start, stop):
        at = fence_of(xy[2 * i], origin, scale, last)
        y = xy[2 * i + 1]
        kept[count] = i
        count += 1 - ((fences[at] < y) & (y < fences[at + 1]))  # no branch to mispredict
    return count
