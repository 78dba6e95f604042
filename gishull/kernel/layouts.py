"""Where each number goes in the arrays that the kernel fills and `core` reads.

A *position* is a row of the coordinates that the kernel was given. In a table of floats it is
stored as a float.
"""

from . import shim as cython

if not cython.compiled:
    from .types import Index

# The "area_length" measure of a ring.
RING_AREA = cython.declare(Index, 0)
RING_LENGTH = cython.declare(Index, 1)
AREA_LENGTH_COLUMNS = cython.declare(Index, 2)

# The "diameter" measure of a hull: the length, and the positions of the smaller and larger end.
DIAMETER_LENGTH = cython.declare(Index, 0)
DIAMETER_FIRST = cython.declare(Index, 1)
DIAMETER_SECOND = cython.declare(Index, 2)
DIAMETER_COLUMNS = cython.declare(Index, 3)

# One rectangle, which has a side along an edge of the hull. The first three are positions: the
# ends of that edge, and the corner farthest from it. The height is that corner's distance. Back
# and front are where the rectangle begins and ends, measured along the edge from its start.
RECTANGLE_EDGE_START = cython.declare(Index, 0)
RECTANGLE_EDGE_END = cython.declare(Index, 1)
RECTANGLE_OPPOSITE = cython.declare(Index, 2)
RECTANGLE_HEIGHT = cython.declare(Index, 3)
RECTANGLE_BACK = cython.declare(Index, 4)
RECTANGLE_FRONT = cython.declare(Index, 5)
RECTANGLE_COLUMNS = cython.declare(Index, 6)
# The "rectangles" measure of a hull holds two rectangles, which begin at these columns.
MINIMUM_WIDTH = cython.declare(Index, 0)
MINIMUM_AREA = cython.declare(Index, RECTANGLE_COLUMNS)

# The "circle" measure of a hull.
CIRCLE_X = cython.declare(Index, 0)
CIRCLE_Y = cython.declare(Index, 1)
CIRCLE_RADIUS = cython.declare(Index, 2)
CIRCLE_COLUMNS = cython.declare(Index, 3)

# What `measure_rings` can be asked for, and the width of the table that each needs.
MEASURE_COLUMNS = {
    "area_length": AREA_LENGTH_COLUMNS,
    "diameter": DIAMETER_COLUMNS,
    "rectangles": 2 * RECTANGLE_COLUMNS,
    "circle": CIRCLE_COLUMNS,
}
# Strings cannot be compared without the GIL, so the loop over rings compares these numbers.
MEASURES = tuple(MEASURE_COLUMNS)
MEASURE_AREA_LENGTH = cython.declare(Index, MEASURES.index("area_length"))
MEASURE_DIAMETER = cython.declare(Index, MEASURES.index("diameter"))
MEASURE_RECTANGLES = cython.declare(Index, MEASURES.index("rectangles"))
MEASURE_CIRCLE = cython.declare(Index, MEASURES.index("circle"))

# The gap between two hulls: a point on the line midway between them, and that line's normal.
GAP_X = cython.declare(Index, 0)
GAP_Y = cython.declare(Index, 1)
GAP_NORMAL_X = cython.declare(Index, 2)
GAP_NORMAL_Y = cython.declare(Index, 3)
GAP_COLUMNS = cython.declare(Index, 4)

# The bounds of a set, in shapely's order.
BOUNDS_WEST = cython.declare(Index, 0)
BOUNDS_SOUTH = cython.declare(Index, 1)
BOUNDS_EAST = cython.declare(Index, 2)
BOUNDS_NORTH = cython.declare(Index, 3)
BOUNDS_COLUMNS = cython.declare(Index, 4)

# Where the x of each outermost point is. Its y follows.
WESTMOST = cython.declare(Index, 0)
EASTMOST = cython.declare(Index, 2)
SOUTHMOST = cython.declare(Index, 4)
NORTHMOST = cython.declare(Index, 6)

# The marks of `mark_on_edges`. A point that is not on the boundary keeps its 0.
ON_LOWER_CHAIN = cython.declare(Index, 1)
ON_UPPER_CHAIN = cython.declare(Index, 2)

