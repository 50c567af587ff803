"""Registered births and deaths: joined, completed and corrected for omission."""
