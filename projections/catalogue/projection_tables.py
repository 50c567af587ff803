"""The tables of the cohort-component projection."""

from projections.catalogue.dimensions import (
    AGE,
    BIRTHS,
    DEATHS,
    DEPARTMENT,
    PERSONS,
    SEX,
    YEAR,
    YEARS,
)
from projections.catalogue.specs import Dimension, Measure, TableSpec
from projections.indicators import INDICATORS
from projections.text import Text

LIFE_TABLE_COLUMNS = {
    "mx": Measure(
        Text("Death rate (mx)", "Tasa de mortalidad (mx)"),
        Text(
            "Deaths for each year lived at the age.", "Defunciones por cada año vivido a esa edad."
        ),
        Text("per person and year", "por persona y año"),
        6,
    ),
    "qx": Measure(
        Text("Probability of dying (qx)", "Probabilidad de morir (qx)"),
        Text(
            "The chance of dying before the next age.",
            "Probabilidad de morir antes de la edad siguiente.",
        ),
        Text("probability", "probabilidad"),
        6,
    ),
    "lx": Measure(
        Text("Survivors (lx)", "Sobrevivientes (lx)"),
        Text(
            "Those who reach the age, of 100,000 born.",
            "Quienes alcanzan la edad, de 100.000 nacidos.",
        ),
        PERSONS,
        0,
    ),
    "dx": Measure(
        Text("Deaths (dx)", "Defunciones (dx)"),
        Text(
            "Those who die at the age, of 100,000 born.",
            "Quienes mueren a esa edad, de 100.000 nacidos.",
        ),
        DEATHS,
        0,
    ),
    "Lx": Measure(
        Text("Years lived (Lx)", "Años vividos (Lx)"),
        Text(
            "Years lived at the age by 100,000 born.",
            "Años vividos a esa edad por 100.000 nacidos.",
        ),
        Text("person-years", "años-persona"),
        0,
    ),
    "Tx": Measure(
        Text("Years left (Tx)", "Años por vivir (Tx)"),
        Text(
            "Years lived from the age on by 100,000 born.",
            "Años vividos desde esa edad por 100.000 nacidos.",
        ),
        Text("person-years", "años-persona"),
        0,
    ),
    "ex": Measure(
        Text("Life expectancy (ex)", "Esperanza de vida (ex)"),
        Text(
            "Mean years left on reaching the age.",
            "Años que restan vivir, en promedio, al alcanzar la edad.",
        ),
        YEARS,
        2,
    ),
}

COLUMN = Dimension(
    "column",
    Text("Function", "Función"),
    members={code: column.label for code, column in LIFE_TABLE_COLUMNS.items()},
)
INDICATOR = Dimension(
    "indicator",
    Text("Indicator", "Indicador"),
    members={code: indicator.label for code, indicator in INDICATORS.items()},
)
COMPONENT = Dimension(
    "component",
    Text("Component", "Componente"),
    members={
        "births": Text("Births", "Nacimientos"),
        "deaths": Text("Deaths", "Defunciones"),
        "internal_migration": Text("Net internal migration", "Saldo migratorio interno"),
        "international_migration": Text(
            "Net international migration", "Saldo migratorio internacional"
        ),
        "adjustment": Text("Adjustment", "Ajuste"),
        "change": Text("Total change", "Cambio total"),
    },
)

_CELLS = (DEPARTMENT, YEAR, SEX, AGE)
_VARIOUS = Text("as each one states", "la de cada uno")

