"""Finding a place where there are too many to list, as with a country's municipalities."""

from collections.abc import Sequence

from portal.intake.words import fold
from portal.pages.visits.source import Source

MOST_LISTED = 60
FEW = 25


def are_many(source: Source) -> bool:
    return len(source.release.territory.codes) > MOST_LISTED


def shortlist(
    source: Source, codes: Sequence[str], sizes: Sequence[float], sought: str
) -> list[int]:
    """Positions of the places with those words in their name or code, the most populous first.

    One of that very name or code leads, or larger namesakes could crowd it out of every list.
    """
    names, words = source.release.territory.names, fold(sought).split()
    found = [
        at
        for at, code in enumerate(codes)
        if all(word in fold(f"{names[code]} {code}") for word in words)
    ]

    def rank(at: int) -> tuple[bool, float]:
        is_exact = bool(words) and words in (
            fold(names[codes[at]]).split(),
            fold(codes[at]).split(),
        )
        return not is_exact, -sizes[at] if sizes[at] == sizes[at] else 0

    return sorted(found, key=rank)