# A run is a sequence of consecutive points in WKB: a ring, a line or a single point. Each is a row
# of a table, after a first row that says how many were found and how many the table can hold.
RUNS_FOUND = cython.declare(Index, 0)
RUNS_CAPACITY = cython.declare(Index, 1)
RUN_START = cython.declare(Index, 0)  # the offset of its first byte
RUN_POINTS = cython.declare(Index, 1)
RUN_STRIDE = cython.declare(Index, 2)  # bytes per point, negated if they are big-endian
RUN_ROLE = cython.declare(Index, 3)
RUN_COLUMNS = cython.declare(Index, 4)
# The roles of a run. Those of a shell and a hole are also the sign of its area in the polygon's.
ROLE_SHELL = cython.declare(Index, 1)
ROLE_HOLE = cython.declare(Index, -1)
ROLE_POINT = cython.declare(Index, 2)
ROLE_LINE = cython.declare(Index, 0)
ROLE_MIXED_RING = cython.declare(Index, 3)  # of a polygon in a collection, which may hold anything

# The roles of points, where edges matter. The first five are the input's own vertices.
LONE = cython.declare(Index, 0)  # a point, or a part of a multipoint
PATH_END = cython.declare(Index, 1)  # in a line or ring, but with no edge to the next point
LINE_EDGE = cython.declare(Index, 2)  # the start of a line's edge, which ends at the next point
RING_EDGE = cython.declare(Index, 3)  # the same in a polygon
SHORT_WAY_EDGE = cython.declare(Index, 4)  # the same, for an edge across the antimeridian
ON_EDGE = cython.declare(Index, 5)  # added on an edge; it may be a corner of the hull
FOR_DIAMETER = cython.declare(Index, 6)  # added too, but only as an end of the diameter

# An ordinary hull has the DIAMETER columns and then these, with lengths in semi-major axes.
ORDINARY_AREA = cython.declare(Index, 3)
ORDINARY_PERIMETER = cython.declare(Index, 4)
ORDINARY_LENSES = cython.declare(Index, 5)  # between its sides and the input's edges
ORDINARY_VERTEX_CORNERS = cython.declare(Index, 6)  # how many the hull of the vertices alone has
ORDINARY_CURVED = cython.declare(Index, 7)  # 1 if an edge strays, inside the hull or not
ORDINARY_HAS_EDGES = cython.declare(Index, 8)
ORDINARY_COLUMNS = cython.declare(Index, 9)
# A set that needs more points on its edges, or on its drawn sides, is not ordinary.
MOST_ADDED = cython.declare(Index, 4096)

# In the search for a chord: a leaf of the shore's tree has up to so many edges.
LEAF_EDGES = cython.declare(Index, 12)
# A traced line has four stops. Each is one of the first two, plus one of the others.
BEHIND = cython.declare(Index, 0)
AHEAD = cython.declare(Index, 2)
LEAVES = cython.declare(Index, 0)
ENTERS = cython.declare(Index, 1)
# The best chord: its smaller and its larger end, and two points that give its exact direction.
BEST_FIRST = cython.declare(Index, 0)
BEST_SECOND = cython.declare(Index, 1)
BEST_TAIL = cython.declare(Index, 2)
BEST_HEAD = cython.declare(Index, 3)
BEST_POINTS = cython.declare(Index, 4)
# The numbers that change during a search. The first five are for one walk along the shore.
BEAM_REACH = cython.declare(Index, 0)  # to the nearest part that stops the whole beam
BEAM_FARTHEST_SHORE = cython.declare(Index, 1)
CROSSING_FROM = cython.declare(Index, 2)  # the side of the beam on which the walk last was
CROSSING_NEAR = cython.declare(Index, 3)  # this and the next: where it has been in the beam since
CROSSING_FAR = cython.declare(Index, 4)
BEST_LENGTH = cython.declare(Index, 5)
TURNED = cython.declare(Index, 6)  # 1 while the shore is turned by a quarter
STEPS_TAKEN = cython.declare(Index, 7)  # since the last report
POLYGONS_DONE = cython.declare(Index, 8)
SEARCH_STATE = cython.declare(Index, 9)
