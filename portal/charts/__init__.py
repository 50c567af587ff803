"""Charts as SVG, drawn on the server. No Django."""
