"""The drawing tolerance, and how it is shared out among the steps that each take a part of it."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array

LEAST_TOLERANCE = 1.0  # metres
RELATIVE_TOLERANCE = 1e-5  # of the diameter

# An input edge, or a piece of one, that strays by up to this share counts as straight. So edges
# may pass that far outside the hull of the points.
EDGE_SHARE = 0.4
# The drawn shape makes up for that with a margin, which is a little more.
MARGIN_SHARE = 0.45
# What is left for the chords that stand in for a curve, with some to spare.
CHORD_SHARE = 0.5
# A shape with no added points needs no margin, so its sides can have nearly all.
PLAIN_SHARE = 0.9

# In metres:
HARMLESS_BULGE = 1e-7  # the few vertices that so small a bulge leaves out are added afterwards
LEAST_PUSH = 1e-6  # well clear of rounding


def drawing_tolerance(diameters: Array) -> Array:
    """In metres, as the diameters are."""
    return np.asarray(np.fmax(LEAST_TOLERANCE, RELATIVE_TOLERANCE * diameters))
