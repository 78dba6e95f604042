"""Reads Parquet and Feather."""
