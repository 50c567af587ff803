"""Observed years that look partial, mistyped or struck by a shock."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from projections.analyses.plausibility.evidence import CHANCE, Evidence, apart, worst
from projections.analyses.projection.fertility.rates import TFR
from projections.analyses.projection.mortality.country import E0
from projections.catalogue.dimensions import SEXES
from projections.catalogue.registry import INPUT_KINDS
from projections.naming import setting_name
from projections.text import Text, joined, listed, same

_RECENT = 3
"""The years that make the starting pattern, and weigh most in the jump-off."""
_COUNTS, _TFR, _E0 = 0.12, 0.12, 1.2
"""How far a year may lie from the trend before it: as a share, or in years of life."""


class Oddity(NamedTuple):
    year: int
    value: float
    expected: float


def oddities(series: pd.Series, limit: float, left_out: Collection[int]) -> Iterator[Oddity]:
    """Recent years far from the trend before them, and earlier ones far from both neighbours."""
    series = series.dropna().drop(index=list(left_out), errors="ignore")
    years, values = series.index.to_numpy(), series.to_numpy(dtype=float)
    sound = np.ones(len(years), dtype=bool)
    for i in range(1, len(years)):
        before = np.flatnonzero(sound[:i] & (years[:i] >= years[i] - 7))[-5:]
        if not len(before):
            continue
        if years[i] > years[-1] - _RECENT:
            expected, spread = _trend(years[before], values[before], years[i])
            # Too few years give no trend, so the change itself must be larger.
            allowed = max(limit * (1 if len(before) > 2 else 1.5), CHANCE * spread)
            allowed *= np.sqrt(years[i] - years[before[-1]])
            # A year that only stays where the last one was is no shock.
            gap = min(abs(values[i] - expected), abs(values[i] - values[before[-1]]))
        else:
            sides = values[[before[-1], i + 1]]
            expected, allowed = sides.mean(), 3 * limit
            gap = abs(values[i] - np.clip(values[i], sides.min(), sides.max()))
        if gap > allowed:
            sound[i] = False
            yield Oddity(int(years[i]), values[i], expected)


def _trend(years: np.ndarray, values: np.ndarray, year: int) -> tuple[float, float]:
    """Theil and Sen's line, which one odd year does not bend, and the spread around it."""
    if len(years) < 3:
        return values[-1], 0.0
    first, second = np.triu_indices(len(years), 1)
    slope = np.median((values[second] - values[first]) / (years[second] - years[first]))
    carried = values + slope * (year - years)
    return float(np.median(carried)), float(1.48 * np.median(abs(carried - np.median(carried))))


def _in_proportion(series: pd.Series, limit: float, left_out: Collection[int]) -> list[Oddity]:
    logs = np.log(series.clip(lower=1e-6))
    return [
        Oddity(year, series[year], float(np.exp(expected)))
        for year, _, expected in oddities(logs, limit, left_out)
    ]


def unusual_years(evidence: Evidence) -> None:
    """One warning for a year of each component: the registers', or else the level's."""
    country = evidence.country
    people = evidence.people[country].dropna().min() if country in evidence.people else np.inf
    # About 1 person in 100 is born each year, and 1 in 200 is a man, or a woman, who dies.
    chance = {"tfr": CHANCE / np.sqrt(people / 100), "e0": CHANCE * 15 / np.sqrt(people / 200)}
    told = _unusual_counts(evidence, "births", "fertility")
    if country in evidence.tfr:
        series = evidence.tfr[country].loc[: evidence.last_observed("fertility-rates")]
        odd = _in_proportion(series, max(_TFR, chance["tfr"]), told)
        odd = _bearing(evidence, odd, series, "tfr", "fertility_rates")
        causes = evidence.given("tfr", "fertility_rates") or evidence.given("births")
        _warn(evidence, TFR, odd, "fertility", causes, ".2f")
    told = _unusual_counts(evidence, "deaths", "mortality")
    causes = evidence.given("life_expectancy", "mortality_rates", "death_probabilities", "deaths")
    for sex in SEXES if evidence.e0 else ():
        series = evidence.e0[sex][country].loc[: evidence.last_observed("life-expectancy")]
        odd = list(oddities(series, max(_E0, chance["e0"]), told))
        odd = _bearing(
            evidence, odd, series, "life_expectancy", "mortality_rates", "death_probabilities"
        )
        _warn(evidence, E0[sex], odd, "mortality", causes, ".1f")
        told |= {each.year for each in odd}


