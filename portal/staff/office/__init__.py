"""Forms for what the office says: of itself, and with each version."""
