"""Variants that hold whatever gave the rates: a higher or lower life expectancy, and no change."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.methods import life_table
from projections.methods.roots import solve
from projections.naming import setting_name
from projections.text import ProjectionError, Text

if TYPE_CHECKING:
    from projections.analyses.projection.mortality.country import Mortality


def varied(national: "Mortality", rates: Array, implied: xr.DataArray | None = None) -> Array:
    """Death rates by (region, year, sex, age), the country first, as the scenario varies them."""
    settings, years = national.settings, national.years
    rates = held(rates, years, settings.held_from)
    if not settings.e0_shift:
        return rates
    registered = [] if implied is None else implied[0].dropna("year")["year"].values.tolist()
    last = max([national.last_known, *registered])
    # Tables given to the horizon are a hypothesis too, so the shift applies from the base.
    since = last if last < national.baseline.timeline.starts[-1] else years[0]
    grown = np.clip((years - since) / max(national.named.target_year - since, 1), 0, 1)
    wanted = life_table.from_rates(rates[0]).e0 + settings.e0_shift * grown[:, None]
    change = solve(
        lambda x: life_table.from_rates(rates[0] * np.exp(x)[..., None]).e0, wanted, -4, 2
    )
    if np.isnan(change).any():
        raise ProjectionError(
            Text("No life table meets {shift}. Make it smaller."),
            shift=setting_name("mortality.e0_shift"),
        )
    return rates * np.exp(np.where(grown[:, None] > 0, change, 0))[..., None]


def held(values: Array, years: np.ndarray, since: int | None, *, axis: int = 1) -> Array:
    """Values along those years that stay as they are in one of them, or in the first."""
    if since is None:
        return values
    last = max(int(np.searchsorted(years, since, side="right")) - 1, 0)
    return values.take(np.minimum(np.arange(len(years)), last), axis=axis)
