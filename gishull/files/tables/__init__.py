"""Tables of coordinates or geometries: delimited text and worksheets.

Each kind of file becomes a `Table` of cells. `reading` makes a layer of that, with `positions` for
the geometry.
"""

from .geometry_columns import NoCoordinates
from .reading import open_table
from .workbooks import sheet_names

__all__ = ["NoCoordinates", "open_table", "sheet_names"]
