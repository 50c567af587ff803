"""A version's inputs and texts, between files, the database and the engine."""
