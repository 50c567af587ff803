"""The settings, inputs and tables of the school-age population."""

import datetime
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from projections.ages import AgeGroup
from projections.catalogue.dimensions import (
    AGE,
    BIRTHS,
    DEATHS,
    MONTH,
    PERCENT,
    PERSONS,
    TOTAL,
    YEAR,
    value,
)
from projections.catalogue.projection_settings import Year
from projections.catalogue.specs import Dimension, InputKind, Measure, Section, TableSpec, setting
from projections.catalogue.uncertainty import Percentile
from projections.text import ProjectionError, Text

SCHOOL_AGES = range(3, 18)


def cutoff_date(cutoff: str) -> datetime.date:
    """A cut-off such as 04-30, as a day of a common year."""
    try:
        return datetime.datetime.strptime(cutoff, "%m-%d").date().replace(year=2001)
    except ValueError:
        raise ProjectionError(
            Text("must be a month and a day, as in 04-30", "debe ser un mes y un día, como 04-30")
        ) from None


def _checked_cutoff(cutoff: str) -> str:
    return f"{cutoff_date(cutoff):%m-%d}"


Cutoff = Annotated[str, AfterValidator(_checked_cutoff)]
_REGRESSION = Text(
    "b0 and b1, for years without months: with x the % change of the calendar year's count, the "
    "school year's is b0 + b1·x per cent below it. By default, fitted to the months given.",
    "b0 y b1, para los años sin meses: si x es la variación % del total del año calendario, el "
    "del año escolar es b0 + b1·x por ciento menor. Por omisión, se ajusta a los meses aportados.",
)


class SchoolAge(Section):
    first_year: Year | None = setting(
        None,
        Text("First year", "Primer año"),
        Text(
            "By default, the first for which the inputs give every age from 3 to 17.",
            "Por omisión, el primero para el que los insumos dan todas las edades de 3 a 17.",
        ),
    )
    last_year: Year | None = setting(
        None,
        Text("Last year", "Último año"),
        Text(
            "By default, the revision's horizon; without one, as far as the births reach.",
            "Por omisión, el horizonte de la revisión; sin él, hasta donde alcancen los "
            "nacimientos.",
        ),
    )
    base_year: Year | None = setting(
        None,
        Text("Base year of the changes", "Año base de las variaciones"),
        Text(
            "Each level is compared with this year. By default, the first.",
            "Cada nivel se compara con este año. Por omisión, el primero.",
        ),
    )
    last_estimate: Year | None = setting(
        None,
        Text("Last year that is an estimate", "Último año que es una estimación"),
        Text(
            "Later years are marked as projections. By default, the last with registered deaths.",
            "Los años posteriores se marcan como proyección. Por omisión, el último con "
            "defunciones registradas.",
        ),
    )
    cutoff: Cutoff = setting(
        "04-30",
        Text("Cut-off day", "Fecha de corte"),
        Text(
            "The day by which a child must have reached a grade's age (in a file, 04-30).",
            "El día en que se debe tener cumplida la edad de un grado.",
        ),
    )
    births_regression: tuple[float, float] | None = setting(
        None, Text("Regression for births", "Regresión de los nacimientos"), _REGRESSION
    )
    deaths_regression: tuple[float, float] | None = setting(
        None, Text("Regression for deaths", "Regresión de las defunciones"), _REGRESSION
    )
    death_probabilities: tuple[Annotated[float, Field(ge=0, le=0.5)], ...] = setting(
        (),
        Text("Future probabilities of dying", "Probabilidades futuras de morir"),
        Text(
            "By age from 0; the last holds from there on. By default, those of the last three "
            "years with registered deaths.",
            "Por edad desde 0; la última rige de ahí en adelante. Por omisión, las de los últimos "
            "tres años con defunciones registradas.",
        ),
        max_length=SCHOOL_AGES.stop,
    )
    separation_factors: tuple[Annotated[float, Field(ge=0, le=1)], ...] = setting(
        (0.35, 0.41, 0.47, 0.48, 0.48, 0.5),
        Text("Separation factors", "Factores de separación"),
        Text(
            "By age from 0, the share of a year's deaths that belongs to the older of its two "
            "cohorts; the last holds from there on. By default, Glover's.",
            "Por edad desde 0, la parte de las defunciones de un año que corresponde a la mayor "
            "de sus dos cohortes; el último rige de ahí en adelante. Por omisión, los de Glover.",
        ),
        min_length=1,
        max_length=SCHOOL_AGES.stop,
    )
    tfr_percentile: Percentile | None = setting(
        None,
        Text("Percentile of the TFR", "Percentil de la TGF"),
        Text(
            "Births that no input gives follow this percentile of the probabilistic projection. "
            "By default, they follow the scenario's own projection or TFR.",
            "Los nacimientos que ningún insumo da siguen este percentil de la proyección "
            "probabilística. Por omisión, siguen la proyección o la TGF del propio escenario.",
        ),
    )
    census_omission: dict[Year, Annotated[float, Field(ge=-50, le=50)]] = setting(
        {},
        Text("Census omission", "Omisión censal"),
        Text(
            "By census year, the percentage of people that it missed, for the comparison.",
            "Por año censal, el porcentaje de personas que omitió, para la comparación.",
        ),
    )


