"""Reads a feature source into core's stream: geometries, groups and summaries."""
