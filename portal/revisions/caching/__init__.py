"""What a web process caches of published versions, and lends to the others."""
