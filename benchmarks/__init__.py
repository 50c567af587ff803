"""Speed and memory. Each module's `main` prints a Markdown table."""
