"""The words that a file of one kind may use, derived from the kind's declaration."""

from typing import NamedTuple

from portal.intake.labels import dimensions
from portal.intake.labels.members import Members
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.territories import Territories
from portal.intake.words import Cell, as_text, fold, nearest, phrases
from projections.catalogue.dimensions import SCENARIO
from projections.catalogue.specs import Column, Dimension, InputKind
from projections.territory import Territory

_DIMENSION_WORDS = {
    "department": "departamentos, depto, dpto, dep, dept, departments, territorio, territory, "
    "región, provincia, province, municipio, municipios, municipality, provincias, regiones, "
    "entidad federativa, comuna, cantón",
    "origin": "from, desde, anterior, procedencia, orig",
    "destination": "to, hacia, actual, dest",
    "year": "años, anio, anno, years, yr, período, period, time, time period, fecha, date, "
    "année, jahr, jaar, vuosi, tid",
    "month": "meses, months",
    "age": "edades, ages, etario, etarios, etaria, agegrp, agegrpstart, idade, âge, alter, età, "
    "leeftijd, alder, ikä",
    "sex": "sexos, sexes, género, gender, sexe, geschlecht, sesso, geslacht, kön, kjønn, køn, "
    "sukupuoli",
    "date": "censo, census",
    "scenario": "escenarios, variante, variant, hipótesis",
}
_KIND_WORDS = {
    "population": "pob, pop, habitantes",
    "births": "nacidos vivos, nacidos",
    "deaths": "muertes, fallecidos, fallecimientos",
    "tfr": "tgf, isf",
    "fertility_rates": "asfr, tef, fx",
    "life_expectancy": "e0, evn, ex, lex",
    "department_life_expectancy": "e0, evn, ex, lex",
    "mortality_rates": "mx, nmx",
    "model_life_table": "mx, nmx",
    "model_life_tables": "mx, nmx",
    "death_probabilities": "qx, nqx",
    "survival_ratios": "sx, nsx",
    "sex_ratio_at_birth": "srb",
    "migration_flows": "migrantes, migrants, flujo, flow",
    "net_migration": "saldo",
    "immigration": "inmigración, llegadas, entradas, arrivals",
    "emigration": "emigración, salidas, departures",
    "net_internal_migration_rate": "tasa neta, tasa de migración neta, net rate, tnm",
}
_VALUE_WORDS = "value, valor, values, valores, obs value"
_ANY_FIGURE = phrases("total, n, cantidad, número, casos, frecuencia, count, tasa, rate")
_SCALES: dict[str, type[Members]] = {
    "code": dimensions.Codes,
    "year": dimensions.Years,
    "month": dimensions.Months,
    "date": dimensions.Dates,
    "age": dimensions.Ages,
    "text": dimensions.Texts,
}
TOLD, EXACT, SYNONYM, CONTAINED = range(4)


class Heading(NamedTuple):
    """What a header cell names. Among several for one thing, the lowest rank wins."""

    name: str
    is_dimension: bool
    rank: int


class Vocabulary:
    def __init__(self, kind: InputKind, territory: Territory) -> None:
        self.kind, self.territory = kind, territory
        self.members = {d.name: _members(d, territory) for d in (SCENARIO, *kind.dimensions)}
        if isinstance(years := self.members.get("year"), dimensions.Years):
            years.takes_months = "month" in self.members or (kind.additive and kind.all_ages)
        self.required = [d.name for d in kind.dimensions if d.name not in kind.optional]
        self.main: Column = next(column for column in kind.columns if column.required)
        self._headings = self._all_headings()
        self._seen: dict[str, Heading | None] = {}

    def on_scale(self, *names: str) -> list[str]:
        return [name for name, m in self.members.items() if m.dimension.scale in names]

    def is_value(self, cell: Cell) -> bool:
        return bool(as_text(cell)) if self.main.is_text else is_number(cell)

    def heading(self, text: str) -> Heading | None:
        """`Edad en años del fallecido` names the age, by the first of its words that is known."""
        if text not in self._seen:
            self._seen[text] = self._headings.get(fold(text)) or self._contained(text)
        return self._seen[text]

    def dimensions_named(self, text: str) -> set[str]:
        """Both of those in `Sexo y edad`."""
        parts = fold(text).replace(" and ", " y ").replace(" e ", " y ").split(" y ")
        return {h.name for part in parts if (h := self.heading(part)) and h.is_dimension}

    def owner(self, text: str, candidates: list[str]) -> str | None:
        """The dimension that a label evidently belongs to."""
        return next((name for name in candidates if self.members[name].is_distinctive(text)), None)

    def nearest_heading(self, text: str) -> str | None:
        """The dimension whose heading this may be a misspelling of."""
        known = {words: h.name for words, h in self._headings.items() if h.is_dimension}
        return nearest(text, known, cutoff=0.75)

    def _contained(self, text: str) -> Heading | None:
        if self.owner(text, list(self.members)):
            return None
        words = fold(text).split()
        for start in range(len(words)):
            for stop in range(min(start + 5, len(words)), start, -1):
                phrase = " ".join(words[start:stop])
                heading = self._headings.get(phrase)
                # "Total" and "n" say nothing within a longer heading, and "%" is another figure.
                if (
                    heading
                    and phrase not in _ANY_FIGURE
                    and (heading.is_dimension or "%" not in text)
                ):
                    return heading._replace(rank=CONTAINED)
        return None

    def _all_headings(self) -> dict[str, Heading]:
        kind, headings = self.kind, {}

        def add(name: str, is_dimension: bool, rank: int, *spellings: str) -> None:
            for spelling in spellings:
                if fold(spelling) and fold(spelling) not in headings:
                    headings[fold(spelling)] = Heading(name, is_dimension, rank)

        dimensions = [members.dimension for members in self.members.values()]
        for dimension in dimensions:
            add(dimension.name, True, EXACT, dimension.name, *dimension.label)
        for column in kind.columns:
            add(column.name, False, EXACT, column.name, *column.label)
        for dimension in dimensions:
            synonyms = _DIMENSION_WORDS.get(dimension.name, "").split(",")
            add(dimension.name, True, SYNONYM, *dimension.aliases, *synonyms)
        if not self.main.is_text:
            synonyms = f"{_VALUE_WORDS}, {_KIND_WORDS.get(kind.name, '')}".split(",")
            add(self.main.name, False, SYNONYM, kind.name, *kind.label, *self.main.unit, *synonyms)
            add(self.main.name, False, CONTAINED, *_ANY_FIGURE)
        return headings


def names_age(heading: str) -> bool:
    """Whether a heading is that of ages, in a kind that has none."""
    return not phrases(f"age, edad, {_DIMENSION_WORDS['age']}").isdisjoint(fold(heading).split())


def _members(dimension: Dimension, territory: Territory) -> Members:
    if dimension.scale == "territory":
        return Territories(dimension, territory)
    return (dimensions.Sexes if dimension.name == "sex" else _SCALES[dimension.scale])(dimension)
