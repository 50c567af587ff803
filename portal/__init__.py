"""The portal: intake, a revision's life, tables, the API and the pages."""

__version__ = "0.1.0"
