"""Populations that a demographer would not believe."""

import numpy as np
import pandas as pd

from projections.analyses.plausibility.evidence import CHANCE, Evidence, apart, by_level, worst
from projections.catalogue.dimensions import SEXES
from projections.text import Text, same

_STOCKS = ("population", "censuses")
_INTERNATIONAL = (
    "net_migration",
    "immigration",
    "emigration",
    "international_emigration_rates",
    "migration.net_total",
    "migration.net_path",
)
_INTERNAL = (
    "migration_flows",
    "emigration_rates",
    "emigration_index",
    "destination_shares",
    "net_internal_migration_rate",
)
SEX_RATIOS = {(0, 15): (97, 125), (15, 65): (70, 150), (75, None): (25, 125)}
"""Men for each 100 women, by ages. Only countries of migrant workers are outside these."""
_SEAM = 1.15
"""The factor by which a department's change in infants may differ from the country's."""
_CENTENARIANS = (0.07, 0.2)
"""As a share of those aged 90 and over: twice Japan's today, and twice what it projects."""


def sex_ratios(evidence: Evidence) -> None:
    for (first, stop), (low, high) in SEX_RATIOS.items():
        men, women = (evidence.aged(first, stop, sex) for sex in SEXES)
        if men.empty:
            continue
        if not men.index.equals(women.index):
            continue
        males, females = men.to_numpy() + 0.5, women.to_numpy() + 0.5
        ratio = 100 * males / females
        chance = np.exp(CHANCE * np.sqrt(1 / males + 1 / females))
        chance *= by_level(men, evidence.country, 1, 1.02 if first == 0 else 1.3)
        if found := worst(np.maximum(ratio / high, low / ratio) / chance, men):
            year, place = found
            projected = evidence.projects and year > (evidence.base_year or 0)
            evidence.warn(
                Text(
                    "At ages {ages}, {place} has {men:,.0f} males and {women:,.0f} females in "
                    "{year}: {ratio:.0f} for each 100, where from {low} to {high} is usual. Check "
                    "that the sexes are not swapped, in the population or its migrants."
                ),
                about=evidence.given(*_STOCKS, *(_INTERNATIONAL + _INTERNAL if projected else ())),
                ages=same(f"{first}-{stop - 1}" if stop else f"{first}+"),
                place=evidence.name(place),
                men=men.at[found],
                women=women.at[found],
                year=year,
                ratio=100 * men.at[found] / max(women.at[found], 1),
                low=low,
                high=high,
            )
            return


def centenarians(evidence: Evidence) -> None:
    oldest, old = (evidence.aged(age, None).iloc[:, :1] for age in (100, 90))
    if oldest.empty or old.empty:
        return
    # The limit rises over half a century, as lives lengthen.
    since = evidence.base_year or oldest.index[-1]
    limit = np.interp(oldest.index, [since, since + 50], _CENTENARIANS)
    allowed = old.mul(limit, axis=0)
    if found := worst(oldest / (allowed + CHANCE * np.sqrt(allowed + 1))):
        evidence.warn(
            Text(
                "{place} has {oldest:,.0f} centenarians in {year}, among {old:,.0f} people aged 90 "
                "and over. Where ages are well recorded they are some 2 to 4 in 100: ages may be "
                "overstated, or death rates too low at the oldest ages."
            ),
            about=evidence.given(
                *_STOCKS, "mortality_rates", "death_probabilities", "mortality.smoothing"
            ),
            place=evidence.name(found[1]),
            oldest=oldest.at[found],
            year=found[0],
            old=old.at[found],
        )


