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
    counts,
    measured,
    value,
)
from projections.catalogue.estimates import Omission
from projections.catalogue.projection_settings import Year
from projections.catalogue.specs import Dimension, InputKind, Measure, Section, setting
from projections.catalogue.uncertainty import Percentile
from projections.text import ProjectionError, Text

SCHOOL_AGES = range(3, 18)


def cutoff_date(cutoff: str) -> datetime.date:
    """A cut-off such as 04-30, as a day of a common year."""
    try:
        return datetime.datetime.strptime(cutoff, "%m-%d").date().replace(year=2001)
    except ValueError:
        raise ProjectionError(Text("must be a month and a day, as in 04-30")) from None


def _checked_cutoff(cutoff: str) -> str:
    return f"{cutoff_date(cutoff):%m-%d}"


Cutoff = Annotated[str, AfterValidator(_checked_cutoff)]
_REGRESSION = Text(
    "b0 and b1, for years without months: with x the % change of the calendar year's count, the "
    "school year's is b0 + b1·x per cent below it. By default, fitted to the months given."
)


class SchoolAge(Section):
    first_year: Year | None = setting(
        None,
        Text("First year"),
        Text("By default, the first for which the inputs give every age from 3 to 17."),
    )
    last_year: Year | None = setting(
        None,
        Text("Last year"),
        Text("By default, the revision's horizon; without one, as far as the births reach."),
    )
    base_year: Year | None = setting(
        None,
        Text("Base year of the changes"),
        Text("Each level is compared with this year. By default, the first."),
    )
    last_estimate: Year | None = setting(
        None,
        Text("Last year that is an estimate"),
        Text("Later years are marked as projections. By default, the last with registered deaths."),
    )
    cutoff: Cutoff = setting(
        "04-30",
        Text("Cut-off day"),
        Text("The day by which a child must have reached a grade's age (in a file, 04-30)."),
    )
    complete_last_year: bool = setting(
        False,
        Text("Complete the last year of births"),
        Text(
            "Where it has only its first months, estimate the rest by their usual share of a year."
        ),
    )
    birth_omission: dict[Year, Omission] = setting(
        {},
        Text("Unregistered births (%)"),
        Text(
            "Per 100 that occurred: a few years joined by straight lines, and level beyond them. "
            "End with 0 in the year from which the register is complete."
        ),
    )
    births_regression: tuple[float, float] | None = setting(
        None, Text("Regression for births"), _REGRESSION
    )
    deaths_regression: tuple[float, float] | None = setting(
        None, Text("Regression for deaths"), _REGRESSION
    )
    death_probabilities: tuple[Annotated[float, Field(ge=0, le=0.5)], ...] = setting(
        (),
        Text("Future probabilities of dying"),
        Text(
            "By age from 0; the last holds from there on. By default, those of the last three "
            "years with registered deaths."
        ),
        max_length=SCHOOL_AGES.stop,
    )
    separation_factors: tuple[Annotated[float, Field(ge=0, le=1)], ...] = setting(
        (0.35, 0.41, 0.47, 0.48, 0.48, 0.5),
        Text("Separation factors"),
        Text(
            "By age from 0, the share of a year's deaths that belongs to the older of its two "
            "cohorts; the last holds from there on. By default, Glover's."
        ),
        min_length=1,
        max_length=SCHOOL_AGES.stop,
    )
    tfr_percentile: Percentile | None = setting(
        None,
        Text("Percentile of the TFR"),
        Text(
            "Births that no input gives follow this percentile of the probabilistic projection. "
            "By default, they follow the scenario's own projection or TFR."
        ),
    )
    census_omission: dict[Year, Annotated[float, Field(ge=-50, le=50)]] = setting(
        {},
        Text("Census omission"),
        Text("By census year, the percentage of people that it missed, for the comparison."),
    )


