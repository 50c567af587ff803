"""What prose about a release asks of its tables and inputs. What is not there comes back empty."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from portal.pages.about.hypotheses import is_projection
from portal.pages.about.sentences import Series, bases, overtakes, since, tell
from portal.pages.selections.describing import series
from portal.pages.visits.language import say
from portal.pages.visits.source import Source
from portal.revisions.caching.cache import cache
from portal.revisions.office.identity import Office
from portal.revisions.published.releases import CorruptTable, ReleasedInput
from portal.tables.selection import Selection, SelectionError
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import TABLES
from projections.settings import Settings
from projections.text import Text

_CACHED_BYTES = 4000


class Coverage(NamedTuple):
    years: tuple[int, ...]
    columns: tuple[str, ...]


@dataclass(frozen=True)
class Facts:
    source: Source

    @property
    def office(self) -> Office:
        return self.source.visit.office

    @cached_property
    def settings(self) -> Settings:
        return self.source.release.settings.for_scenario(self.source.scenario)

    @property
    def country(self) -> str:
        return self.source.release.territory.name

    def tell(self, text: Text, **values: object) -> str:
        """With the country's name and the office's word for its territories at hand."""
        own = {"territory": self.office.territory, "territories": self.office.territories}
        return tell(text, country=self.country, **own, **values)

    def select(self, table: str, **filters: str) -> Selection | None:
        """Of the whole country, both sexes and all ages, unless the filters say otherwise."""
        if table not in self.source.tables:
            return None
        whole = {dim: TOTAL for dim in ("department", "sex", "age") if dim in TABLES[table].dims}
        try:
            selection = self.source.select(table, whole | filters)
        except SelectionError:
            return None
        return selection if selection.exists.any() else None

    def series(self, table: str, **filters: str) -> dict[int, float]:
        selection = self.select(table, **filters)
        return series(selection) if selection else {}

    def indicator(self, name: str) -> dict[int, float]:
        return self.series("indicators", indicator=name)

    def by_member(self, table: str, dim: str) -> dict[str, dict[int, float]]:
        """A series for each sex or each measure, by its label."""
        members = next(one.members for one in TABLES[table].dimensions if one.name == dim)
        return {say(label): self.series(table, **{dim: code}) for code, label in members.items()}

    @cached_property
    def population(self) -> dict[int, float]:
        return self.series("population")

    @cached_property
    def has_departments(self) -> bool:
        return bool(self.select("population", department="departments"))

    @cached_property
    def is_projection(self) -> bool:
        return is_projection(self.settings)

    def start(self, table: str, values: Series) -> int:
        """The year that prose starts from: the last estimate, if projections follow it."""
        last = self.source.cube(table).last_estimate
        return last if last and last in values and last != max(values) else min(values)

    def ahead(self, values: dict[int, float]) -> dict[int, float]:
        """From the year that the population's story starts in."""
        if not self.population:
            return values
        return since(values, self.start("population", self.population)) or values

    def events(self, place: str = TOTAL) -> tuple[str, dict[int, float], dict[int, float]]:
        """Births and deaths by calendar year, or else by step, and the table that says which."""
        for prefix in ("annual-", ""):
            births, deaths = (
                self.series(prefix + n, department=place) for n in ("births", "deaths")
            )
            if births and deaths:
                break
        return prefix + "births", births, deaths

    def balance_sentence(self, place: str = TOTAL) -> str:
        _, births, deaths = self.events(place)
        years = sorted(self.ahead(births).keys() & deaths.keys())
        if not years:
            return ""
        if all(births[year] > deaths[year] for year in years):
            text = Text("Births outnumber deaths throughout, from {first} to {last}.")
            return tell(text, first=years[0], last=years[-1]) + _resting(births, deaths, years[0])
        if year := overtakes(deaths, births):
            text = Text("From {year} on, deaths outnumber births.")
        elif year := overtakes(births, deaths):
            text = Text("From {year} on, births outnumber deaths.")
        return tell(text, year=year) + _resting(births, deaths, year) if year else ""

    @cached_property
    def inputs(self) -> dict[str, Coverage]:
        """Those that this scenario has rows of."""
        scenario, found = self.source.scenario, {}
        for given in self.source.release.inputs:
            key = ("coverage", given.checksum, scenario)
            if coverage := cache.get(key, partial(_coverage, given, scenario)):
                found[given.kind] = coverage
        return found

    def given_until(self, *kinds: str) -> int:
        """The last year of any of these inputs, or 0."""
        years = (self.inputs[kind].years for kind in kinds if kind in self.inputs)
        return max((own[-1] for own in years if own), default=0)


def _resting(births: Series, deaths: Series, first: int) -> str:
    """What a sentence on their balance from that year rests on, to follow it."""
    years = [year for year in births if year >= first and year in deaths]
    born, died = (bases({year: own[year] for year in years}) for own in (births, deaths))
    if not (born and died):
        return ""
    text = Text("That rests on births that are {births}, and on deaths that are {deaths}.")
    alike = Text("That rests on births and deaths that are {births}.")
    return " " + tell(alike if born == died else text, births=born, deaths=died)


def _coverage(given: ReleasedInput, scenario: str) -> tuple[Coverage | None, int]:
    try:
        frame = given.frame()
    except CorruptTable:
        # The tables are what is published, and a damaged input must not take their page down.
        return Coverage((), ()), _CACHED_BYTES
    if "scenario" in frame:
        frame = frame[frame["scenario"].isna() | frame["scenario"].isin(["", scenario])]
    dates = frame["year"] if "year" in frame else frame.get("date")
    years = {int(str(each)[:4]) for each in dates.dropna().unique()} if dates is not None else ()
    coverage = Coverage(tuple(sorted(years)), tuple(frame.columns))
    return (coverage if len(frame) else None), _CACHED_BYTES
