"""Estimates from censuses and vital registers (INE 2014, section 2; INE 2005, section I)."""
