# cython: language_level=3, wraparound=False, cdivision=True
# cython: initializedcheck=False, infer_types=True, auto_pickle=False
"""The kernel as one C file, so that the compiler inlines across its sources.

The included files share one namespace, so a name at the top level of one must be unique in all.
"""

cimport cython
from libc.math cimport frexp, ldexp, sqrt
from libc.stdint cimport int64_t

from numpy import empty

cdef extern from *:
    """
    #include <stdint.h>
    typedef struct { double x, y; int64_t source; } Point;
    typedef struct { double lon, lat, sin, cos, w; } Origin;
    typedef struct {
        Point leaving, arriving; double length; int64_t nodes; double shift, deflection;
    } Piece;
    typedef struct { int64_t* divisions; double* bounds; int64_t levels; double* latest; } Slabs;
    #if defined(__GNUC__)
    #define prefetch(values, at) __builtin_prefetch((values) + (at))
    #define lowest_bit(bits) __builtin_ctzll(bits)
    #else
    static int lowest_bit(int64_t bits) { int k = 0; while (!(bits >> k & 1)) k++; return k; }
    #define prefetch(values, at)
    #endif

    /* Wider vector instructions for the loops that gain most, chosen when the module loads.
       Each name and signature must be that of a kernel function, or it silently gains nothing. */
    #if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 8
    #define WIDE(name) __attribute__((target_clones("avx2", "default"))) \\
        static int64_t __pyx_f_7gishull_6kernel_7_native_##name
    WIDE(filter_by_square)(double*, int64_t, double*, double*, Slabs, int64_t*);
    WIDE(filter_by_slabs)(double*, int64_t, double*, Slabs, int64_t*, int64_t*);
    WIDE(build_slab_table)(double*, int64_t, int64_t, double*, int64_t*);
    WIDE(place_by_rank)(Point*, Point*, int64_t);
    WIDE(each_direction)(double*, int64_t, double, double*, double*, double*);
    WIDE(each_gnomonic_point)(double*, int64_t, int64_t, Origin, double*);
    WIDE(each_surface_point)(double*, int64_t, int64_t, Origin, double, double*, double*, int64_t);
    WIDE(each_equidistant_point)(double*, double*, int64_t, Origin, double, double*, int64_t);
    WIDE(each_geodesic_edge)(double*, double*, int64_t, Origin, double, double*, double*);
    WIDE(each_straight_edge)(double*, int64_t, int64_t, Origin, double, double*);
    WIDE(each_node)(Origin, Piece, double*, int64_t);
    #endif

    /* Inlined into their one caller, these two loops compile to code that is a sixth slower. */
    #if defined(__GNUC__)
    #define APART(name) __attribute__((noinline)) \\
        static int64_t __pyx_f_7gishull_6kernel_7_native_##name
    APART(distribute_to_buckets)(double*, int64_t, Point, Point, int64_t*, Point*);
    APART(bucketed_chain)(Point, Point, int64_t*, Point*, Point*, Point*);
    #endif
    """
    void prefetch(const double* values, int64_t at) nogil
    int lowest_bit(int64_t bits) nogil

    ctypedef struct Point:
        double x
        double y
        int64_t source

    ctypedef struct Origin:
        double lon
        double lat
        double sin
        double cos
        double w

    ctypedef struct Piece:
        Point leaving
        Point arriving
        double length
        int64_t nodes
        double shift
        double deflection

    ctypedef struct Slabs:
        int64_t* divisions
        double* bounds
        int64_t levels
        double* latest

    void prefetch_point "prefetch"(Point* points, int64_t at) nogil

