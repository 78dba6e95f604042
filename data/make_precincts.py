"""Writes synthetic_precincts.geojson: a county that does not exist, in four districts."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

PLAN = """
    1 1 1 1 2 2 2 2 2 2
    1 1 1 1 2 3 3 3 3 2
    1 1 1 1 2 3 3 3 3 2
    1 1 1 1 2 3 3 3 3 2
    4 4 4 2 2 3 3 3 3 2
    4 4 4 4 4 4 4 4 4 2
"""
SIDE = 0.02  # degrees

districts = np.array([line.split() for line in PLAN.strip().splitlines()], dtype=int)[::-1]
random = np.random.default_rng(4)
rows, columns = districts.shape
corners = np.stack(np.meshgrid(np.arange(columns + 1.0), np.arange(rows + 1.0)), axis=-1)
corners += random.uniform(-0.22, 0.22, corners.shape)
corners = np.round(corners * (1.3 * SIDE, SIDE) + (-98.5, 39.0), 5)
shapes = [
    shapely.Polygon(corners[[y, y, y + 1, y + 1], [x, x + 1, x + 1, x]])
    for y, x in np.ndindex(districts.shape)
]
attributes = {"district": districts.ravel(), "voters": random.integers(800, 1200, districts.size)}
precincts = gpd.GeoDataFrame(attributes, geometry=shapes, crs=4326)
precincts.to_file(Path(__file__).with_name("synthetic_precincts.geojson"), RFC7946="YES")
