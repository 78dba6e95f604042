"""Exact planar geometry on points, from one source that runs compiled or interpreted.

`active` holds the functions of `entry.py`, from the binary if one loads.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import entry as active
else:
    try:
        active = import_module("._native", __name__)
    except ImportError:
        active = import_module(".entry", __name__)

__all__ = ["active"]
