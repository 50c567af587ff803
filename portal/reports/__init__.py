"""A revision as a document."""
