"""Select, aggregate and write a table in each format. No Django."""
