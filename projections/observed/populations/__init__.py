"""Populations and censuses as given, in single ages."""
