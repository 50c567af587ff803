"""The projection's death rates and survival ratios."""
