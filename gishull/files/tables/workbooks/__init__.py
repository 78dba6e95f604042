"""The worksheets of xlsx, xlsm, xls and ods workbooks.

`opening` tells the format from the content, and `xlsx`, `xls` or `ods` turns each sheet into a
`Grid` of values. `sheets` makes a `Table` of a grid, and `columns` gives its columns their types.
"""

from .sheets import open_sheet, sheet_names

__all__ = ["open_sheet", "sheet_names"]