INPUTS = (
    InputKind(
        "births_by_month",
        Text("Births by month", "Nacimientos por mes"),
        Text(
            "The country's births by month, for the years that have them. Where “Births” gives "
            "a year's total, the months only share it out.",
            "Nacimientos del país por mes, en los años que los tengan. Si «Nacimientos» da el "
            "total de un año, los meses solo lo reparten.",
        ),
        (YEAR, MONTH),
        value(BIRTHS),
        additive=True,
    ),
    InputKind(
        "deaths_by_month",
        Text("Children's deaths by month", "Defunciones de menores por mes"),
        Text(
            "The country's deaths under 18 by month, for the years that have them. Where "
            "“Deaths” gives a year's total, the months only share it out.",
            "Defunciones de menores de 18 años del país por mes, en los años que las tengan. Si "
            "«Defunciones» da el total de un año, los meses solo lo reparten.",
        ),
        (YEAR, MONTH, AGE),
        value(DEATHS),
        frozenset({"age"}),
        additive=True,
    ),
    InputKind(
        "school_age_population",
        Text("School-age population already estimated", "Población en edad escolar ya estimada"),
        Text(
            "Children by single age on the cut-off day, used as given. Each cohort goes on from "
            "its last figure, and needs no births.",
            "Menores por edad simple en la fecha de corte, que se usan tal cual. Cada cohorte "
            "sigue desde su última cifra y no necesita nacimientos.",
        ),
        (YEAR, AGE),
        value(PERSONS),
    ),
)


class Level(NamedTuple):
    ages: AgeGroup
    label: Text


LEVELS = {
    "initial": Level(AgeGroup(3, 5), Text("Early education (3-5)", "Educación inicial (3-5)")),
    "primary": Level(AgeGroup(6, 11), Text("Primary (6-11)", "Educación primaria (6-11)")),
    "lower_secondary": Level(
        AgeGroup(12, 14), Text("Lower secondary (12-14)", "Educación media básica (12-14)")
    ),
    "upper_secondary": Level(
        AgeGroup(15, 17), Text("Upper secondary (15-17)", "Educación media superior (15-17)")
    ),
    TOTAL: Level(AgeGroup(3, 17), Text("Total (3-17)", "Total (3-17)")),
}
LEVEL = Dimension(
    "level", Text("Level", "Nivel"), members={code: level.label for code, level in LEVELS.items()}
)

_OF_THE_LEVEL = Measure(
    Text("Population", "Población"),
    Text(
        "Children of the level's ages on the cut-off day.",
        "Menores con las edades del nivel en la fecha de corte.",
    ),
    PERSONS,
    0,
)


