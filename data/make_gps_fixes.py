"""Writes synthetic_gps_fixes.csv: made-up animals that wander about a den and return to it."""

import csv
import math
import random
from datetime import datetime, timedelta
from pathlib import Path

# Longitude, latitude, and the length in metres of a typical step.
DENS = {
    "deer-01": (13.40, 49.02, 330),
    "deer-02": (13.45, 49.00, 260),
    "deer-03": (13.36, 48.98, 400),
    "lynx-01": (13.43, 48.94, 650),
}
FIXES = 120
METRES_PER_DEGREE = 111_320


def fixes(dens, seed):
    rng = random.Random(seed)
    for animal, (lon, lat, step) in dens.items():
        east = north = 0.0
        for k in range(FIXES):
            reach = step * (4 if rng.random() < 0.02 else 1)  # now and then, an excursion
            east = 0.8 * east + rng.gauss(0, reach)
            north = 0.8 * north + rng.gauss(0, reach)
            yield (
                animal,
                (datetime(2025, 5, 1) + timedelta(hours=6 * k)).isoformat(" "),
                f"{lon + east / (METRES_PER_DEGREE * math.cos(math.radians(lat))):.6f}",
                f"{lat + north / METRES_PER_DEGREE:.6f}",
            )


def write_fixes(path, dens, seed):
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([("animal", "timestamp", "longitude", "latitude"), *fixes(dens, seed)])


if __name__ == "__main__":
    write_fixes(Path(__file__).with_name("synthetic_gps_fixes.csv"), DENS, seed=2026)
