"""The school-age population, from births and deaths."""
