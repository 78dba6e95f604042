"""Draws the pictures in docs/images. Run it from the project's root."""

import tempfile
from pathlib import Path

import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import shapely
from PIL import Image
from pyproj import Geod

import gishull

IMAGES = Path(__file__).with_name("images")
VIEWS = {
    "Fiji": "+proj=ortho +lon_0=179 +lat_0=-17",
    "Antarctica": "+proj=ortho +lon_0=0 +lat_0=-90",
}
WATER = {"color": "#a6cee3", "edgecolor": "#1f78b4", "linewidth": 0.6}
LAND = {"color": "0.85", "edgecolor": "0.5", "linewidth": 0.5}
RESULT = {"color": "#e31a1c", "linewidth": 2}
GUIDE = {"color": "0.4", "linewidth": 0.8, "linestyle": ":"}


def shrink(name, width=1000):
    """Limits a picture's width and its colours, which makes the file a third of the size."""
    picture = Image.open(IMAGES / name).convert("RGB")
    picture.thumbnail((width, picture.height), Image.Resampling.LANCZOS)
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(IMAGES / name, optimize=True)


def save(figure, name, dpi=100):
    figure.savefig(IMAGES / name, dpi=dpi)
    plt.close(figure)
    shrink(name)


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
        ax.plot(*shapely.get_coordinates(seen(part)).T, **RESULT)
    ax.set(xlim=x[[0, -1]], ylim=y[[0, -1]], xticks=[], yticks=[], xlabel="", ylabel="")
    ax.set_title(f"{name}, {title}\n{area / 1e6:,.0f} km², {length / 1e3:,.0f} km across", size=11)


def globe_picture():
    countries = gpd.read_file("data/countries.shp")
    figure, axes = plt.subplots(2, 2, figsize=(8, 7), layout="constrained")
    for name, (left, right) in zip(VIEWS, axes):
        country = countries[countries.name == name]
        draw(left, name, country, "hull in degrees", *usual_recipe(country))
        draw(right, name, country, "gishull", *ours(country))
    save(figure, "globe.png")


def home_range_pictures():
    fixes = gishull.read("data/synthetic_gps_fixes.csv")
    save(fixes.hull.plot("animal", percent=[50, 95]).figure, "home_ranges.png")
    save(fixes.hull.plot_area_curve("animal").figure, "area_curves.png")
    foxes, picture = "data/synthetic_fox_fixes.csv", IMAGES / "overlap.png"
    gishull.process(foxes, None, "overlap", by="animal", plot=picture, overwrite=True)
    shrink(picture.name)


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
    save(figure, "districts.png")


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
        lake.plot(ax=ax, **WATER)
        if column == "min_width":
            lake.hull.compute().boundary.plot(ax=ax, **GUIDE)
        if column == "cross_len":
            lines["chord_len"].plot(ax=ax, **GUIDE)
        line.plot(ax=ax, **RESULT)
        ax.set_title(f"{column}: {line[column].item():.1f} km", size=11)
        ax.set_axis_off()
    save(figure, "lakes.png")


def country_picture():
    countries = gpd.read_file("data/countries.shp").set_index("name")
    figure, axes = plt.subplots(1, 3, figsize=(8, 2.6), layout="constrained")
    for ax, name in zip(axes, ["Italy", "Japan", "Fiji"]):
        country = countries.loc[[name]]
        numbers = country.hull.measure(units="km").iloc[0]
        view = f"+proj=ortho +lon_0={numbers.circ_x} +lat_0={numbers.circ_y}"
        country.hull.compute().to_crs(view).plot(ax=ax, color=WATER["color"])
        country.to_crs(view).plot(ax=ax, color="#555555", alpha=0.75)
        country.hull.diameter().to_crs(view).plot(ax=ax, **RESULT)
        ax.set_title(f"{name}: {numbers.diam_len:,.0f} km across", size=11)
        ax.set_adjustable("datalim")
        ax.set_axis_off()
    save(figure, "countries.png")


