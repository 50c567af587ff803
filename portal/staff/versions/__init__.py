"""Starting a revision, and where a version stands."""
