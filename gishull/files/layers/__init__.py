"""The `Layer` that every reader hands over, and how its fields and rows are chosen."""
