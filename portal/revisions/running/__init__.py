"""Runs: their jobs, the workers and the previewer that compute them, and their verification."""
