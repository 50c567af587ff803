"""Propose from the data the hypotheses without which a projection could not run."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from projections.analyses.projection.fertility.rates import Fertility
from projections.analyses.projection.hypotheses.named_years import NamedYears
from projections.analyses.projection.mortality.country import Mortality
from projections.analyses.projection.mortality.survival import Survival
from projections.analysis import Analysis, Context, Tables
from projections.catalogue.dimensions import SEXES
from projections.methods import fertility, outlook
from projections.observed.baseline import Baseline
from projections.observed.coverage import given_to_the_horizon
from projections.observed.fertility import registered_sex_ratio
from projections.observed.mortality.approximate_tables import nearest_year
from projections.settings import Settings
from projections.text import ProjectionError, Text, spans

_TFR_FLOOR_SHARE = 0.85
_E0_FLOOR_YEARS = 15


@dataclass(frozen=True)
class _Proposal:
    path: str
    value: Any
    """As plain JSON."""
    rule: Text


def propose(context: Context) -> Tables:
    """Put the proposals in the context's settings, and say so in its report."""
    trial = cache(partial(_trial, context))
    for component in (_for_fertility, _for_mortality, _for_sex_ratio):
        # Whatever stands in the way, the projection meets it too and reports it.
        with suppress(ProjectionError):
            for proposal in list(component(context, trial)):
                context.settings = assuming(context.settings, {proposal.path: proposal.value})
                context.report.propose(proposal.path, proposal.value, proposal.rule)
    return {}