def cohorts_without_migrants(evidence: Evidence) -> None:
    """Between known populations. Children under five are left aside, as censuses miss them."""
    if evidence.given(*_INTERNATIONAL) or evidence.settings.imported or evidence.people.empty:
        return
    known = evidence.people.loc[: evidence.base_year].index.to_numpy()
    places = 1 if evidence.given(*_INTERNAL) or evidence.settings.estimates else None
    span = next((years for years in (5, 10, 1) if np.isin(known + years, known).any()), None)
    if span is None:
        return
    findings = []
    for first in range(5, 75, 10):
        before, after = (
            evidence.aged(age, age + 10).iloc[:, :places].loc[: known[-1]]
            for age in (first, first + span)
        )
        before = before.set_axis(before.index + span)
        if before.empty or after.empty:
            continue
        grown = apart(after, before, 1.05).where(after > before.reindex_like(after))
        if found := worst(grown):
            findings.append((grown.at[found], first, before.at[found], after.at[found], *found))
    if findings:
        _, first, were, are, year, place = max(findings)
        evidence.warn(
            Text(
                "The {before:,.0f} people aged {first}-{last} in {place} in {start} are "
                "{after:,.0f} in {year}, though no migration is given. A cohort cannot grow "
                "without migrants: give them, or check the two populations."
            ),
            about=evidence.given(*_STOCKS),
            before=were,
            first=first,
            last=first + 9,
            place=evidence.name(place),
            start=year - span,
            after=are,
            year=year,
        )


def leaps_between_known_years(evidence: Evidence) -> None:
    """More than 6% a year for a country, or 12% for a department."""
    people = (
        evidence.people if evidence.settings.imported else evidence.people.loc[: evidence.base_year]
    )
    if len(people) < 2:
        return
    years = people.index.to_series()
    limits = np.power.outer(by_level(people, evidence.country, 1.06, 1.12), years.diff().to_numpy())
    if found := worst(apart(people, people.shift(), limits.T)):
        year, place = found
        _warn_of_change(evidence, people[place], int(years.shift()[year]), year, _STOCKS)


def halving(evidence: Evidence) -> None:
    """Within fifty years. Or growth of over 4% a year, which no country has kept up."""
    if not evidence.projects or evidence.base_year is None or evidence.people.empty:
        return
    people = evidence.people.loc[evidence.base_year : evidence.base_year + 50]
    ratio = people / people.iloc[0].where(people.iloc[0] > 0)
    most = 1.25 * 1.04 ** (people.index.to_series() - evidence.base_year)
    if found := worst(np.maximum(0.5 / ratio.clip(lower=1e-9), ratio.div(most, axis=0))):
        causes = (*_INTERNATIONAL, *_INTERNAL, "international_shares", "fertility.tfr_path")
        _warn_of_change(evidence, people[found[1]], evidence.base_year, found[0], causes)


def _warn_of_change(
    evidence: Evidence, people: pd.Series, start: int, end: int, causes: tuple[str, ...]
) -> None:
    evidence.warn(
        Text(
            "{place} goes from {before:,.0f} people in {start} to {after:,.0f} in {end}. So large "
            "a change is rare: check what drives it."
        ),
        about=evidence.given(*causes),
        place=evidence.name(str(people.name)),
        before=people[start],
        start=start,
        after=people[end],
        end=end,
    )


def infants_at_the_base(evidence: Evidence) -> None:
    """A department's first projected infants should follow its base's as the country's do."""
    infants, base = evidence.aged(0, 1), evidence.base_year or 0
    if not evidence.projects or not {base, base + 1} <= set(infants.index):
        return
    before, after = infants.loc[[base]], infants.loc[[base + 1]].set_axis([base])
    national = after.iat[0, 0] / max(before.iat[0, 0], 1)
    if found := worst(apart(after, before * national, _SEAM)):
        evidence.warn(
            Text(
                "In {place}, children under 1 go from {before:,.0f} in {base} to {after:,.0f} in "
                "the first projected year: {change:+.0%}, against the country's {national:+.0%}. "
                "Check its youngest ages and its fertility, and that births are counted where the "
                "mother lives."
            ),
            about=evidence.given(
                *_STOCKS,
                "births",
                "department_births",
                "tfr",
                "fertility_rates",
                "department_fertility",
            ),
            place=evidence.name(found[1]),
            before=before.at[found],
            after=after.at[found],
            base=base,
            national=national - 1,
            change=after.at[found] / max(before.at[found], 1) - 1,
        )


CHECKS = (
    infants_at_the_base,
    sex_ratios,
    centenarians,
    cohorts_without_migrants,
    leaps_between_known_years,
    halving,
)
