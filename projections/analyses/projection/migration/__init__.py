"""The projection's migration: international and internal."""
