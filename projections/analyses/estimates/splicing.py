"""Splice an earlier projection onto the censuses, cohort by cohort (INE 2005, I.2)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from projections.ages import Array
from projections.analyses.estimates.history import Closing, History
from projections.analyses.estimates.preparation import Prepared
from projections.analyses.estimates.regions import alike
from projections.analysis import Context
from projections.methods import intercensal
from projections.naming import input_name
from projections.observed.populations.censuses import open_age_of
from projections.observed.populations.single_ages import in_single_ages, own_regions
from projections.text import ProjectionError, Text, listed, spans


def splice(history: History, censuses: Sequence[Prepared]) -> int:
    """From the projection's first year to the last census that it reaches, whose year is returned.

    It meets every census on the way, and must reach the last one that has ages.
    """
    context = history.context
    projected, oldest = _projected(context, censuses)
    first = min(projected)
    last = max(c.year for c in censuses if c.census.has_ages or c.year in projected)
    lacking = [year for year in range(min(first, last - 1), last + 1) if year not in projected]
    if lacking:
        raise ProjectionError(
            Text(
                "To be spliced, the earlier projection must have every year up to the last "
                "census's ({last}). It lacks {years}."
            ),
            last=last,
            years=listed(lacking),
        )
    ends = [first, *(year for year in history.censuses if first < year <= last)]
    for opening, closing in pairwise(ends):
        span = [projected[year] for year in range(opening, closing + 1)]
        start = history.censuses.get(opening, span[0])
        start, end, *span = alike(start, history.censuses[closing], *span)
        history.closings[closing] = Closing(end - span[-1])
        timing = history.timing(opening, closing)
        spliced = intercensal.splice(np.stack(span), start, end, oldest, timing)
        for year, people in enumerate(spliced):
            history.stocks.setdefault(opening + year, people)
    context.report.note(
        Text(
            "From {first} to {last} the population is the earlier projection, bent cohort by "
            "cohort to meet the censuses. Those years have no births, deaths or migration of "
            "their own."
        ),
        first=first,
        last=last,
    )
    if history.timed:
        context.report.note(
            Text("In {years}, the country departs from the earlier projection as {name} says."),
            years=spans(history.timed),
            name=input_name("migration_timing"),
        )
    return last


def after_the_last(context: Context, censuses: Sequence[Prepared], year: int) -> Array | None:
    """The projection in a later year, if it has it, at its cohorts' ratios to the last census."""
    projected, oldest = _projected(context, censuses)
    years = range(censuses[-1].year, year + 1)
    if not projected.keys() >= set(years):
        return projected.get(year)
    counted, *span = alike(censuses[-1].people, *(projected[one] for one in years))
    return intercensal.at_the_same_ratios(np.stack(span), counted, oldest)


def _projected(context: Context, censuses: Sequence[Prepared]) -> tuple[dict[int, Array], int]:
    """By year, and the age from which it or a census has no detail."""
    given = context.inputs.array("previous_projection")
    single = in_single_ages(context, given)
    projected = {
        int(year): own_regions(single.sel(year=year).values) for year in single["year"].values
    }
    return projected, min(open_age_of(given), *(one.census.open_age for one in censuses))
