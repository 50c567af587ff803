"""Which part of a table a page shows, and its name in words."""
