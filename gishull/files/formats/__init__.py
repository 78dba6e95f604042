"""Facts about file formats. Nothing here reads a layer."""
