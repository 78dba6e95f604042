"""NumPy arrays in and out. Runs inside QGIS too: Python 3.9, NumPy 1.20 and `pyproj.Geod`."""

__version__ = "0.2.0"
