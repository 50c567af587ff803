"""What a heading or a title says that its figures are, whatever they were uploaded as."""

import re
from typing import NamedTuple

from portal.intake.words import fold, uncamel
from projections.catalogue.specs import InputKind
from projections.text import Text


class Subject(NamedTuple):
    name: Text
    words: str
    """A pattern for folded text."""
    kinds: tuple[str, ...] = ()
    """The inputs that hold it, the usual one first."""


_LEVELS = ("life_expectancy", "department_life_expectancy")
_DEATH_RATES = ("mortality_rates", "model_life_table", "model_life_tables")
_LIFE = r"(?:(?:esperanza|expectativa) de vida|life expectancy)"
_PER = r"(?:por|per) (?:cada )?(?:mil|thousand|1 ?000|100 ?000)"
_RATES_OF = r"tasas? (?:\w+ ){0,2}de"

LATER_LIFE = Subject(
    Text("life expectancy at a later age than birth"),
    rf"{_LIFE} (?:\w+ ){{0,2}}(?:a los|a la edad(?: de)?|at(?: age)?) [1-9][0-9]?"
    r"(?! (?:de |jan|jun|jul|dec))|^e ?[1-8][05]",
)
PROBABILITIES = Subject(
    Text("probabilities of dying"),
    r"probabilidad(?:es)? de (?:morir|muerte|fallecer)|probabilit(?:y|ies) of (?:dying|death)"
    r"|(?:death|mortality) probabilit(?:y|ies)|cocientes? de mortalidad|[n15]?qx|q x(?: n)?"
    r"|probdeath",
    ("death_probabilities",),
)
DEATH_RATES = Subject(
    Text("death rates"),
    rf"{_RATES_OF} (?:mortalidad|defuncion(?:es)?)|(?:death|mortality) rates?|[n15]?mx|m x(?: n)?"
    rf"|(?:defunciones|muertes|deaths) {_PER}",
    _DEATH_RATES,
)
NET = Subject(
    Text("net migration"),
    r"saldos?(?! natural| vegetativo)|migracion (?:\w+ )?neta|migrantes netos|net (?:\w+ ){0,2}"
    r"migra\w+|migration balance",
    ("net_migration", "net_migration_per_thousand", "net_internal_migration_rate"),
)
IMMIGRANTS = Subject(
    Text("immigrants alone"),
    r"i[nm]?migra(?:ntes?|nts?|cion(?:es)?|tions?)|llegadas|entradas|arrivals|inflows?",
    ("immigration", "migration_flows"),
)
EMIGRANTS = Subject(
    Text("emigrants alone"),
    r"emigra(?:ntes?|nts?|dos|cion(?:es)?|tions?)|salidas|departures|outflows?",
    ("emigration", "migration_flows", "emigration_rates", "international_emigration_rates"),
)
RATES = Subject(Text("rates"), r"tasas?|rates?")
PEOPLE = Subject(
    Text("a population"),
    r"poblacion|population|habitantes",
    (
        "population",
        "censuses",
        "department_totals",
        "previous_projection",
        "area_censuses",
        "migration_flows",
    ),
)
# Each takes its words out of the text, so "tasa bruta de mortalidad" is not death rates too.
SUBJECTS = (
    LATER_LIFE,
    Subject(Text("life expectancy"), rf"{_LIFE}|e0|ex$", _LEVELS),
    Subject(
        Text("a reproduction rate, which counts only daughters"),
        rf"{_RATES_OF} reproduccion|reproduction rates?|tbr|tnr|grr|nrr",
    ),
    Subject(
        Text("a crude or general rate"),
        rf"{_RATES_OF} natalidad|tasas? brutas? de (?:mortalidad|fecundidad)|cbr|cdr|tbn|tbm"
        r"|tasa general de fecundidad|tasa de fecundidad general|crude (?:birth|death) rates?"
        r"|general fertility rates?",
    ),
    Subject(
        Text("total fertility rates"),
        r"tasas? (?:global(?:es)?|total) de fecundidad|total fertility(?: rates?)?|tgf|tfr|isf"
        r"|hijos por mujer|(?:children|births) per woman",
        ("tfr", "department_fertility", "fertility_rates"),
    ),
    Subject(
        Text("fertility rates"),
        rf"{_RATES_OF} fecundidad|(?:fertility|birth) rates?|asfr|(?:nacimientos|births) {_PER}",
        ("fertility_rates", "tfr", "department_fertility"),
    ),
    PROBABILITIES,
    DEATH_RATES,
    Subject(
        Text("survival ratios"),
        r"(?:relacion|razon|probabilidad)(?:es)? de (?:supervivencia|sobrevivencia)"
        r"|survival (?:ratios?|probabilit(?:y|ies))|[n5]?sx",
        ("survival_ratios",),
    ),
    Subject(
        Text("rates of migration"),
        rf"{_RATES_OF} (?:e|i[nm])?migracion(?: (?:\w+ )?neta)?|tasas? (?:de|del) saldo|cnmr"
        r"|(?:net )?(?:e|im)?migration rates?|rates? of (?:net )?(?:e|im)?migration",
        (
            "net_migration_per_thousand",
            "net_internal_migration_rate",
            "international_emigration_rates",
            "emigration_rates",
        ),
    ),
    NET,
    IMMIGRANTS,
    EMIGRANTS,
    Subject(
        Text("births"),
        r"nacimientos|nacidos vivos|births",
        ("births", "department_births", "births_by_month", "births_abroad"),
    ),
    Subject(
        Text("deaths"),
        r"defunciones|muertes|fallecidos|fallecimientos|deaths",
        ("deaths", "department_deaths", "deaths_by_month", "deaths_by_birth_year"),
    ),
    RATES,
    PEOPLE,
)
_PATTERNS = {subject: re.compile(rf"\b(?:{subject.words})\b") for subject in SUBJECTS}
_SHARES = re.compile(
    r"\b(?:distribucion|estructura|distribution|porcentual|porcentajes?|percent(?:age)?s?|pasfr"
    r"|proporcion(?:es)?|proportions?|shares?)\b"
)
_GIRLS_PER_BOY = re.compile(
    r"\b(?:mujeres|ninas|females?|girls|women) (?:\w+ )?(?:por|per) (?:cada )?(?:1 ?000? |cien )?"
    r"(?:hombres?|ninos?|varon(?:es)?|males?|boys?|men)\b|\bfemine?idad\b"
)
_PART = re.compile(
    r"\b(?:fetales|infantiles|neonatales|maternas|urbana|rural|extranjera|activa|adolescentes"
    r"|fetal|infant|neonatal|maternal|urban|foreign)\b"
)


def subjects_in(text: str) -> list[Subject]:
    rest, found = fold(text), []
    if " " not in text and len(text) > 5:
        rest = fold(uncamel(text))
    for subject, pattern in _PATTERNS.items():
        rest, count = pattern.subn(" ", rest)
        found += [subject] if count else []
    if LATER_LIFE in found and says_at_birth(text):
        found += subjects_in("e0")
    # "Inmigrantes menos emigrantes"
    return [NET, *found] if IMMIGRANTS in found and EMIGRANTS in found else found


def is_told_apart(kind: InputKind) -> bool:
    """Whether its own words are known, without which no others can be held against it."""
    return any(kind.name in subject.kinds for subject in SUBJECTS)


def says_at_birth(text: str) -> bool:
    return bool(re.search(r"\b(?:al nacer|al nacimiento|at birth|e0)\b", fold(text)))


def says_shares(text: str) -> bool:
    return "%" in text or bool(_SHARES.search(fold(text)))


def says_girls_per_boy(text: str) -> bool:
    return bool(_GIRLS_PER_BOY.search(fold(text)))


def says_a_part(text: str) -> bool:
    """`Defunciones fetales` and `Población urbana` are not all of them."""
    return len(_PART.findall(fold(text))) == 1
