"""The only door of the public side: what has been published, and nothing else."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property, partial

import pandas as pd
import xarray as xr
from django.db import connection
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce
from django.utils import timezone

from portal.intake import tidy
from portal.revisions import status
from portal.revisions.caching.cache import cache
from portal.revisions.models import RELEASED, KeptRun, Run, Version
from portal.revisions.office import identity
from portal.revisions.published.commentary import Commentary
from portal.revisions.storing import blobs, contents
from portal.revisions.storing.blobs import CorruptTable as CorruptTable
from portal.tables import storage
from projections.catalogue.registry import TABLES
from projections.defaults import as_resolved
from projections.inputs import territory_of
from projections.report import Report
from projections.settings import Settings, read_settings
from projections.territory import Territory
from projections.text import Text

# Python objects take several times the room of their JSON, and an array's labels take some too.
_OBJECT_BYTES_PER_CHARACTER = 8
_OVERHEAD_BYTES = 64 * 1024
# PostgreSQL would refuse a NUL with an error instead of finding nothing.
_SLUG = re.compile(r"[\w-]+", re.ASCII)
_LAST_NUMBER = 2**31 - 1
# In plain SQL, since building the query would take a third of a small API request.
_LATEST = (
    f"SELECT v.id, v.state, v.published_at, {identity.STAMP}"
    " FROM revisions_version v JOIN revisions_revision r ON r.id = v.revision_id"
    f" WHERE r.slug = %s AND v.state IN {RELEASED} AND v.number BETWEEN %s AND %s"
    " ORDER BY v.number DESC LIMIT 1"
)
_KEY = ("pk", "state", "published_at", RawSQL(identity.STAMP, ()))


class NoSuchRelease(LookupError):
    """Raised alike for what does not exist and for what is not published."""


class NoSuchTable(KeyError):
    """The release has no such scenario, or no such table in it."""


class Withdrawn(Exception):
    """`release` tells when and why. Its tables cannot be read."""

    def __init__(self, release: "Release") -> None:
        super().__init__(f"{release.slug} v{release.number} was withdrawn")
        self.release = release


@dataclass(frozen=True)
class ReleasedInput:
    kind: str
    filename: str
    rows: int
    checksum: str
    """Of the tidy table that the run read."""

    def frame(self) -> pd.DataFrame:
        return tidy.unpack(blobs.fetch(self.checksum))


@dataclass(frozen=True, eq=False)
class Release:
    """A version and its tables. Wherever `scenario` is None, the main one is meant."""

    slug: str
    number: int
    settings: Settings = field(repr=False)
    title: Text
    description: Text = field(repr=False)
    is_example: bool
    published_at: datetime | None
    """None only in a preview."""
    correction_note: str
    withdrawn_at: datetime | None
    withdrawal_note: str
    correction: Text | None = field(repr=False)
    """The same notes in both languages."""
    withdrawal: Text | None = field(repr=False)
    made_by: str = field(repr=False)
    """The release of Cohorte that computed it."""
    scenarios: tuple[str, ...]
    inputs: tuple[ReleasedInput, ...] = field(repr=False)
    commentary: Commentary = field(repr=False)
    office: identity.Office = field(repr=False)
    """As it is today, which is how the release is cited."""
    _run: tuple[int, datetime] = field(repr=False)
    _checksums: Mapping[str, Mapping[str, str]] = field(repr=False)

    @cached_property
    def territory(self) -> Territory:
        """Read when first needed, so that one damaged input cannot break the list of releases."""
        frames = {i.kind: i.frame() for i in self.inputs if i.kind in contents.TERRITORY_KINDS}
        code, name = self.settings.country
        if self.made_by == "0.1.0":  # Its tables hold the default name, whatever the territories.
            name = self.settings.country_name
        return territory_of(frames, country=(code, name))

    @property
    def cited_date(self) -> date:
        """The day that it is cited by: the original one, if it came out first elsewhere."""
        original = self.commentary.original_date if self.number == 1 else None
        return original or timezone.localdate(self.published_at, timezone.get_default_timezone())

    def table_names(self, scenario: str | None = None) -> tuple[str, ...]:
        return tuple(self._checksums[self._scenario(scenario)])

    def checksum(self, name: str, scenario: str | None = None) -> str:
        if name not in self.table_names(scenario):
            raise NoSuchTable(name)
        return self._checksums[self._scenario(scenario)][name]

    def table(self, name: str, scenario: str | None = None) -> xr.DataArray:
        """Read-only, and shared by every thread of the process."""
        if self.withdrawn_at:
            raise Withdrawn(self)
        checksum = self.checksum(name, scenario)
        return cache.get(checksum, partial(_load_table, checksum))

    def report(self, scenario: str | None = None) -> Report:
        name = self._scenario(scenario)
        return cache.get(("report", self._run, name), partial(_load_report, self._run[0], name))

    def _scenario(self, name: str | None) -> str:
        if name is not None and name not in self.scenarios:
            raise NoSuchTable(name)
        return name or self.scenarios[0]


def get_release(slug: str, number: int | None = None) -> Release:
    """That version, or the latest. If the latest was withdrawn, no older one stands in for it."""
    if not _SLUG.fullmatch(slug) or not 0 <= (number or 0) <= _LAST_NUMBER:
        raise NoSuchRelease(slug)
    with connection.cursor() as cursor:
        first, last = (1, _LAST_NUMBER) if number is None else (number, number)
        cursor.execute(_LATEST, [slug, first, last])
        found = cursor.fetchone()
    if found is None:
        raise NoSuchRelease(slug)
    release = _release(*found)
    if release.withdrawn_at:
        raise Withdrawn(release)
    return release


def versions_of(slug: str) -> list[Release]:
    """Published and withdrawn, the newest first."""
    if not _SLUG.fullmatch(slug):
        return []
    versions = Version.objects.filter(revision__slug=slug, state__in=RELEASED)
    return _releases(versions.order_by("-number"))


def list_releases() -> list[Release]:
    """The latest version of each revision that stands, the current one first.

    Official figures outrank examples. Then the latest base date leads, and then the latest first
    release, so that neither importing nor correcting an old revision brings it to the front. The
    one that staff chose comes before all, until a new one that outranks it is published.
    """
    rows = Version.objects.filter(state__in=RELEASED).order_by("published_at", "pk")
    first: dict[int, datetime] = {}
    latest = {}
    for revision, *key in rows.values_list("revision_id", *_KEY):
        first.setdefault(revision, key[2])
        latest[revision] = key
    standing = {own: _release(*key) for own, key in latest.items() if key[1] == "published"}

    def rank(revision: int) -> tuple[bool, date, date]:
        release = standing[revision]
        came_out = release.commentary.original_date or timezone.localdate(first[revision])
        return not release.is_example, release.settings.base_date or date.min, came_out

    def may_lead(revision: int) -> bool:
        release = standing[revision]
        chosen, since = release.office.profile.current_id, release.office.profile.current_chosen_at
        if chosen not in standing or since is None or chosen == revision:
            return True
        return first[revision] > since and not release.commentary.original_date

    ranked = sorted(standing, key=rank)[::-1]
    leader = next(filter(may_lead, ranked), None)
    return [standing[own] for own in sorted(ranked, key=lambda own: own != leader)]


def history() -> list[Release]:
    """Every version that the public has seen, the last to be published or withdrawn first."""
    versions = Version.objects.filter(state__in=RELEASED)
    return _releases(versions.order_by(Coalesce("withdrawn_at", "published_at").desc(), "-pk"))


def preview(version: Version, run: Run | None = None) -> Release:
    """For staff only: a version in any state, with the results under review or else the latest."""
    results = status.results(version)
    # Only these keep their tables.
    if results is None or run not in (None, results):
        raise NoSuchRelease(version.revision.slug)
    return _build(version, results)


def kept(kept: KeptRun) -> Release:
    """For staff only: a kept run, with the settings and inputs that it had."""
    inputs = tuple(ReleasedInput(kind, "", 0, checksum) for kind, checksum in kept.inputs.items())
    release = _build(kept.run.version, kept.run)
    return replace(release, settings=read_settings(kept.stated), inputs=inputs)


def _releases(versions: QuerySet[Version]) -> list[Release]:
    return [_release(*key) for key in versions.values_list(*_KEY)]


def _release(pk: int, state: str, published_at: datetime | None, stamp: str | None) -> Release:
    def load() -> tuple[Release, int]:
        version = Version.objects.select_related("revision", "run").defer("run__reports").get(pk=pk)
        assert version.run is not None
        return _build(version, version.run), _size_of(version.settings)

    # The time tells apart rows that reuse an id. Plain SQL on SQLite gives it without its zone.
    moment = published_at and published_at.replace(tzinfo=None)
    return cache.get(("release", pk, state, moment, stamp), load)


def _build(version: Version, run: Run) -> Release:
    settings = contents.settings_of(version)
    # Pages and reports must state the hypotheses that were proposed, too.
    if version.run_id == run.pk or not status.is_stale(version, run):
        settings = as_resolved(settings, run.settings)
    checksums: dict[str, dict[str, str]] = {}
    for table in run.tables.order_by("pk"):
        checksums.setdefault(table.scenario, {})[table.name] = table.blob_id
    return Release(
        slug=version.revision.slug,
        number=version.number,
        settings=settings,
        title=version.title,
        description=Text(settings.description_en or settings.description, settings.description),
        is_example=settings.example,
        published_at=version.published_at,
        correction_note=version.correction_note,
        withdrawn_at=version.withdrawn_at,
        withdrawal_note=version.withdrawal_note,
        correction=version.correction,
        withdrawal=version.withdrawal,
        made_by=run.release,
        scenarios=tuple(checksums),
        inputs=tuple(
            ReleasedInput(stored.kind, stored.filename, stored.rows, stored.tidy_id)
            for stored in version.inputs.all()
        ),
        commentary=Commentary.of(version),
        office=identity.current(),
        _run=(run.pk, run.created_at),
        _checksums=checksums,
    )


def _load_table(checksum: str) -> tuple[xr.DataArray, int]:
    table = storage.decode(blobs.fetch(checksum))
    # A table of counts gains a copy in whole persons when it is first shown.
    spec = TABLES.get(str(table.name))
    copies = 2 if spec and spec.additive else 1
    return table, copies * table.nbytes + _size_of(table.attrs)


def _load_report(run: int, scenario: str) -> tuple[Report, int]:
    data = Run.objects.get(pk=run).reports[scenario]
    return Report.model_validate(data), _size_of(data)


def _size_of(data: object) -> int:
    return _OVERHEAD_BYTES + _OBJECT_BYTES_PER_CHARACTER * len(json.dumps(data))
