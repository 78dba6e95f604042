"""Opens files as layers."""
