"""Something that was given and did not count."""

from typing import NamedTuple

from projections.text import Text


class Unused(NamedTuple):
    name: str
    """A kind of input, or a setting's dotted path."""
    part: str
    """Empty for the whole of it."""
    text: Text
