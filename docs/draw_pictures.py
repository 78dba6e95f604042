"""Draws the pictures in docs/images. Run it from the project's root."""

from pathlib import Path

import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

import gishull

IMAGES = Path(__file__).with_name("images")
VIEWS = {
    "Fiji": "+proj=ortho +lon_0=179 +lat_0=-17",
    "Antarctica": "+proj=ortho +lon_0=0 +lat_0=-90",
}


def usual_recipe(country):
    """The hull and the farthest pair in degrees, measured on the ellipsoid afterwards."""
    hull = country.convex_hull.iloc[0]
    xy = shapely.get_coordinates(hull)
    line = shapely.LineString(xy[list(gishull.diameter(xy)[:2])])
    geod = Geod(ellps="WGS84")
    area = abs(geod.geometry_area_perimeter(hull.segmentize(0.1))[0])
    return hull, line, area, geod.geometry_length(line)


def ours(country):
    hull, line = country.hull.compute().iloc[0], country.hull.diameter().iloc[0]
    return hull.geometry, line.geometry, hull.hull_area, line.diam_len


def draw(ax, name, country, title, hull, line, area, length):
    def seen(geometry):
        return gpd.GeoSeries([geometry], crs=4326).segmentize(0.05).to_crs(VIEWS[name])

    land = seen(country.geometry.iloc[0])
    west, south, east, north = land.total_bounds
    reach = 0.8 * max(east - west, north - south)
    x = np.linspace(-reach, reach, 900) + (west + east) / 2
    y = np.linspace(-reach, reach, 900) * 0.75 + (south + north) / 2
    # Sampled, since a hull that circles the globe has no outline in this view.
    grid = gpd.GeoSeries.from_xy(*map(np.ravel, np.meshgrid(x, y)), crs=VIEWS[name]).to_crs(4326)
    inside = shapely.intersects_xy(hull, grid.x.values, grid.y.values).reshape(len(y), len(x))
    ax.contourf(x, y, inside, levels=[0.5, 2], colors=["#a6cee3"])
    land.plot(ax=ax, color="#555555", alpha=0.75)
    for part in shapely.get_parts(line):
        ax.plot(*shapely.get_coordinates(seen(part)).T, color="#e31a1c", linewidth=2)
    ax.set(xlim=x[[0, -1]], ylim=y[[0, -1]], xticks=[], yticks=[], xlabel="", ylabel="")
    ax.set_title(f"{name}, {title}\n{area / 1e6:,.0f} km², {length / 1e3:,.0f} km across", size=11)


def globe_picture():
    countries = gpd.read_file("data/countries.shp")
    figure, axes = plt.subplots(2, 2, figsize=(8, 7), layout="constrained")
    for name, (left, right) in zip(VIEWS, axes):
        country = countries[countries.name == name]
        draw(left, name, country, "hull in degrees", *usual_recipe(country))
        draw(right, name, country, "gishull", *ours(country))
    figure.savefig(IMAGES / "globe.png", dpi=100)


def home_range_pictures():
    table = pd.read_csv("data/synthetic_gps_fixes.csv")
    points = gpd.points_from_xy(table.longitude, table.latitude)
    fixes = gpd.GeoDataFrame(table, geometry=points, crs=4326)
    ranges = fixes.hull.plot(by="animal", percent=[50, 95])
    ranges.figure.savefig(IMAGES / "home_ranges.png", dpi=110)
    fixes.hull.plot_area_curve("animal").figure.savefig(IMAGES / "area_curves.png", dpi=110)
    foxes, picture = "data/synthetic_fox_fixes.csv", IMAGES / "overlap.png"
    gishull.process(foxes, None, "overlap", by="animal", plot=picture, overwrite=True)


def district_picture():
    precincts = gpd.read_file("data/synthetic_precincts.geojson")
    scores = precincts.hull.compactness("district")
    figure, ax = plt.subplots(figsize=(7, 3.9), layout="constrained")
    bar = {"label": "Polsby-Popper score", "shrink": 0.9}
    scores.plot("polsby", ax=ax, cmap="YlGnBu", vmin=0, vmax=1, legend=True, legend_kwds=bar)
    precincts.boundary.plot(ax=ax, color="white", linewidth=0.4)
    scores.boundary.plot(ax=ax, color="black", linewidth=1.2)
    for name, district in scores.iterrows():
        place = shapely.get_coordinates(shapely.maximum_inscribed_circle(district.geometry))[0]
        box = {"facecolor": "white", "edgecolor": "none", "boxstyle": "round"}
        ax.text(*place, f"{name}: {district.polsby:.2f}", ha="center", va="center", bbox=box)
    ax.set_axis_off()
    figure.savefig(IMAGES / "districts.png", dpi=100)


def lake_picture():
    lake = gpd.read_file("data/synthetic_lakes.geojson")[:1]
    lines = {
        "diam_len": lake.hull.diameter(units="km"),
        "chord_len": lake.hull.chord(units="km"),
        "min_width": lake.hull.width(units="km"),
        "cross_len": lake.hull.chord(across=True, units="km"),
    }
    figure, axes = plt.subplots(2, 2, figsize=(7, 5), layout="constrained")
    for ax, (column, line) in zip(axes.flat, lines.items()):
        lake.plot(ax=ax, color="#a6cee3", edgecolor="#1f78b4", linewidth=0.6)
        if column == "min_width":
            lake.hull.compute().boundary.plot(ax=ax, color="0.6", linewidth=0.8, linestyle=":")
        if column == "cross_len":
            lines["chord_len"].plot(ax=ax, color="0.4", linewidth=0.8, linestyle=":")
        line.plot(ax=ax, color="#e31a1c", linewidth=2)
        ax.set_title(f"{column}: {line[column].item():.1f} km", size=11)
        ax.set_axis_off()
    figure.savefig(IMAGES / "lakes.png", dpi=100)


if __name__ == "__main__":
    lake_picture()
    district_picture()
    home_range_pictures()
    globe_picture()
