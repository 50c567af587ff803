"""The tables of the cohort-component projection."""

from dataclasses import replace

from projections.catalogue.dimensions import (
    AGE,
    BIRTHS,
    CELLS,
    DEATHS,
    DEPARTMENT,
    PERSONS,
    SEX,
    VARIOUS,
    YEAR,
    YEARS,
    counts,
)
from projections.catalogue.specs import Dimension, Measure, TableSpec
from projections.indicators import INDICATORS
from projections.text import Text

LIFE_TABLE_COLUMNS = {
    "mx": Measure(
        Text("Death rate (mx)"),
        Text("Deaths for each year lived at the age."),
        Text("per person and year"),
        6,
    ),
    "qx": Measure(
        Text("Probability of dying (qx)"),
        Text("The chance of dying before the next age."),
        Text("probability"),
        6,
    ),
    "lx": Measure(
        Text("Survivors (lx)"),
        Text("Those who reach the age, of 100,000 born."),
        PERSONS,
        0,
    ),
    "dx": Measure(
        Text("Deaths (dx)"),
        Text("Those who die at the age, of 100,000 born."),
        DEATHS,
        0,
    ),
    "Lx": Measure(
        Text("Years lived (Lx)"),
        Text("Years lived at the age by 100,000 born."),
        Text("person-years"),
        0,
    ),
    "Tx": Measure(
        Text("Years left (Tx)"),
        Text("Years lived from the age on by 100,000 born."),
        Text("person-years"),
        0,
    ),
    "ex": Measure(
        Text("Life expectancy (ex)"),
        Text("Mean years left on reaching the age."),
        YEARS,
        2,
    ),
}

COLUMN = Dimension(
    "column",
    Text("Function"),
    members={code: column.label for code, column in LIFE_TABLE_COLUMNS.items()},
)
INDICATOR = Dimension(
    "indicator",
    Text("Indicator"),
    members={code: indicator.label for code, indicator in INDICATORS.items()},
)
COMPONENT = Dimension(
    "component",
    Text("Component"),
    members={
        "births": Text("Births"),
        "deaths": Text("Deaths"),
        "internal_migration": Text("Net internal migration"),
        "international_migration": Text("Net international migration"),
        "adjustment": Text("Adjustment"),
        "change": Text("Total change"),
    },
)
MIGRATION_FLOW = Dimension(
    "flow",
    Text("Flow"),
    members={
        "immigration": Text("Arrivals from abroad"),
        "emigration": Text("Departures abroad"),
        "internal_in": Text("Arrivals from other departments"),
        "internal_out": Text("Departures for other departments"),
    },
)


TABLES = (
    counts(
        "population",
        Text("Population"),
        Text("Residents on the reference date of each year."),
    ),
    counts(
        "annual-births",
        Text("Births by calendar year"),
        Text(
            "Live births from January to December, by the child's sex and the mother's age. A "
            "registered year has its registered figures; detail that the register lacks is "
            "estimated."
        ),
        BIRTHS,
        by=(DEPARTMENT, YEAR, SEX, replace(AGE, label=Text("Mother's age"))),
    ),
    counts(
        "annual-deaths",
        Text("Deaths by calendar year"),
        Text(
            "Deaths from January to December, by age at death. A registered year has its "
            "registered figures; detail that the register lacks is estimated."
        ),
        DEATHS,
    ),
    counts(
        "births",
        Text("Births"),
        Text("Live births from the year's reference date to the next."),
        BIRTHS,
        by=(DEPARTMENT, YEAR, SEX),
    ),
    counts(
        "deaths",
        Text("Deaths"),
        Text(
            "Deaths from the year's reference date to the next, by the age that the person would "
            "have had at the end of that period."
        ),
        DEATHS,
    ),
    counts(
        "net-migration",
        Text("Net migration"),
        Text(
            "Arrivals less departures, internal and international, from the year's reference "
            "date to the next, by age at the end of that period."
        ),
    ),
    counts(
        "internal-migration",
        Text("Net internal migration"),
        Text("The part of net migration that is between departments."),
    ),
    counts(
        "migration",
        Text("Arrivals and departures"),
        Text(
            "Migrants from the year's reference date to the next, by age at the end of that "
            "period. For the country or a group, internal moves include those between its own "
            "departments. International flows have no figure where only their balance was given."
        ),
        by=(*CELLS, MIGRATION_FLOW),
    ),
    counts(
        "adjustment",
        Text("Consistency adjustment"),
        Text(
            "People added or removed, beyond births, deaths and migration, so that the "
            "departments add up to the country or the estimates meet a census; by age at the end "
            "of the period."
        ),
        decimals=1,
    ),
    counts(
        "components",
        Text("Components of change"),
        Text(
            "What takes the population from the year's reference date to the next: births, less "
            "deaths, plus migration and the adjustment."
        ),
        by=(DEPARTMENT, YEAR, SEX, COMPONENT),
    ),
    TableSpec(
        "fertility-rates",
        Text("Fertility rates by age"),
        Text("Births in the calendar year for each woman of the age."),
        Text("births per woman"),
        (DEPARTMENT, YEAR, AGE),
        additive=False,
        decimals=4,
    ),
    TableSpec(
        "life-expectancy",
        Text("Life expectancy at birth"),
        Text("Years that a newborn would live, on average, under the calendar year's death rates."),
        YEARS,
        (DEPARTMENT, YEAR, SEX),
        additive=False,
        decimals=2,
    ),
    TableSpec(
        "life-table",
        Text("Life table"),
        Text("The life of 100,000 newborns under the calendar year's death rates."),
        VARIOUS,
        (*CELLS, COLUMN),
        additive=False,
        decimals=6,
        measures=LIFE_TABLE_COLUMNS,
        measure_dimension="column",
    ),
    TableSpec(
        "indicators",
        Text("Indicators"),
        Text("Summary measures of fertility, mortality, growth and age structure."),
        VARIOUS,
        (DEPARTMENT, YEAR, INDICATOR),
        additive=False,
        decimals=2,
        measures=INDICATORS,
        measure_dimension="indicator",
    ),
)
