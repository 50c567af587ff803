"""The routes under /api/v1/."""

from django.conf import settings
from django.http import HttpResponse
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request

from portal.api import descriptions, openapi, serializers
from portal.api.base import PublicView
from portal.api.editions import Edition, address
from portal.api.parameters import Parameters
from portal.api.problems import not_found
from portal.api.responses import file_response, json_response
from portal.revisions.published.releases import list_releases
from portal.tables import selection
from portal.tables.download import Download, Naming
from portal.tables.formats import FORMATS, Format
from portal.tables.writers import workbook
from projections.catalogue.registry import TABLES
from projections.text import Text

_EXTENSIONS = {format.extension: format for format in FORMATS.values() if not format.query}
_SINGLE = ("show", "base", "round")


class Root(PublicView):
    @extend_schema(
        "root",
        [openapi.LANG],
        responses=openapi.responses(serializers.Root),
        summary="Where everything is",
        tags=["Revisions"],
    )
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
    @extend_schema(
        "list_revisions",
        [openapi.LANG],
        responses=openapi.responses(serializers.RevisionSummary(many=True)),
        summary="Every published revision, the current one first",
        tags=["Revisions"],
    )
    def get(self, request: Request) -> HttpResponse:
        self.parameters.finish()
        editions = [descriptions.latest_edition(request, each) for each in list_releases()]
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
    @extend_schema(
        "get_revision",
        openapi.EDITION,
        responses=openapi.responses(serializers.Revision, 404, 410),
        summary="A revision: its versions, hypotheses, tables, licence and citation",
        tags=["Revisions"],
    )
    def get(self, request: Request, slug: str) -> HttpResponse:
        # Never cached for long: it tells of later corrections and withdrawals.
        return json_response(request, descriptions.revision(self.edition(slug), self.language))


class TableList(EditionView):
    @extend_schema(
        "list_tables",
        openapi.EDITION,
        responses=openapi.responses(serializers.TableSummary(many=True), 404, 410),
        summary="A revision's tables",
        tags=["Revisions"],
    )
    def get(self, request: Request, slug: str) -> HttpResponse:
        edition = self.edition(slug)
        tables = [
            descriptions.table_summary(edition, n, self.language) for n in edition.table_names
        ]
        return json_response(request, tables, pinned=edition.pinned)


class TableDetail(EditionView):
    @extend_schema(
        "get_table",
        [*openapi.EDITION, openapi.TABLE],
        responses=openapi.responses(serializers.TableSerializer, 404, 410),
        summary="A table's dimensions, members, units and period",
        tags=["Revisions"],
    )
    def get(self, request: Request, slug: str, table: str) -> HttpResponse:
        edition = self.edition(slug)
        document = descriptions.table(edition, table, self.language)
        return json_response(request, document, pinned=edition.pinned)


class Data(PublicView):
    @extend_schema(
        "get_data",
        [*openapi.EDITION, openapi.TABLE, *openapi.DATA],
        responses=openapi.responses(
            openapi.files(
                FORMATS.values(),
                json=PolymorphicProxySerializer(
                    "Figures", [serializers.Records, serializers.JsonStat], None
                ),
            ),
            404,
            410,
        ),
        summary="Figures from a table",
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
        naming: Naming = "codes" if chosen.tidy and not labels else "labels"
        filters = _filters(table, parameters)
        parameters.finish()
        picked = selection.select(array, filters, limit=settings.COHORTE_CELL_LIMIT)
        download = Download(picked, edition.provenance, self.language, naming, with_status)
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
    @extend_schema(
        "get_workbook",
        [*openapi.EDITION, openapi.WORKBOOK_ROUND],
        responses=openapi.responses(openapi.files([FORMATS["xlsx"]]), 404, 410),
        summary="A whole revision as one workbook, with a sheet for each department",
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

        return file_response(
            request,
            write,
            format.content_type,
            provenance=edition.provenance,
            checksum="".join(edition.release.checksum(n, edition.scenario) for n in names),
            pinned=edition.pinned,
            headers=edition.named("", format, self.language),
            cached=True,
        )
