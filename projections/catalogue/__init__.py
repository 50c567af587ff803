"""Each input, table and setting, declared once. Forms, validation, the API and docs derive from it."""