# The compiled form of `constants.py`, which explains each.
cdef enum:
    LIMB_BITS = 28
    LIMB_COUNT = 112
    WIDE_LIMB_COUNT = 164
    MOST_BUCKETS = 1024
    RANK_LANES = 16
    RANK_CAPACITY = 128
    POINTS_PER_MASK = 56
    POINTS_PER_CACHE_LINE = 4
    COARSE_SHIFT = 22
    TICK_MASK = 2147483647
    WRITE_AHEAD = 4
    LINK_COLUMNS = 8
    HEADER = 0
    NO_NODE = 0
    LEFT = 0
    RIGHT = 1
    LOWER = 0
    UPPER = 1
    WKB_ISO_STEP = 1000
    RANDOM_MULTIPLIER = 48271
    RANDOM_BITS = 31
    RANDOM_MODULUS = 2147483647

# The compiled form of `types.py`.
ctypedef int64_t Index
ctypedef double Real
ctypedef bint Flag
ctypedef void Void

ctypedef Point* Points
ctypedef double* Floats
ctypedef Index* Indices
ctypedef const unsigned char* Bytes
ctypedef Index Limbs[LIMB_COUNT]
ctypedef Index WideLimbs[WIDE_LIMB_COUNT]
ctypedef Index BucketCounts[MOST_BUCKETS + 1]
ctypedef float Keys[RANK_CAPACITY]
ctypedef int Ranks[RANK_CAPACITY]
ctypedef int Lanes[RANK_LANES]

ctypedef struct SineVersine:
    double sine
    double versine

ctypedef struct Vector:
    double x
    double y
    double z

ctypedef struct SurfacePoint:
    Vector normal
    Vector place

ctypedef struct Run:
    Index first
    Index last
    double sag

ctypedef struct PairSearch:
    Floats lonlat
    Floats normals
    Floats places
    Indices rivals
    Floats path
    Floats best
    double origin_sin
    double e2
    double squared_share

ctypedef struct HullRoom:
    Points points
    Points scratch
    Points corners
    Indices rows
    Floats slab_table

ctypedef struct Room:
    HullRoom hulls
    Floats lonlat
    Floats plane
    Floats added
    Floats normals
    Floats places
    Floats areas
    Floats lengths
    Indices breaks
    Indices latest

ctypedef struct Box:
    double west
    double south
    double east
    double north
    double sine
    double cosine
    double stray

ctypedef struct Edge:
    double x
    double y
    double width
    double height
    double radius

ctypedef struct Bend:
    double middle
    double asymmetry
    double length
    double drift

ctypedef struct Pen:
    double chord
    double margin
    double radius

ctypedef struct Strip:
    Index side
    Index point
    double width

ctypedef struct Shore:
    Points points
    Points axes
    Floats radii
    Indices unbroken
    Floats stops
    Points places
    Index last
    double slack
    double stray

ctypedef struct Line:
    Point origin
    Index at
    Point tail
    Point head
    double dx
    double dy

ctypedef struct Bundle:
    double x
    double low
    double high
    double low_slope
    double high_slope

ctypedef struct Beam:
    double x
    double way
    double low
    double high
    double low_slope
    double high_slope

ctypedef struct Sighting:
    double ahead
    double over_low
    double over_high

ctypedef struct Gathering:
    Indices found
    Index most
    double reach
    double nearest_end

ctypedef struct ChordSearch:
    Shore shore
    Points heights
    Points scratch
    Indices vertices
    Floats state
    Points best
    Flag on_globe
    Origin centre
    double e2

ctypedef struct Workspace:
    Points hull
    Points scratch
    Points tails
    Points heads
    Indices links


@cython.final
@cython.boundscheck(False)  # an empty array has an address too
cdef class Memory:
    cdef list held

    def __cinit__(self):
        self.held = []

    cdef Floats floats(self, array) except? NULL:
        flat = array.reshape(-1)
        cdef const double[::1] view = flat
        self.held.append(flat)
        return <Floats> &view[0]

    cdef Indices indices(self, array) except? NULL:
        flat = array.reshape(-1)
        cdef const Index[::1] view = flat
        self.held.append(flat)
        return <Indices> &view[0]

    cdef Bytes bytes(self, array) except? NULL:
        cdef const unsigned char[::1] view = array
        self.held.append(array)
        return &view[0]

    # NumPy asks for huge pages, which malloc does not.
    cdef Floats new_floats(self, Index size) except? NULL:
        return self.floats(empty(size))

    cdef Indices new_indices(self, Index size) except? NULL:
        return <Indices> self.new_floats(size)

    cdef Points new_points(self, Index size) except? NULL:
        return <Points> self.new_floats(3 * size)  # x, y and source take 8 bytes each


