"""Spread a population's open group by the registered deaths, where those go on to older ages."""

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analysis import Context
from projections.arrays import to_single_ages
from projections.methods.consistency import share_out
from projections.methods.graduation import split_deaths
from projections.methods.open_group import WIDE_BELOW, shares_by_age
from projections.observed.populations.single_ages import groups_given
from projections.text import Text

_LAST_RATE = 100
_FEWEST_DEATHS = 10
# The model's spread counts for this many deaths, so that a few do not leave ages empty.
_MODEL_WEIGHT = 5
# Heligman and Pollard's law puts its own rates in place of any from this age on.
_LAW_FROM = 90


def given_open_age(context: Context) -> int:
    """Where the real detail of the populations and censuses ends."""
    inputs, settings = context.inputs, context.settings
    groups = map(age_group, inputs.members("population", "age") | inputs.members("censuses", "age"))
    estimated = settings.open_age if settings.estimates else _LAST_RATE
    return min([_LAST_RATE, estimated, *(group.first for group in groups if group.last is None)])


def spread_by_deaths(
    context: Context, population: xr.DataArray, deaths: xr.DataArray | None, open_age: int
) -> tuple[xr.DataArray, int]:
    """The population by (department, year, sex, single age), and where its detail now ends.

    `deaths` has the same departments. `open_age` is where the given detail ends.
    """
    if deaths is None or not {"sex", "age"} <= set(deaths.dims) or open_age >= _LAST_RATE:
        return population, open_age
    if context.settings.mortality.smoothing == "heligman_pollard" and open_age >= _LAW_FROM:
        return population, open_age
    firsts = np.array([age_group(str(label)).first for label in deaths["age"].values])
    ends = deaths[0].notnull() * xr.DataArray(firsts, dims="age")
    ends = ends.max("age").min("sex")
    ends = ends[ends > open_age]
    if not len(ends):
        return population, open_age
    if context.settings.estimates:
        _say_pooled(context, open_age)
        return population, open_age
    single = to_single_ages(deaths.sel(year=ends["year"].values), split_deaths)
    single = single.transpose(*population.dims)
    spread, dates, stocks = population.copy(), ends["year"].values, population["year"].values
    reached = {}
    for year, groups in groups_given(context).items():
        start = max(group.first for group in groups)  # In the place with most detail.
        if year not in stocks or start >= _LAST_RATE:
            continue
        nearest = dates[np.abs(dates - year).argmin()]
        near = np.abs(dates - nearest) <= 1
        end = int(ends[near].min())
        counts = np.nan_to_num(single.values[:, near, :, start:]).sum(axis=1)
        reached[year] = start
        if end <= start or counts[0].sum(axis=-1).min() < _FEWEST_DEATHS:
            continue
        yearly = (
            counts
            / np.maximum(np.isfinite(single.values[..., 0][:, near]).sum(axis=1), 1)[..., None]
        )
        # The deaths are set against the group as it was in their own time.
        size = population.values[:, np.abs(stocks - nearest).argmin(), :, start:].sum(axis=-1)
        people = spread.values[:, np.searchsorted(stocks, year), :, start:]
        size = np.where(np.isnan(size), np.nan_to_num(people.sum(axis=-1)), size)
        _reshape(people, shares_by_age(size, yearly, detailed=end - start), counts.sum(axis=-1))
        left = counts[0, :, ::-1].cumsum(axis=-1)[:, ::-1].min(axis=0)
        reached[year] = min(end, start + int((left >= _FEWEST_DEATHS).sum()) - 1)
    detail = min([_LAST_RATE, *reached.values()])
    if detail > open_age:
        context.report.note(
            Text(
                "The population aged {age} and over was spread by age as the registered deaths "
                "imply, and death rates were taken up to {last}."
            ),
            age=open_age,
            last=detail,
        )
    return spread, detail


def _reshape(people: Array, shares: Array, deaths: Array) -> None:
    """In place, by (region, sex, age). Each keeps its total, and the parts add up."""
    totals, before = people.sum(axis=-1, keepdims=True), people[0].copy()
    trust = (deaths / (deaths + _MODEL_WEIGHT))[..., None]
    people[0] = trust[0] * shares[0] * totals[0] + (1 - trust[0]) * before
    parts = people[1:]
    if len(parts) and np.isfinite(parts).all():
        like_country = share_out(
            totals[1:], parts * people[0] / np.maximum(before, 1e-300), axis=-1
        )
        parts[:] = trust[1:] * shares[1:] * totals[1:] + (1 - trust[1:]) * like_country
        for _ in range(50):
            parts[:] = share_out(totals[1:], share_out(people[0], parts, axis=0), axis=-1)
        people[0] = parts.sum(axis=0)


def _say_pooled(context: Context, open_age: int) -> None:
    text = Text(
        "The estimates have no real detail from age {age} on, so the deaths at those ages were "
        "taken as one group. The younger that age, the less sure is life expectancy."
    )
    if open_age < WIDE_BELOW:
        context.report.warn(text, about=("deaths", "censuses"), age=open_age)
    else:
        context.report.note(text, age=open_age)
