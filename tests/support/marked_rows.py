"""Four fixes, of which the last is marked as one that should not count."""

import pandas as pd

from .partitions import points

MARKED = {
    "hidden": {"visible": [True, True, True, False]},
    "hidden, as text": {"Visible": ["true", None, "TRUE", "FALSE"]},
    "hidden, with nulls": {"visible": pd.array([True, None, True, False], "boolean")},
    "hidden, as a number": {"visible": [1, None, 1, 0]},
    "an outlier": {
        "algorithm-marked-outlier": [None, "true", None, "true"],
        "manually-marked-valid": [None, "true", None, None],
    },
    "absent": {"occurrenceStatus": ["PRESENT", None, "present", "ABSENT"]},
}


def marked_fixes(columns):
    """The hull is 6 m² without the last, and 35 m² with it."""
    return points([[5e5, 0], [5e5 + 4, 0], [5e5, 3], [5e5 + 10, 10]], animal=["a"] * 4, **columns)
