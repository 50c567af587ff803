"""Sheets to labelled cells."""