INPUTS = (
    InputKind(
        "births_by_month",
        Text("Births by month"),
        Text(
            "The country's births by month, for the years that have them. Where “Births” gives "
            "a year's total, the months only share it out."
        ),
        (YEAR, MONTH),
        value(BIRTHS),
        additive=True,
    ),
    InputKind(
        "deaths_by_month",
        Text("Children's deaths by month"),
        Text(
            "The country's deaths under 18 by month, for the years that have them. Where "
            "“Deaths” gives a year's total, the months only share it out."
        ),
        (YEAR, MONTH, AGE),
        value(DEATHS),
        frozenset({"age"}),
        additive=True,
    ),
    InputKind(
        "school_age_population",
        Text("School-age population already estimated"),
        Text(
            "Children by single age on the cut-off day, used as given. Each cohort goes on from "
            "its last figure, and needs no births."
        ),
        (YEAR, AGE),
        value(PERSONS),
        by_cohort=True,
    ),
)


class Level(NamedTuple):
    ages: AgeGroup
    label: Text


LEVELS = {
    "initial": Level(AgeGroup(3, 5), Text("Early education (3-5)")),
    "primary": Level(AgeGroup(6, 11), Text("Primary (6-11)")),
    "lower_secondary": Level(AgeGroup(12, 14), Text("Lower secondary (12-14)")),
    "upper_secondary": Level(AgeGroup(15, 17), Text("Upper secondary (15-17)")),
    TOTAL: Level(AgeGroup(3, 17), Text("Total (3-17)")),
}
LEVEL = Dimension(
    "level", Text("Level"), members={code: level.label for code, level in LEVELS.items()}
)

_OF_THE_LEVEL = Measure(
    Text("Population"),
    Text("Children of the level's ages on the cut-off day."),
    PERSONS,
    0,
)


def _difference(code: str, label: Text, definition: Text) -> dict[str, Measure]:
    """A difference in persons, and the same in per cent."""
    relative = Text("{label} (%)").format(label=label)
    return {
        code: Measure(label, definition, PERSONS, 0),
        f"percent_{code}": Measure(relative, definition, PERCENT, 1),
    }


LEVEL_MEASURES = {
    "population": _OF_THE_LEVEL,
    **_difference(
        "change",
        Text("Change on the year"),
        Text("Against the year before."),
    ),
    **_difference(
        "change_on_base",
        Text("Change on the base year"),
        Text("Against the base year."),
    ),
}
CENSUS_MEASURES = {
    "population": _OF_THE_LEVEL,
    "census": Measure(
        Text("Census"),
        Text("Those whom the census counted at those ages."),
        PERSONS,
        0,
    ),
    **_difference(
        "difference",
        Text("Difference"),
        Text("The census against the estimate."),
    ),
    "corrected_census": Measure(
        Text("Corrected census"),
        Text("The count, with those whom it missed."),
        PERSONS,
        0,
    ),
    **_difference(
        "corrected_difference",
        Text("Corrected difference"),
        Text("The corrected census against the estimate."),
    ),
}
BIRTH_MEASURES = {
    "calendar_year": Measure(
        Text("Calendar year"),
        Text("From January to December."),
        BIRTHS,
        0,
    ),
    "school_year": Measure(
        Text("School year"),
        Text("In the twelve months that end on the year's cut-off day."),
        BIRTHS,
        0,
    ),
}


TABLES = (
    counts(
        "school-age",
        Text("School-age population"),
        Text(
            "Children of 3 to 17 by their age on the school year's cut-off day: each cohort's "
            "births less its deaths. Migration is taken to be nil."
        ),
        by=(YEAR, AGE),
    ),
    measured(
        "school-age-levels",
        Text("School-age population by level"),
        Text("Children of each level's ages, enrolled or not, and how their number changes."),
        LEVEL_MEASURES,
        YEAR,
        LEVEL,
    ),
    measured(
        "school-year-births",
        Text("Births by school year"),
        Text("The births that make up each school cohort, beside the calendar year's."),
        BIRTH_MEASURES,
        YEAR,
    ),
    measured(
        "school-age-census",
        Text("School age against the census"),
        Text(
            "The estimate beside the count of that year's census. Migration, which the estimate "
            "leaves out, and people whom the census missed both open a gap."
        ),
        CENSUS_MEASURES,
        YEAR,
        LEVEL,
    ),
)