def shapes_picture():
    lake = gpd.read_file("data/synthetic_lakes.geojson")[:1]
    titles = {
        "compute": "the convex hull",
        "diameter": "the farthest pair",
        "width": "the narrowest strip",
        "rectangle": "the smallest rectangle",
        "circle": "the smallest circle",
        "chord": "the longest line inside",
    }
    figure, axes = plt.subplots(2, 3, figsize=(8, 5.6), layout="constrained")
    widest = lake.hull.circle().geometry.item() | lake.hull.rectangle().geometry.item()
    west, south, east, north = widest.buffer(0.002).bounds
    for ax, (method, title) in zip(axes.flat, titles.items()):
        shape = getattr(lake.hull, method)()
        lake.plot(ax=ax, **WATER)
        if method == "width":
            lake.hull.compute().boundary.plot(ax=ax, **GUIDE)
        (shape.boundary if "Polygon" in shape.geom_type.item() else shape).plot(ax=ax, **RESULT)
        ax.set(xlim=(west, east), ylim=(south, north))
        ax.set_title(f"{method}()\n{title}", size=11)
        ax.set_axis_off()
    save(figure, "shapes.png")


def red_list_picture():
    placed = "decimalLongitude <> 0 OR decimalLatitude <> 0"
    records = gishull.read("data/synthetic_occurrences.csv", where=placed)
    figure, axes = plt.subplots(1, 3, figsize=(8, 3.2), layout="constrained")
    for ax, (name, own) in zip(axes, records.groupby("species")):
        extent = own.hull.eoo()
        if extent.mcp_km2.item():
            extent.plot(ax=ax, **WATER)
        own.plot(ax=ax, color="black", markersize=18)
        areas = [f"{column} {extent[column].item():,.1f}" for column in ("mcp_km2", "eoo_km2")]
        ax.set_title(name, size=11, style="italic")
        ax.set(xticks=[], yticks=[], xlabel="\n".join(areas), ylabel="", box_aspect=1)
        ax.set_adjustable("datalim")
    save(figure, "red_list.png")


def building_picture():
    hall = shapely.affinity.rotate(shapely.box(0, 0, 40, 10), 30, origin=(0, 0))
    school = shapely.box(50, 4, 80, 24) - shapely.box(70, 14, 80, 24)
    buildings = gpd.GeoDataFrame(geometry=[hall, school], index=["hall", "school"], crs=32633)
    buildings.geometry = buildings.translate(500_000, 5_000_000)
    figure, ax = plt.subplots(figsize=(7, 3.4), layout="constrained")
    buildings.plot(ax=ax, **LAND)
    buildings.hull.rectangle().boundary.plot(ax=ax, label="smallest rectangle", **RESULT)
    buildings.hull.compute().boundary.plot(ax=ax, label="hull", color="#1f78b4", linestyle="--")
    for name, row in buildings.hull.compactness().iterrows():
        label = f"{name}\nrect_fill {row.rect_fill:.2f}, solidity {row.solidity:.2f}"
        ax.text(row.geometry.centroid.x, 4_999_998, label, ha="center", va="top", size=11)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    ax.set_axis_off()
    save(figure, "buildings.png")


def folder_picture():
    sources = ["boroughs.zip", "synthetic_precincts.geojson", "synthetic_lakes.geojson"]
    figure, axes = plt.subplots(1, 3, figsize=(9, 3.3), layout="constrained")
    with tempfile.TemporaryDirectory() as folder:
        for ax, source in zip(axes, map(Path("data").joinpath, sources)):
            report = gishull.process(source, f"{folder}/", "diameter", format="gpkg")
            output = Path(report["inputs"][0]["output"])
            gpd.read_file(source).plot(ax=ax, **LAND)
            gpd.read_file(output).plot(ax=ax, color=RESULT["color"], linewidth=1.2)
            ax.set_title(output.name, size=10, y=1)
            ax.set_anchor("N")
            ax.set_axis_off()
    save(figure, "folder.png")


if __name__ == "__main__":
    country_picture()
    shapes_picture()
    home_range_pictures()
    red_list_picture()
    district_picture()
    building_picture()
    lake_picture()
    folder_picture()
    globe_picture()
