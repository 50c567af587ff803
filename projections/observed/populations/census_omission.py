"""Correct a census for the people that it missed (INE 2005, I.1.2; INE 2014, 9.1)."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from projections.ages import Array, age_group
from projections.analysis import Context
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.catalogue.estimates import Estimates
from projections.catalogue.registry import INPUT_KINDS
from projections.methods.graduation import OLDEST
from projections.methods.raking import Cells, rake
from projections.naming import input_name
from projections.observed.populations.censuses import Census
from projections.text import ProjectionError, Text, listed

KINDS = ("census_omission", "omission_totals")
_ROUNDING = 0.05
"""Percentages printed to one decimal can contradict one another by this much."""


class Rate(NamedTuple):
    cells: Cells
    per_counted: float


def omission_dates(context: Context) -> list[datetime.date]:
    days = set().union(*(context.inputs.members(kind, "date") for kind in KINDS))
    return [*map(datetime.date.fromisoformat, sorted(days))]


def refuse_unknown_dates(context: Context, known: Iterable[datetime.date]) -> None:
    dates = sorted(date.isoformat() for date in known)
    for kind in KINDS:
        if kind in context.inputs and (odd := set(context.inputs.frame(kind)["date"]) - {*dates}):
            raise ProjectionError(
                Text(
                    "“{name}” has dates on which there is no census: {odd}. The censuses are of "
                    "{dates}."
                ),
                name=INPUT_KINDS[kind].label,
                odd=listed(sorted(odd)),
                dates=listed(dates),
            )


def corrected(context: Context, census: Census) -> Array:
    """The counted and the omitted. Only the omitted are raked, so nobody counted is lost to it."""
    rates, totals = (_rates(context, census, kind) for kind in KINDS)
    counted = census.people
    if not rates and not totals:
        context.report.note(
            Text("No omission was given for the census of {date}, so it is taken as complete."),
            date=census.date,
        )
        return counted
    per_counted = np.full(counted.shape, np.nan)
    for rate in reversed(rates):
        per_counted[rate.cells] = rate.per_counted
    if rates and (uncovered := counted[np.isnan(per_counted)].sum()):
        context.report.warn(
            Text(
                "The omission rates of {date} leave out {share:.1%} of the people counted, for "
                "whom none was assumed."
            ),
            about=("census_omission",),
            date=census.date,
            share=float(uncovered / counted.sum()),
        )
    targets = [(cells, rate * counted[cells].sum()) for cells, rate in totals]
    omitted = rake(counted * np.nan_to_num(per_counted), counted, targets)
    if targets:
        context.report.check(
            Text(
                "Census of {date}: largest miss of an omission total, in percentage points"
            ).format(date=census.date),
            value=max(
                100 * abs(omitted[cells].sum() - total) / max(counted[cells].sum(), 1)
                for cells, total in targets
            ),
            limit=_ROUNDING,
        )
    return np.maximum(counted + omitted, 0)


def _rates(context: Context, census: Census, kind: str) -> list[Rate]:
    """The census's rows, from the narrowest to the widest."""
    if kind not in context.inputs:
        return []
    frame = context.inputs.frame(kind)
    rates = []
    for row in frame[frame["date"] == census.date.isoformat()].to_dict("records"):
        sex, ages = row.get("sex", TOTAL), age_group(row.get("age", "0+"))
        cells = np.ix_(
            _regions(context, census, row.get("department", context.territory.code)),
            np.arange(2) if sex == TOTAL else np.array([SEXES.index(sex)]),
            np.arange(OLDEST + 1)[ages.first : ages.stop],
        )
        share = row["value"] / 100
        of_true = (context.settings.estimates or Estimates()).omission_base == "true"
        rates.append(Rate(cells, share / (1 - share) if of_true else share))
    return sorted(rates, key=lambda rate: [rate.cells[axis].size for axis in (0, 2, 1)])


def _regions(context: Context, census: Census, code: str) -> np.ndarray:
    territory = context.territory
    if code == territory.code:
        return np.arange(len(census.people))
    if len(census.people) < len(territory.codes):
        raise ProjectionError(
            Text(
                "Omission is given for {name}, but the census of {date} has no departments. Give "
                "it by department, or give {totals}."
            ),
            totals=input_name("department_totals"),
            name=territory.names.get(code, code),
            date=census.date,
        )
    groups = {group.code: members for group, members in territory.groups.items()}
    members = np.flatnonzero(np.isin(territory.codes, groups.get(code, (code,))))
    if not len(members):
        raise ProjectionError(
            Text("Omission is given for {code}, which is neither a department nor a group."),
            code=code,
        )
    return members
