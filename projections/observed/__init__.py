"""What is known of a revision, read once: populations, registers, rates and migration."""
