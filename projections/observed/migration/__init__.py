"""Migration as given, between departments and with other countries."""
