"""One scenario of one version: where a page's figures come from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from portal.pages.visits.language import say
from portal.pages.visits.problems import Link, Missing
from portal.pages.visits.visit import ENGLISH, Visit, address, query_string, version_number
from portal.revisions.published import releases
from portal.revisions.published.releases import Release
from portal.tables.cube import Cube, cube_of
from portal.tables.errors import clipped
from portal.tables.formats import FORMATS
from portal.tables.marks import NOT_RECORDED
from portal.tables.selection import PERSONS, Selection, select, shown_in_persons
from projections.catalogue.registry import TABLES

Filters = Mapping[str, str]


@dataclass(frozen=True)
class Source:
    visit: Visit
    release: Release
    scenario: str
    pinned: bool = False
    """Whether the address names the version, so that links keep to it."""

    @classmethod
    def named(cls, visit: Visit, slug: str, version: str | None, scenario: str | None) -> "Source":
        release = visit.release(slug, version_number(version) if version else None)
        return cls.of(visit, release, scenario, pinned=bool(version))

    @classmethod
    def asked(cls, visit: Visit, slug: str) -> "Source":
        return cls.named(visit, slug, visit.query.get("version"), visit.query.get("scenario"))

    @classmethod
    def of(
        cls, visit: Visit, release: Release, scenario: str | None = None, *, pinned: bool = False
    ) -> "Source":
        main = cls(visit, release, release.scenarios[0], pinned)
        if scenario and scenario not in release.scenarios:
            raise Missing(
                _("This revision has no scenario “%(name)s”. These are its scenarios:")
                % {"name": clipped(scenario)},
                [Link(other.scenario_label, other.url("revision")) for other in main.scenarios],
            )
        return cls(visit, release, scenario or main.scenario, pinned)

    @cached_property
    def scenarios(self) -> list["Source"]:
        """The same version in each of its scenarios, the main one first."""
        return [Source(self.visit, self.release, s, self.pinned) for s in self.release.scenarios]

    def with_pin(self, pinned: bool = True) -> "Source":
        return replace(self, pinned=pinned)

    @property
    def is_main(self) -> bool:
        return self.scenario == self.release.scenarios[0]

    @property
    def scenario_label(self) -> str:
        return say(self.release.settings.scenario_label(self.scenario))

    def credit(self, *, with_scenario: bool = True) -> str:
        """What a chart says of its origin, so that a copy of it alone still tells."""
        parts = [
            self.visit.office.name,
            say(self.release.title),
            _("version %(number)s") % {"number": self.release.number},
        ]
        if with_scenario and len(self.release.scenarios) > 1:
            parts.append(_("scenario: %(name)s") % {"name": self.scenario_label})
        example = [_("An example, not official figures.")] if self.release.is_example else []
        return " ".join([", ".join(filter(None, parts)) + ".", *example])

    @property
    def is_superseded(self) -> bool:
        return (
            self.pinned and self.visit.versions(self.release.slug)[0].number > self.release.number
        )

    @cached_property
    def successor(self) -> Release | None:
        """The current revision, if it has taken this one's place.

        A study of something else has not, and official figures and examples stay apart.
        """
        own, current = self.release, self.visit.current
        if current is None or current.slug == own.slug or current.is_example != own.is_example:
            return None
        subject = {"population"} & set(self.tables) or set(self.tables)
        same_country = current.settings.country_code == own.settings.country_code
        return current if same_country and subject <= set(current.table_names()) else None

    @property
    def is_older(self) -> bool:
        """Than its successor. Staff may have made an earlier revision the current one."""
        own, later = (r and r.settings.base_date for r in (self.release, self.successor))
        return not (own and later and own > later)

    @property
    def tables(self) -> tuple[str, ...]:
        return self.release.table_names(self.scenario)

    def cube(self, table: str) -> Cube:
        return cube_of(self._table(table))

    def select(self, table: str, filters: Filters) -> Selection:
        array = self._table(table)
        return select(array, self.as_shown(table, filters), limit=settings.COHORTE_CELL_LIMIT)

    def as_shown(self, table: str, filters: Filters) -> Filters:
        """The filters with the rounding that pages apply, so that a file can match the screen."""
        if self.visit.in_persons and shown_in_persons(TABLES[table], filters):
            return {**filters, "round": filters.get("round", PERSONS)}
        return filters

    def covers(self, table: str, department: str, **members: object) -> bool:
        """Whether the table is there, and stores that place and each of those members."""
        return table in self.tables and all(
            member in self.cube(table).axes[dim].positions
            for dim, member in {"department": department, **members}.items()
        )

    @property
    def has_departments(self) -> bool:
        try:
            return any(self.covers("population", code) for code in self.release.territory.codes)
        except releases.CorruptTable:
            # The menu must not take the pages of sound tables down with it.
            return True

    @property
    def basis_notice(self) -> str:
        """That the version does not record the basis, if it does not."""
        try:
            return "" if self.cube(self.tables[0]).has_basis else say(NOT_RECORDED)
        except releases.CorruptTable:
            return ""

    def _table(self, name: str) -> Any:
        try:
            held, checksum = self.visit.tables, self.release.checksum(name, self.scenario)
            if checksum not in held or self.release.withdrawn_at:
                held[checksum] = self.release.table(name, self.scenario)
            return held[checksum]
        except releases.NoSuchTable:
            raise self._no_table(name) from None

    def _no_table(self, name: str) -> Missing:
        if others := [other for other in self.scenarios if name in other.tables]:
            return Missing(
                _("“%(table)s” is published only for these scenarios:")
                % {"table": say(TABLES[name].label)},
                [Link(other.scenario_label, other.url("table", table=name)) for other in others],
            )
        return Missing(
            _("This revision has no such table. These are its tables:"),
            [Link(say(TABLES[own].label), self.url("table", table=own)) for own in self.tables],
        )

    @property
    def parameters(self) -> dict[str, Any]:
        """What an address needs, besides the slug, to mean this source."""
        return {
            "scenario": None if self.is_main else self.scenario,
            "version": self.release.number if self.pinned else None,
        }

    @property
    def key(self) -> str:
        """As the comparison names it: `slug`, with `@version` and `:scenario` where needed."""
        version = f"@{self.release.number}" if self.pinned else ""
        return self.release.slug + version + ("" if self.is_main else f":{self.scenario}")

    def url(self, name: str, query: Mapping[str, Any] | None = None, **arguments: str) -> str:
        path = self.visit.path(name, slug=self.release.slug, **arguments)
        return path + query_string({**(query or {}), **self.parameters})

    @property
    def can_download(self) -> bool:
        """The API serves nothing unpublished, and a preview's links stay inside it."""
        return self.visit.previewed is None

    def data_url(self, table: str, filters: Filters, form: str = "csv", *, pin: bool = True) -> str:
        """A download is pinned, so that a correction cannot come between it and the screen."""
        chosen = FORMATS[form]
        arguments = {"slug": self.release.slug, "table": table, "format": chosen.extension}
        query = {**filters, **chosen.query, **self._api_parameters(pin)}
        return address("api:data", **arguments) + query_string(query)

    @property
    def workbook_url(self) -> str:
        path = address("api:workbook", slug=self.release.slug)
        return path + query_string(self._api_parameters(pin=True))

    @property
    def report_urls(self) -> dict[str, str]:
        """By kind of file, in the reader's language."""
        name = f"reports:{ENGLISH}:report" if self.visit.language == ENGLISH else "reports:report"
        pinned = query_string({"version": self.release.number})
        slug = self.release.slug
        return {one: address(name, slug=slug, document=one) + pinned for one in ("pdf", "docx")}

    def _api_parameters(self, pin: bool) -> dict[str, Any]:
        version = {"version": self.release.number} if pin else {}
        return self.parameters | version | {"lang": self.visit.language}
