"""The portal: intake, a revision's life, tables, the API and the pages."""
