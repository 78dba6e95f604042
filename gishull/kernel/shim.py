"""Stands in for the `cython` module, so that the kernel imports without Cython."""

from typing import Any, Callable, TypeVar

T = TypeVar("T")

compiled = False


def _unchanged(function: T) -> T:
    return function


class _NoGil:
    """Both a decorator and a `with` block, as in Cython."""

    def __call__(self, function: T) -> T:
        return function

    def __enter__(self) -> None:
        return None

    def __exit__(self, *error: object) -> None:
        return None


cfunc = inline = _unchanged
nogil = gil = _NoGil()


def exceptval(value: object = None, *, check: bool = False) -> Callable[[T], T]:
    return _unchanged


def declare(kind: Callable[..., T], *value: Any) -> T:
    return kind(*value)
