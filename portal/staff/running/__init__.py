"""Whether a draft would run, and starting and watching its runs."""
