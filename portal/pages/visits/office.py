"""The office in whose name a page or a report is being written."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from portal.revisions.office.identity import Office

_speaking: ContextVar[Office] = ContextVar("office")
_NOBODY = Office()


def office() -> Office:
    """Outside `speaking_as`, only what the environment says."""
    return _speaking.get(_NOBODY)


@contextmanager
def speaking_as(own: Office) -> Iterator[None]:
    token = _speaking.set(own)
    try:
        yield
    finally:
        _speaking.reset(token)
