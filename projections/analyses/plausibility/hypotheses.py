"""Hypotheses that jump, move faster than countries have, or put men above women."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.analyses.plausibility.evidence import CHANCE, Evidence, worst
from projections.analyses.projection.fertility.rates import TFR
from projections.analyses.projection.mortality.country import E0
from projections.arrays import total_over, with_country
from projections.catalogue.dimensions import SEXES
from projections.text import Text, same

SPANS = (1, 5, 10, 20, 45)
_RECOVERY = 5
"""Years after one that was left out, in which a level may climb back at any pace."""
_FERTILITY = (
    *(f"fertility.{key}" for key in ("tfr_path", "tfr_shift", "shift_years", "tfr_floor")),
    "tfr",
    "fertility_rates",
)
_MORTALITY = (
    *(f"mortality.{key}" for key in ("e0_path", "e0_target", "e0_floor")),
    "life_expectancy",
    "mortality_rates",
    "death_probabilities",
    "survival_ratios",
)


@dataclass(frozen=True)
class Pace:
    """The most that a level may rise, or fall, over each of `SPANS`."""

    rise: tuple[float, ...]
    fall: tuple[float, ...]
    fall_is_a_share: bool = False

    def excess(self, start: Array, end: Array, years: Array, chance: float) -> Array:
        rise, fall = (np.interp(years, SPANS, limits) for limits in (self.rise, self.fall))
        fall = fall * start if self.fall_is_a_share else fall
        return np.maximum((end - start) / (rise + chance), (start - end) / (fall + chance))


# From every country's estimates since 1970 in World Population Prospects 2024: what about 1 change
# in 1,000 exceeds for the TFR (1 in 200 over a single year), and 1 in 200 for a gain in life
# expectancy (1 in 100 under 65 years). Only crises have lowered that, and nobody projects those.
TFR_PACE = Pace((0.2, 0.8, 1.1, 1.1, 1.1), (0.14, 0.43, 0.58, 0.69, 0.81), fall_is_a_share=True)
E0_PACE = Pace((1.6, 4.1, 7.2, 11.8, 19.6), (1.0,) * 5)
LOW_E0_PACE = Pace((5.4, 11.1, 17.0, 23.6, 32.8), (1.0,) * 5)
TFR_SEEN, E0_SEEN = (0.6, 8.9), (25.0, 92.0)


def fertility_pace(evidence: Evidence) -> None:
    if evidence.country in evidence.tfr:
        series = _ahead(evidence, evidence.tfr, "fertility-rates", "fertility")
        chance = CHANCE * series.iloc[0] / np.sqrt(_people(evidence) / 100) if len(series) else 0
        _warn_of_pace(evidence, TFR, series, TFR_PACE, chance, _FERTILITY, ".2f")


def mortality_pace(evidence: Evidence) -> None:
    for sex, e0 in evidence.e0.items():
        series = _ahead(evidence, e0, "life-expectancy", "mortality")
        pace = LOW_E0_PACE if len(series) and series.iloc[0] < 65 else E0_PACE
        chance = 2 * 15 / np.sqrt(_people(evidence) / 200)
        _warn_of_pace(evidence, E0[sex], series, pace, chance, _MORTALITY, ".1f")


def _people(evidence: Evidence) -> float:
    return max(float(evidence.people[evidence.country].min()), 1)


def _ahead(evidence: Evidence, level: pd.DataFrame, table: str, section: str) -> pd.Series:
    """The country's level from its last observed year on."""
    series, last = level[evidence.country].dropna(), evidence.last_observed(table)
    if not evidence.projects or last is None:
        return series.iloc[:0]
    left_out = evidence.left_out(section)
    observed = [year for year in series.index if year <= last and year not in left_out]
    start = observed[-1] if observed else series.index[0]
    skipped = {year + i for year in left_out if year > start for i in range(_RECOVERY)}
    return series.loc[start:].drop(index=list(skipped), errors="ignore")


def _warn_of_pace(
    evidence: Evidence,
    name: Text,
    series: pd.Series,
    pace: Pace,
    chance: float,
    causes: tuple[str, ...],
    shown: str,
) -> None:
    years, values = series.index.to_numpy(), series.to_numpy()
    first, second = np.triu_indices(len(years), 1)
    excess = pace.excess(values[first], values[second], years[second] - years[first], chance + 1e-9)
    if not (excess > 1).any():
        return
    # The last observed value is the one to compare with, wherever it shows the fault.
    if (excess[first == 0] > 1).any():
        excess = np.where(first == 0, excess, 0)
    start, end = first[excess.argmax()], second[excess.argmax()]
    # A straight line to a mistyped point is told by that point.
    direction = np.sign(values[end] - values[start])
    while end + 2 <= len(values) and direction * (values[end + 1] - values[end]) > 0.999 * abs(
        values[end] - values[end - 1]
    ):
        end += 1
    figure = same(f"{{x:{shown}}}")
    evidence.warn(
        Text(
            "{name} goes from {start} in {first} to {end} in {last}. Hardly any country has "
            "changed so much in that time: check the hypothesis against the last observed value."
        ),
        about=evidence.given(*causes),
        name=name,
        start=figure.format(x=float(values[start])),
        first=years[start],
        end=figure.format(x=float(values[end])),
        last=years[end],
    )


