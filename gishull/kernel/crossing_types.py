"""The interpreted form of the type that `_native.pyx` declares in C for `crossing.py`."""

from .types import Limbs


class WideLimbs(Limbs):
    """The digits of a sum of products of three doubles, on the stack in C."""

    def __init__(self) -> None:
        self.extend([0] * 164)
