"""The settings, inputs and tables of the probabilistic projection."""

from typing import Annotated, Literal

from pydantic import Field

from projections.catalogue.dimensions import (
    AGE,
    BIRTHS,
    CHILDREN_PER_WOMAN,
    DEPARTMENT,
    PERSONS,
    SEX,
    YEAR,
)
from projections.catalogue.projection_settings import Year
from projections.catalogue.projection_tables import INDICATOR
from projections.catalogue.specs import Column, Dimension, InputKind, Section, TableSpec, setting
from projections.indicators import INDICATORS
from projections.text import Text

Percentile = Annotated[float, Field(ge=0.5, le=99.5, multiple_of=0.5)]
ALWAYS_PUBLISHED = (2.5, 10.0, 50.0, 90.0, 97.5)


class Uncertainty(Section):
    trajectories: int = setting(
        2000,
        Text("Trajectories"),
        Text("How many futures of fertility are simulated. More give steadier bounds."),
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
        Text("Median of the TFR"),
        Text("The trajectories can be moved so that their median is the main scenario's TFR."),
        choices={
            "model": Text("As the model gives it"),
            "projection": Text("The main scenario's"),
        },
    )
    first_year: Year | None = setting(
        None,
        Text("First uncertain year"),
        Text(
            "By default, the first after those whose TFR is given or whose births are registered."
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
        Text("Later values, such as projected ones, are left out of the fit."),
    )
    iterations: int = setting(
        5000,
        Text("Iterations of each chain"),
        Text("Of the fit to a panel, after its warm-up. Raise it if a check of convergence fails."),
        ge=100,
        le=100_000,
    )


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
)


def quantile_code(percentile: float) -> str:
    return f"p{percentile:g}"


def _quantile_label(percentile: float) -> Text:
    if percentile == 50:
        return Text("Median")
    return Text("Percentile {p:g}").format(p=percentile)


QUANTILE = Dimension(
    "quantile",
    Text("Percentile"),
    members={quantile_code(half / 2): _quantile_label(half / 2) for half in range(1, 200)},
)


def _of_trajectories(what: Text) -> Text:
    return Text(
        "{what}, over many simulated futures. Only fertility is uncertain in them: mortality and "
        "migration are the main scenario's, so the full uncertainty is wider. Percentiles do not "
        "add up: a total's come from the total of each future."
    ).format(what=what)


TABLES = (
    TableSpec(
        "population-quantiles",
        Text("Population: percentiles"),
        _of_trajectories(Text("Percentiles of the residents on each year's reference date")),
        PERSONS,
        (DEPARTMENT, YEAR, SEX, AGE, QUANTILE),
        additive=False,
    ),
    TableSpec(
        "births-quantiles",
        Text("Births: percentiles"),
        _of_trajectories(
            Text("Percentiles of the live births from the year's reference date to the next")
        ),
        BIRTHS,
        (DEPARTMENT, YEAR, SEX, QUANTILE),
        additive=False,
    ),
    TableSpec(
        "indicators-quantiles",
        Text("Indicators: percentiles"),
        _of_trajectories(
            Text("Percentiles of the total fertility rate and of the indicators that it moves")
        ),
        Text("as each one states"),
        (DEPARTMENT, YEAR, INDICATOR, QUANTILE),
        additive=False,
        decimals=2,
        measures=INDICATORS,
        measure_dimension="indicator",
    ),
)
