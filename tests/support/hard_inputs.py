"""Small geometries as WKT, each of a kind that has broken other tools."""

PLANAR = {
    "almost coincident points on the sides of a box": (
        "MULTIPOINT (-0.7 0.3, 2.8e-17 0.3, -2.8e-17 -0.3, 0.7 -0.3, -2.8e-17 0.3, 0.7 0.3, "
        "2.8e-17 -0.3, -0.7 -0.3)"
    ),
    "single precision, with a corner that barely sticks out": (
        "MULTIPOINT (612000.125 431000.5, 612090.1875 431030.5, 612180.25 431060.5625, "
        "612270.3125 431090.5625, 612360.375 431120.625, 612150.5 431300.75)"
    ),
    "straight but for rounding": "LINESTRING (71.1 -28.3, 71.103 -28.306, 71.11 -28.32)",
    "the narrowest rectangle is not the smallest": "MULTIPOINT (0 0, 9 0, 10 2, 10 9, 7 8, 0 1)",
    "rectangles of equal area": "LINESTRING (0 0, 14 2, 5 11)",
    "one point": "POINT (-8 2.5)",
    "two points and an empty member": (
        "GEOMETRYCOLLECTION (LINESTRING EMPTY, POINT (7 -1), MULTIPOINT (4 3))"
    ),
    "points that differ only in height": "MULTIPOINT Z (5 6 -2, 5 6 0, 5 6 40)",
    "a circle through three corners": "POLYGON ((0 0, 90 10, 35 80, 0 0))",
    "pairs of parallel sides": "POLYGON ((0 0, 4 0, 7 2, 7 5, 3 5, 0 3, 0 0))",
    "a grid with points on the hull's sides": "MULTIPOINT (0 1, 1 0, 1 1, 1 2, 2 0, 2 3, 3 0, 3 4)",
}

# Each with its CRS.
ON_THE_GLOBE = {
    "two records": (4326, "MULTIPOINT (146.31 -41.27, 147.02 -41.93)"),
    "the farthest pair in degrees is not the farthest": (
        4326,
        "MULTIPOINT (-21 65, -20.7 65, -20.85 64.92, -20.85 65.08)",
    ),
    "a circle in degrees is an ellipse": (
        4326,
        "MULTIPOINT (70 -55, 70.4 -55, 70.2 -55.1, 70.2 -54.9)",
    ),
    "a thin bent polygon, metres long": (
        4326,
        "POLYGON ((36.8201 -1.2903, 36.82013 -1.29018, 36.82031 -1.29009, 36.820305 -1.29008, "
        "36.82012 -1.290173, 36.82009 -1.290298, 36.8201 -1.2903))",
    ),
    "a ring around a pole": (
        4326,
        "MULTIPOINT (180 -76, 135 -76, 90 -76, 45 -76, 0 -76, -45 -76, -90 -76, -135 -76)",
    ),
    "a plot in Web Mercator": (
        3857,
        "MULTIPOINT (2770000 8430000, 2770045 8430000, 2770045 8430030, 2770000 8430030)",
    ),
    "three points on one parallel": (4326, "MULTIPOINT (-70 -38, -73 -38, -71.5 -38)"),
    "the farthest pair has a point that is no corner": (
        4326,
        "MULTIPOINT (100 -72, 48 49, 152 49, 100 61)",
    ),
}

IN_NO_HEMISPHERE = "MULTIPOINT (30 -75, 20 25, 140 30, -105 20)"

# In degrees, with a vertex a hair's breadth from the cut.
CUT_AT_THE_ANTIMERIDIAN = {
    "a line": (
        "MULTILINESTRING ((179.9999971 -44.3100002, 180 -44.3100005), "
        "(-180 -44.3100005, -179.97 -44.3131))"
    ),
    "an islet": (
        "MULTIPOLYGON (((179.9999998 52.1, 179.99993 52.10005, 180 52.10014, 180 52.1000001, "
        "179.9999998 52.1)), ((-180 52.1000001, -180 52.10014, -179.99998 52.10017, "
        "-179.99991 52.10012, -180 52.1000001)))"
    ),
}
