"""What a reader asked for: the language, the release and the choices."""
