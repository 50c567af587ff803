"""Maintainers' tools, which the product does not need."""
