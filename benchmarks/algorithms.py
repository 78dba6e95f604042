"""The classic algorithms beside shapely. With an argument, draws the plot into that file too."""

import sys
from functools import partial

import inputs
import numpy as np
import shapely
from harness import ms, print_header, print_row, race

import gishull

POINTS = 200_000
SMALL = 1_000  # for the algorithms that refuse more
SHAPES = {
    "square": inputs.square,
    "disk": inputs.disk,
    "circle": inputs.circle,
    "sorted square": lambda n: np.unique(inputs.square(n), axis=0),
}


def _row(xy, names):
    works = [partial(gishull.convex_hull, xy, algorithm=name) for name in names]
    return race(*works, partial(shapely.convex_hull, shapely.linestrings(xy)), rounds=3, patience=2)


def algorithms():
    for size, names in (
        (SMALL, gishull.ALGORITHMS[:3]),
        (POINTS, ("auto", *gishull.ALGORITHMS[3:])),
    ):
        print_header(f"{size:,} points", *SHAPES)
        columns = [_row(make(size), names) for make in SHAPES.values()]
        times = dict(zip([*names, "shapely"], zip(*columns)))
        for name, row in times.items():
            print_row(name if name == "shapely" else f"`{name}`", *map(ms, row))
    return times


def draw(times, path):
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(
        1, len(SHAPES), figsize=(10, 3.4), sharey=True, sharex=True, layout="constrained"
    )
    colours = ["#33a02c", *["#1f78b4"] * (len(times) - 2), "#999999"]
    for ax, title, column in zip(axes, SHAPES, zip(*times.values())):
        ax.barh(list(times), np.array(column) * 1e3, color=colours)
        ax.set(title=title, xscale="log", xlabel="milliseconds")
    axes[0].invert_yaxis()
    figure.suptitle(f"The hull of {POINTS:,} points")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    draw(algorithms(), sys.argv[1])
