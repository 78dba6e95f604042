"""The *ordinary* set, from its vertices to its drawn ring, one set at a time.

A set is ordinary if it is in plain degrees, has an area, is not continent-wide, and is clear of the
poles and the antimeridian. Nearly all real ones are. `hull.py` takes its hull, with the points that
`edge_points.py` puts on its edges, and `outline.py` draws that hull on the map.

`core` does the same for any set, with NumPy, and does so for all sets when the kernel is
interpreted. Both ways give the same corners and numbers. They may add other points in drawing.
"""

from .. import shim

__all__ = ["shim"]
