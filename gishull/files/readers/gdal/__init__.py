"""Reads the formats that GDAL reads, and checks what GDAL would pass over."""
