"""The office as the public knows it: what staff set in the admin, or else the environment."""

import calendar
import datetime
import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone

from portal.charts.colours import darkened
from portal.charts.outlines import Atlas
from portal.revisions.caching.cache import cache
from portal.revisions.office.models import Announcement, OfficePage, OfficeProfile
from portal.revisions.office.wording import Wording
from projections.text import Text

STAMP = f"(SELECT stamp FROM {OfficeProfile._meta.db_table})"
"""For the queries that public requests make anyway, so that the office costs them no other."""
_NAVY = "#102f52"
_OBJECT_BYTES_PER_CHARACTER = 4


def in_both(spanish: str, english: str) -> Text:
    """Either language stands in for the other where that was left blank."""
    return Text(english or spanish, spanish or english)


class OwnPage(NamedTuple):
    title: Text
    body: Text


class Coming(NamedTuple):
    title: Text
    note: Text
    date: datetime.date
    """The last day on which it may come."""
    month_only: bool


@dataclass(frozen=True, eq=False)
class Office:
    profile: OfficeProfile = field(default_factory=OfficeProfile)
    pages: dict[str, OwnPage] = field(default_factory=dict)
    """The public ones, by slug."""
    announced: tuple[Coming, ...] = ()

    @property
    def name(self) -> str:
        return self.profile.name or settings.COHORTE_OFFICE_NAME

    @property
    def logo(self) -> bytes:
        """An image file's contents, or nothing."""
        path = Path(settings.COHORTE_OFFICE_LOGO)
        return bytes(self.profile.logo) or (path.read_bytes() if path.is_file() else b"")

    @property
    def has_logo(self) -> bool:
        return bool(self.profile.logo or settings.COHORTE_OFFICE_LOGO)

    @cached_property
    def looks(self) -> str:
        """Changes with the uploaded logo and the colour. Empty with neither."""
        own = bytes(self.profile.logo) + self.profile.colour.encode()
        return hashlib.sha256(own).hexdigest()[:12] if own else ""

    @cached_property
    def colour(self) -> str:
        """As #rrggbb, dark enough for text."""
        return darkened(self.profile.colour or _NAVY)

    @property
    def contact(self) -> str:
        """In Markdown."""
        return self.profile.contact

    @property
    def licence_name(self) -> str:
        return self.profile.licence_name or settings.COHORTE_LICENCE_NAME

    @property
    def licence_url(self) -> str:
        return self.profile.licence_url or settings.COHORTE_LICENCE_URL

    @property
    def territory(self) -> Text:
        own = in_both(self.profile.territory, self.profile.territory_en)
        return own if self.profile.territory else Text("department")

    @property
    def territories(self) -> Text:
        own = in_both(self.profile.territories, self.profile.territories_en)
        return own if self.profile.territory else Text("departments")

    @cached_property
    def wording(self) -> Wording | None:
        if not self.profile.territory:
            return None
        return Wording(self.territory, self.territories, self.profile.is_feminine)

    @cached_property
    def atlas(self) -> Atlas | None:
        return Atlas(self.profile.outlines) if self.profile.outlines else None

    @property
    def coming(self) -> list[Coming]:
        today = timezone.localdate()
        return [entry for entry in self.announced if entry.date >= today]


_UNSET = Office()


def current() -> Office:
    return at(OfficeProfile.objects.values_list("stamp", flat=True).first())


def at(stamp: str | None) -> Office:
    """For a `STAMP` that was just read."""
    return cache.get(("office", stamp), _load) if stamp else _UNSET


def _load() -> tuple[Office, int]:
    profile = OfficeProfile.objects.get()
    pages = {
        page.slug: OwnPage(in_both(page.title, page.title_en), in_both(page.body, page.body_en))
        for page in OfficePage.objects.filter(is_public=True)
    }
    announced = sorted(map(_coming, Announcement.objects.all()), key=lambda entry: entry.date)
    characters = len(json.dumps([profile.outlines, pages, announced], default=str))
    size = len(profile.logo) + _OBJECT_BYTES_PER_CHARACTER * characters
    return Office(profile, pages, tuple(announced)), size


def _coming(row: Announcement) -> Coming:
    last_day = calendar.monthrange(row.date.year, row.date.month)[1]
    return Coming(
        in_both(row.title, row.title_en),
        in_both(row.note, row.note_en),
        row.date.replace(day=last_day) if row.month_only else row.date,
        row.month_only,
    )
