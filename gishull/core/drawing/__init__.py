"""Draws shapes from another plane, or from the globe, in the input's CRS."""
