"""The routes under /px/v2/."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.utils import OpenApiExample
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.serializers import Serializer

from portal.api import openapi
from portal.api.base import PublicView
from portal.api.openapi import parameter
from portal.api.problems import Problem, not_found
from portal.api.px import documents, output, serializers
from portal.api.px.query import Query
from portal.api.px.saved import SavedQuery
from portal.api.px.tables import PxTable
from portal.api.responses import json_response
from portal.api.serializers import JsonStat
from portal.tables.download import Download
from portal.tables.errors import unknown_member
from projections.text import Text

_ID = openapi.in_path(
    "id",
    "`slug.table`; `slug.v2.table` pins a version, and `.scenario` at the end picks one.",
    examples=["ejemplo-2023.population"],
)
_BY_VARIABLE: dict[str, Any] = {
    "type": {"type": "object", "additionalProperties": {"type": "string"}},
    "style": "deepObject",
    "explode": True,
}
_CODELIST = parameter(
    "codelist", "A codelist's id, by variable.", examples=[{"age": "agg_by5"}], **_BY_VARIABLE
)
OUTPUT = [
    parameter("outputFormat", "The format.", enum=list(output.DATA_FORMATS)),
    parameter("outputFormatParams", "For CSV and XLSX: " + ", ".join(output.OPTIONS) + "."),
    openapi.BASIS,
]
FIGURES = openapi.files(output.DATA_FORMATS.values(), json=JsonStat)
_SELECTION = [
    {"variableCode": "year", "valueCodes": ["top(3)"]},
    {"variableCode": "age", "valueCodes": ["*"], "codelist": "agg_broad"},
]


def described(name: str, summary: str, found: Any, *parameters: Any, **more: Any) -> Any:
    more["tags"] = ["PxWebApi 2"]
    return openapi.operation(f"px_{name}", summary, found, *parameters, openapi.LANG, **more)


class PxView(PublicView):
    lenient = True

    def problem_for(self, error: Exception) -> Problem:
        problem = super().problem_for(error)
        if problem.code == "too_large":
            problem.status = 403
        if problem.code == "unknown_member" and problem.more["parameter"] == "lang":
            # PxWebApi's own words, which a client may look for.
            problem.more |= {"type": "Parameter error", "title": "Unsupported language"}
        return problem

    def body(self, shape: type[Serializer]) -> dict[str, Any]:
        with translation.override(self.language):
            try:
                # Unlike DRF's parser, this keeps to Django's size limit.
                self.request.body  # noqa: B018
                body = shape(data=self.request.data)
            except RecursionError:
                raise ParseError from None
            body.is_valid(raise_exception=True)
        return body.validated_data

    def serve(self, query: Query, saved: Mapping[str, Any] | None = None) -> HttpResponse:
        wanted, edition = output.Output.asked_for(self.parameters, saved), query.table.edition
        with_basis = self.parameters.flag("basis")
        self.parameters.finish()
        selection = query.select(limit=settings.COHORTE_CELL_LIMIT)
        download = Download(
            selection, edition.provenance, self.language, wanted.naming, with_basis=with_basis
        )
        return edition.serve(download, wanted.format(query))

    def answer(self, document: object, table: PxTable | None = None) -> HttpResponse:
        # R's PxWebApiData adds it to every address.
        self.parameters.choice("outputFormat", [output.DEFAULT_FORMAT])
        self.parameters.finish()
        return json_response(self.request, document, pinned=bool(table and table.edition.pinned))


class Config(PxView):
    @described("config", "Languages, formats and limits", serializers.PxConfig, errors=())
    def get(self, request: Request) -> HttpResponse:
        return self.answer(documents.config())


class PxTableList(PxView):
    @described(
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


class PxTableDetail(PxView):
    @described("get_table", "A table", serializers.PxTable, _ID)
    def get(self, request: Request, id: str) -> HttpResponse:
        table = PxTable.with_id(request, id)
        return self.answer(
            documents.table(table, self.language) | {"language": self.language}, table
        )


class Metadata(PxView):
    @described(
        "get_metadata",
        "A table's variables, values and codelists",
        JsonStat,
        _ID,
        _CODELIST,
        parameter("defaultSelection", "Has no effect: that selection uses no codelist.", bool),
        parameter("savedQuery", "Uses the codelists of this saved query."),
        parameter("outputFormat", "The format.", enum=[output.DEFAULT_FORMAT]),
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        query = Query(table := PxTable.with_id(request, id))
        query.read_codelists(self.parameters)
        self.parameters.flag("defaultSelection")
        if saved_id := self.parameters.one("savedQuery"):
            saved = SavedQuery.with_id(saved_id).query(request)
            if saved.table.id != table.id:
                raise unknown_member("id", id, [saved.table.id])
            used = {v: each for v, each in saved.codelists.items() if v not in saved.singly}
            query.codelists = used | query.codelists
        query.values = {variable: ["*"] for variable in table.variables}
        download = Download(query.select(limit=None), table.edition.provenance, self.language)
        return self.answer(output.dataset(table, download, query.eliminated) | {"value": []}, table)


class DefaultSelection(PxView):
    @described(
        "get_default_selection",
        "The selection that is served by default",
        serializers.PxSelection,
        _ID,
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        table = PxTable.with_id(request, id)
        path = f"tables/{table.id}/defaultselection"
        return self.answer(documents.selection(Query(table), path, self.language), table)


class Codelist(PxView):
    @described(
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
    @described(
        "get_data",
        "Figures from a table",
        FIGURES,
        _ID,
        parameter(
            "valueCodes",
            "By variable: codes, `*`, `?`, `top(n)`, `bottom(n)`, `range(a,b)`, `from(a)`, "
            "`to(b)`. A variable that is left out gives its total if it has one, else all values.",
            examples=[{"year": "top(3)"}],
            **_BY_VARIABLE,
        ),
        _CODELIST,
        parameter(
            "outputValues",
            "By variable: `aggregated` for a codelist's groups, `single` for their members.",
            **_BY_VARIABLE,
        ),
        parameter("stub", "Variables down the side."),
        parameter("heading", "Variables across the top."),
        *OUTPUT,
        errors=(403, 404, 410),
    )
    def get(self, request: Request, id: str) -> HttpResponse:
        return self.serve(Query.from_address(PxTable.with_id(request, id), self.parameters))

    @described(
        "post_data",
        "Figures from a table, with the selection in the body",
        FIGURES,
        _ID,
        *OUTPUT,
        errors=(403, 404, 410, 415),
        request=serializers.PxSelection,
        examples=[OpenApiExample("Broad ages", {"selection": _SELECTION}, request_only=True)],
    )
    def post(self, request: Request, id: str) -> HttpResponse:
        table = PxTable.with_id(request, id)
        return self.serve(Query.from_body(table, self.body(serializers.PxSelection)))
