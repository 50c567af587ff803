"""See a hypothesis and its consequences while choosing it."""
