# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, infer_types=True, auto_pickle=False
"""The kernel as one C file, so that the compiler inlines across its sources."""

cimport cython
from libc.math cimport frexp, ldexp, sqrt
from libc.stdint cimport int64_t

from numpy import empty

ctypedef int64_t Index
ctypedef double Real
ctypedef bint Flag
ctypedef void Void

ctypedef struct Point:
    double x
    double y
    Index source

ctypedef Point* Points
ctypedef double* Floats
ctypedef Index* Indices
ctypedef Index Limbs[112]
ctypedef Index Tally[1025]


@cython.final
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

    # NumPy asks for huge pages, which malloc does not.
    cdef Floats new_floats(self, Index size) except? NULL:
        return self.floats(empty(size))

    cdef Indices new_indices(self, Index size) except? NULL:
        return <Indices> self.new_floats(size)

    cdef Points new_points(self, Index size) except? NULL:
        return <Points> self.new_floats(3 * size)


cdef inline Index truncate(double value) noexcept nogil:
    return <Index> value


cdef inline Index exponent_of(double value) noexcept nogil:
    cdef int exponent
    frexp(value, &exponent)
    return exponent


include "exact.py"
include "predicates.py"
include "sort.py"
include "sieve.py"
include "chain.py"
include "split_chain.py"
include "outline.py"
include "diameter.py"
include "containment.py"
include "entry.py"
