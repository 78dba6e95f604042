"""Closed forms on the ellipsoid. Unlike the rest of the kernel, they are accurate but not exact.

Angles are in degrees, and lengths in semi-major axes. `e2` is the squared eccentricity.

A function that has no branch and no loop also takes NumPy arrays in place of floats, and gives the
same bits for each item. `core` calls it so when the kernel is interpreted.

A function named `each_...` is a loop whose turns do not depend on each other, so the compiler gives
it vector instructions. Sums are taken afterwards, in order.
"""

from .. import shim

__all__ = ["shim"]
