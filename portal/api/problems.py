"""The one shape of every error: a problem document (RFC 9457)."""

import logging
from collections.abc import Iterable
from http import HTTPStatus
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import HttpResponse
from rest_framework import exceptions

from portal.revisions.published.releases import CorruptTable, NoSuchRelease, Withdrawn
from portal.tables.errors import SelectionError, clipped
from portal.tables.writers.columns import json_text
from projections.text import Text, listed

CONTENT_TYPE = "application/problem+json"

logger = logging.getLogger(__name__)

_NO_RELEASE = Text(
    "No such revision or version has been published. /api/v1/revisions/ lists each revision with "
    "its latest version."
)
_WITHDRAWN = Text("Version {number} of this revision was withdrawn: {note}")
_CORRUPT = Text("The stored table failed its integrity check, so none of its figures are served.")
_NO_DATABASE = Text("The database cannot be reached. Try again shortly.")
_THROTTLED = Text("Too many requests from this address. Try again in {seconds} seconds.")
_NOT_ALLOWED = Text("This address does not take that method.")
_UNREADABLE = Text("The request cannot be read: {why}")
_BAD_HEAD = Text("The request is too large or names another host.")
_FAILED = Text("The server failed to answer.")
_NOT_FOUND = Text("There is no {what} “{given}”. Valid: {valid}.")


class Problem(Exception):
    def __init__(self, status: int, code: str, text: Text, **more: Any) -> None:
        super().__init__(text.en)
        self.status, self.code, self.text, self.more = status, code, text, more

    def response(self, language: str) -> HttpResponse:
        document = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.code,
            "detail": self.text.get(language),
        } | {
            key: value.get(language) if isinstance(value, Text) else value
            for key, value in self.more.items()
            if value
        }
        # A message may echo half a surrogate pair from a JSON body.
        body = json_text(document).encode(errors="replace")
        response = HttpResponse(body, status=self.status, content_type=CONTENT_TYPE)
        response["Cache-Control"] = "no-store"
        if "retry_after" in self.more:
            response["Retry-After"] = self.more["retry_after"]
        return response


def not_found(what: Text, given: str, valid: Iterable[str]) -> Problem:
    valid = list(valid)
    text = _NOT_FOUND.format(what=what, given=clipped(given), valid=listed(valid, most=25))
    return Problem(404, "not_found", text, valid=valid)


def problem_for(error: Exception) -> Problem:
    match error:
        case Problem():
            return error
        case SelectionError():
            return Problem(
                400, error.code, error.text, parameter=error.parameter, valid=error.valid
            )
        case NoSuchRelease():
            return Problem(404, "not_found", _NO_RELEASE)
        case Withdrawn():
            return _withdrawn(error)
        case exceptions.Throttled():
            seconds = max(1, error.wait or 1)
            return Problem(
                429, "throttled", _THROTTLED.format(seconds=seconds), retry_after=seconds
            )
        case exceptions.MethodNotAllowed():
            return Problem(405, "method_not_allowed", _NOT_ALLOWED)
        case exceptions.APIException():
            why = "; ".join(_reasons(error.detail))[:300]
            return Problem(error.status_code, "bad_request", _UNREADABLE.format(why=why))
        case SuspiciousOperation():
            return Problem(400, "bad_request", _BAD_HEAD)
    logger.error("The API failed to answer", exc_info=error)
    if isinstance(error, CorruptTable):
        return Problem(500, "corrupt_table", _CORRUPT)
    if isinstance(error, OperationalError | InterfaceError):
        return Problem(503, "unavailable", _NO_DATABASE, retry_after=10)
    return Problem(500, "server_error", _FAILED)


def _withdrawn(error: Withdrawn) -> Problem:
    release = error.release
    return Problem(
        410,
        "withdrawn",
        _WITHDRAWN.format(number=release.number, note=release.withdrawal),
        version=release.number,
        withdrawn_at=release.withdrawn_at and release.withdrawn_at.isoformat(),
        note=release.withdrawal,
    )


def _reasons(detail: object, path: str = "") -> Iterable[str]:
    """DRF's nested complaints, each after the name of its field."""
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _reasons(inner, f"{path}{name}: ")
    elif isinstance(detail, list):
        for inner in detail:
            yield from _reasons(inner, path)
    else:
        yield f"{path}{detail}"
