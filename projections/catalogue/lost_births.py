"""The settings, inputs and tables of the births lost to migration."""

from projections.catalogue.dimensions import AGE, BIRTHS, PERCENT, YEAR, measured, value
from projections.catalogue.estimates import Omission
from projections.catalogue.projection_settings import AgeSpan, Year, YearSpan
from projections.catalogue.specs import Dimension, InputKind, Measure, Section, setting
from projections.text import Text


class LostBirths(Section):
    years: YearSpan | None = setting(
        None,
        Text("Years"),
        Text("First and last year. By default, those that have fertility rates and a population."),
    )
    ages: AgeSpan = setting(
        (15, 44),
        Text("Ages of the women"),
        Text("First and last age. Births are needed from the year in which the oldest was born."),
    )
    birth_omission: dict[Year, Omission] = setting(
        {},
        Text("Unregistered births (%)"),
        Text(
            "In the years when the women were born, per 100 that occurred: a few years joined by "
            "straight lines."
        ),
    )


INPUTS = (
    InputKind(
        "births_abroad",
        Text("Births abroad"),
        Text("Births to the country's emigrant women, by calendar year."),
        (Dimension("country", Text("Country"), "text", summable=True), YEAR),
        value(BIRTHS),
        frozenset({"country"}),
        additive=True,
    ),
)

_WOMEN = Text("women")
BIRTH_MEASURES = {
    "expected": Measure(
        Text("Expected births"),
        Text(
            "The year's fertility rates applied to the women that there would be with no migration."
        ),
        BIRTHS,
        0,
    ),
    "observed": Measure(
        Text("Births to residents, by the rates"),
        Text(
            "The same rates applied to the resident women of the chosen ages. It is computed, and "
            "is not the registered count."
        ),
        BIRTHS,
        0,
    ),
    "registered": Measure(
        Text("Registered births"),
        Text(
            "The register's count, for mothers of every age. It is shown for comparison and does "
            "not enter the loss."
        ),
        BIRTHS,
        0,
    ),
    "lost": Measure(
        Text("Lost births"),
        Text(
            "Expected births less those to residents by the same rates. Below zero, migration "
            "added births."
        ),
        BIRTHS,
        0,
    ),
}
SHARE_MEASURES = {
    "lost_share": Measure(
        Text("Lost per 100 to residents"),
        Text("Lost births over the births to residents, by the rates."),
        PERCENT,
        1,
    ),
    "abroad": Measure(
        Text("Births abroad"),
        Text("In the countries given."),
        BIRTHS,
        0,
    ),
    "abroad_share": Measure(
        Text("Abroad per 100 lost"),
        Text("Births abroad over lost births, in years with a loss and every country's figure."),
        PERCENT,
        1,
    ),
}
WOMEN_MEASURES = {
    "expected": Measure(
        Text("Expected women"),
        Text("Survivors at mid-year of the girls born in the country."),
        _WOMEN,
        0,
    ),
    "observed": Measure(
        Text("Resident women"),
        Text("At mid-year."),
        _WOMEN,
        0,
    ),
    "gap": Measure(
        Text("Gap"),
        Text("Resident less expected."),
        _WOMEN,
        0,
    ),
    "gap_share": Measure(
        Text("Gap per 100 expected"),
        Text("The gap over the expected women."),
        PERCENT,
        1,
    ),
}


TABLES = (
    measured(
        "lost-births",
        Text("Births lost to migration"),
        Text(
            "The births that there would have been with no migration, against those that there "
            "were."
        ),
        BIRTH_MEASURES,
        YEAR,
        unit=BIRTHS,
    ),
    measured(
        "lost-births-shares",
        Text("Weight of the lost births"),
        Text("The loss against the births to residents, and births abroad against the loss."),
        SHARE_MEASURES,
        YEAR,
    ),
    measured(
        "women-gap",
        Text("Women gained or lost by migration"),
        Text("Resident women against those that there would be with no migration."),
        WOMEN_MEASURES,
        YEAR,
        AGE,
    ),
)
