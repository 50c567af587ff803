"""The routes under /api/v1/."""

from django.conf import settings
from django.http import HttpResponse
from drf_spectacular.utils import PolymorphicProxySerializer
from rest_framework.request import Request

from portal.api import descriptions, openapi, serializers
from portal.api.base import PublicView
from portal.api.editions import Edition, address
from portal.api.openapi import EDITION, operation
from portal.api.parameters import Parameters
from portal.api.problems import not_found
from portal.api.responses import json_response
from portal.revisions.published.releases import list_releases
from portal.tables import selection
from portal.tables.download import Download, Naming
from portal.tables.formats import FORMATS, Format
from portal.tables.writers import workbook
from projections.catalogue.registry import TABLES
from projections.text import Text

_EXTENSIONS = {format.extension: format for format in FORMATS.values() if not format.query}
_FIGURES = PolymorphicProxySerializer("Figures", [serializers.Records, serializers.JsonStat], None)
_SINGLE = ("show", "base", "round")


class Root(PublicView):
    @operation("root", "Where everything is", serializers.Root, openapi.LANG, errors=())
    def get(self, request: Request) -> HttpResponse:
        self.parameters.finish()
        paths = {
            "revisions": "/api/v1/revisions/",
            "openapi": "/api/v1/openapi.json",
            "docs": "/api/docs/",
            "pxwebapi": "/px/v2/config",
        }
        return json_response(request, {name: address(request, p) for name, p in paths.items()})


class Revisions(PublicView):
    @operation(
        "list_revisions",
        "Every published revision, the current one first",
        serializers.RevisionSummary(many=True),
        openapi.LANG,
        errors=(),
    )
    def get(self, request: Request) -> HttpResponse:
        self.parameters.finish()
        editions = [
            Edition(request, each, each.scenarios[0], pinned=False) for each in list_releases()
        ]
        return json_response(
            request, [descriptions.revision_summary(each, self.language) for each in editions]
        )


class EditionView(PublicView):
    def edition(self, slug: str) -> Edition:
        """For a route that takes no other parameter."""
        edition = Edition.asked_for(self.plain_request, slug, self.parameters)
        self.parameters.finish()
        return edition


class Revision(EditionView):
    @operation(
        "get_revision",
        "A revision: its versions, hypotheses, tables, licence and citation",
        serializers.Revision,
        *EDITION,
    )
    def get(self, request: Request, slug: str) -> HttpResponse:
        # Never cached for long: it tells of later corrections and withdrawals.
        return json_response(request, descriptions.revision(self.edition(slug), self.language))


class TableList(EditionView):
    @operation("list_tables", "A revision's tables", serializers.TableSummary(many=True), *EDITION)
    def get(self, request: Request, slug: str) -> HttpResponse:
        edition = self.edition(slug)
        tables = [
            descriptions.table_summary(edition, n, self.language) for n in edition.table_names
        ]
        return json_response(request, tables, pinned=edition.pinned)


class TableDetail(EditionView):
    @operation(
        "get_table",
        "A table's dimensions, members, units and period",
        serializers.TableSerializer,
        *EDITION,
        openapi.TABLE,
    )
    def get(self, request: Request, slug: str, table: str) -> HttpResponse:
        edition = self.edition(slug)
        document = descriptions.table(edition, table, self.language)
        return json_response(request, document, pinned=edition.pinned)


class Data(PublicView):
    @operation(
        "get_data",
        "Figures from a table",
        openapi.files(FORMATS.values(), json=_FIGURES),
        *EDITION,
        openapi.TABLE,
        *openapi.DATA,
        description=(
            "Filters are lists with commas between their terms. One that is left out gives every "
            "stored member; totals and age groups come on request, in tables of counts."
        ),
        tags=["Data"],
    )
    def get(self, request: Request, slug: str, table: str, format: str) -> HttpResponse:
        parameters = self.parameters
        edition = Edition.asked_for(self.plain_request, slug, parameters)
        array = edition.table(table)
        chosen = _format(format, parameters)
        labels, with_status = parameters.flag("labels"), parameters.flag("status")
        with_basis = parameters.flag("basis")
        naming: Naming = "codes" if chosen.tidy and not labels else "labels"
        filters = _filters(table, parameters)
        parameters.finish()
        picked = selection.select(array, filters, limit=settings.COHORTE_CELL_LIMIT)
        download = Download(
            picked, edition.provenance, self.language, naming, with_status, with_basis
        )
        return edition.serve(download, chosen)


def _format(extension: str, parameters: Parameters) -> Format:
    if extension not in _EXTENSIONS:
        raise not_found(Text("format"), extension, _EXTENSIONS)
    if extension == "csv" and parameters.choice("dialect", ["excel"]):
        return FORMATS["excel-csv"]
    return _EXTENSIONS[extension]


def _filters(table: str, parameters: Parameters) -> dict[str, str]:
    given = {
        name: parameters.one(name) if name in _SINGLE else parameters.listed(name)
        for name in (*TABLES[table].dims, *selection.PARAMETERS)
    }
    return {name: value for name, value in given.items() if value is not None}


class Workbook(EditionView):
    @operation(
        "get_workbook",
        "A whole revision as one workbook, with a sheet for each department",
        openapi.files([FORMATS["xlsx"]]),
        *EDITION,
        openapi.WORKBOOK_ROUND,
        tags=["Data"],
    )
    def get(self, request: Request, slug: str) -> HttpResponse:
        asked = self.parameters.choice("round", selection.ROUNDINGS)
        edition, format = self.edition(slug), FORMATS["xlsx"]
        # What 0.1.0 made keeps the bytes with which it was published.
        in_persons = asked == selection.PERSONS if asked else edition.release.made_by != "0.1.0"
        names = edition.table_names

        def write() -> bytes:
            tables = {name: edition.table(name) for name in names}
            return workbook.write(tables, edition.provenance, self.language, in_persons=in_persons)

        headers = edition.named("", format, self.language)
        return edition.file(write, format, names, headers, cached=True)
