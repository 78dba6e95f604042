"""The local plane: hulls and measures on the ellipsoid."""
