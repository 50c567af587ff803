"""Starting a revision, where a version stands, and what its pages share."""
