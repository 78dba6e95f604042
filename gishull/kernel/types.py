"""The interpreted form of the types that `_native.pyx` declares in C."""

from collections.abc import MutableSequence
from math import frexp, ldexp, sqrt
from struct import unpack_from
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from .constants import LIMB_COUNT, MOST_BUCKETS, RANK_CAPACITY, RANK_LANES, WIDE_LIMB_COUNT

if TYPE_CHECKING:
    from typing import TypeAlias

__all__ = ["ldexp", "sqrt"]

Index = int
Real = float
Flag = bool
Void: "TypeAlias" = None

# In C these are casts to 64 and to 32 bits.
truncate = truncate_small = int


class Point(NamedTuple):
    x: float
    y: float
    source: int  # position in the caller's array


class Vector(NamedTuple):
    x: float
    y: float
    z: float


class SineVersine(NamedTuple):
    sine: float
    versine: float  # 1 - cos


class Origin(NamedTuple):
    """A point on the ellipsoid, with the sine and cosine of its latitude."""

    lon: float
    lat: float
    sin: float
    cos: float
    w: float  # the semi-major axis over the radius of curvature from east to west


class SurfacePoint(NamedTuple):
    """A point on the ellipsoid. Both vectors are differences from those of an `Origin`."""

    normal: Vector
    place: Vector


Points = list[Point]
Floats = MutableSequence[float]
Indices = MutableSequence[int]
Bytes = memoryview


class Workspace(NamedTuple):
    """Scratch space for a classic algorithm on n points."""

    hull: Points  # receives the corners
    scratch: Points
    tails: Points  # the smaller point of each of n / 2 pairs
    heads: Points  # the larger point of each
    links: Indices  # 2n integers, which each algorithm uses in its own way


class Slabs(NamedTuple):
    """The slabs of a huge set's filter. `core/planar/inner_region.py` lays out the first three."""

    divisions: Indices
    bounds: Floats
    levels: Index
    latest: Floats  # for each finest slab, the last point that was kept below it and above it


class Run(NamedTuple):
    """Consecutive items of a list of points."""

    first: int
    last: int
    sag: float  # at most how far they are from the segment between the first and the last


class PairSearch(NamedTuple):
    """The search for one hull's longest geodesic, in `ellipsoid/farthest_pair.py`."""

    lonlat: Floats
    normals: Floats
    places: Floats
    rivals: Indices  # rows of those three
    path: Floats  # the length of the chords from the first rival to each, through those between
    best: Floats
    origin_sin: float
    e2: float
    squared_share: float  # of the longest chord, which a pair's must reach to be measured


class HullRoom(NamedTuple):
    """Scratch space for the default hull."""

    points: Points
    scratch: Points
    corners: Points
    rows: Indices
    slab_table: Floats


class Room(NamedTuple):
    """Scratch space for one ordinary set. See `lonlat`."""

    hulls: HullRoom
    lonlat: Floats
    plane: Floats  # the same points in the gnomonic plane
    added: Floats  # the points on edges
    normals: Floats
    places: Floats
    areas: Floats
    lengths: Floats
    breaks: Indices  # this and `latest` are for `ring_covers`
    latest: Indices


class Box(NamedTuple):
    """The bounds of a set in degrees."""

    west: float
    south: float
    east: float
    north: float
    sine: float  # this and `cosine` are the greatest that its latitudes have
    cosine: float
    stray: float  # the most that a line within it can, in metres


class Edge(NamedTuple):
    """A straight line on the map, in degrees, over a sphere of this radius."""

    x: float
    y: float
    width: float
    height: float
    radius: float


class Bend(NamedTuple):
    """As `Bend` in `core/maps/bends.py`, but with no sign."""

    middle: float
    asymmetry: float
    length: float
    drift: float


class Pen(NamedTuple):
    """How a hull is drawn. The first two are in radians, and the radius in metres."""

    chord: float  # how far a chord may stray
    margin: float
    radius: float


class Piece(NamedTuple):
    """A part of a hull's side, in radians. Its two directions are east and north."""

    leaving: Point
    arriving: Point
    length: float
    nodes: Index
    shift: float  # of its nodes, outward
    deflection: float  # the most that its first and last chords turn from its own course


