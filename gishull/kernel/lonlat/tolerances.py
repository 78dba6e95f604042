"""The drawing tolerance, how it is shared out, and what else `core` must do in the same way."""

from . import shim as cython

if not cython.compiled:
    from ..types import Index, Real

# The drawing tolerance is so many metres, or this share of the diameter if that is more.
LEAST_TOLERANCE = cython.declare(Real, 1.0)
RELATIVE_TOLERANCE = cython.declare(Real, 1e-5)

# The next four are shares of that tolerance. An input edge, or a piece of one, that strays by up to
# this share counts as straight. So edges may pass that far outside the hull of the points.
EDGE_SHARE = cython.declare(Real, 0.4)
# The drawn shape makes up for that with a margin, which is a little more.
MARGIN_SHARE = cython.declare(Real, 0.45)
# The chords that stand in for a curve get what is left, with some to spare.
CHORD_SHARE = cython.declare(Real, 0.5)
# A shape with no added points needs no margin, so its sides can have nearly all.
PLAIN_SHARE = cython.declare(Real, 0.9)

# Metres. The few vertices that so small a stray leaves out are added afterwards.
HARMLESS_STRAY = cython.declare(Real, 1e-7)
# Metres: the least that a point is moved outward, which is well clear of rounding.
LEAST_SHIFT = cython.declare(Real, 1e-6)

# An edge counts as straight up to a stray of so many metres, or of this share of its length. No
# edge is longer than the diameter, so both limits are within EDGE_SHARE of the drawing tolerance.
# Once an edge is cut, its pieces are held to the second limit alone.
STRAIGHT_METRES = cython.declare(Real, EDGE_SHARE * LEAST_TOLERANCE)
STRAIGHT_SHARE = cython.declare(Real, EDGE_SHARE * RELATIVE_TOLERANCE)
# Near a pole a short edge can curve sharply, and there the drawing has no room for a wide margin.
# So an edge is cut if it strays by this share of its length, and by more than a rounding error.
SHARP_SHARE = cython.declare(Real, 1e-3)
LEAST_STRAY = cython.declare(Real, 1e-3)
# An edge strays by at most about a quarter of its length times the longitude that it spans. So
# one within this share of a turn (0.2 degrees) is not sharp.
NARROW_TURN = cython.declare(Real, 1.0 / 1800.0)

# A line is *even* if its probes drift from their places on the straight course by no more than
# this share of its length. An even piece is cut into equal parts, if so many will do, or is halved.
LARGEST_DRIFT = cython.declare(Real, 0.06)
MOST_PARTS = cython.declare(Index, 16)
# A cubic is a poorer fit to a line along which the map's scale changes. By trial, on cylindrical,
# pseudocylindrical and polar maps, this many times its drift is a safe allowance.
SAFETY_PER_DRIFT = cython.declare(Real, 10.0)

# On a map whose x is longitude, a cubic describes a piece of a hull's side well while it spans no
# more than this angle, in radians (5 degrees), and its ends' distances from the pole have no
# greater ratio. For what the cubic leaves out, the piece is taken to bend so much more.
WIDEST_PIECE = cython.declare(Real, 0.08726646259971647)
MOST_POLE_RATIO = cython.declare(Real, 1.25)
CYLINDRICAL_SAFETY = cython.declare(Real, 1.05)

# A set with fewer vertices is not worth filtering by depth.
MANY_VERTICES = cython.declare(Index, 24)
# The depth from which a vertex is dropped, as a multiple of s, the most that a line in the set can
# stray. The hull on the map is within s of the hull on the globe. At a share t of its way, an edge
# is at most 4ts off its great circle, so it stays inside if its far end is 4s deep.
# The last half is for the ellipsoid.
DEEP = cython.declare(Real, 5.5)
