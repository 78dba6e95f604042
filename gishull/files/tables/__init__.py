"""Tables of coordinates or geometries: delimited text, worksheets and plain Arrow tables.

Each kind of file becomes a `Table` of cells. `reading` makes a layer of that, with `positions` for
the geometry.
"""

from .geometry_columns import NoCoordinates
from .reading import open_table
from .stored import open_stored
from .workbooks import sheet_names

__all__ = ["NoCoordinates", "open_stored", "open_table", "sheet_names"]