class Strip(NamedTuple):
    """From the great circle of a hull's side to the farthest point."""

    side: Index
    point: Index
    width: float


class Shore(NamedTuple):
    """A polygon's rings and their tree, as `chords/shore.py` lays them out."""

    points: Points
    axes: Points  # two for each node: the ends of its capsule
    radii: Floats
    unbroken: Indices  # 1 for a node whose points are one path
    stops: Floats  # this and `places` are for the line that is being traced
    places: Points
    last: Index  # the edges are between the points 1 and `last`
    slack: float  # more than any rounding error of a distance
    stray: float  # how far a projection may have moved an edge


class Line(NamedTuple):
    """Through `origin`, exactly parallel to the way from `tail` to `head`."""

    origin: Point
    at: Index  # the origin's place among the shore's points, or 0
    tail: Point
    head: Point
    dx: float  # this and `dy` are that direction, rounded, with a length of 1
    dy: float


class Bundle(NamedTuple):
    """The lines that pass x between the heights `low` and `high`, with a range of slopes."""

    x: float
    low: float
    high: float
    low_slope: float
    high_slope: float


class Beam(NamedTuple):
    """The half of a bundle on one side of its x. The slopes are those seen going that way."""

    x: float
    way: float  # 1 to the right, -1 to the left
    low: float
    high: float
    low_slope: float
    high_slope: float


class Sighting(NamedTuple):
    """Where a point is in a beam: how far ahead in x, and how far above each of its edges."""

    ahead: float
    over_low: float
    over_high: float


class Gathering(NamedTuple):
    """Which vertices are wanted from a beam."""

    found: Indices
    most: Index  # past so many, it may give up
    reach: float
    nearest_end: float  # a chord that ends sooner is too short


class ChordSearch(NamedTuple):
    shore: Shore
    heights: Points  # where the shore crosses a gate's line
    scratch: Points
    vertices: Indices  # those in a bundle
    state: Floats
    best: Points
    on_globe: Flag
    centre: Origin
    e2: float


class _OnStack(list[Any]):
    """In C, an array of a fixed size."""

    size = 0

    def __init__(self) -> None:
        super().__init__([0] * self.size)


class Limbs(_OnStack):
    size = LIMB_COUNT  # the digits of one long integer


class WideLimbs(Limbs):
    size = WIDE_LIMB_COUNT  # for a sum of products of three doubles


class BucketCounts(_OnStack):
    size = MOST_BUCKETS + 1  # the bucket counts of one sorting pass


class Keys(_OnStack):
    size = RANK_CAPACITY


class Ranks(_OnStack):
    size = RANK_CAPACITY


class Lanes(_OnStack):
    size = RANK_LANES


class Memory:
    """Lends arrays to the kernel, and owns its scratch space for the length of one call."""

    def floats(self, array: Any) -> Floats:
        return cast(Floats, array.reshape(-1).data)

    def indices(self, array: Any) -> Indices:
        return cast(Indices, array.reshape(-1).data)

    def bytes(self, array: Any) -> Bytes:
        return memoryview(array)

    def new_floats(self, size: Index) -> Floats:
        return [0.0] * size

    def new_indices(self, size: Index) -> Indices:
        return [0] * size

    def new_points(self, size: Index) -> Points:
        return [Point(0.0, 0.0, 0)] * size


def root(value: float) -> float:
    """`sqrt` that also takes a NumPy array, for which this power is the same operation."""
    return sqrt(value) if isinstance(value, float) else value**0.5


def prefetch(values: Any, at: Index) -> None:
    """In C, asks for memory that will be used soon."""


prefetch_point = prefetch


def lowest_bit(bits: Index) -> Index:
    """The position of the lowest bit that is set."""
    return (bits & -bits).bit_length() - 1


def read_count(data: Bytes, at: Index, little: Flag) -> Index:
    """The unsigned 32-bit integer at a byte offset, little-endian or big-endian."""
    return int(unpack_from("<I" if little else ">I", data, at)[0])


def exponent_of(value: float) -> Index:
    """The e for which 2**(e - 1) <= abs(value) < 2**e, or 0 for zero."""
    return frexp(value)[1]