def _bearing(evidence: Evidence, odd: list[Oddity], series: pd.Series, *kinds: str) -> list[Oddity]:
    """A recent shock sets no trend where an input gives the level for the years ahead."""
    ends = [evidence.inputs.frames[kind]["year"].max() for kind in evidence.given(*kinds)]
    if not odd or max(ends, default=0) <= series.index[-1] + _RECENT:
        return odd
    return [each for each in odd if each.year <= series.dropna().index[-1] - _RECENT]


def _unusual_counts(evidence: Evidence, kind: str, section: str) -> set[int]:
    """Warns, and returns the years that need no further warning."""
    told, counts = evidence.left_out(section), evidence.registered.get(kind)
    if counts is None or counts.empty:
        return told
    series, label = counts[evidence.country].dropna(), INPUT_KINDS[kind].label
    limit = max(_COUNTS, CHANCE * np.sqrt(2 / max(series.median(), 1))) if len(series) else 0
    odd = _in_proportion(series, limit, told)
    _warn(evidence, Text("“{name}”").format(name=label), odd, section, (kind,), ",.0f")
    told |= {each.year for each in odd}
    _partial_departments(evidence, kind, counts.drop(index=list(told), errors="ignore"))
    return told


def _partial_departments(evidence: Evidence, kind: str, counts: pd.DataFrame) -> None:
    """A register that one department has not closed hardly shows in the country's total."""
    parts = counts.iloc[-4:, 1:]
    if len(parts) < 2 or parts.empty:
        return
    last = parts.iloc[[-1]]
    usual = parts.iloc[:-1].median().to_frame(last.index[0]).T
    usual *= np.nanmedian(np.append((last / usual.where(usual > 0)).to_numpy(), 1))
    if found := worst(apart(last, usual, 1.4)):
        year, place = found
        evidence.warn(
            Text(
                "“{name}” has {count:,.0f} in {place} in {year}, where its earlier years suggest "
                "about {expected:,.0f}. That year may be partial there, or mistyped."
            ),
            about=[kind],
            name=INPUT_KINDS[kind].label,
            count=last.at[year, place],
            place=evidence.name(place),
            year=year,
            expected=usual.at[year, place],
        )


def _warn(
    evidence: Evidence,
    name: Text,
    odd: list[Oddity],
    section: str,
    causes: tuple[str, ...],
    shown: str,
) -> None:
    if not odd:
        return
    figure = same(f"{{x:{shown}}}")
    each = Text("{value} in {year}, where the other years suggest {expected}")
    years = listed(
        (
            each.format(
                value=figure.format(x=float(value)),
                year=year,
                expected=figure.format(x=float(expected)),
            )
            for year, value, expected in odd[-3:]
        ),
    )
    sentences = [
        Text("{name}: {years}. Such a year may be partial, mistyped or a passing shock.").format(
            name=name, years=years
        )
    ]
    if evidence.projects:
        remedies = [f"{section}.exclude_years"]
        sentences.append(
            Text(
                "It bears on the whole projection, unless you leave it out with {setting}."
            ).format(setting=setting_name(remedies[0]))
        )
        if causes == ("births",) and odd[-1].value < odd[-1].expected:
            remedies.append("fertility.complete_last_year")
            sentences.append(
                Text(
                    "If it has only its first months, complete it with {setting} or {months}."
                ).format(
                    setting=setting_name(remedies[1]),
                    months=setting_name("fertility.last_year_months"),
                )
            )
        causes = (*causes, *remedies)
    evidence.warn(same("{said}"), about=causes, said=joined(" ", sentences))


CHECKS = (unusual_years,)
