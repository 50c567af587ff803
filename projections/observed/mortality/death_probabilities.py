"""What a table of probabilities of dying gives for its open group, where qx is 1."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analysis import Context
from projections.methods import life_table
from projections.methods.life_table import LifeTable
from projections.naming import input_name
from projections.text import ProjectionError, Text

KIND = "death_probabilities"
# Few enough reach this age that how their table is closed is not worth a word.
_NEGLIGIBLE_FROM = 100


def with_open_rates(context: Context) -> xr.DataArray:
    """The probabilities, with each open group's death rate in its place, or 0 if not given."""
    qx, ex, mx = (context.inputs.array(KIND, column) for column in ("value", "ex", "mx"))
    rates = (1 / ex.where(ex > 0)).fillna(mx.where(mx > 0))
    qx = qx.copy()
    for label in qx["age"].values.tolist():
        group, at = age_group(label), {"age": label}
        if group.last is not None:
            continue
        words = {"name": input_name(KIND), "age": label}
        given, rate = qx.loc[at], rates.loc[at]
        absurd = rate.where((rate > 3) | (rate < 1 / max(125 - group.first, 10)))
        if absurd.notnull().any():
            raise ProjectionError(
                Text(
                    "In {name}, the columns “ex” or “mx” give the open group ({age}) a life "
                    "expectancy of {years:.3g} years, which no life table has. Check their unit, "
                    "or remove them."
                ),
                years=1 / float(absurd.max()),
                **words,
            )
        lacking = given.notnull() & rate.isnull()
        if group.first < _NEGLIGIBLE_FROM and (lacking & (given < 0.999)).any():
            context.report.warn(
                Text(
                    "In {name}, the open group ({age}) has a probability under 1, which was not "
                    "used. Give that group's life expectancy in a column “ex”, or its death rate "
                    "in “mx”."
                ),
                about=(KIND,),
                **words,
            )
        elif group.first < _NEGLIGIBLE_FROM and lacking.any():
            context.report.note(
                Text(
                    "{name} gives neither “ex” nor “mx” for its open group ({age}), so the rates "
                    "were taken to go on rising from the ages before."
                ),
                **words,
            )
        qx.loc[at] = rate.fillna(0).where(given.notnull())
    return qx


def closed_table(values: Array, starts: Sequence[int], *, male: bool) -> LifeTable:
    """From a row of `with_open_rates`."""
    rising = life_table.from_probabilities(values, starts, male=male)
    if not values[..., -1].any():
        return rising
    open_rate = np.where(values[..., -1] > 0, values[..., -1], rising.mx[..., -1])
    return life_table.from_probabilities(values, starts, open_rate=open_rate, male=male)
