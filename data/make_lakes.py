"""Writes synthetic_lakes.geojson: three lakes that do not exist."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

random = np.random.default_rng(2)


def shore(spine, width):
    """In kilometres: a path, widened, with a wavy edge."""
    smooth = shapely.LineString(spine).buffer(width).buffer(width).buffer(-width).segmentize(0.1)
    phases = random.uniform(0, 7, (3, 2))

    def wavy(xy):
        waves = (np.sin(k * xy[:, ::-1] + phase) / k for k, phase in zip((2, 5, 11), phases))
        return xy + 0.25 * sum(waves)

    return shapely.transform(smooth, wavy).simplify(0.01)


bend = shore([(0, 0), (1, 3), (3.5, 4.8), (7, 4.4), (8.5, 2.6)], 0.9) - shore([(4, 4.5)] * 2, 0.3)
lakes = {
    "Bow Lake": bend,
    "Long Lake": shore([(13, 0), (15, 6)], 0.6),
    "Round Lake": shore([(5, -3), (5.5, -3)], 1.3),
}
layer = gpd.GeoDataFrame({"name": list(lakes)}, geometry=list(lakes.values()), crs=32635)
layer.geometry = layer.affine_transform([1000, 0, 0, 1000, 5e5, 6.9e6])
path = Path(__file__).with_name("synthetic_lakes.geojson")
layer.to_crs(4326).to_file(path, RFC7946="YES", COORDINATE_PRECISION=5)
