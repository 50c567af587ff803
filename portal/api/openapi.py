"""The parameters and responses that the OpenAPI description shares between routes."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema

from portal.api import serializers
from portal.api.parameters import LANGUAGES
from portal.tables.formats import FORMATS, Format
from portal.tables.selection import ROUNDINGS
from portal.tables.transforms import SHOW
from projections.catalogue.dimensions import BASIS_DEFINITIONS
from projections.catalogue.registry import TABLES

_ERRORS = {
    400: "A parameter, a member or the selection is not valid.",
    403: "The selection is over the cell limit.",
    404: "Nothing is published at this address.",
    410: "The version was withdrawn; `note` says why.",
    415: "The body is not JSON.",
    429: "Over the rate limit; see `Retry-After`.",
    500: "The server failed, or a stored table failed its checksum.",
    503: "The database cannot be reached.",
}
_UNKNOWN_MEMBER = {
    "type": "about:blank",
    "title": "Bad Request",
    "status": 400,
    "code": "unknown_member",
    "detail": "“both” is not a valid sex. Valid: total, male, female.",
    "parameter": "sex",
    "valid": ["total", "male", "female"],
}
_SYNTAX = {
    "department": "Codes or names, with commas; `total` is the country, `departments` each one.",
    "year": "`2025`, `2020-2025`, `2030+`, `2025-2050by5`, `first` or `last`.",
    "sex": "`male`, `female` or `total`.",
    "quantile": "Percentiles, such as `p10,p50,p90`, in the tables named `…-quantiles`.",
    "age": (
        "`6`, `6-11` (their sum), `65+`, `6..11` (each one), `by5` (groups of any width), "
        "`15..49by5`, `broad` or `total`."
    ),
}


class Schema(AutoSchema):
    def _is_list_view(self, serializer: Any = None) -> bool:
        """No view pages or filters in DRF's way."""
        return getattr(serializer, "many", False)


def parameter(
    name: str, description: str, type: Any = str, *, examples: Iterable[Any] = (), **options: Any
) -> OpenApiParameter:
    shown = [OpenApiExample(str(value), value) for value in examples]
    return OpenApiParameter(name, type, description=description, examples=shown, **options)


def in_path(name: str, description: str, **options: Any) -> OpenApiParameter:
    return parameter(name, description, location=OpenApiParameter.PATH, **options)


def responses(found: Any, *errors: int) -> dict[Any, Any]:
    """`found` is the answer, or answers by media type. Every route can also fail in some ways."""
    answers = dict(found) if isinstance(found, dict) else {200: found}
    answers[304] = OpenApiResponse(description="The copy named by `If-None-Match` is current.")
    media = "application/problem+json"
    example = OpenApiExample(
        "Unknown member", _UNKNOWN_MEMBER, media_type=media, status_codes=[400]
    )
    for status in sorted({400, 429, 500, 503, *errors}):
        examples = [example] if status == 400 else []
        answers[status, media] = OpenApiResponse(serializers.Problem, _ERRORS[status], examples)
    return answers


def operation(
    name: str, summary: str, found: Any, *parameters: Any, errors: Any = (404, 410), **more: Any
) -> Any:
    """Describe a view's method, by default among those that tell what is published."""
    more.setdefault("tags", ["Revisions"])
    answers = responses(found, *errors)
    return extend_schema(name, list(parameters), responses=answers, summary=summary, **more)


def files(formats: Iterable[Format], json: Any = None) -> dict[Any, Any]:
    media = dict.fromkeys(format.content_type.partition(";")[0] for format in formats)
    kinds = {
        name: OpenApiTypes.STR if name.startswith("text/") else OpenApiTypes.BINARY
        for name in media
    }
    kinds |= {"application/json": json} if json else {}
    return {(200, name): OpenApiResponse(kind, "The figures.") for name, kind in kinds.items()}


def _filter(dim: str) -> OpenApiParameter:
    # Examples stay in the text, or the docs page would send one for every filter of every table.
    tables = ", ".join(f"`{spec.name}`" for spec in TABLES.values() if dim in spec.dims)
    return parameter(dim, _SYNTAX.get(dim, f"Codes, as the metadata list them, in {tables}."))


COUNT = {"type": "integer", "minimum": 1, "maximum": 999_999_999}
LANG = parameter("lang", "Of labels, notes and errors.", enum=LANGUAGES, default=LANGUAGES[0])
EDITION = [
    in_path("slug", "The revision's short name.", examples=["ejemplo-2023"]),
    parameter("version", "Pins a version by its number. Leave it out for the latest.", COUNT),
    parameter("scenario", "By default, the revision's main one."),
    LANG,
]
TABLE = in_path("table", "One of the revision's tables.", examples=["population", "indicators"])
WORKBOOK_ROUND = parameter(
    "round",
    "Counts come in whole persons, unless Cohorte 0.1.0 computed the version; `none` keeps their "
    "decimals.",
    enum=ROUNDINGS,
)
BASIS = parameter(
    "basis",
    "Adds the column `basis`: "
    + " ".join(f"`{code}`: {words.en}" for code, words in BASIS_DEFINITIONS.items())
    + " In a grid, one follows each column of figures. A version computed before Cohorte 0.3.0 "
    "refuses it.",
    bool,
)
DATA = [
    in_path(
        "format",
        "The file's format.",
        enum={f.extension for f in FORMATS.values()},
        examples=["csv"],
    ),
    *map(_filter, dict.fromkeys(dim for spec in TABLES.values() for dim in spec.dims)),
    parameter("show", "Figures, percentages of a total, or change over time.", enum=list(SHOW)),
    parameter("share_of", "With `show=share`: the dimensions to take the total over."),
    parameter("base", "The year to measure change from. By default, the table's previous year."),
    parameter(
        "round",
        "In tables of counts, `persons` gives whole persons that add up and are the same in every "
        "request. By default nothing is rounded.",
        enum=ROUNDINGS,
    ),
    parameter("rows", "Dimensions down the side in XLSX, PX and CSV for Excel."),
    parameter("columns", "Dimensions across the top in XLSX, PX and CSV for Excel."),
    parameter("labels", "Labels instead of codes, in CSV, JSON, Parquet and ZIP.", bool),
    parameter(
        "status",
        "A column that tells estimates from projections, in CSV, JSON, Parquet and ZIP.",
        bool,
    ),
    BASIS,
    parameter(
        "dialect", "CSV for Excel in Spanish: semicolons and decimal commas.", enum=["excel"]
    ),
]
