"""Writes results to layers, and gives those layers their look."""
