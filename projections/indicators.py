"""Every published indicator: its words and its formula. A new one touches this file alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from projections.ages import AgeGroup, Array
from projections.catalogue.dimensions import (
    CHILDREN_PER_WOMAN,
    PER_THOUSAND,
    PERCENT,
    PERSONS,
    YEARS,
)
from projections.catalogue.specs import Measure
from projections.methods import summary_measures
from projections.text import Text


@dataclass(frozen=True)
class Facts:
    """What is known of some places and years, which are the leading axes of every array.

    NaN stands for what is not known, and gives NaN, "no such cell", in what follows from it.
    Events are yearly means over the step that starts in the year.
    """

    population: Array
    """By sex and age."""
    ages: Sequence[AgeGroup]
    next_total: Array | float = np.nan
    step: Array | int = 1
    """Years until `next_total`."""
    births: Array | float = np.nan
    deaths: Array | float = np.nan
    net_migration: Array | float = np.nan
    fertility: Array | None = None
    """Rates by single age from birth."""
    tfr: Array | float = np.nan
    """For where the level is known without the rates."""
    female_years_lived: Array | None = None
    """The female life table's Lx per newborn, by the ages of `fertility`."""
    infant_qx: Array | None = None
    """By sex."""
    sex_ratio_at_birth: Array | float = 1.05
    immigration: Array | float = np.nan
    emigration: Array | float = np.nan
    internal_in: Array | float = np.nan
    internal_out: Array | float = np.nan
    e0: Array | float = np.nan
    """At birth, of both sexes together."""
    dx: Array | None = None
    """Of both sexes' life table for one newborn, by single age, as is `Lx`."""
    Lx: Array | None = None
    annual_births: Array | float = np.nan
    """In the calendar year, as are `annual_deaths`."""
    annual_deaths: Array | float = np.nan
    women_15_49: Array | float = np.nan
    """At mid-year."""
    births_15_19: Array | float = np.nan
    women_15_19: Array | float = np.nan
    mid_year: Array | float = np.nan
    """The whole population."""

    @cached_property
    def by_age(self) -> Array:
        return self.population.sum(axis=-2)

    @cached_property
    def total(self) -> Array:
        return self.by_age.sum(axis=-1)

    def aged(self, first: int, stop: int | None = None) -> Array:
        """People from one age to under another; NaN if either cuts through a group."""
        starts = [group.first for group in self.ages]
        if first not in starts or (stop is not None and stop not in starts):
            return self.total * np.nan
        end = None if stop is None else starts.index(stop)
        return self.by_age[..., starts.index(first) : end].sum(axis=-1)

    def per_thousand(self, events: Array | float) -> Array:
        return 1000 * events / ((self.total + self.next_total) / 2)


Formula = Callable[[Facts], Array | float]


@dataclass(frozen=True)
class Indicator(Measure):
    formula: Formula
    rests_on: tuple[str, ...]
    """Tables by name, or `tfr`, `growth` and `exposure`. Its basis is the weakest of theirs."""

    @property
    def registers(self) -> set[str]:
        """It is an estimate for as long as these registers run, even past the base year."""
        return {_REGISTER_OF[name] for name in self.rests_on if name in _REGISTER_OF}


INDICATORS: dict[str, Indicator] = {}
_REGISTER_OF = dict.fromkeys(("annual-births", "tfr", "fertility-rates"), "births")
_REGISTER_OF |= dict.fromkeys(("annual-deaths", "life-table", "life-expectancy"), "deaths")


def indicator_values(facts: Facts) -> dict[str, Array]:
    """Each indicator, shaped as the leading axes. NaN where it is unknown or undefined."""
    with np.errstate(divide="ignore", invalid="ignore"):
        values = {code: one.formula(facts) + 0 * facts.total for code, one in INDICATORS.items()}
    return {code: np.where(np.isfinite(v), v, np.nan) for code, v in values.items()}


