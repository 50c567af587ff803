"""The office that publishes: who it is, what it calls things, and what it announces."""
