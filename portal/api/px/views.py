"""The routes under /px/v2/."""

from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from portal.api import openapi
from portal.api.base import PublicView
from portal.api.openapi import parameter
from portal.api.problems import Problem, not_found
from portal.api.px import documents, output, serializers
from portal.api.px.query import Query
from portal.api.px.tables import PxTable
from portal.api.responses import json_response
from portal.api.serializers import JsonStat
from portal.tables.download import Download
from projections.text import Text

_ID = openapi.in_path(
    "id",
    "`slug.table`; `slug.v2.table` pins a version, and `.scenario` at the end picks one.",
    examples=["ejemplo-2023.population"],
)
_BY_VARIABLE = {
    "type": {"type": "object", "additionalProperties": {"type": "string"}},
    "style": "deepObject",
    "explode": True,
}
_CODELIST = parameter(
    "codelist", "A codelist's id, by variable.", examples=[{"age": "agg_by5"}], **_BY_VARIABLE
)
_OUTPUT = [
    parameter("outputFormat", "The format.", enum=list(output.DATA_FORMATS)),
    parameter("outputFormatParams", "For CSV and XLSX: " + ", ".join(output.OPTIONS) + "."),
]
_FIGURES = openapi.files(output.DATA_FORMATS.values(), json=JsonStat)
_SELECTION = [
    {"variableCode": "year", "valueCodes": ["top(3)"]},
    {"variableCode": "age", "valueCodes": ["*"], "codelist": "agg_broad"},
]


def _described(
    name: str, summary: str, found: Any, *parameters: Any, errors: Any = (404, 410), **more: Any
) -> Any:
    return extend_schema(
        f"px_{name}",
        [*parameters, openapi.LANG],
        responses=openapi.responses(found, *errors),
        summary=summary,
        tags=["PxWebApi 2"],
        **more,
    )


class PxView(PublicView):
    any_case = True

    def problem_for(self, error: Exception) -> Problem:
        problem = super().problem_for(error)
        if problem.code == "too_large":
            problem.status = 403
        return problem

    def answer(self, document: object, table: PxTable | None = None) -> HttpResponse:
        self.parameters.finish()
        return json_response(self.request, document, pinned=bool(table and table.edition.pinned))


class Config(PxView):
    @_described("config", "Languages, formats and limits", serializers.PxConfig, errors=())
    def get(self, request: Request) -> HttpResponse:
        return self.answer(documents.config())


class Tables(PxView):
    @_described(
        "list_tables",
        "Search the tables of every revision and scenario",
        serializers.PxTables,
        parameter("query", "Words that must all appear."),
        parameter("pastDays", "Only what was published this recently.", openapi.COUNT),
        parameter("includeDiscontinued", "No table is discontinued.", bool),
        parameter("pageNumber", "From 1.", openapi.COUNT),
        parameter("pageSize", "By default, 100.", openapi.COUNT),
        errors=(),
    )
    def get(self, request: Request) -> HttpResponse:
        return self.answer(documents.tables(request, self.parameters, self.language))


class Table(PxView):
    @_described("get_table", "A table", serializers.PxTable, _ID)
    def get(self, request: Request, id: str) -> HttpResponse:
        table = PxTable.with_id(request, id)
        return self.answer(
            documents.table(table, self.language) | {"language": self.language}, table
        )


class Metadata(PxView):
    @_described(
        "get_metadata",
        "A table's variables, values and codelists",
        JsonStat,
        _ID,
        _CODELIST,
        parameter("defaultSelection", "Only the variables of the default selection.", bool),
        parameter("outputFormat", "The format.", enum=[output.DEFAULT_FORMAT]),
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        query = Query(table := PxTable.with_id(request, id))
        query.read_codelists(self.parameters)
        self.parameters.choice("outputFormat", [output.DEFAULT_FORMAT])
        if not self.parameters.flag("defaultSelection"):
            query.values = {variable: ["*"] for variable in table.variables}
        download = Download(query.select(limit=None), table.edition.provenance, self.language)
        return self.answer(output.dataset(table, download, query.eliminated) | {"value": []}, table)


class DefaultSelection(PxView):
    @_described(
        "get_default_selection",
        "The selection that is served by default",
        serializers.PxSelection,
        _ID,
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        table = PxTable.with_id(request, id)
        return self.answer(documents.default_selection(table, self.language), table)


class Codelist(PxView):
    @_described(
        "get_codelist",
        "A grouping of ages or departments",
        serializers.PxCodelist,
        openapi.in_path(
            "id", "As the metadata give it.", examples=["agg_by5.ejemplo-2023.population"]
        ),
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        table = PxTable.with_id(request, id.partition(".")[2])
        codelists = {codelist.id: codelist for codelist in table.codelists}
        if id not in codelists:
            raise not_found(Text("codelist"), id, codelists)
        return self.answer(documents.codelist(table, codelists[id], self.language), table)


class Data(PxView):
    @_described(
        "get_data",
        "Figures from a table",
        _FIGURES,
        _ID,
        parameter(
            "valueCodes",
            "By variable: codes, `*`, `?`, `top(n)`, `bottom(n)`, `range(a,b)`, `from(a)`, "
            "`to(b)`. A variable that is left out gives its total if it has one, else all values.",
            examples=[{"year": "top(3)"}],
            **_BY_VARIABLE,
        ),
        _CODELIST,
        parameter("stub", "Variables down the side."),
        parameter("heading", "Variables across the top."),
        *_OUTPUT,
        errors=(403, 404, 410),
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        return self.serve(Query.from_address(PxTable.with_id(request, id), self.parameters))

    @_described(
        "post_data",
        "Figures from a table, with the selection in the body",
        _FIGURES,
        _ID,
        *_OUTPUT,
        errors=(403, 404, 410, 415),
        request=serializers.PxSelection,
        examples=[OpenApiExample("Broad ages", {"selection": _SELECTION}, request_only=True)],
    )
    def post(self, request: Request, id: str) -> HttpResponse:
        table = PxTable.with_id(request, id)
        with translation.override(self.language):
            try:
                request.body  # noqa: B018  Unlike DRF's parser, this keeps to Django's size limit.
                body = serializers.PxSelection(data=request.data)
            except RecursionError:
                raise ParseError from None
            body.is_valid(raise_exception=True)
        return self.serve(Query.from_body(table, body.validated_data))

    def serve(self, query: Query) -> HttpResponse:
        wanted, edition = output.Output.asked_for(self.parameters), query.table.edition
        self.parameters.finish()
        selection = query.select(limit=settings.COHORTE_CELL_LIMIT)
        download = Download(selection, edition.provenance, self.language, wanted.naming)
        return edition.serve(download, wanted.format(query))
