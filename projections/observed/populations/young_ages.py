"""Split a population's young age groups by the births that made them, where those are known."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array
from projections.analysis import Context
from projections.arrays import groups_of, total_over
from projections.methods import birth_cohorts
from projections.methods.fertility import model_pattern
from projections.observed.registers import counts
from projections.text import Text, spans
from projections.timeline import reference_offset

_MEAN_AGE = 28
"""Of the mothers. It hardly changes how one year's births compare with the next."""
_AGO = np.arange(birth_cohorts.AGES + 1)


def split_by_births(context: Context, single: xr.DataArray, grouped: xr.DataArray) -> None:
    """In place. Both are the same population, by (department, year, sex, age).

    A place takes its own registered births, or else the country's, or else those of the TFR.
    """
    if not {"births", "department_births", "births_by_month", "tfr"} & set(context.inputs):
        return
    quiet, offset, changed = context.aside(), reference_offset(context.settings), set()
    # Only the shape of the births counts here, so that is no use of their level.
    registered = counts.totals(quiet, "births")
    tfr = quiet.inputs.get("tfr")
    for at, year in enumerate(grouped["year"].values.tolist()):
        cells = {"department": grouped["department"].values, "year": year - _AGO}
        born = np.full((len(single), len(_AGO)), np.nan)
        if registered is not None:
            born = total_over(registered, "sex").reindex(cells).values
        rows = single.values[:, at]
        country = rows[0] if np.isfinite(rows[0, 0, 0]) else rows[1:].sum(axis=0)
        of_tfr = np.nan if tfr is None else tfr.reindex(cells).values[0]
        national = [born[0], of_tfr * _mothers(country[1])]
        shares = rows[..., _AGO].sum(axis=(1, 2)) / max(country[:, _AGO].sum(), 1e-9)
        sources = np.stack([born, *(np.outer(shares, births) for births in national)])
        cohorts = np.repeat(birth_cohorts.by_cohort(sources / 2, offset), 2, axis=1)
        people = rows.reshape(-1, rows.shape[-1]).copy()
        given = np.isfinite(grouped.values[:, at]).reshape(len(people), -1)
        for pattern in np.unique(given[given.any(axis=1)], axis=0):
            own = np.flatnonzero((given == pattern).all(axis=1))
            people[own] = _split(people[own], groups_of(grouped, pattern), cohorts[:, own])
        if not np.allclose(people.reshape(rows.shape), rows, equal_nan=True):
            rows[:] = people.reshape(rows.shape)
            changed.add(year)
    if changed:
        context.report.note(
            Text(
                "In the population of {years}, the age groups under {age} were split into single "
                "ages by the births that made them, as registered or as the TFR implies."
            ),
            years=spans(changed),
            age=birth_cohorts.AGES,
        )


def _split(people: Array, groups: Sequence[AgeGroup], cohorts: Array) -> Array:
    """`cohorts` are by (source, row, age). Each row takes the first source that goes furthest."""
    edges = np.array([group.first for group in groups])
    reach = np.stack([birth_cohorts.known_until(people, edges, one) for one in cohorts])
    best, stops = cohorts[reach.argmax(axis=0), np.arange(len(people))], reach.max(axis=0)
    for stop in np.unique(stops).tolist():
        if (edges < stop).sum() < stop:  # Some group under that age is not a single year.
            rows = stops == stop
            people[rows] = birth_cohorts.split(people[rows], groups, best[rows, :stop])
    return people


def _mothers(women: Array) -> Array:
    """The births for each child per woman, by years ago, when today's women were younger."""
    pattern = model_pattern(_MEAN_AGE, len(women))
    return np.array([women[ago:] @ pattern[: len(women) - ago] for ago in _AGO])
