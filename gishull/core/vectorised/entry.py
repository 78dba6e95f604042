"""The functions that stand in for those of `kernel/entry.py`."""

from .arrays import find_outermost, sort_within_sets, start_at_smallest
from .containment import mark_covered
from .geodesic_diameters import find_geodesic_diameters
from .hulls import find_hulls, find_true_corners
from .measures import measure_rings
from .near_boundary import find_near_boundary
from .strips import find_strips
from .wkb import find_runs

__all__ = [
    "find_geodesic_diameters",
    "find_hulls",
    "find_near_boundary",
    "find_outermost",
    "find_runs",
    "find_strips",
    "find_true_corners",
    "mark_covered",
    "measure_rings",
    "sort_within_sets",
    "start_at_smallest",
]
