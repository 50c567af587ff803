"""Tidy CSV: the dimensions, then `value` at full precision."""

from portal.tables.selection import Selection
from portal.tables.writers.columns import concatenate, numbers, spread


def field(text: str, separator: str = ",") -> str:
    """Quote what needs it, and keep a spreadsheet from running text as a formula."""
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = "'" + text
    if any(mark in text for mark in '",;\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text + separator


def tidy_csv(selection: Selection, *, labels: str | None = None) -> bytes:
    """`labels` is a language in which to name members."""
    positions, values = selection.cells()
    pieces = []
    for dim, members in selection.members.items():
        words = selection.labels(dim, labels) if labels else map(str, members)
        pieces.append(spread([field(word) for word in words], positions[dim]))
    header = ",".join([*selection.members, "value"]) + "\n"
    return header.encode() + concatenate(*pieces, numbers(values), "\n")
