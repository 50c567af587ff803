"""The analyses of a revision. Each declares what it needs and returns published tables."""
