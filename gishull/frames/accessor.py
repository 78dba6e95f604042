"""The `.hull` accessor of GeoDataFrame and GeoSeries."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd

from ..core.diagnostics import warn
from ..points.types import Algorithm
from .docstrings import share_docstrings
from .plots.methods import PlotMethods
from .progress import progress_shown
from .run import run, window_of
from .types import AggFunc, Degenerate, Edges, Keys, Levels, Minimize, Plane, Units, Window


@share_docstrings
class HullAccessor(PlotMethods):
    """Convex hulls of a layer, and what is measured from them: this is ``gdf.hull``.

    Importing gishull adds it to every GeoDataFrame and GeoSeries. Editors cannot see an
    attribute that is added at import, so for completion and type checks write
    ``HullAccessor(gdf)``, which is the same thing.

    It hides a column named "hull": read and write that as ``gdf["hull"]``. Assigning to
    ``gdf.hull`` replaces such a column if there is one, and is otherwise an AttributeError.

    Parameters
    ----------
    layer : GeoDataFrame or GeoSeries
        The geometries, with their CRS and attributes. It is never changed.

    Shared Options
    --------------
    by : label, array-like, pandas.Grouper, or list of them, optional
        Columns, index levels, a value for each row, or periods such as
        ``pd.Grouper(key="timestamp", freq="MS")``, whose dates may be text. The vertices of each
        group are then one set, and its result is indexed by the sorted key, with null keys last,
        and has the number of its rows as ``n_features``. By default each row is a set, and its
        result keeps the row's index, place and attributes.
    dissolve : bool, default False
        Take the whole layer as one group. Not together with `by`.
    aggfunc : str, callable, list or dict, optional
        The attributes that a group keeps, as in ``dissolve``: one function for all columns, or a
        dict of column to function. "first", "last", "min", "max", "sum", "mean" and "count" skip
        nulls; except on Dask, so may any other of pandas be used. A list of functions gives
        columns such as ``timestamp_min``. By default a group keeps only its key.
    plane : {"auto", "native", "local"} or CRS-like, default "auto"
        Where to measure. "local" is on the ground, "native" is in the coordinates as they stand,
        and a CRS, such as "EPSG:6933", is in that projection. "auto" is local for longitude and
        latitude, Mercator and equirectangular, and otherwise native.

        Geometry and coordinates always come back in the layer's CRS.
    edges : {"straight", "geodesic"}, default "straight"
        What an edge of a line or polygon is, in any plane but the native one. "straight" is the
        straight line on the layer's map, as shapely and QGIS draw it, so a hull covers its
        input. "geodesic" is the shortest way between its ends, so only vertices count.
    algorithm : str, default "auto"
        "auto", or a name in `gishull.ALGORITHMS`. All give the same result.
    percent : float, default 100
        Use only this percentage of each set's vertices, those nearest their mean: above 0 and
        at most 100. 95 is usual for a home range; `mcp` takes several levels at once.
    degenerate : {"keep", "null", "drop", "raise"}, default "keep"
        What becomes of a set with no area, such as one point or collinear points: keep its
        shape, keep its numbers with no geometry, drop it from the result, or raise `HullError`.
        A row whose geometry is missing or empty always stays.
    units : {"m", "km", "ft", "mi"}, default "m"
        The unit of lengths, whose square is that of areas, whatever unit the CRS has. Coordinates,
        and columns that name their unit, stay as they are. A plane in degrees and a layer with no
        CRS give sizes in their own units, and take only the default. ``attrs["units"]`` of the
        result names the unit.

    See Also
    --------
    gishull.convex_hull : For one array of points, with no frame or CRS.
    gishull.process : For files and folders.

    Examples
    --------
    >>> import geopandas as gpd, gishull
    >>> shapes = gpd.GeoSeries.from_wkt(["POLYGON ((0 0, 4 0, 0 3, 0 0))"], crs=32633)
    >>> shapes.hull.compute().hull_area.tolist()
    [6.0]
    >>> gishull.HullAccessor(shapes).compute().hull_area.tolist()
    [6.0]
    """

    def __init__(self, layer: gpd.GeoDataFrame | gpd.GeoSeries) -> None:
        self._layer = layer

    def compute(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float = 100,
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The convex hull of each row or group, with its area, perimeter and diameter.

        This is the smallest convex shape that holds the input. Unlike a concave hull, it
        spans bays and gaps. Unlike ``gdf.convex_hull``, it takes longitude and latitude on the
        globe.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.

        Returns
        -------
        GeoDataFrame
            Polygons, counter-clockwise, and in parts where the antimeridian cuts them. One point
            gives a Point, and two or collinear points the LineString between their ends. No
            points give no geometry and NaN, as does a set that fits in no hemisphere, but for
            its diameter.

            - ``hull_area``: the area.
            - ``hull_perim``: the perimeter. That of a line is twice its length.
            - ``hull_verts``: the number of corners. A point along an edge is not one.
            - ``diam_len``: the distance between the farthest pair of vertices.

        See Also
        --------
        mcp : Home ranges at several percentages, in hectares and with their numbers of fixes.
        vertices : The corners, with the attributes of their rows.
        measure : Every number, and no geometry.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> points = gpd.points_from_xy([0, 40, 0, 10, 70], [0, 0, 30, 10, 70], crs=32633)
        >>> fixes = gpd.GeoDataFrame({"animal": ["deer"] * 4 + ["lynx"]}, geometry=points)
        >>> hulls = fixes.hull.compute(by="animal")
        >>> hulls.drop(columns="geometry")
                n_features  hull_area  hull_perim  hull_verts  diam_len
        animal
        deer             4      600.0       120.0           3      50.0
        lynx             1        0.0         0.0           1       0.0
        >>> hulls.geometry.to_wkt().tolist()
        ['POLYGON ((0 0, 40 0, 0 30, 0 0))', 'POINT (70 70)']
        """
        options = _shared(plane, edges, algorithm, percent, degenerate)
        return self._run("hull", by, dissolve, aggfunc=aggfunc, units=units, **options)

    def mcp(
        self,
        by: Keys | None = None,
        *,
        percent: Levels = 95,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The minimum convex polygon of each group, at one or more percentages of its fixes.

        This is the home range of ecologists, as R's ``adehabitatHR::mcp`` gives it.

        Parameters
        ----------
        by : label, array-like, pandas.Grouper, or list of them, optional
            Columns, index levels, a value for each row, or periods such as
            ``pd.Grouper(key="timestamp", freq="MS")``. By default the whole layer is one group.
        percent : float or list of float, default 95
            The levels, each above 0 and at most 100. One keeps that percentage of the group's
            vertices, those nearest their mean. Repeated levels count once.
        aggfunc, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        GeoDataFrame
            A row for each group and level, indexed by the sorted key and then ``percent``. Each is
            what `compute` gives at that level, so a group of one or two fixes keeps its rows.

            - ``n_features``: the number of the group's rows.
            - ``hull_area``, ``hull_perim``, ``hull_verts``, ``diam_len``: as in `compute`.
            - ``n_points``: the group's usable vertices, so its fixes less those with no position.
            - ``n_used``: those of them that are kept at this level.
            - ``area_ha``, ``area_km2``: the area in hectares and in square kilometres, or NaN
              where the plane is not in metres, as with no CRS.

        See Also
        --------
        compute : One level, for groups or for each row.
        eoo : The figures for the Red List.
        overlap, area_curve : What ranges share, and whether they have enough fixes.
        plot : The ranges, nested on a map.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> x, y = [0, 200, 200, 0, 900], [0, 0, 100, 100, 50]
        >>> points = gpd.points_from_xy(x, y, crs=32633)
        >>> fixes = gpd.GeoDataFrame({"animal": "deer", "sex": "f"}, range(5), geometry=points)
        >>> ranges = fixes.hull.mcp("animal", percent=[80, 100], aggfunc={"sex": "first"})
        >>> ranges[["sex", "n_points", "n_used", "area_ha"]]
                       sex  n_points  n_used  area_ha
        animal percent
        deer   80.0      f         5       4      2.0
               100.0     f         5       5      5.5
        """
        options = {"percent": percent, "plane": plane, "edges": edges, "degenerate": degenerate}
        return self._run("mcp", by, by is None, aggfunc=aggfunc, units=units, **options)

    def eoo(
        self,
        by: Keys | None = None,
        *,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
    ) -> gpd.GeoDataFrame:
        """The extent of occurrence and area of occupancy of each group, for the IUCN Red List.

        These are the figures of criterion B. The classes are the thresholds that they are under,
        and not an assessment, which needs further conditions to be met. The plane must be in
        metres, so the layer needs a CRS.

        Parameters
        ----------
        by : label, array-like, pandas.Grouper, or list of them, optional
            Columns, index levels or a value for each row, such as the species. By default the
            whole layer is one group.
        aggfunc, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        GeoDataFrame
            The hull of all the records of each group, indexed by the sorted key.

            - ``n_features``, ``n_sites``: the records, and their distinct positions.
            - ``mcp_km2``: the hull's area.
            - ``aoo_km2``: 4 km² for each occupied cell of a 2 km grid, the least of 16 positions
              of that grid. NaN for a group with lines or polygons.
            - ``eoo_km2``: ``mcp_km2``, raised to ``aoo_km2`` where that is more.
            - ``b1_class``: "CR", "EN" or "VU" if ``eoo_km2`` is under 100, 5,000 or 20,000, and
              otherwise "none".
            - ``b2_class``: the same for ``aoo_km2`` under 10, 500 or 2,000.

        See Also
        --------
        mcp : The hull alone, at any percentage.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> records = gpd.GeoSeries.from_xy([0, 0, 3000, 9000], [0, 0, 1000, 0], crs=32633)
        >>> records.hull.eoo().drop(columns=["geometry", "n_features"])
           n_sites  mcp_km2  aoo_km2  eoo_km2 b1_class b2_class
        0        3      4.5     12.0     12.0       CR       EN
        """
        return self._run("eoo", by, by is None, aggfunc=aggfunc, plane=plane, edges=edges)

    def overlap(
        self,
        by: Keys | None = None,
        *,
        percent: Levels = 95,
        plane: Plane = "auto",
        edges: Edges = "straight",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """What the ranges of each two groups share, at one or more percentages.

        The ranges are those of `mcp`. More than five million pairs is an error.

        Parameters
        ----------
        by : label, array-like, pandas.Grouper, or list of them
            Columns, index levels, a value for each row or periods. It must be given.
        percent : float or list of float, default 95
            The levels, as in `mcp`. Ranges are compared at the same level.
        plane, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        GeoDataFrame
            The shared polygon of each ordered pair of groups that share some area. The index has
            the key, the other group's key as ``other_<key>``, and ``percent``.

            - ``share_area``: the shared area.
            - ``overlap``: that over the first group's area.
            - ``jaccard``: that over the area of their union.

        See Also
        --------
        mcp : The ranges themselves, also of groups that overlap no other.

        Examples
        --------
        >>> import geopandas as gpd, shapely, gishull
        >>> ranges = [shapely.box(0, 0, 40, 10), shapely.box(30, 0, 50, 10)]
        >>> animals = gpd.GeoDataFrame({"animal": ["a", "b"]}, geometry=ranges, crs=32633)
        >>> animals.hull.overlap("animal", percent=100).drop(columns="geometry")
                                     share_area  overlap  jaccard
        animal other_animal percent
        a      b            100.0         100.0     0.25      0.2
        b      a            100.0         100.0     0.50      0.2
        """
        options = {"percent": percent, "plane": plane, "edges": edges, "units": units}
        return self._run("overlap", by, False, **options)

    def area_curve(
        self,
        by: Keys | None = None,
        *,
        percent: float = 95,
        order: Keys | None = None,
        steps: int = 20,
        repeats: int = 100,
        seed: int = 0,
        plane: Plane = "auto",
        units: Units = "m",
    ) -> pd.DataFrame:
        """The area of each group's range in samples of more and more of its fixes.

        A curve that levels off shows that there were enough fixes. A group's curve depends on
        its fixes and the seed, and not on the order of the rows or on other groups.

        Parameters
        ----------
        by : label, array-like, pandas.Grouper, or list of them, optional
            Columns, index levels, a value for each row or periods. By default the whole layer is
            one group.
        percent : float, default 95
            The level at which each sample is measured, as in `mcp`.
        order : label, array-like, or list of them, optional
            What to sort by, as in `running`. The one sample of each size is then the first so
            many fixes, and nothing is drawn at random.
        steps : int, default 20
            The most sample sizes, evenly spaced from 5 to all of a group's fixes.
        repeats : int, default 100
            How many samples of each size are drawn, each without replacement.
        seed : int, default 0
            The seed of those draws.
        plane, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        DataFrame
            Indexed by the sorted key and ``n_points``, the size of the samples.

            - ``area_mean``: their mean area.
            - ``area_low``, ``area_high``: the 2.5% and 97.5% quantiles of their areas.

        See Also
        --------
        plot_area_curve : Draws each mean in its band.
        running : The hull after each single fix.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> points = gpd.points_from_xy([0, 4, 4, 0, 2, 2, 2], [0, 0, 3, 3, 1, 5, -2], crs=32633)
        >>> fixes = gpd.GeoDataFrame({"day": range(7)}, geometry=points)
        >>> fixes.hull.area_curve(percent=100, order="day").area_mean.to_dict()
        {5: 12.0, 6: 16.0, 7: 20.0}
        """
        options = {"percent": percent, "steps": steps, "repeats": repeats, "seed": seed}
        ordered = {} if order is None else {"order": order}
        with progress_shown():
            return self._run(
                "area_curve", by, by is None, plane=plane, units=units, **options, **ordered
            )

    def diameter(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float = 100,
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The line between the two vertices of each row or group that are farthest apart.

        It may leave a concave polygon, and so cross land from one end of a lake to the other. It
        can be shorter than the diameter of the enclosing circle.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.

        Returns
        -------
        GeoDataFrame
            Lines, which on the globe follow the geodesic. Two or collinear points give the line
            between their ends, one point a Point and length 0, and none no geometry and NaN.

            - ``diam_len``: the length.
            - ``diam_azim``: the direction, in degrees clockwise from north, in [0, 180).
            - ``diam_x1``, ``diam_y1``, ``diam_x2``, ``diam_y2``: the ends, in the layer's CRS.

        See Also
        --------
        chord : The longest line that stays inside a polygon.
        width : The least extent, where this is the greatest.
        circle : The smallest enclosing circle.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> shapes = gpd.GeoSeries.from_wkt(["POLYGON ((0 0, 4 0, 0 3, 0 0))"], crs=32633)
        >>> shapes.hull.diameter().round(1)[["geometry", "diam_len", "diam_azim"]]
                        geometry  diam_len  diam_azim
        0  LINESTRING (0 3, 4 0)       5.0      126.9
        """
        options = _shared(plane, edges, algorithm, percent, degenerate)
        return self._run("diameter", by, dissolve, aggfunc=aggfunc, units=units, **options)

    def width(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float = 100,
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The line across the narrowest strip that holds each row or group.

        This is the narrowest gap that the whole shape could slide through, and not its
        narrowest neck. It may cross land, and need not be at right angles to the diameter.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.

        Returns
        -------
        GeoDataFrame
            Lines from one side of the strip to the other. One, two or collinear points give a
            Point at their first end and width 0, and none no geometry and NaN.

            - ``min_width``: the width of the strip.

        See Also
        --------
        chord : With ``cross_len``, a width that stays inside a polygon.
        rectangle : With ``minimize="width"``, the rectangle of this width in a plane.
        gishull.caliper_width : The extent in a direction that you choose.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> shapes = gpd.GeoSeries.from_wkt(["POLYGON ((0 0, 4 0, 0 3, 0 0))"], crs=32633)
        >>> shapes.hull.width().min_width.round(2).tolist()
        [2.4]
        """
        options = _shared(plane, edges, algorithm, percent, degenerate)
        return self._run("width", by, dissolve, aggfunc=aggfunc, units=units, **options)

    def rectangle(
        self,
        by: Keys | None = None,
        *,
        minimize: Minimize = "area",
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float = 100,
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The smallest rectangle, at any angle, that holds each row or group.

        Unlike the bounding box, ``gdf.envelope``, its sides need not follow the axes.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.
        minimize : {"area", "width"}, default "area"
            What the rectangle has least of. The two can lie at different angles.

        Returns
        -------
        GeoDataFrame
            Polygons that contain every vertex. One point gives a Point, two or collinear points
            the LineString between their ends, and none no geometry and NaN.

            - ``rect_len``, ``rect_width``: the longer and the shorter side.
            - ``rect_azim``: the longer side's direction, in degrees clockwise from north, in
              [0, 180).
            - ``rect_area``: the area.

        See Also
        --------
        width : The least width alone, as a line.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> shapes = gpd.GeoSeries.from_wkt(["MULTIPOINT (0 0, 8 6, 5 10, -3 4)"], crs=32633)
        >>> shapes.hull.rectangle().drop(columns="geometry").round(1)
           rect_len  rect_width  rect_azim  rect_area
        0      10.0         5.0       53.1       50.0
        """
        options = _shared(plane, edges, algorithm, percent, degenerate)
        options.update(minimize=minimize, units=units)
        return self._run("rectangle", by, dissolve, aggfunc=aggfunc, **options)

    def circle(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float = 100,
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The smallest circle that holds each row or group.

        Its centre is not the centroid, and it is not the largest circle inside a polygon.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.

        Returns
        -------
        GeoDataFrame
            Polygons of 64 sides, drawn around the circles so that they contain every vertex. Two
            or collinear points give the circle through their ends, one point a Point and radius
            0, and none no geometry and NaN.

            - ``circ_rad``: the radius of the true circle.
            - ``circ_x``, ``circ_y``: its centre, in the layer's CRS.

        See Also
        --------
        diameter : The farthest pair, which is at most twice the radius apart.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> shapes = gpd.GeoSeries.from_wkt(["POLYGON ((0 0, 4 0, 0 3, 0 0))"], crs=32633)
        >>> shapes.hull.circle().drop(columns="geometry").round(1)
           circ_rad  circ_x  circ_y
        0       2.5     2.0     1.5
        """
        options = _shared(plane, edges, algorithm, percent, degenerate)
        return self._run("circle", by, dissolve, aggfunc=aggfunc, units=units, **options)

    def measure(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float = 100,
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> pd.DataFrame:
        """A table of every measure of each row or group, with three ratios of shape.

        The area and perimeter are the hull's, and not those of the geometry itself.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.

        Returns
        -------
        DataFrame
            No geometry. Sizes are in `units`, azimuths in degrees clockwise from north in
            [0, 180), and coordinates in the layer's CRS. One point has sizes of 0, two or
            collinear points have areas and widths of 0, and none give NaN.

            - ``hull_area``, ``hull_perim``, ``hull_verts``: the hull's area, perimeter and
              number of corners.
            - ``diam_len``, ``diam_azim``, ``diam_x1``, ``diam_y1``, ``diam_x2``, ``diam_y2``:
              the farthest pair's distance, azimuth and ends.
            - ``min_width``: the width of the narrowest strip.
            - ``rect_len``, ``rect_width``, ``rect_azim``, ``rect_area``: the longer and shorter
              side of the rectangle of least area, the longer one's azimuth, and its area.
            - ``circ_rad``, ``circ_x``, ``circ_y``: the enclosing circle's radius and centre.
            - ``elongation``: 1 - rect_width / rect_len, so 0 for a square and 1 for a line.
            - ``solidity``, ``reock``: a polygon's own area over its hull's, and over its
              circle's. NaN for other geometry types, with `percent`, and for groups, whose
              ratios `compactness` gives.

        See Also
        --------
        compactness : The polygon's own area, perimeter and scores, for groups too.
        compute, diameter, width, rectangle, circle : The same numbers, with their shapes.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> shapes = gpd.GeoSeries.from_wkt(["POLYGON ((0 0, 4 0, 2 1, 2 2, 0 2, 0 0))"], crs=32633)
        >>> shapes.hull.measure()[["hull_area", "solidity", "elongation", "reock"]].round(2)
           hull_area  solidity  elongation  reock
        0        6.0      0.83         0.5   0.32
        """
        options = _shared(plane, edges, algorithm, percent, degenerate)
        return self._run("measure", by, dissolve, aggfunc=aggfunc, units=units, **options)

    def compactness(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The own area and perimeter of each polygon, with its scores of compactness.

        A group is the union of its polygons, as a district is of its precincts. What they
        overlap counts once, and gaps between them stay. Invalid polygons are repaired first,
        with a warning.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.

        Returns
        -------
        GeoDataFrame
            The polygons or unions that were measured. A row with no area, such as a point,
            keeps its geometry and gets NaN. Scores run from 0 to 1.

            - ``own_area``, ``own_perim``: the area and perimeter, in the plane of the hull.
              Holes count in both. A cut along the antimeridian or a pole is no border.
            - ``n_parts``: the number of separate pieces.
            - ``solidity``, ``reock``: the area over the hull's, and over the enclosing circle's.
            - ``elongation``: 1 less the smallest rectangle's width over its length.
            - ``polsby``: Polsby-Popper, 4π own_area / own_perim². It is 1 for a circle, and
              falls the more finely a border is drawn.
            - ``schwartz``: Schwartzberg, the square root of that. It is also published as its
              inverse, which is a lake's shoreline development.
            - ``rect_fill``: the area over the smallest rectangle's.

        See Also
        --------
        measure : The sizes of the hull, rectangle and circle, for any type of geometry.

        Examples
        --------
        >>> import geopandas as gpd, shapely, gishull
        >>> squares = [shapely.box(x, 0, x + 1000, 1000) for x in (0, 1000, 2000)]
        >>> precincts = gpd.GeoDataFrame({"district": [1, 1, 2]}, geometry=squares, crs=32633)
        >>> scores = precincts.hull.compactness("district", units="km")
        >>> scores[["own_area", "own_perim", "polsby", "reock"]].round(3)
                  own_area  own_perim  polsby  reock
        district
        1              2.0        6.0   0.698  0.509
        2              1.0        4.0   0.785  0.637
        """
        options = {"plane": plane, "edges": edges, "units": units}
        return self._run("compactness", by, dissolve, aggfunc=aggfunc, **options)

    def chord(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        aggfunc: AggFunc | None = None,
        across: bool = False,
        plane: Plane = "auto",
        edges: Edges = "straight",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """The longest straight line that stays within each polygon, or within a group's union.

        This is a lake's maximum length, or fetch. It may touch the shore and run along it, but
        crosses no island. Its ends need not be vertices. Invalid polygons are repaired first,
        with a warning.

        Parameters
        ----------
        by, ...
            The shared options of `HullAccessor`. One result per row, unless `by` or `dissolve`.
        across : bool, default False
            Make the geometry the line of ``cross_len``.

        Returns
        -------
        GeoDataFrame
            Lines, which on the globe are arcs of great circles. Of several parts, the one with
            the longest line counts. A row with no area gets no geometry and NaN.

            - ``chord_len``: the length.
            - ``chord_azim``: the direction, in degrees clockwise from north, in [0, 180).
            - ``cross_len``: the length of the longest line in the same part at right angles to
              it, which need not meet it. This is a lake's maximum width.

        See Also
        --------
        diameter : The farthest pair, whose line may cross land.
        compactness : A lake's area, and the length of its shore.

        Examples
        --------
        >>> import geopandas as gpd, shapely, gishull
        >>> lake = shapely.box(0, 0, 1000, 1000) - shapely.box(100, 100, 1000, 1000)
        >>> lakes = gpd.GeoSeries([lake], crs=32633)
        >>> lakes.hull.chord().drop(columns="geometry").round(1)
           chord_len  chord_azim  cross_len
        0     1006.2        96.3      905.5
        >>> lakes.hull.diameter().diam_len.round(1).tolist()
        [1414.2]
        """
        options = {"across": across, "plane": plane, "edges": edges, "units": units}
        with progress_shown():
            return self._run("chord", by, dissolve, aggfunc=aggfunc, **options)

    def vertices(
        self,
        by: Keys | None = None,
        *,
        dissolve: bool = False,
        plane: Plane = "auto",
        edges: Edges = "straight",
        algorithm: Algorithm = "auto",
        percent: float = 100,
        degenerate: Degenerate = "keep",
    ) -> gpd.GeoDataFrame:
        """A point for each corner of each hull, with the attributes of the row it came from.

        Unlike ``gdf.get_coordinates()``, it leaves out the vertices inside the hull and along
        its edges. It shows which rows set a hull, and so where a bad GPS fix is.

        Parameters
        ----------
        by : label, array-like, or list of them, optional
            Columns, index levels or a value for each row. The vertices of each group are then
            one set, and groups come in the order of their keys. By default each row is a set.
        dissolve, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        GeoDataFrame
            Points, each with the index label of its row, even for groups. One point gives one
            row, two or collinear points give their two ends, and none a row with no geometry.

            - ``hull_order``: the corner's place in its hull, counter-clockwise from 0.

        See Also
        --------
        compute : The hulls themselves.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> points = gpd.points_from_xy([0, 1, 4, 0], [0, 1, 0, 3], crs=32633)
        >>> wells = gpd.GeoDataFrame({"depth": [12, 30, 18, 25]}, geometry=points)
        >>> wells.hull.vertices(dissolve=True)
           depth     geometry  hull_order
        0     12  POINT (0 0)           0
        2     18  POINT (4 0)           1
        3     25  POINT (0 3)           2
        """
        options = _shared(plane, edges, algorithm, percent, degenerate)
        return self._run("vertices", by, dissolve, **options)

    def running(
        self,
        order: Keys,
        *,
        by: Keys | None = None,
        window: Window | None = None,
        plane: Plane = "auto",
        edges: Edges = "straight",
        degenerate: Degenerate = "keep",
        units: Units = "m",
    ) -> gpd.GeoDataFrame:
        """For each row, the hull of that row and the ones before it in its group.

        It shows when a home range stops growing. A `window` slides along with each row; for
        one hull per month, group by the month with `mcp` instead.

        Parameters
        ----------
        order : label, array-like, or list of them
            The column to sort by, or a value for each row: numbers, dates, times, or text, which
            is read as one of those if it spells them. Several are sorted by in turn, and a date
            and the time after it make one instant. Ties keep row order. An empty value is an error.
        by : label, array-like, or list of them, optional
            Columns, index levels or a value for each row. Each group then has a running hull of
            its own. By default the whole layer is one sequence.
        window : int, str or timedelta, optional
            Use only the last so many rows or, given a span such as "7D" or "12h", the rows
            less than that much older. By default, all earlier rows.
        plane, ...
            The shared options of `HullAccessor`.

        Returns
        -------
        GeoDataFrame
            The input's rows in their own order, each with its hull so far. One point gives a
            Point, two or collinear points a LineString, and none no geometry and NaN.

            - ``hull_area``, ``hull_perim``: the area and the perimeter.
            - ``hull_verts``: the number of corners.
            - ``diam_len``: the distance between the farthest pair of vertices.

        See Also
        --------
        compute : One hull for each whole group.
        gishull.DynamicHull : A hull to which you add points, and remove them, yourself.

        Examples
        --------
        >>> import geopandas as gpd, gishull
        >>> points = gpd.points_from_xy([0, 4, 4, 0], [0, 0, 3, 3], crs=32633)
        >>> fixes = gpd.GeoDataFrame({"day": [1, 2, 3, 4]}, geometry=points)
        >>> fixes.hull.running("day").hull_area.tolist()
        [0.0, 0.0, 6.0, 12.0]
        >>> fixes.hull.running("day", window=3).hull_area.tolist()
        [0.0, 0.0, 6.0, 6.0]
        """
        options = {"order": order, "window": window_of(window), "edges": edges, "units": units}
        return self._run("running", by, False, plane=plane, degenerate=degenerate, **options)

    def _run(self, operation: str, by: Keys | None, dissolve: bool, **options: Any) -> Any:
        result, warnings = run(self._layer, operation, by, dissolve, **options)
        for message in warnings:
            warn(message)
        return result


def _shared(
    plane: Plane, edges: Edges, algorithm: Algorithm, percent: float, degenerate: Degenerate
) -> dict[str, Any]:
    return {
        "plane": plane,
        "edges": edges,
        "algorithm": algorithm,
        "percent": percent,
        "degenerate": degenerate,
    }


def register() -> None:
    # pandas' own registration would hide a column called "hull" in every plain DataFrame.
    gpd.GeoDataFrame.hull = gpd.GeoSeries.hull = property(HullAccessor, doc=HullAccessor.__doc__)