def assuming(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """With values, by dotted path, that do not count as set: `as_data` leaves them out."""
    for path, value in values.items():
        name, key = path.split(".")
        section = getattr(settings, name)
        checked = getattr(type(section).model_validate({key: value}), key)
        own = section.model_construct(
            set(section.model_fields_set), **dict(section) | {key: checked}
        )
        settings = Settings.model_construct(
            set(settings.model_fields_set), **dict(settings) | {name: own}
        )
    return settings


def _trial(context: Context) -> Baseline:
    """A baseline for reading the data under any path at all, which leaves no trace on the run."""
    horizon = context.settings.horizon
    paths = {
        "fertility.tfr_path": {horizon: 2},
        "mortality.e0_path": {s: {horizon: 80} for s in SEXES},
    }
    return Baseline(replace(context.aside(), settings=assuming(context.settings, paths)))


def _reaches_the_horizon(baseline: Baseline, known: pd.Series) -> bool:
    return len(known) > 0 and known.index[-1] >= baseline.timeline.starts[-1]


def _turning_years(last: int, named: NamedYears) -> np.ndarray:
    return outlook.turning_years(last, max(named.target_year, last + 1))


def _points(path: pd.Series, decimals: int) -> dict[str, float]:
    return {str(year): round(float(value), decimals) for year, value in path.items()}


def _for_fertility(context: Context, trial_baseline: Callable[[], Baseline]) -> Iterator[_Proposal]:
    settings = context.settings.fertility
    if settings.tfr_path or given_to_the_horizon(context, "tfr", "fertility_rates"):
        return
    held, asked = settings.method == "constant", "method" in settings.model_fields_set
    if (settings.tfr_floor is not None and not held) or (held and "births" not in context.inputs):
        return
    baseline = trial_baseline()
    trial = Fertility(baseline)
    known, base = trial.named.usual(trial.level.known), baseline.timeline.base_year
    if _reaches_the_horizon(baseline, known) or (held and len(known)):
        return
    if not held and (asked or settings.trend_years):
        if len(known) > 1:
            yield _Proposal(
                "fertility.tfr_floor",
                float(np.floor(100 * _TFR_FLOOR_SHARE * known.min()) / 100),
                Text(
                    "Proposed for fertility: a logistic whose lower limit is {share:.0%} of the "
                    "lowest TFR observed, {lowest:.2f}."
                ).format(share=_TFR_FLOOR_SHARE, lowest=float(known.min())),
            )
        return
    start = pd.Series(dtype=float)
    if known.empty:
        if (year := nearest_year(baseline, baseline.vital_rates.births)) is None:
            return
        known = start = pd.Series([_tfr_of(baseline, year, trial.start)], [base])
        context.report.warn(
            Text(
                "No year of births has a population of its own, so the starting TFR, {tfr:.2f}, "
                "sets the births of {year} against the nearest population."
            ),
            about=("births", "population"),
            tfr=float(known.iloc[0]),
            year=year,
        )
        yield from _mean_age(baseline, year)
    if held:
        yield _Proposal("fertility.tfr_path", _points(start, 2), _HELD.format(name=_TFR))
        return
    path = outlook.tfr_outlook(known, _turning_years(known.index[-1], trial.named))
    yield _Proposal(
        "fertility.tfr_path",
        _points(start, 2) | _points(path, 2),
        Text(
            "Proposed for fertility, as no hypothesis was given: the TFR goes from {first:.2f} in "
            "{since} to {last:.2f} in {horizon}. Any trend of the last five years dies away, and "
            "each year closes {pace:.1%} of the gap to {goal:g} children."
        ).format(
            first=float(known.iloc[-1]),
            since=known.index[-1],
            last=float(path.iloc[-1]),
            horizon=path.index[-1],
            pace=outlook.TFR_GAP_CLOSED,
            goal=outlook.LONG_RUN_TFR,
        ),
    )


def _births_and_women(baseline: Baseline, year: int) -> tuple[np.ndarray, np.ndarray]:
    """A year's births, in all or by age, and the nearest population's women by age."""
    assert baseline.vital_rates.births is not None
    women = baseline.vital_rates.exposure([year], reach=np.inf).sel(sex="female").values[0, 0]
    return baseline.vital_rates.births.sel(department=baseline.country, year=year).values, women


def _tfr_of(baseline: Baseline, year: int, pattern: np.ndarray) -> float:
    births, women = _births_and_women(baseline, year)
    if births.ndim:
        return float((births / np.where(women > 0, women, np.inf)).sum())
    return float(births / max((women * pattern).sum(), 1e-9))


def _mean_age(baseline: Baseline, year: int) -> Iterator[_Proposal]:
    births, women = _births_and_women(baseline, year)
    if (
        births.ndim
        and births.any()
        and "mean_age" not in baseline.settings.fertility.model_fields_set
    ):
        age = fertility.mean_age(births / np.where(women > 0, women, np.inf))
        yield _Proposal(
            "fertility.mean_age",
            round(float(np.clip(age, 22, 36)), 1),
            Text(
                "Proposed for the age pattern of fertility: the mean age of the rates of {year}."
            ).format(year=year),
        )


def _for_mortality(context: Context, trial_baseline: Callable[[], Baseline]) -> Iterator[_Proposal]:
    settings = context.settings.mortality
    held, asked = settings.method == "constant", "method" in settings.model_fields_set
    if settings.e0_path or ((settings.e0_floor or settings.e0_target) and not held):
        return
    if held and "deaths" not in context.inputs:
        return
    if given_to_the_horizon(context, "life_expectancy", "mortality_rates", "death_probabilities"):
        return
    baseline = trial_baseline()
    trial = (
        Survival(baseline).national if "survival_ratios" in context.inputs else Mortality(baseline)
    )
    if trial is None:
        return
    known = {sex: trial.named.usual(level.known) for sex, level in trial.levels.items()}
    seen = min(map(len, known.values()))
    if all(_reaches_the_horizon(baseline, one) for one in known.values()) or (held and seen):
        return
    if not held and (asked or settings.trend_years):
        if seen > 1:
            yield _Proposal(
                "mortality.e0_floor",
                {sex: max(int(one.min()) - _E0_FLOOR_YEARS, 0) for sex, one in known.items()},
                Text(
                    "Proposed for mortality: a logistic whose lower limit is {years} years under "
                    "the lowest life expectancy observed."
                ).format(years=_E0_FLOOR_YEARS),
            )
        return
    starts: dict[str, dict[str, float]] = {sex: {} for sex in SEXES}
    if not seen:
        for sex, e0 in zip(SEXES, trial.observed_table.e0, strict=True):
            known[sex] = pd.Series([e0], [baseline.timeline.base_year])
            starts[sex] = _points(known[sex], 1)
    if held:
        yield _Proposal("mortality.e0_path", starts, _HELD.format(name=_E0))
        return
    years = _turning_years(max(one.index[-1] for one in known.values()), trial.named)
    paths = {s: outlook.e0_outlook(known[s], years, limit=outlook.E0_LIMITS[s]) for s in SEXES}
    yield _Proposal(
        "mortality.e0_path",
        {sex: starts[sex] | _points(paths[sex], 1) for sex in SEXES},
        Text(
            "Proposed for mortality, as no hypothesis was given: life expectancy reaches "
            "{men:.1f} for men and {women:.1f} for women in {horizon}. From its usual level in "
            "the last five years, each year closes {pace:.0%} of the gap to {male:g} and "
            "{female:g} years."
        ).format(
            men=float(paths["male"].iloc[-1]),
            women=float(paths["female"].iloc[-1]),
            horizon=years[-1],
            pace=outlook.E0_GAP_CLOSED,
            **outlook.E0_LIMITS,
        ),
    )


def _for_sex_ratio(context: Context, _: Callable[[], Baseline]) -> Iterator[_Proposal]:
    settings = context.settings.fertility
    if "sex_ratio_at_birth" in (*settings.model_fields_set, *context.inputs):
        return
    if found := registered_sex_ratio(context.aside(), usual=settings.sex_ratio_at_birth):
        ratio, years = found
        yield _Proposal(
            "fertility.sex_ratio_at_birth",
            round(float(np.clip(ratio, 0.8, 1.4)), 4),
            Text(
                "Proposed for the sex ratio at birth: {ratio:.3f}, from the births registered "
                "in {years}."
            ).format(ratio=ratio, years=spans(years)),
        )


_TFR = Text("the TFR")
_E0 = Text("life expectancy")
_HELD = Text(
    "Proposed, as no year's was observed: {name} stays as the nearest events and population make "
    "it."
)

PROPOSALS = Analysis(
    "proposals",
    Text("Hypotheses"),
    wanted=lambda settings: settings.base_date is not None and not settings.imported,
    needs=lambda settings: [],
    compute=propose,
)
