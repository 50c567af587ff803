"""Labelled cells to a checked table."""
