"""Writes synthetic_fox_fixes.csv: made-up neighbours whose ranges overlap."""

from pathlib import Path

from make_gps_fixes import write_fixes

# Longitude, latitude, and the length in metres of a typical step.
DENS = {
    "fox-01": (13.400, 49.020, 260),
    "fox-02": (13.414, 49.024, 200),
    "fox-03": (13.470, 49.005, 220),
}

if __name__ == "__main__":
    write_fixes(Path(__file__).with_name("synthetic_fox_fixes.csv"), DENS, seed=7)
