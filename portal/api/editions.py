"""One scenario of one published version: what a request's figures are taken from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

import xarray as xr
from django.http import HttpRequest, HttpResponse

from portal.api import responses
from portal.api.parameters import Parameters
from portal.api.problems import not_found
from portal.revisions.published.provenance import provenance_of
from portal.revisions.published.releases import Release, get_release
from portal.tables.download import Download
from portal.tables.formats import Format
from portal.tables.provenance import Provenance
from projections.text import Text

_WORTH_CACHING = range(10_000, 500_000)
"""Cells in a whole table: fewer are quick to write, and more would crowd out cached tables."""


def address(request: HttpRequest, path: str, **query: object) -> str:
    given = urlencode({name: value for name, value in query.items() if value is not None})
    root = f"{request.scheme}://{request.get_host()}{request.META.get('SCRIPT_NAME', '')}"
    return f"{root}{path}?{given}" if given else root + path


@dataclass(frozen=True)
class Edition:
    request: HttpRequest
    release: Release
    scenario: str
    pinned: bool

    @classmethod
    def asked_for(cls, request: HttpRequest, slug: str, parameters: Parameters) -> "Edition":
        number = parameters.number("version")
        release = get_release(slug, number)
        scenario = parameters.choice("scenario", release.scenarios) or release.scenarios[0]
        return cls(request, release, scenario, pinned=number is not None)

    @property
    def table_names(self) -> tuple[str, ...]:
        return self.release.table_names(self.scenario)

    def table(self, name: str) -> xr.DataArray:
        if name not in self.table_names:
            raise not_found(Text("table"), name, self.table_names)
        return self.release.table(name, self.scenario)

    def link(self, path: str = "", language: str | None = None) -> str:
        """An address within this revision that keeps the version and the scenario."""
        release = self.release
        return address(
            self.request,
            f"/api/v1/revisions/{release.slug}/{path}",
            version=release.number,
            scenario=None if self.scenario == release.scenarios[0] else self.scenario,
            lang=language,
        )

    @cached_property
    def provenance(self) -> Provenance:
        return provenance_of(self.release, self.scenario, self.link())

    def serve(self, download: Download, format: Format) -> HttpResponse:
        selection, name = download.selection, download.selection.spec.name
        is_large = selection.values.size in _WORTH_CACHING
        # Even the smallest workbook takes as long as a CSV of thousands of rows.
        is_slow = format.extension == "xlsx" and selection.values.size < _WORTH_CACHING.start
        cached = is_slow or (selection.is_whole and is_large)
        headers = responses.about_figures(download)
        headers |= self.named(_subject(download), format, download.language)
        return self.file(lambda: format.write(download), format, [name], headers, cached=cached)

    def file(
        self,
        write: Callable[[], bytes],
        format: Format,
        tables: Iterable[str],
        headers: dict[str, str],
        *,
        cached: bool,
    ) -> HttpResponse:
        """Its ETag comes from all that goes into the file, so that a 304 writes nothing."""
        checksum = "".join(self.release.checksum(name, self.scenario) for name in tables)
        sources = responses.code_checksum(), checksum, self.provenance, self.request.get_full_path()
        return responses.respond(
            self.request,
            write,
            format.content_type,
            identity=repr(sources).encode(),
            pinned=self.pinned,
            headers=responses.about_source(self.provenance) | headers,
            cached=cached,
        )

    def named(self, what: str, format: Format, language: str) -> dict[str, str]:
        filename = self.provenance.filename(what, format.extension, language)
        how = "inline" if format.content_type == "application/json" else "attachment"
        return {"Content-Disposition": f'{how}; filename="{filename}"'}


def _subject(download: Download) -> str:
    """Shares and changes must not be mistaken for counts once they are on a disk."""
    name, show = download.selection.spec.name, download.selection.transform.show
    return name if show == "value" else f"{name}_{show}"
