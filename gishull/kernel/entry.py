"""The functions that Python may call, gathered from `bindings`.

Set k is rows `offsets[k]` to `offsets[k + 1]` of `xy`. Arrays are C-contiguous, and float64 or
int64. An argument named `..._out` is an array that the caller made for the results. Nothing is
checked here: `core` must pass usable coordinates, and arrays that are large enough.
"""

from . import shim as cython

if not cython.compiled:
    from .bindings.algorithms import *  # noqa: F401, F403
    from .bindings.arrays import *  # noqa: F401, F403
    from .bindings.chords import *  # noqa: F401, F403
    from .bindings.dynamic import *  # noqa: F401, F403
    from .bindings.ellipsoid import *  # noqa: F401, F403
    from .bindings.globe_hulls import *  # noqa: F401, F403
    from .bindings.hulls import *  # noqa: F401, F403
    from .bindings.map_lines import *  # noqa: F401, F403
    from .bindings.ordinary import *  # noqa: F401, F403
    from .bindings.polygons import *  # noqa: F401, F403
    from .bindings.rings import *  # noqa: F401, F403
    from .bindings.wkb import *  # noqa: F401, F403

COMPILED = cython.compiled
