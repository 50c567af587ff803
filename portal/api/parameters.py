"""A query string, read so that nothing in it is ever ignored."""

import re
from collections.abc import Collection, Iterable

from portal.tables.errors import SelectionError, one_of, unknown_parameter
from projections.text import Text

LANGUAGES = ("es", "en")
"""The default comes first."""

_REPEATED = Text("{parameter} takes one value, and was given several.")
_NOT_A_NUMBER = Text("{parameter} must be a whole number from 1, not “{given}”.")


class Parameters:
    """Each reader takes its parameter out, and `finish` refuses whatever nobody took."""

    def __init__(self, given: Iterable[tuple[str, list[str]]], *, lenient: bool = False) -> None:
        """`lenient` is PxWebApi's way: names in any case, and an empty option is not given."""
        self._lenient = lenient
        self._asked: list[str] = []
        self._left: dict[str, list[str]] = {}
        for name, values in given:
            self._left.setdefault(self._key(name), []).extend(values)

    def _key(self, name: str) -> str:
        return name.lower() if self._lenient else name

    def each(self, name: str) -> list[str]:
        self._asked.append(name)
        return self._left.pop(self._key(name), [])

    def _given(self, name: str) -> list[str]:
        return [value for value in self.each(name) if value or not self._lenient]

    def listed(self, name: str) -> str | None:
        """Repeating a list adds to it."""
        values = self._given(name)
        return ",".join(values) if values else None

    def one(self, name: str) -> str | None:
        values = self._given(name)
        if len(set(values)) > 1:
            raise repeated(name)
        return values[0] if values else None

    def choice(self, name: str, valid: Collection[str]) -> str | None:
        given = self.one(name)
        return None if given is None else one_of(name, given, valid)

    def flag(self, name: str) -> bool:
        given = self.one(name)
        return given is not None and one_of(name, given.lower(), ("true", "false")) == "true"

    def number(self, name: str) -> int | None:
        given = self.one(name)
        if given is not None and not re.fullmatch("[1-9][0-9]{0,8}", given):
            raise SelectionError("bad_parameter", _NOT_A_NUMBER, parameter=name, given=given)
        return None if given is None else int(given)

    def finish(self) -> None:
        for name in self._left:
            raise unknown_parameter(name, self._asked)


def repeated(name: str) -> SelectionError:
    return SelectionError("repeated_parameter", _REPEATED, parameter=name)
