"""Streams one layer through one job."""
