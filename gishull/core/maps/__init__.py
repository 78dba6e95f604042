"""How the input's map bends a line, and where the map ends. Edges and drawing share this."""
