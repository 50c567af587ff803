"""Why a page cannot be shown as it was asked for."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from portal.tables.errors import clipped


class Link(NamedTuple):
    label: str
    url: str
    current: bool = False


class Problem(Exception):
    """A message for the reader, with links that lead on."""

    status = 400

    def __init__(self, message: str, links: Sequence[Link] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.links = links


class Missing(Problem):
    status = 404


def not_valid(parameter: str, given: str, valid: str) -> Problem:
    message = _("“%(given)s” is not a valid %(parameter)s. Valid: %(valid)s.")
    return Problem(message % {"given": clipped(given), "parameter": parameter, "valid": valid})