def _difference(code: str, label: Text, definition: Text) -> dict[str, Measure]:
    """A difference in persons, and the same in per cent."""
    relative = Text("{label} (%)", "{label} (%)").format(label=label)
    return {
        code: Measure(label, definition, PERSONS, 0),
        f"percent_{code}": Measure(relative, definition, PERCENT, 1),
    }


LEVEL_MEASURES = {
    "population": _OF_THE_LEVEL,
    **_difference(
        "change",
        Text("Change on the year", "Variación anual"),
        Text("Against the year before.", "Respecto al año anterior."),
    ),
    **_difference(
        "change_on_base",
        Text("Change on the base year", "Variación respecto al año base"),
        Text("Against the base year.", "Respecto al año base."),
    ),
}
CENSUS_MEASURES = {
    "population": _OF_THE_LEVEL,
    "census": Measure(
        Text("Census", "Censo"),
        Text("Those whom the census counted at those ages.", "Los censados con esas edades."),
        PERSONS,
        0,
    ),
    **_difference(
        "difference",
        Text("Difference", "Diferencia"),
        Text("The census against the estimate.", "El censo respecto a la estimación."),
    ),
    "corrected_census": Measure(
        Text("Corrected census", "Censo corregido"),
        Text("The count, with those whom it missed.", "Los censados, más los omitidos."),
        PERSONS,
        0,
    ),
    **_difference(
        "corrected_difference",
        Text("Corrected difference", "Diferencia corregida"),
        Text(
            "The corrected census against the estimate.",
            "El censo corregido respecto a la estimación.",
        ),
    ),
}
BIRTH_MEASURES = {
    "calendar_year": Measure(
        Text("Calendar year", "Año calendario"),
        Text("From January to December.", "De enero a diciembre."),
        BIRTHS,
        0,
    ),
    "school_year": Measure(
        Text("School year", "Año escolar"),
        Text(
            "In the twelve months that end on the year's cut-off day.",
            "En los doce meses que terminan en la fecha de corte del año.",
        ),
        BIRTHS,
        0,
    ),
}


def _measured(
    name: str, label: Text, definition: Text, measures: dict[str, Measure], *by: Dimension
) -> TableSpec:
    members = {code: measure.label for code, measure in measures.items()}
    return TableSpec(
        name,
        label,
        definition,
        Text("as each one states", "la de cada uno"),
        (YEAR, *by, Dimension("measure", Text("Measure", "Medida"), members=members)),
        additive=False,
        measures=measures,
        measure_dimension="measure",
    )


TABLES = (
    TableSpec(
        "school-age",
        Text("School-age population", "Población en edad escolar"),
        Text(
            "Children of 3 to 17 by their age on the school year's cut-off day: each cohort's "
            "births less its deaths. Migration is taken to be nil.",
            "Menores de 3 a 17 años según su edad en la fecha de corte del año escolar: los "
            "nacimientos de cada cohorte menos sus defunciones. Se supone migración nula.",
        ),
        PERSONS,
        (YEAR, AGE),
        additive=True,
    ),
    _measured(
        "school-age-levels",
        Text("School-age population by level", "Población en edad escolar por nivel"),
        Text(
            "Children of each level's ages, enrolled or not, and how their number changes.",
            "Menores con las edades de cada nivel, matriculados o no, y cómo varía su número.",
        ),
        LEVEL_MEASURES,
        LEVEL,
    ),
    _measured(
        "school-year-births",
        Text("Births by school year", "Nacimientos por año escolar"),
        Text(
            "The births that make up each school cohort, beside the calendar year's.",
            "Los nacimientos que forman cada cohorte escolar, junto a los del año calendario.",
        ),
        BIRTH_MEASURES,
    ),
    _measured(
        "school-age-census",
        Text("School age against the census", "Edad escolar frente al censo"),
        Text(
            "The estimate beside the count of that year's census. Migration, which the estimate "
            "leaves out, and people whom the census missed both open a gap.",
            "La estimación junto al recuento del censo de ese año. La migración, que la "
            "estimación no incluye, y la omisión censal explican la diferencia.",
        ),
        CENSUS_MEASURES,
        LEVEL,
    ),
)
