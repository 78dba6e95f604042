"""The options that every operation takes."""

from __future__ import annotations

from dataclasses import dataclass

from .errors import require_choice
from .reference import PLANES, Target

DEGENERATE = ("keep", "null", "drop", "raise")


@dataclass(frozen=True)
class Options:
    plane: str | Target = "auto"
    degenerate: str = "keep"
    grouped: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.plane, Target):
            require_choice("plane", self.plane, PLANES)
        require_choice("degenerate", self.degenerate, DEGENERATE)
