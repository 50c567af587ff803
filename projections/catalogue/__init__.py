"""Each input, table and setting, declared once for forms, validation, the API and docs."""
