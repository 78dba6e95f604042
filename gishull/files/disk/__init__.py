"""Paths, scratch folders, locks and limits on size."""
