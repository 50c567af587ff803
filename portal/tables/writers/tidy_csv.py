"""Tidy CSV: the dimensions, then `value` at full precision."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from portal.tables import marks
from portal.tables.download import Download
from portal.tables.selection import Selection
from portal.tables.writers.columns import Piece, along, by_cell, numbers

_NEEDS_CARE = re.compile(r'^\s*[=+@-]|[",;\t\r\n]')


@lru_cache(maxsize=4096)
def field(text: str, separator: str = ",") -> str:
    """Quote what needs it, and keep a spreadsheet from running text as a formula."""
    if separator not in text and not _NEEDS_CARE.search(text):
        return text
    guard = "'" if text.lstrip().startswith(("=", "+", "-", "@")) else ""
    return '"' + guard + text.replace('"', '""') + '"'


def line(texts: Iterable[str], separator: str = ",") -> str:
    return separator.join(field(text, separator) for text in texts)


def tidy_csv(
    selection: Selection,
    *,
    words: Mapping[str, Sequence[str]] | None = None,
    statuses: Sequence[str] | None = None,
    bases: Sequence[str] | None = None,
) -> bytes:
    """`words` stand in for the members' codes.

    `statuses`, one a year, and `bases`, one a level, each add a column.
    """
    positions, values = selection.cells()
    pieces: list[Piece] = [
        ([field(str(member)) + "," for member in members], positions[dim])
        for dim, members in (words or selection.members).items()
    ]
    pieces.append(numbers(values))
    header = [*selection.members, "value"]
    if statuses:
        header.append("status")
        pieces.append((["," + field(s) for s in statuses], along(positions, "year")))
    if bases:
        header.append("basis")
        pieces.append((["," + field(basis) for basis in bases], selection.basis_of_cells()))
    return (line(header) + "\n").encode() + by_cell(*pieces, "\n")


def in_pieces(
    selection: Selection, cells: int = 500_000, *, with_basis: bool = False
) -> Iterator[bytes]:
    """The bytes of `tidy_csv`, a few members of the first dimension at a time."""
    dim, members = next(iter(selection.members.items()))
    step = max(1, cells * len(members) // max(selection.values.size, 1))
    for start in range(0, max(len(members), 1), step):
        part = slice(start, start + step)
        own = selection.members | {dim: members[part]}
        picks = selection.picks | {dim: {m: selection.picks[dim][m] for m in own[dim]}}
        piece = replace(selection, members=own, values=selection.values[part], picks=picks)
        text = tidy_csv(piece, bases=marks.CODES if with_basis else None)
        yield text.partition(b"\n")[2] if start else text


def write(download: Download) -> bytes:
    return tidy_csv(
        download.selection,
        words={dim: download.words(dim) for dim in download.selection.members},
        statuses=download.statuses() if download.with_status else None,
        bases=download.bases() if download.with_basis else None,
    )
