"""The settings and inputs of the probabilistic projection."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from projections.ages import age_group
from projections.catalogue.dimensions import (
    CHILDREN_PER_WOMAN,
    PER_THOUSAND,
    SEX,
    TOTAL,
    YEAR,
    YEARS,
)
from projections.catalogue.projection_settings import Year
from projections.catalogue.specs import Column, Dimension, InputKind, Section, setting
from projections.catalogue.uncertainty_tables import COMPONENTS as COMPONENTS
from projections.catalogue.uncertainty_tables import QUANTILE as QUANTILE
from projections.catalogue.uncertainty_tables import TABLES as TABLES
from projections.catalogue.uncertainty_tables import quantile_code as quantile_code
from projections.text import ProjectionError, Text

Percentile = Annotated[float, Field(ge=0.5, le=99.5, multiple_of=0.5)]
ALWAYS_PUBLISHED = (2.5, 10.0, 50.0, 90.0, 97.5)


def _checked_ages(ages: str) -> str:
    try:
        return TOTAL if ages.strip().lower() == TOTAL else str(age_group(ages.replace(" ", "")))
    except ValueError:
        raise ProjectionError(Text("must be ages such as 65+ or 6-11, or total")) from None


class Threshold(Section):
    ages: Annotated[str, AfterValidator(_checked_ages)] = setting(
        ..., Text("Ages"), Text("Such as 65+ or 6-11, or total.")
    )
    persons: int = setting(..., Text("More than"), Text("A number of persons."), ge=0, le=10**10)
    sex: Literal["male", "female"] | None = setting(
        None, SEX.label, Text("By default, both."), choices=SEX.members
    )
    department: str | None = setting(None, Text("Department"), Text("By default, the country."))

    @property
    def code(self) -> str:
        return " ".join(filter(None, [self.sex, self.ages, ">", str(self.persons)]))


class Uncertainty(Section):
    model: Literal["un", "calibrated"] = setting(
        "un",
        Text("Model of fertility"),
        Text(
            "The calibrated model takes its intervals from how wrong forecasts have really been. "
            "The UN's have been too narrow where fertility is low."
        ),
        choices={"calibrated": Text("Calibrated on past errors"), "un": Text("The UN's")},
        starting="calibrated",
    )
    components: tuple[Literal["fertility", "mortality", "migration"], ...] = setting(
        ("fertility",),
        Text("What is uncertain"),
        Text(
            "The others follow the main scenario. Mortality and migration always take the "
            "calibrated model."
        ),
        choices=COMPONENTS,
        starting=tuple(COMPONENTS),
        min_length=1,
    )
    trajectories: int = setting(
        2000,
        Text("Trajectories"),
        Text("How many futures are simulated. More give steadier bounds."),
        ge=100,
        le=50_000,
    )
    seed: int = setting(
        1,
        Text("Seed"),
        Text("The same seed and inputs give the same figures."),
        ge=0,
        le=2**31 - 1,
    )
    percentiles: tuple[Percentile, ...] = setting(
        (),
        Text("Other percentiles"),
        Text("Published beside the median and the 80% and 95% intervals, in steps of 0.5."),
        max_length=20,
    )
    period: Literal[1, 5] | None = setting(
        None,
        Text("Period of the model"),
        Text(
            "Whether the TFR moves every year or every five. By default, as the panel does, or "
            "yearly without one."
        ),
    )
    centre: Literal["model", "projection"] = setting(
        "model",
        Text("Median of the trajectories"),
        Text("Each component's can be moved so that their median is the main scenario's."),
        choices={
            "model": Text("As the model gives it"),
            "projection": Text("The main scenario's"),
        },
    )
    first_year: Year | None = setting(
        None,
        Text("First uncertain year"),
        Text(
            "By default, the first after those whose TFR is given or whose births are registered. "
            "For mortality and migration, the first after the base year and any registered deaths."
        ),
    )
    phase3_start: Year | None = setting(
        None,
        Text("Start of the country's phase III"),
        Text(
            "From this year its own TFR informs its parameters. By default, by the UN's rule; "
            "where that is not met, they come from the world's alone."
        ),
    )
    panel_until: Year | None = setting(
        None,
        Text("Last year of the panel"),
        Text(
            "Later values, such as projected ones, are left out of the fit. By default, the "
            "calibrated model stops before the first uncertain year, and the UN's takes them all."
        ),
        only_given=("tfr_panel", "e0_migration_panel"),
    )
    iterations: int = setting(
        5000,
        Text("Iterations of each chain"),
        Text("Of the fit to a panel, after its warm-up. Raise it if a check of convergence fails."),
        ge=100,
        le=100_000,
        only_given=("tfr_panel",),
    )
    thresholds: tuple[Threshold, ...] = setting(
        (),
        Text("Numbers to exceed"),
        Text("For each, the chance that the group has more people than that is published by year."),
        max_length=50,
    )

    @property
    def moves_only_births(self) -> bool:
        """Whether the country's TFR is all that differs between trajectories."""
        return self.model == "un" and set(self.components) == {"fertility"}


_COUNTRY = Dimension(
    "country_code", Text("Country"), "text", aliases=("country", "LocID", "código")
)

INPUTS = (
    InputKind(
        "tfr_panel",
        Text("TFR of many countries"),
        Text(
            "The series to which the world's parameters are fitted, either by year or by "
            "five-year period (as in 1950-1955)."
        ),
        (_COUNTRY, YEAR, Dimension("period", Text("Period"), "text")),
        (Column("tfr", Text("TFR"), CHILDREN_PER_WOMAN, maximum=12),),
        frozenset({"year", "period"}),
    ),
    InputKind(
        "tfr_panel_countries",
        Text("Countries of the panel"),
        Text(
            "Only those with the code 2 inform the world's parameters, as in bayesTFR. Without "
            "this list, all do."
        ),
        (_COUNTRY,),
        (
            Column(
                "name",
                Text("Name"),
                Text("text"),
                None,
                required=False,
                is_text=True,
            ),
            Column(
                "bayestfr_include_code",
                Text("Include code"),
                Text("0, 1 or 2"),
                maximum=2,
            ),
        ),
    ),
    InputKind(
        "e0_migration_panel",
        Text("Life expectancy and migration of many countries"),
        Text(
            "The yearly series in which the calibrated model measures its errors of mortality and "
            "migration. Its last column is needed only if migration is uncertain."
        ),
        (_COUNTRY, YEAR),
        (
            Column("e0_male", Text("Men's life expectancy"), YEARS, maximum=110),
            Column("e0_female", Text("Women's life expectancy"), YEARS, maximum=110),
            Column(
                "net_migration_per_thousand",
                Text("Net migration per head"),
                PER_THOUSAND,
                None,
                required=False,
            ),
        ),
    ),
)
