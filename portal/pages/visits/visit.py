"""A reader's request: its language, the releases that it may see, and links that keep both."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.urls import NoReverseMatch, get_script_prefix, reverse
from django.utils.translation import gettext as _

from portal.pages.visits.problems import Missing, not_valid
from portal.revisions.caching.cache import SITE_STATE, cache
from portal.revisions.office import identity
from portal.revisions.published import releases
from portal.revisions.published.releases import Release
from portal.tables.selection import EXACT, PERSONS, ROUNDINGS
from portal.tables.year_axis import with_plus

ENGLISH = "en"
_KEY_BYTES = 500
TRACKING = ("utm_", "fbclid", "gclid")
"""What social networks and newsletters add to a shared link."""


def address(name: str, /, **arguments: Any) -> str:
    """Django's `reverse`. A page asks for hundreds, nearly all the same as the last page's."""
    return _reversed(name, tuple(arguments.items()), get_script_prefix())


@lru_cache(maxsize=8192)
def _reversed(name: str, arguments: tuple[tuple[str, Any], ...], _prefix: str) -> str:
    return reverse(name, kwargs=dict(arguments))


def query_string(parameters: Mapping[str, Any]) -> str:
    """Readable: lists keep their commas. What is None or empty is left out."""
    given = [_pair(name, str(v)) for name, v in parameters.items() if v not in (None, "")]
    return "?" + "&".join(given) if given else ""


@lru_cache(maxsize=1024)
def _pair(name: str, value: str) -> str:
    return urlencode({name: value}, safe=",:@")


def version_number(given: str) -> int:
    if not re.fullmatch(r"[0-9]{1,6}", given):
        raise not_valid("version", given, "1, 2, 3…")
    return int(given)


@dataclass
class Visit:
    request: HttpRequest
    language: str
    namespace: str = "pages"
    mount: Mapping[str, Any] = field(default_factory=dict)
    """The arguments of the address under which the pages are mounted."""
    previewed: Release | None = None
    tables: dict[str, Any] = field(default_factory=dict)
    """Those read so far, by checksum: one that the cache drops would be read and rounded again."""
    instead: Callable[[dict[str, Any]], HttpResponse] | None = None
    """Makes the answer from the page's context, for an address that wants only one chart."""

    @cached_property
    def query(self) -> dict[str, str]:
        """What a form left blank is not given; what it repeats is one list."""
        lists = ((name, filter(None, values)) for name, values in self.request.GET.lists())
        given = {name: joined for name, values in lists if (joined := ",".join(values))}
        for name in given.keys() & {"age", "year"}:
            # An unescaped `65+` arrives as "65 ", and links must carry it on with its sign.
            given[name] = ",".join(map(with_plus, given[name].split(",")))
        return given

    @cached_property
    def office(self) -> identity.Office:
        state = self.request.META.get(SITE_STATE)
        return identity.at(state[-1]) if state else identity.current()

    @property
    def in_persons(self) -> bool:
        """Pages show whole persons. A file has them only if its address asks."""
        match = self.request.resolver_match
        if match and str(match.url_name).endswith("-file"):
            return self.chosen("round", ROUNDINGS, EXACT) == PERSONS
        return True

    def path(self, name: str, *, language: str | None = None, **arguments: Any) -> str:
        prefix = f"{ENGLISH}:" if (language or self.language) == ENGLISH else ""
        return address(f"{self.namespace}:{prefix}{name}", **{**self.mount, **arguments})

    def here(self, **changes: Any) -> str:
        """This page with some parameters changed."""
        return self._same_page(self.language) + query_string(self.query | changes)

    @property
    def other_language(self) -> str:
        return "es" if self.language == ENGLISH else ENGLISH

    @property
    def translated(self) -> str:
        return self._same_page(self.other_language) + query_string(self.query)

    def _same_page(self, language: str) -> str:
        """Or the home page, for an address that is no page of ours."""
        match = self.request.resolver_match
        if match and match.namespaces[:1] == [self.namespace]:
            with suppress(NoReverseMatch):
                return self.path(str(match.url_name), language=language, **match.kwargs)
        return self.path("home", language=language)

    def absolute(self, path: str) -> str:
        return self.request.build_absolute_uri(path)

    def chosen(self, name: str, valid: Collection[Any], default: Any) -> Any:
        """The parameter as one of `valid`, or the default where it is not given."""
        by_text = {str(option): option for option in valid}
        if name not in self.query:
            return default
        if self.query[name] not in by_text:
            names = list(by_text)
            shown = names if len(names) <= 20 else [*names[:10], "…", names[-1]]
            raise not_valid(name, self.query[name], ", ".join(shown) or "–")
        return by_text[self.query[name]]

    @cached_property
    def releases(self) -> list[Release]:
        """The latest of each revision, the default first. A preview leads its own pages."""
        published = releases.list_releases()
        if self.previewed is None:
            return published
        return [self.previewed, *(r for r in published if r.slug != self.previewed.slug)]

    @cached_property
    def current(self) -> Release | None:
        """Every page asks, so it is cached while the state of the site is known and the same."""

        def load() -> tuple[Release | None, int]:
            return next(iter(self.releases), None), _KEY_BYTES

        state = self.request.META.get(SITE_STATE)
        return cache.get(("current", state), load) if state else load()[0]

    def release(self, slug: str, number: int | None = None) -> Release:
        own = self.previewed
        if own and own.slug == slug and number in (None, own.number):
            return own
        try:
            return releases.get_release(slug, number)
        except releases.NoSuchRelease:
            raise Missing(_("No published revision or version has this address.")) from None

    def versions(self, slug: str) -> list[Release]:
        """The newest first, withdrawn ones included."""
        found, own = releases.versions_of(slug), self.previewed
        if own and own.slug == slug and all(r.number != own.number for r in found):
            return [own, *found]
        return found
