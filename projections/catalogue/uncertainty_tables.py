"""The tables of the probabilistic projection."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from projections.catalogue.dimensions import (
    AGE,
    BIRTHS,
    DEATHS,
    DEPARTMENT,
    PERCENT,
    PERSONS,
    SEX,
    VARIOUS,
    YEAR,
    YEARS,
    measured,
)
from projections.catalogue.projection_tables import INDICATOR
from projections.catalogue.specs import Dimension, Measure, TableSpec
from projections.indicators import INDICATORS
from projections.text import Text, listed

COMPONENTS = {
    "fertility": Text("Fertility"),
    "mortality": Text("Mortality"),
    "migration": Text("Migration"),
}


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


def uncertain_in(attrs: Mapping[str, Any]) -> list[str]:
    """The components that vary in a stored table. Release 0.1.0 had only one, and did not say."""
    return list(attrs.get("uncertain", ["fertility"]))


def component_names(components: Iterable[str]) -> Text:
    return listed(Text(*(words.lower() for words in COMPONENTS[name])) for name in components)


def _stated(what: Text, attrs: Mapping[str, Any]) -> Text:
    uncertain = uncertain_in(attrs)
    if uncertain == ["fertility"]:
        return Text(
            "{what}, over many simulated futures. Only fertility is uncertain in them: mortality "
            "and migration are the main scenario's, so the full uncertainty is wider. Percentiles "
            "do not add up: a total's come from the total of each future."
        ).format(what=what)
    return Text("{definition} Uncertain in them: {names}.").format(
        definition=_of_trajectories(what), names=component_names(uncertain)
    )


def _of_trajectories(what: Text) -> Text:
    return Text(
        "{what}, over many simulated futures. Percentiles do not add up: a total's come from the "
        "total of each future."
    ).format(what=what)


def _percentiles(name: str, label: Text, what: Text, unit: Text, *by: Dimension) -> TableSpec:
    return TableSpec(
        f"{name}-quantiles",
        label,
        _of_trajectories(what),
        unit,
        (DEPARTMENT, YEAR, *by, QUANTILE),
        additive=False,
        stated=partial(_stated, what),
    )


def _indicators_stated(attrs: Mapping[str, Any]) -> Text:
    if uncertain_in(attrs) != ["fertility"]:
        return _stated(_OF_INDICATORS, attrs)
    what = Text("Percentiles of the total fertility rate and of the indicators that it moves")
    return _stated(what, attrs)


_OF_INDICATORS = Text("Percentiles of the indicators")
_SHARES = {
    "share": Measure(
        Text("Share of the uncertainty"),
        Text("The square of its width, in every 100 of all the components' squares."),
        PERCENT,
        0,
    ),
    "width": Measure(
        Text("Width alone"),
        Text("Of the 80% interval, if only this component were uncertain."),
        PERSONS,
        0,
    ),
}

TABLES = (
    _percentiles(
        "population",
        Text("Population: percentiles"),
        Text("Percentiles of the residents on each year's reference date"),
        PERSONS,
        SEX,
        AGE,
    ),
    _percentiles(
        "births",
        Text("Births: percentiles"),
        Text("Percentiles of the live births from the year's reference date to the next"),
        BIRTHS,
        SEX,
    ),
    replace(
        _percentiles(
            "indicators",
            Text("Indicators: percentiles"),
            _OF_INDICATORS,
            VARIOUS,
            INDICATOR,
        ),
        stated=_indicators_stated,
        decimals=2,
        measures=INDICATORS,
        measure_dimension="indicator",
    ),
    _percentiles(
        "deaths",
        Text("Deaths: percentiles"),
        Text("Percentiles of the deaths from the year's reference date to the next"),
        DEATHS,
        SEX,
    ),
    replace(
        _percentiles(
            "life-expectancy",
            Text("Life expectancy: percentiles"),
            Text("Percentiles of life expectancy at birth"),
            YEARS,
            SEX,
        ),
        decimals=2,
    ),
    _percentiles(
        "school-age",
        Text("School ages: percentiles"),
        Text("Percentiles of the residents of 3 to 17 on each year's reference date"),
        PERSONS,
        AGE,
    ),
    TableSpec(
        "peak-chances",
        Text("Chance that the population has peaked"),
        Text(
            "Simulated futures in every 100 in which the population is at its largest in this "
            "year or before, as far as the horizon shows."
        ),
        PERCENT,
        (DEPARTMENT, YEAR),
        additive=False,
    ),
    TableSpec(
        "threshold-chances",
        Text("Chance of exceeding a number"),
        Text(
            "Simulated futures in every 100 in which a group has more people than a number, on "
            "the year's reference date."
        ),
        PERCENT,
        (DEPARTMENT, YEAR, Dimension("question", Text("Group and number"), "question")),
        additive=False,
    ),
    measured(
        "uncertainty-shares",
        Text("What makes the uncertainty"),
        Text(
            "How much of the population's 80% interval each component makes, from up to 1,000 "
            "futures in which it alone is uncertain."
        ),
        _SHARES,
        DEPARTMENT,
        YEAR,
        AGE,
        Dimension("component", Text("Component"), members=COMPONENTS),
    ),
)
