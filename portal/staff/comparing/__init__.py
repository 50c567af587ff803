"""Holding one run against another, or against a published revision."""
