"""The hull of a window that moves along a sequence of point sets."""

from __future__ import annotations

import numpy as np

from ... import kernel
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..planar import batches
from ..planar.dynamic import tree_arrays
from .picks import Picks

# Rows for the header, and for the two ends of an incremental hull, which are in both of its chains.
EXTRA_ROWS = 8
# The kernel returns when it has listed about this many corners, which bounds its output array.
CORNERS_PER_CALL = 1 << 18


def window_corners(sets: PointSets, starts: Array) -> Picks:
    """For each k, the corners of the union of sets `starts[k]` to k inclusive.

    They run counter-clockwise from the smallest (x, y); of equal points, the window's first.
    `starts` never decreases and `starts[k] <= k`. A point costs O(log n) while the window has
    lost nothing since it last began afresh, with `starts[k] == k`, and O(log² n) after that.
    """
    hulls = batches.hulls_of(sets)  # only a corner of its set can be a corner of a window
    starts = np.ascontiguousarray(starts, dtype=np.int64)
    fullest = int((hulls.offsets[1:] - hulls.offsets[starts]).max(initial=0))
    # Each point takes a leaf and an internal node.
    xy, links = tree_arrays(2 * fullest + EXTRA_ROWS)
    leaves = np.empty(len(hulls.xy), dtype=np.int64)
    corners = np.empty(fullest + CORNERS_PER_CALL, dtype=np.int64)
    firsts, counts = np.empty((2, len(sets)), dtype=np.int64)
    positions = [np.empty(0, dtype=np.int64)]
    done = listed = 0
    while done < len(sets):
        reached = kernel.active.slide_window(
            xy, links, leaves, hulls.xy, hulls.offsets, starts, done, corners, firsts, counts
        )
        positions.append(hulls.sources[corners[: firsts[reached - 1] + counts[reached - 1]]])
        firsts[done:reached] += listed
        done, listed = reached, listed + len(positions[-1])
    return Picks(np.concatenate(positions), firsts, counts)
