"""One demographic method a function, on plain NumPy arrays."""
