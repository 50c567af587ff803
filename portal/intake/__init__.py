"""People's files in, checked inputs out. No Django."""
