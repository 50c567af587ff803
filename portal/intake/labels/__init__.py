"""Words to members and numbers."""
