"""The school-age population."""
