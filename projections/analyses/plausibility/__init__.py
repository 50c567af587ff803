"""Warn of what is possible but unlikely. Ranges refuse the impossible; these only ask for a look.

Each limit lies beyond nearly all that countries have shown, and widens where chance is large.
"""
