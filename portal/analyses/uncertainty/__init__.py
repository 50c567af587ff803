"""The probabilistic projection."""
