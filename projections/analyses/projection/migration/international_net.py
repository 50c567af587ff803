"""International migrants by sex, age and department, and the net figure (INE 2014, 5, 9.2.3)."""

from collections.abc import Mapping

import numpy as np

from projections.ages import Array
from projections.methods.consistency import share_out
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline
from projections.observed.migration.international import NET, age_pattern, department_weights
from projections.text import Text, listed, spans


def yearly_net(baseline: Baseline, given: Array, *, gross: bool = False) -> Array:
    """Persons by (calendar year, region, sex, single age): those given, or else the hypothesis.

    With `gross`, some of the figures in `given` come from arrivals and departures.
    """
    totals, country = typed_net(baseline), given[:, 0].copy()
    lacking = np.isnan(country.sum(axis=(1, 2)))
    if "net_migration" in baseline.context.inputs or gross:
        _say_what_was_assumed(baseline, lacking, totals, gross=gross)
    country[lacking] = 0
    if totals[lacking].any():
        pattern = age_pattern(baseline.context, baseline.base.values[0])
        country[lacking] = totals[lacking, None, None] * pattern
    if not baseline.departments:
        return country[:, None]
    own = given[:, 1:]
    rest = country - np.nansum(own, axis=1)
    _warn_of_the_rest(baseline, own, rest)
    return np.concatenate([country[:, None], share_the_rest(baseline, own, rest)], axis=1)


def typed_net(baseline: Baseline) -> Array:
    settings, years = baseline.settings.migration, baseline.timeline.years
    if settings.net_path:
        return typed_path(settings.net_path, years)
    return np.full(len(years), settings.net_total)


def typed_setting(baseline: Baseline, side: str) -> str:
    has_path = getattr(baseline.settings.migration, f"{side}_path")
    return f"migration.{side}_{'path' if has_path else 'total'}"


def typed_path(points: Mapping[int, float], years: np.ndarray) -> Array:
    """Straight lines between the points, and level beyond them."""
    return np.interp(years, sorted(points), [points[year] for year in sorted(points)])


def share_the_rest(baseline: Baseline, own: Array, rest: Array) -> Array:
    """What departments do not give goes to those that give nothing, or else to all."""
    if np.abs(rest).max() <= 1e-6:
        return np.nan_to_num(own)
    weights = department_weights(baseline.context, baseline.base.values[1:])[..., None]
    takers = np.isnan(own) | np.isfinite(own).all(axis=1, keepdims=True)
    shares = share_out(np.ones(1), (weights + 1e-12) * takers, axis=1)
    return np.nan_to_num(own) + rest[:, None] * shares


def _warn_of_the_rest(baseline: Baseline, own: Array, rest: Array) -> None:
    totals = np.where(np.isfinite(own).any(axis=(1, 2, 3)), rest.sum(axis=(1, 2)), 0)
    if np.abs(totals).max() > len(baseline.departments):  # More than their rounding.
        worst = np.abs(totals).argmax()
        baseline.report.warn(
            Text(
                "The departments' net international migration does not add up to the country's. "
                "The difference ({rest:+,.0f} in {year}) went to the departments with no figure, "
                "or to all if each has one."
            ),
            rest=float(totals[worst]),
            year=baseline.timeline.years[worst],
        )


def _say_what_was_assumed(
    baseline: Baseline, lacking: np.ndarray, totals: Array, *, gross: bool
) -> None:
    used = baseline.timeline.used
    if gross and (lacking & used).any() and not totals.any():
        baseline.report.warn(
            Text(
                "No international migration is given for {years}, so there is none in those "
                "years. Give it, or type a hypothesis."
            ),
            about=("immigration", "emigration"),
            years=listed(baseline.timeline.years[lacking & used], most=4),
        )
    elif len(holes := _holes(baseline, lacking)) and not totals.any():
        baseline.report.warn(
            Text(
                "{name} skips {years}, so there is no international migration in those years. "
                "Give them, with zeros if that is what you mean."
            ),
            about=(NET,),
            name=input_name(NET),
            years=spans(holes.tolist()),
        )
    elif (lacking & used).any():
        baseline.report.note(
            Text(
                "Net migration is not given for {years}. Those years take the hypothesis, which "
                "starts at {total:,.0f} a year."
            ),
            years=listed(baseline.timeline.years[lacking & used], most=4),
            total=float(totals[lacking & used][0]),
        )
    elif totals.any() and gross:
        setting = typed_setting(baseline, "net")
        baseline.report.warn(
            Text("{setting} was not used, since immigration and emigration cover every year."),
            about=(setting,),
            setting=setting_name(setting),
        )
    elif totals.any():
        baseline.report.warn(
            Text(
                "Net migration is given for every year, so the hypothesis of a yearly total was "
                "not used."
            )
        )


def _holes(baseline: Baseline, lacking: np.ndarray) -> np.ndarray:
    """The projected years that lack a figure, though an earlier and a later one have it."""
    years, given = baseline.timeline.years, baseline.context.inputs.members(NET, "year")
    is_within = (years > min(given, default=0)) & (years < max(given, default=0))
    return years[lacking & baseline.timeline.used & is_within]
