"""What the components share: a level's path, the years left out, variants and proposals."""
