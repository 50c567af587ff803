"""The charts, maps, tables and downloads that pages are made of."""
