"""A revision's life: stored, run, reviewed and released."""
