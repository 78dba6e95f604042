"""Reads Parquet, Feather, and the Arrow data of other libraries."""