def _indicator(
    label: Text,
    definition: Text,
    unit: Text,
    decimals: int = 1,
    rests_on: tuple[str, ...] = ("population",),
) -> Callable[[Formula], Formula]:
    def declare(formula: Formula) -> Formula:
        INDICATORS[formula.__name__] = Indicator(
            label, definition, unit, decimals, formula, rests_on
        )
        return formula

    return declare


@_indicator(
    Text("Total fertility rate"),
    Text("Children that a woman would have if she lived through the calendar year's rates by age."),
    CHILDREN_PER_WOMAN,
    2,
    rests_on=("tfr",),
)
def tfr(facts: Facts) -> Array | float:
    if facts.fertility is None:
        return facts.tfr
    from_rates = facts.fertility.sum(axis=-1)
    return np.where(np.isnan(from_rates), facts.tfr, from_rates)


@_indicator(
    Text("Mean age at childbearing"),
    Text("Mothers' ages, weighted by the calendar year's fertility rates."),
    YEARS,
    rests_on=("fertility-rates",),
)
def mean_age_childbearing(facts: Facts) -> Array | float:
    if facts.fertility is None:
        return np.nan
    midpoints = np.arange(facts.fertility.shape[-1]) + 0.5
    return (facts.fertility * midpoints).sum(axis=-1) / facts.fertility.sum(axis=-1)


@_indicator(
    Text("Net reproduction rate"),
    Text(
        "Daughters that a newborn girl would have under the calendar year's fertility and "
        "mortality."
    ),
    Text("daughters per woman"),
    2,
    rests_on=("fertility-rates", "life-table"),
)
def net_reproduction_rate(facts: Facts) -> Array | float:
    if facts.fertility is None or facts.female_years_lived is None:
        return np.nan
    children = (facts.fertility * facts.female_years_lived).sum(axis=-1)
    return children / (1 + facts.sex_ratio_at_birth)


@_indicator(
    Text("Sex ratio"),
    Text("Men for every 100 women."),
    Text("men per 100 women"),
)
def sex_ratio(facts: Facts) -> Array:
    by_sex = facts.population.sum(axis=-1)
    return 100 * by_sex[..., 0] / by_sex[..., 1]


@_indicator(
    Text("Share aged 0 to 14"),
    Text("People under 15 in every 100 residents."),
    PERCENT,
)
def share_0_14(facts: Facts) -> Array:
    return 100 * facts.aged(0, 15) / facts.total


@_indicator(
    Text("Share aged 15 to 64"),
    Text("People of 15 to 64 in every 100 residents."),
    PERCENT,
)
def share_15_64(facts: Facts) -> Array:
    return 100 * facts.aged(15, 65) / facts.total


@_indicator(
    Text("Share aged 65 and over"),
    Text("People of 65 and over in every 100 residents."),
    PERCENT,
)
def share_65_plus(facts: Facts) -> Array:
    return 100 * facts.aged(65) / facts.total


@_indicator(
    Text("Dependency ratio"),
    Text("People under 15 or of 65 and over for every 100 aged 15 to 64."),
    PERCENT,
)
def dependency_ratio(facts: Facts) -> Array:
    return 100 * (facts.aged(0, 15) + facts.aged(65)) / facts.aged(15, 65)


@_indicator(
    Text("Ageing index"),
    Text("People of 65 and over for every 100 under 15."),
    PERCENT,
)
def ageing_index(facts: Facts) -> Array:
    return 100 * facts.aged(65) / facts.aged(0, 15)


@_indicator(
    Text("Median age"),
    Text("The age that divides the population into two halves."),
    YEARS,
)
def median_age(facts: Facts) -> Array:
    return summary_measures.median_age(facts.by_age, facts.ages)


@_indicator(
    Text("Growth rate"),
    Text("Yearly change from the year's reference date to the next, for every 1,000 residents."),
    PER_THOUSAND,
    rests_on=("growth",),
)
def growth_rate(facts: Facts) -> Array:
    return facts.per_thousand((facts.next_total - facts.total) / facts.step)


