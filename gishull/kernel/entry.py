"""The kernel's front door: loops over many sets, with the GIL released.

Set k is rows `offsets[k]` to `offsets[k + 1]` of `xy`. Arrays are C-contiguous, float64 or
int64, and results go to arrays that the caller made.
"""

from . import shim as cython

if not cython.compiled:
    from .array_entry import *  # noqa: F403
    from .changing_entry import *  # noqa: F403
    from .classic_entry import *  # noqa: F403
    from .convex_entry import *  # noqa: F403
    from .hull_entry import *  # noqa: F403
    from .ring_entry import *  # noqa: F403
    from .wkb import *  # noqa: F403

COMPILED = cython.compiled