cdef inline double root(double value) noexcept nogil:
    return sqrt(value)


cdef inline Index truncate(double value) noexcept nogil:
    return <Index> value


cdef inline Index truncate_small(double value) noexcept nogil:
    return <int> value  # vector instructions convert to 32 bits only


cdef inline Index read_count(Bytes data, Index at, Flag little) noexcept nogil:
    cdef Index count = 0
    cdef Index k
    for k in range(4):
        count = count << 8 | data[at + (3 - k if little else k)]
    return count


cdef inline Index exponent_of(double value) noexcept nogil:
    cdef int exponent
    frexp(value, &exponent)
    return exponent


include "layouts.py"
include "wkb_codes.py"
include "bindings/offsets.py"
include "predicates/exact_arithmetic.py"
include "predicates/signs.py"
include "steps/sort.py"
include "tuned/interior_filter.py"
include "tuned/vector_filter.py"
include "steps/chain.py"
include "tuned/rank_sort.py"
include "tuned/small_hull.py"
include "tuned/hull.py"
include "tuned/bucketed_chain.py"
include "steps/partition.py"
include "steps/angular_sort.py"
include "steps/selection.py"
include "algorithms/extreme_points.py"
include "algorithms/extreme_edges.py"
include "algorithms/jarvis.py"
include "algorithms/graham.py"
include "algorithms/monotone_chain.py"
include "algorithms/incremental.py"
include "algorithms/quickhull.py"
include "algorithms/mergehull.py"
include "algorithms/kirkpatrick_seidel.py"
include "algorithms/chan.py"
include "algorithms/prune_and_divide.py"
include "algorithms/registry.py"
include "bindings/algorithms.py"
include "steps/area_length.py"
include "calipers/diameter.py"
include "calipers/rectangles.py"
include "steps/shuffle.py"
include "polygons/enclosing_circle.py"
include "polygons/containment.py"
include "polygons/simplicity.py"
include "algorithms/melkman.py"
include "polygons/certify.py"
include "polygons/merge.py"
include "calipers/antipodal_pairs.py"
include "polygons/separation.py"
include "polygons/detour.py"
include "bindings/polygons.py"
include "bindings/wkb.py"
include "predicates/line_crossing.py"
include "dynamic/avl_tree.py"
include "dynamic/incremental_hull.py"
include "dynamic/dynamic_hull.py"
include "bindings/dynamic.py"
include "ellipsoid/trigonometry.py"
include "ellipsoid/vectors.py"
include "ellipsoid/geodesics.py"
include "ellipsoid/areas.py"
include "ellipsoid/azimuthal.py"
include "ellipsoid/false_corners.py"
include "ellipsoid/farthest_pair.py"
include "ellipsoid/strips.py"
include "bindings/ellipsoid.py"
include "bindings/globe_hulls.py"
include "bindings/hulls.py"
include "bindings/rings.py"
include "bindings/arrays.py"
include "ellipsoid/map_lines.py"
include "bindings/map_lines.py"
include "lonlat/tolerances.py"
include "lonlat/boxes.py"
include "lonlat/runs.py"
include "lonlat/edge_points.py"
include "lonlat/hull.py"
include "lonlat/measures.py"
include "lonlat/outline.py"
include "bindings/ordinary.py"
include "chords/shore.py"
include "chords/tracing.py"
include "chords/beams.py"
include "chords/lengths.py"
include "chords/search.py"
include "bindings/chords.py"
include "entry.py"