@_indicator(
    Text("Crude birth rate"),
    Text("Yearly births from the year's reference date to the next, for every 1,000 residents."),
    PER_THOUSAND,
    rests_on=("births", "exposure"),
)
def crude_birth_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.births)


@_indicator(
    Text("Crude death rate"),
    Text("Yearly deaths from the year's reference date to the next, for every 1,000 residents."),
    PER_THOUSAND,
    rests_on=("deaths", "exposure"),
)
def crude_death_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.deaths)


@_indicator(
    Text("Net migration rate"),
    Text(
        "Yearly arrivals less departures, internal and international, from the year's reference "
        "date to the next, for every 1,000 residents."
    ),
    PER_THOUSAND,
    rests_on=("net-migration", "exposure"),
)
def net_migration_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.net_migration)


@_indicator(
    Text("Infant mortality rate"),
    Text(
        "Children who die before their first birthday in every 1,000 born, by the calendar year's "
        "life table."
    ),
    Text("per 1,000 births"),
    rests_on=("life-table",),
)
def infant_mortality_rate(facts: Facts) -> Array | float:
    if facts.infant_qx is None:
        return np.nan
    boys = facts.sex_ratio_at_birth / (1 + facts.sex_ratio_at_birth)
    return 1000 * (boys * facts.infant_qx[..., 0] + (1 - boys) * facts.infant_qx[..., 1])


@_indicator(
    Text("Life expectancy at birth"),
    Text(
        "Years that a newborn of either sex would live, on average, under the calendar year's "
        "death rates."
    ),
    YEARS,
    2,
    rests_on=("life-expectancy",),
)
def life_expectancy_at_birth(facts: Facts) -> Array | float:
    return facts.e0


@_indicator(
    Text("Life expectancy at 65"),
    Text("Years left, on average, on turning 65, under the calendar year's death rates."),
    YEARS,
    2,
    rests_on=("life-table",),
)
def life_expectancy_at_65(facts: Facts) -> Array | float:
    if facts.dx is None or facts.Lx is None:
        return np.nan
    return facts.Lx[..., 65:].sum(axis=-1) / facts.dx[..., 65:].sum(axis=-1)


@_indicator(
    Text("Under-five mortality rate"),
    Text(
        "Children who die before their fifth birthday in every 1,000 born, by the calendar year's "
        "life table."
    ),
    Text("per 1,000 births"),
    rests_on=("life-table",),
)
def under_five_mortality_rate(facts: Facts) -> Array | float:
    return np.nan if facts.dx is None else 1000 * facts.dx[..., :5].sum(axis=-1)


@_indicator(
    Text("Age-standardised death rate"),
    Text(
        "Deaths for every 1,000 people that the calendar year's rates would give in the WHO's "
        "world standard population."
    ),
    PER_THOUSAND,
    2,
    rests_on=("life-table",),
)
def standardised_death_rate(facts: Facts) -> Array | float:
    if facts.dx is None or facts.Lx is None:
        return np.nan
    return 1000 * summary_measures.standardised_rate(facts.dx, facts.Lx)


@_indicator(
    Text("General fertility rate"),
    Text("Births in the calendar year for every 1,000 women of 15 to 49."),
    Text("per 1,000 women"),
    rests_on=("annual-births", "exposure"),
)
def general_fertility_rate(facts: Facts) -> Array:
    return 1000 * np.divide(facts.annual_births, facts.women_15_49)


@_indicator(
    Text("Adolescent fertility rate"),
    Text("Births in the calendar year to mothers of 15 to 19, for every 1,000 women of that age."),
    Text("per 1,000 women"),
    rests_on=("fertility-rates", "exposure"),
)
def adolescent_fertility_rate(facts: Facts) -> Array:
    return 1000 * np.divide(facts.births_15_19, facts.women_15_19)


@_indicator(
    Text("Natural increase"),
    Text("Births less deaths in the calendar year."),
    PERSONS,
    0,
    rests_on=("annual-births", "annual-deaths"),
)
def natural_increase(facts: Facts) -> Array | float:
    return facts.annual_births - facts.annual_deaths


