"""The staff's pages, on the Django admin."""
