"""A PxWebApi request for data, by GET or POST, turned into the filters of the one selection."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from portal.api.parameters import Parameters, repeated
from portal.api.px import expressions
from portal.api.px.tables import Codelist, PxTable
from portal.tables.errors import one_of, unknown_member
from portal.tables.selection import Selection, select
from projections.catalogue.dimensions import TOTAL

_SIDES = {"stub": "rows", "heading": "columns"}
OUTPUT_VALUES = ("aggregated", "single")


@dataclass
class Query:
    """Everything is by variable, as the table spells it."""

    table: PxTable
    values: dict[str, list[str]] = field(default_factory=dict)
    codelists: dict[str, Codelist] = field(default_factory=dict)
    placement: dict[str, list[str]] = field(default_factory=dict)
    singly: set[str] = field(default_factory=set)
    """Those that give the members of their codelist's groups, in place of the sums."""

    @classmethod
    def from_address(cls, table: PxTable, parameters: Parameters) -> "Query":
        query = cls(table)
        query.read_codelists(parameters)
        for name, variable in query.names.items():
            query.use_output(variable, parameters.one(f"outputValues[{name}]"))
            for text in parameters.each(f"valueCodes[{name}]"):
                query.values.setdefault(variable, []).extend(expressions.split(text))
        for side in _SIDES:
            if (given := parameters.listed(side)) is not None:
                query.place(side, given.split(","))
        return query

    @classmethod
    def from_body(cls, table: PxTable, body: Mapping[str, Any]) -> "Query":
        query = cls(table)
        for item in body.get("selection", []):
            variable = query.variable("variableCode", item["variableCode"])
            if variable in query.values:
                raise repeated(variable)
            query.values[variable] = item.get("valueCodes") or []
            query.use_output(variable, item.get("outputValues"))
            for id in filter(None, (item.get("codelist"), item.get("codeList"))):
                query.use_codelist(variable, id)
        for side, variables in (body.get("placement") or {}).items():
            if variables:
                query.place(side, variables)
        return query

    @property
    def names(self) -> dict[str, str]:
        """What each variable may be called."""
        names = {variable: variable for variable in self.table.variables}
        return names | ({"time": "year"} if "year" in names else {})

    def use_output(self, variable: str, given: str | None) -> None:
        if given and one_of(f"outputValues[{variable}]", given.lower(), OUTPUT_VALUES) == "single":
            self.singly.add(variable)

    def variable(self, parameter: str, given: str) -> str:
        known = {name.lower(): variable for name, variable in self.names.items()}
        return known.get(given.strip().lower()) or one_of(parameter, given, self.table.variables)

    def place(self, side: str, variables: Sequence[str]) -> None:
        self.placement[side] = [self.variable(side, variable) for variable in variables]

    def read_codelists(self, parameters: Parameters) -> None:
        for name, variable in self.names.items():
            if (id := parameters.one(f"codelist[{name}]")) is not None:
                self.use_codelist(variable, id)

    def use_codelist(self, variable: str, id: str) -> None:
        own = [each for each in self.table.codelists if each.dim == variable]
        found = [each for each in own if id in (each.id, each.name)]
        if not found:
            raise unknown_member(f"codelist[{variable}]", id, (each.id for each in own))
        if self.codelists.setdefault(variable, found[0]) != found[0]:
            raise repeated(f"codelist[{variable}]")

    @property
    def eliminated(self) -> list[str]:
        """Dimensions that were left out, and so give their total and leave the answer."""
        return [
            variable
            for variable, dim in self.table.variables.items()
            if not self.values.get(variable)
            and variable not in self.codelists
            and self.table.can_eliminate(dim)
        ]

    def select(self, *, limit: int | None) -> Selection:
        filters: dict[str, str | Sequence[str]] = dict.fromkeys(self.eliminated, TOTAL)
        for variable, dim in self.table.variables.items():
            if self.values.get(variable) or variable in self.codelists:
                codes = self.codes(variable, dim)
                filters |= {dim: codes} if dim else {}
        for side, variables in self.placement.items():
            dims = filter(None, (self.table.variables[variable] for variable in variables))
            filters[_SIDES[side]] = ",".join(dims)
        return select(self.table.array, filters, limit=limit)

    def codes(self, variable: str, dim: str | None) -> list[str]:
        codelist, terms = self.codelists.get(variable), self.values.get(variable) or ["*"]
        members = self.table.cube.axes[dim].stored if dim else [self.table.name]
        known = [str(member) for member in (codelist.picks if codelist else members)]
        codes = [
            code
            for term in dict.fromkeys(terms)
            for code in expressions.expand(variable, term, known, newest_first=dim == "year")
        ]
        # PxWebApi would go on to give the total, which would pass for what was asked.
        if not codes:
            raise unknown_member(variable, ",".join(terms), known)
        if codelist and variable in self.singly:
            groups = {
                code: [str(members[at]) for at in parts] for code, parts in codelist.picks.items()
            }
            known = [part for parts in groups.values() for part in parts]
            codes = [part for code in codes for part in groups.get(code, [code])]
        # Otherwise the selection judges each code, and also takes `total` and any age group.
        if codelist or not dim:
            for code in codes:
                one_of(variable, code, known)
        return list(dict.fromkeys(codes))
