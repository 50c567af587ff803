"""The whole database in one file that any supported database can take back."""