TABLES = (
    TableSpec(
        "population",
        Text("Population", "Población"),
        Text(
            "Residents on the reference date of each year.",
            "Residentes en la fecha de referencia de cada año.",
        ),
        PERSONS,
        _CELLS,
        additive=True,
    ),
    TableSpec(
        "births",
        Text("Births", "Nacimientos"),
        Text(
            "Live births from the year's reference date to the next.",
            "Nacidos vivos desde la fecha de referencia del año hasta la siguiente.",
        ),
        BIRTHS,
        (DEPARTMENT, YEAR, SEX),
        additive=True,
    ),
    TableSpec(
        "deaths",
        Text("Deaths", "Defunciones"),
        Text(
            "Deaths from the year's reference date to the next, by the age that the person would "
            "have had at the end of that period.",
            "Defunciones desde la fecha de referencia del año hasta la siguiente, según la edad "
            "que la persona habría tenido al final de ese período.",
        ),
        DEATHS,
        _CELLS,
        additive=True,
    ),
    TableSpec(
        "net-migration",
        Text("Net migration", "Saldo migratorio"),
        Text(
            "Arrivals less departures, internal and international, from the year's reference "
            "date to the next, by age at the end of that period.",
            "Llegadas menos salidas, internas e internacionales, desde la fecha de referencia del "
            "año hasta la siguiente, según la edad al final de ese período.",
        ),
        PERSONS,
        _CELLS,
        additive=True,
    ),
    TableSpec(
        "internal-migration",
        Text("Net internal migration", "Saldo migratorio interno"),
        Text(
            "The part of net migration that is between departments.",
            "La parte del saldo migratorio que ocurre entre departamentos.",
        ),
        PERSONS,
        _CELLS,
        additive=True,
    ),
    TableSpec(
        "adjustment",
        Text("Consistency adjustment", "Ajuste de consistencia"),
        Text(
            "People added or removed, beyond births, deaths and migration, so that the "
            "departments add up to the country or the estimates meet a census; by age at the end "
            "of the period.",
            "Personas sumadas o restadas, más allá de nacimientos, defunciones y migración, para "
            "que los departamentos sumen el país o las estimaciones coincidan con un censo; según "
            "la edad al final del período.",
        ),
        PERSONS,
        _CELLS,
        additive=True,
        decimals=1,
    ),
    TableSpec(
        "components",
        Text("Components of change", "Componentes del cambio"),
        Text(
            "What takes the population from the year's reference date to the next: births, less "
            "deaths, plus migration and the adjustment.",
            "Lo que lleva a la población desde la fecha de referencia del año hasta la siguiente: "
            "nacimientos, menos defunciones, más la migración y el ajuste.",
        ),
        PERSONS,
        (DEPARTMENT, YEAR, SEX, COMPONENT),
        additive=True,
    ),
    TableSpec(
        "fertility-rates",
        Text("Fertility rates by age", "Tasas de fecundidad por edad"),
        Text(
            "Births in the calendar year for each woman of the age.",
            "Nacimientos del año calendario por cada mujer de esa edad.",
        ),
        Text("births per woman", "nacimientos por mujer"),
        (DEPARTMENT, YEAR, AGE),
        additive=False,
        decimals=4,
    ),
    TableSpec(
        "life-expectancy",
        Text("Life expectancy at birth", "Esperanza de vida al nacer"),
        Text(
            "Years that a newborn would live, on average, under the calendar year's death rates.",
            "Años que viviría en promedio un recién nacido con la mortalidad del año calendario.",
        ),
        YEARS,
        (DEPARTMENT, YEAR, SEX),
        additive=False,
        decimals=2,
    ),
    TableSpec(
        "life-table",
        Text("Life table", "Tabla de vida"),
        Text(
            "The life of 100,000 newborns under the calendar year's death rates.",
            "La vida de 100.000 recién nacidos con la mortalidad del año calendario.",
        ),
        _VARIOUS,
        (*_CELLS, COLUMN),
        additive=False,
        decimals=6,
        measures=LIFE_TABLE_COLUMNS,
        measure_dimension="column",
    ),
    TableSpec(
        "indicators",
        Text("Indicators", "Indicadores"),
        Text(
            "Summary measures of fertility, mortality, growth and age structure.",
            "Medidas resumen de fecundidad, mortalidad, crecimiento y estructura por edades.",
        ),
        _VARIOUS,
        (DEPARTMENT, YEAR, INDICATOR),
        additive=False,
        decimals=2,
        measures=INDICATORS,
        measure_dimension="indicator",
    ),
)
