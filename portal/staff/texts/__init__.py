"""What goes out with a version besides its figures."""
