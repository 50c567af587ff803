"""Life tables as given, or as registered deaths make them."""
