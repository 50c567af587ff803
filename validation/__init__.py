"""Results against published figures. Each module's `main` prints a Markdown table."""