def levels_never_seen(evidence: Evidence) -> None:
    """Up to the base year, after which the pace is checked, and in any department."""
    if not evidence.projects:
        return
    levels = [(TFR, evidence.tfr, TFR_SEEN, (*_FERTILITY, "births", "department_fertility"))]
    levels += [
        (E0[sex], e0, E0_SEEN, (*_MORTALITY, "deaths", "department_life_expectancy"))
        for sex, e0 in evidence.e0.items()
    ]
    for name, level, (low, high), causes in levels:
        level = level.loc[: evidence.base_year].iloc[-1:]
        if level.empty:
            continue
        people = evidence.people_in(level.index).reindex(columns=level.columns).to_numpy()
        values = level.to_numpy().clip(1e-9)
        sizeable = (people > 10_000) | (level.columns == evidence.country)
        if found := worst(np.maximum(values / high, low / values) * sizeable, level):
            evidence.warn(
                Text(
                    "{name} is {value:.2f} in {place} in {year}, where countries have had from "
                    "{low:g} to {high:g}. Check the unit of the rates or events that it comes from."
                ),
                about=evidence.given(*causes),
                name=name,
                value=level.at[found],
                place=evidence.name(found[1]),
                year=found[0],
                low=low,
                high=high,
            )


def departments_against_country(evidence: Evidence) -> None:
    """Their levels should lie around the country's, and none very far from it."""
    if not evidence.projects or evidence.base_year not in evidence.people.index:
        return
    people = evidence.people.loc[evidence.base_year].iloc[1:]
    if people.empty:
        return
    levels = [(TFR, evidence.tfr, 0.75, ("department_fertility", "tfr", "births"))]
    levels += [
        (E0[sex], e0, 0.13, ("department_life_expectancy", "life_expectancy", "deaths"))
        for sex, e0 in evidence.e0.items()
    ]
    for name, level, limit, causes in levels:
        level = level.loc[evidence.base_year :].iloc[:1]
        if level.empty or evidence.country not in level:
            continue
        whole, parts = level[evidence.country].iloc[0], level.reindex(columns=people.index)
        gaps = np.abs(np.log(parts.clip(lower=1e-9) / max(whole, 1e-9))) / limit
        if found := worst(gaps.loc[:, people > 5_000]):
            evidence.warn(
                Text(
                    "{name} is {value:.2f} in {place} in {year}, and {whole:.2f} in the country. "
                    "So wide a gap is rare."
                ),
                about=evidence.given(*causes),
                name=name,
                value=parts.at[found],
                place=evidence.name(found[1]),
                year=found[0],
                whole=whole,
            )


def men_above_women(evidence: Evidence) -> None:
    if not evidence.e0 or not evidence.projects:
        return
    men, women = (evidence.e0[sex].loc[evidence.base_year :] for sex in SEXES)
    people = evidence.people_in(men.index).reindex(columns=men.columns)
    chance = 2 * 21 / np.sqrt(people.clip(lower=1) / 200)
    chance[evidence.country] = chance[evidence.country].where(people[evidence.country] < 1e5, 0.05)
    if found := worst((men - women) / chance):
        evidence.warn(
            Text(
                "Men's life expectancy ({men:.1f}) is above women's ({women:.1f}) in {place} in "
                "{year}. Women outlive men in every country today: check that the sexes are not "
                "swapped."
            ),
            about=evidence.given(*_MORTALITY, "department_life_expectancy", "deaths"),
            men=men.at[found],
            women=women.at[found],
            place=evidence.name(found[1]),
            year=found[0],
        )


def migration_jump(evidence: Evidence) -> None:
    """By 1 person in 100 a year, from the last three years given to the first that is not."""
    ahead = evidence.projected("net-migration")
    if ahead.empty or "net_migration" not in evidence.inputs:
        return
    totals = total_over(evidence.inputs.array("net_migration"), "sex", "age")
    given = with_country(totals, evidence.territory)[0].to_series().dropna().iloc[-3:]
    ahead = ahead[evidence.country].loc[given.index[-1] + 1 :] if len(given) else ahead.iloc[:0]
    if ahead.empty:
        return
    first = ahead.iloc[0]
    if abs(first - np.clip(first, given.min(), given.max())) > 0.01 * _people(evidence):
        evidence.warn(
            Text(
                "Net international migration jumps from {given:+,.0f} in {last}, the last year "
                "given, to {ahead:+,.0f} a year from {year}."
            ),
            about=["net_migration", "migration.net_path"],
            given=float(given.iloc[-1]),
            last=given.index[-1],
            ahead=float(first),
            year=ahead.index[0],
        )


CHECKS = (
    fertility_pace,
    mortality_pace,
    levels_never_seen,
    departments_against_country,
    men_above_women,
    migration_jump,
)
