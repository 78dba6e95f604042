"""Vectors in space, and flat arrays of them, with three floats for each."""

from . import shim as cython

if not cython.compiled:
    from ..types import Floats, Index, Vector, Void


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def vector_between(a: Vector, b: Vector) -> Vector:
    return Vector(b.x - a.x, b.y - a.y, b.z - a.z)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def inner_product(a: Vector, b: Vector) -> float:
    return a.x * b.x + a.y * b.y + a.z * b.z


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def vector_at(vectors: Floats, i: Index) -> Vector:
    return Vector(vectors[3 * i], vectors[3 * i + 1], vectors[3 * i + 2])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def write_vector(vectors: Floats, i: Index, vector: Vector) -> Void:
    vectors[3 * i] = vector.x
    vectors[3 * i + 1] = vector.y
    vectors[3 * i + 2] = vector.z


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def scaled(vector: Vector, factor: float) -> Vector:
    return Vector(factor * vector.x, factor * vector.y, factor * vector.z)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def cross_product(a: Vector, b: Vector) -> Vector:
    return Vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)
