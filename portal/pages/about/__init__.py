"""What is said about a release: its hypotheses and how to cite it."""