@_indicator(
    Text("Rate of natural increase"),
    Text("The crude birth rate less the crude death rate."),
    PER_THOUSAND,
    rests_on=("births", "deaths", "exposure"),
)
def natural_increase_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.births - facts.deaths)


@_indicator(Text("Mean age"), Text("The average age of the residents."), YEARS)
def mean_age(facts: Facts) -> Array:
    return summary_measures.mean_age(facts.by_age, facts.ages)


@_indicator(
    Text("Share aged 80 and over"),
    Text("People of 80 and over in every 100 residents."),
    PERCENT,
)
def share_80_plus(facts: Facts) -> Array:
    return 100 * facts.aged(80) / facts.total


@_indicator(
    Text("Child dependency ratio"),
    Text("People under 15 for every 100 aged 15 to 64."),
    PERCENT,
)
def child_dependency_ratio(facts: Facts) -> Array:
    return 100 * facts.aged(0, 15) / facts.aged(15, 65)


@_indicator(
    Text("Old-age dependency ratio"),
    Text("People of 65 and over for every 100 aged 15 to 64."),
    PERCENT,
)
def old_age_dependency_ratio(facts: Facts) -> Array:
    return 100 * facts.aged(65) / facts.aged(15, 65)


@_indicator(
    Text("Immigration rate"),
    Text(
        "Yearly arrivals from abroad, from the "
        "year's reference date to the next, for every 1,000 residents."
    ),
    PER_THOUSAND,
    rests_on=("migration", "exposure"),
)
def immigration_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.immigration)


@_indicator(
    Text("Emigration rate"),
    Text(
        "Yearly departures abroad, from the "
        "year's reference date to the next, for every 1,000 residents."
    ),
    PER_THOUSAND,
    rests_on=("migration", "exposure"),
)
def emigration_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.emigration)


@_indicator(
    Text("Internal in-migration rate"),
    Text(
        "Yearly arrivals from other departments, from the "
        "year's reference date to the next, for every 1,000 residents."
    ),
    PER_THOUSAND,
    rests_on=("migration", "exposure"),
)
def internal_in_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.internal_in)


@_indicator(
    Text("Internal out-migration rate"),
    Text(
        "Yearly departures for other departments, from the "
        "year's reference date to the next, for every 1,000 residents."
    ),
    PER_THOUSAND,
    rests_on=("migration", "exposure"),
)
def internal_out_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.internal_out)


@_indicator(
    Text("Net internal migration rate"),
    Text(
        "Yearly arrivals from other departments less departures for them, from the "
        "year's reference date to the next, for every 1,000 residents."
    ),
    PER_THOUSAND,
    rests_on=("migration", "exposure"),
)
def net_internal_migration_rate(facts: Facts) -> Array:
    return facts.per_thousand(facts.internal_in - facts.internal_out)


@_indicator(
    Text("Crude birth rate, calendar year"),
    Text("Births in the calendar year for every 1,000 residents at mid-year."),
    PER_THOUSAND,
    rests_on=("annual-births", "exposure"),
)
def annual_birth_rate(facts: Facts) -> Array:
    return 1000 * np.divide(facts.annual_births, facts.mid_year)


@_indicator(
    Text("Crude death rate, calendar year"),
    Text("Deaths in the calendar year for every 1,000 residents at mid-year."),
    PER_THOUSAND,
    rests_on=("annual-deaths", "exposure"),
)
def annual_death_rate(facts: Facts) -> Array:
    return 1000 * np.divide(facts.annual_deaths, facts.mid_year)


@_indicator(
    Text("Rate of natural increase, calendar year"),
    Text("Births less deaths in the calendar year, for every 1,000 residents at mid-year."),
    PER_THOUSAND,
    rests_on=("annual-births", "annual-deaths", "exposure"),
)
def annual_natural_increase_rate(facts: Facts) -> Array:
    return 1000 * np.divide(facts.annual_births - facts.annual_deaths, facts.mid_year)
