"""Splice an earlier projection onto the censuses, cohort by cohort (INE 2005, I.2)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from projections.ages import Array
from projections.analyses.estimates.censuses import open_age_of
from projections.analyses.estimates.history import Closing, History
from projections.analyses.estimates.preparation import Prepared
from projections.analyses.estimates.regions import in_single_ages, national, own_regions
from projections.methods import intercensal
from projections.text import ProjectionError, Text, listed


def splice(history: History, censuses: Sequence[Prepared]) -> None:
    """From the projection's first year to the last census. It meets every census on the way."""
    context = history.context
    given = context.inputs.array("previous_projection")
    single = in_single_ages(context, given)
    projected = {
        int(year): own_regions(single.sel(year=year).values) for year in single["year"].values
    }
    first, last = min(projected), censuses[-1].year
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
    oldest = min(open_age_of(given), *(prepared.census.open_age for prepared in censuses))
    ends = [first, *(year for year in history.censuses if year > first)]
    for opening, closing in pairwise(ends):
        span = [projected[year] for year in range(opening, closing + 1)]
        start, end, *span = _at_one_level(
            [history.censuses.get(opening, span[0]), history.censuses[closing], *span]
        )
        history.closings[closing] = Closing(end - span[-1])
        for year, people in enumerate(intercensal.splice(np.stack(span), start, end, oldest)):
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


def _at_one_level(stocks: list[Array]) -> list[Array]:
    if all(len(people) > 1 for people in stocks):
        return stocks
    return [national(people) for people in stocks]
