"""Uploading a version's inputs, and correcting how they are read."""
