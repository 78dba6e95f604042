"""The longest segment inside a polygon: its longest *chord*.

Turning a chord about one of its points changes its length as a convex function of the angle, so it
can be turned without loss until a vertex stops it. So the longest chord has two vertices on it.

There are too many pairs to try them all. `search` rules out whole *beams* of lines by a bound on
their length, and halves the other beams until few vertices are left in each. Only the lines through
those vertices are traced. Bounds are in floats, with room for rounding, and can only cost time.
Every decision of the tracing is exact.
"""

from .. import shim

__all__ = ["shim"]
