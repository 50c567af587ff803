"""Carry the record of what is known from one computation to the next."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from projections.cache import Cache, T, digest
from projections.observed.record import HYPOTHESES as FUTURES
from projections.observed.record import P, sharing
from projections.revision import Revision

__all__ = ["FUTURES", "Memory", "P", "T", "digest", "kept", "kept_by_arguments"]


class Memory(Cache):
    def of(self, revision: Revision, checksum: str) -> AbstractContextManager[None]:
        """Use it for a revision whose input tables have, together, this checksum."""
        return sharing(revision, self, checksum)


def kept_by_arguments(function: Callable[P, T]) -> Callable[P, T]:
    """For programs written against 0.2.0. The function gives the same, and is not cached."""
    return function


def kept(*futures: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """As `kept_by_arguments`."""
    return kept_by_arguments
