"""gishull on GeoPandas and shapely."""
