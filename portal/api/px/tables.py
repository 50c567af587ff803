"""A published table as PxWebApi names it: its id, its variables and their codelists."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import xarray as xr
from django.http import HttpRequest

from portal.api.editions import Edition, address
from portal.api.problems import not_found
from portal.revisions.published.releases import NoSuchRelease, get_release, list_releases
from portal.tables.axes import Picks
from portal.tables.cube import Cube, cube_of
from portal.tables.errors import SelectionError
from projections.catalogue.registry import TABLES
from projections.catalogue.specs import TableSpec
from projections.text import Text

CONTENTS = "ContentsCode"
"""The variable that says what is measured. Clients look for it by this name."""

_ID = re.compile(r"([\w-]+)(?:\.v([1-9][0-9]{0,8}))?\.([\w-]+)(?:\.([\w-]+))?", re.ASCII)
_GROUPINGS = {
    "agg_by5": ("age", "by5", Text("Five-year groups")),
    "agg_by10": ("age", "by10", Text("Ten-year groups")),
    "agg_broad": ("age", "broad", Text("Broad groups")),
    "vs_departments": ("department", "departments", Text("Departments")),
}


@dataclass(frozen=True)
class Codelist:
    id: str
    name: str
    """The id without the table's, which is enough in a request for that table."""
    dim: str
    label: Text
    picks: Picks

    @property
    def type(self) -> str:
        return "Aggregation" if self.name.startswith("agg_") else "Valueset"


@dataclass(frozen=True)
class PxTable:
    edition: Edition
    name: str

    @classmethod
    def with_id(cls, request: HttpRequest, id: str) -> "PxTable":
        """An id is `slug.table`, with `.vN` after the slug and `.scenario` at the end if wanted."""
        if not (match := _ID.fullmatch(id)):
            raise NoSuchRelease(id)
        slug, number, name, scenario = match.groups()
        release = get_release(slug, int(number) if number else None)
        if scenario and scenario not in release.scenarios:
            raise not_found(Text("scenario"), scenario, release.scenarios)
        edition = Edition(request, release, scenario or release.scenarios[0], bool(number))
        edition.table(name)
        return cls(edition, name)

    @classmethod
    def all(cls, request: HttpRequest) -> Iterator["PxTable"]:
        for release in list_releases():
            for scenario in release.scenarios:
                edition = Edition(request, release, scenario, pinned=False)
                yield from (cls(edition, name) for name in edition.table_names)

    @property
    def id(self) -> str:
        edition, release = self.edition, self.edition.release
        version = f".v{release.number}" if edition.pinned else ""
        scenario = "" if edition.scenario == release.scenarios[0] else f".{edition.scenario}"
        return f"{release.slug}{version}.{self.name}{scenario}"

    @property
    def spec(self) -> TableSpec:
        return TABLES[self.name]

    @cached_property
    def array(self) -> xr.DataArray:
        return self.edition.table(self.name)

    @property
    def cube(self) -> Cube:
        return cube_of(self.array)

    @property
    def variables(self) -> dict[str, str | None]:
        """Each one's dimension. The contents have none in a table that measures one thing."""
        measure = self.spec.measure_dimension
        return {dim: dim for dim in self.spec.dims if dim != measure} | {CONTENTS: measure}

    def can_eliminate(self, dim: str | None) -> bool:
        if dim is None or dim == self.spec.measure_dimension:
            return False
        # Clients that leave out the sex of a life expectancy count on getting each sex.
        return bool(self.cube.axes[dim].total) and not self.cube.axes[dim].is_weighted

    @cached_property
    def codelists(self) -> list[Codelist]:
        found = []
        for name, (dim, term, label) in _GROUPINGS.items():
            if dim in self.cube.axes:
                with suppress(SelectionError):
                    picks = self.cube.axes[dim].pick(term)
                    found.append(Codelist(f"{name}.{self.id}", name, dim, label, picks))
        return found

    def link(self, rel: str, path: str, language: str) -> dict[str, str]:
        href = address(self.edition.request, f"/px/v2/{path}", lang=language)
        return {"rel": rel, "hreflang": language, "href": href}
