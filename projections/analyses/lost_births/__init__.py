"""Births lost to migration (Prieto 2016)."""
