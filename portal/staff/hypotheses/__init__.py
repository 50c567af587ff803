"""Forms derived from the declared settings."""
