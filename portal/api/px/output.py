"""`outputFormat` and `outputFormatParams`, and JSON-stat with the extensions of PxWeb."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from portal.api.parameters import Parameters
from portal.api.px.query import Query
from portal.api.px.tables import CONTENTS, PxTable
from portal.tables.download import Download, Naming
from portal.tables.errors import SelectionError, one_of
from portal.tables.formats import FORMATS, Format
from portal.tables.writers import jsonstat, pcaxis, spreadsheet_csv
from projections.text import Text

DATA_FORMATS = {
    "json-stat2": FORMATS["jsonstat"],
    "px": FORMATS["px"],
    "csv": FORMATS["csv"],
    "xlsx": FORMATS["xlsx"],
    "parquet": FORMATS["parquet"],
}
DEFAULT_FORMAT = "json-stat2"

_NAMINGS: dict[str, Naming] = {
    "UseCodes": "codes",
    "UseTexts": "labels",
    "UseCodesAndTexts": "both",
}
_SEPARATORS = {"SeparatorTab": "\t", "SeparatorSpace": " ", "SeparatorSemicolon": ";"}
OPTIONS = [*_NAMINGS, "IncludeTitle", *_SEPARATORS]
_OPTIONS_OF = {"csv": OPTIONS, "xlsx": [*_NAMINGS, "IncludeTitle"]}
_MISFIT = Text("“{given}” does not go with this outputFormat or with the other outputFormatParams.")


@dataclass(frozen=True)
class Output:
    name: str
    options: list[str]

    @classmethod
    def asked_for(cls, parameters: Parameters, saved: Mapping[str, Any] | None = None) -> "Output":
        """A saved query's options go with its format, unless the address gives others."""
        given, listed = parameters.one("outputFormat"), parameters.listed("outputFormatParams")
        if saved and given is None:
            given = saved.get("outputFormat")
            listed = listed or ",".join(saved.get("outputFormatParams") or ())
        name = (
            DEFAULT_FORMAT if given is None else one_of("outputFormat", given.lower(), DATA_FORMATS)
        )
        spelt = {option.lower(): option for option in OPTIONS}
        options = [
            one_of("outputFormatParams", spelt.get(option.lower(), option), OPTIONS)
            for option in (listed.split(",") if listed else [])
        ]
        valid = _OPTIONS_OF.get(name, [])
        for option in options:
            rivals = next((group for group in (_NAMINGS, _SEPARATORS) if option in group), ())
            if option not in valid or len(set(options).intersection(rivals)) > 1:
                raise SelectionError(
                    "bad_parameter",
                    _MISFIT,
                    parameter="outputFormatParams",
                    valid=valid,
                    given=option,
                )
        return cls(name, options)

    @property
    def naming(self) -> Naming:
        default: Naming = "labels" if self.name == "xlsx" else "codes"
        return next((_NAMINGS[option] for option in self.options if option in _NAMINGS), default)

    def format(self, query: Query) -> Format:
        format = DATA_FORMATS[self.name]
        if self.name == "json-stat2":
            return replace(format, write=partial(_jsonstat, query))
        return replace(format, write=self._csv) if self.name == "csv" else format

    def _csv(self, download: Download) -> bytes:
        separator = next((_SEPARATORS[o] for o in self.options if o in _SEPARATORS), ",")
        title = [[". ".join([download.title, *download.caption])]]
        head = spreadsheet_csv.lines(title if "IncludeTitle" in self.options else [], separator)
        return head + spreadsheet_csv.wide(download, separator)


def _jsonstat(query: Query, download: Download) -> bytes:
    document = dataset(query.table, download, query.eliminated)
    return jsonstat.with_values(document, download, last=query.table.spec.measure_dimension)


def dataset(table: PxTable, download: Download, eliminated: list[str]) -> dict[str, Any]:
    """Without its values."""
    selection, provenance = download.selection, download.provenance
    variables = {v: dim for v, dim in table.variables.items() if v not in eliminated}
    dimensions = {
        variable: _variable(table, download, dim)
        if variable != CONTENTS
        else _contents(download, dim)
        for variable, dim in variables.items()
    }
    document = jsonstat.dataset(download, dimensions)
    heading = [variable for variable, dim in variables.items() if dim in selection.layout.columns]
    years = [str(year) for year in table.cube.axes["year"].stored] if "year" in variables else []
    document["extension"] |= {
        "px": {
            "tableid": table.id,
            "matrix": table.name,
            "language": download.language,
            "contents": download.title,
            "decimals": selection.decimals(),
            "official-statistics": not provenance.is_example,
            "aggregallowed": table.spec.additive,
            "stub": [variable for variable in variables if variable not in heading],
            "heading": heading,
            "subject-code": pcaxis.SUBJECT_CODE,
            "subject-area": download.say(pcaxis.SUBJECT),
        },
        "noteMandatory": {"0": True} if provenance.is_example else {},
        **({"firstPeriod": years[0], "lastPeriod": years[-1]} if years else {}),
    }
    return document


def _variable(table: PxTable, download: Download, dim: Any) -> dict[str, Any]:
    axis, language = table.cube.axes[dim], download.language
    codelists = [
        {
            "id": codelist.id,
            "label": codelist.label.get(language),
            "type": codelist.type,
            "links": [table.link("metadata", f"codelists/{codelist.id}", language)],
        }
        for codelist in table.codelists
        if codelist.dim == dim
    ]
    extension = {
        "elimination": table.can_eliminate(dim),
        "show": "value",
        # The specification has spelt it both ways, and clients read one or the other.
        "codelists": codelists,
        "codeLists": codelists,
    }
    if axis.total in download.selection.members[dim]:
        extension["eliminationValueCode"] = axis.total
    return jsonstat.dimension(download, dim) | {"extension": extension}


def _contents(download: Download, measure: str | None) -> dict[str, Any]:
    spec, period = download.selection.spec, download.selection.cube.period
    if measure:
        body = jsonstat.dimension(download, measure)
    else:
        category = {
            "index": {spec.name: 0},
            "label": {spec.name: download.say(spec.label)},
            "unit": {spec.name: jsonstat.unit(download)},
        }
        body = {"label": download.say(Text("Contents")), "category": category}
    periods = dict.fromkeys(body["category"]["index"], download.say(period)) if period else {}
    return body | {"extension": {"elimination": False, "show": "value", "refperiod": periods}}
