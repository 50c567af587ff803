"""The rates that the inputs imply for the years before a projection, where there were people."""

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.labelled import reindexed
from projections.methods import brass, life_table
from projections.methods.interpolation import between
from projections.observed.baseline import Baseline
from projections.observed.mortality import registered_rates
from projections.text import Text, spans


def fertility_rates(
    baseline: Baseline, rates: xr.DataArray, tfr: xr.DataArray, until: int
) -> xr.DataArray:
    """`rates` by (department, year, age), with those of the years before `until` that it lacks."""
    rates, past, peopled = _with_past(baseline, rates, until)
    values, years = rates.values, rates["year"].values
    level = reindexed(tfr, department=baseline.regions, year=years[past]).values
    borrowed = np.zeros(level.shape, dtype=bool)
    for region, own in enumerate(values):
        source = own if (own.sum(axis=-1) > 0).any() else values[0]
        known = source.sum(axis=-1) > 0
        wanted = np.isnan(own[past, 0]) & peopled[region]
        wanted &= np.isfinite(level[region]) | (_inside(years, known)[past] & (region == 0))
        if wanted.any() and known.any():
            near = between(source[known], years[known], years[past][wanted])
            scale = np.nan_to_num(level[region, wanted] / near.sum(axis=-1), nan=1)
            own[past[wanted]], borrowed[region] = near * scale[:, None], wanted
    if borrowed.any():
        baseline.report.note(
            Text(
                "For {years}, fertility rates that were not given by age take the pattern of the "
                "nearest years."
            ),
            years=spans(years[past][borrowed.any(axis=0)]),
        )
    return rates.dropna("year", how="all")


def death_rates(
    baseline: Baseline,
    rates: xr.DataArray,
    e0: xr.DataArray,
    until: int,
    standard: Array | None = None,
) -> xr.DataArray:
    """As `fertility_rates`, by sex too. `standard` serves where no year has a table."""
    rates, past, peopled = _with_past(baseline, rates, until)
    values, years = rates.values, rates["year"].values
    level = reindexed(e0, department=baseline.regions, year=years[past]).values
    lacking = np.isnan(values[:, past, 0, 0]) & peopled
    if not lacking.any():
        return rates.dropna("year", how="all")
    near = _national(values[0], years, years[past], standard)
    start = np.broadcast_to(near, (len(values), *near.shape))
    shaped, rows = registered_rates.death_rates(start, baseline.vital_rates, years[past], level)
    _fill(values, past, rows & lacking, shaped[rows & lacking])
    lacking &= ~rows
    wanted = lacking & np.isfinite(level).all(axis=-1)
    wanted[0] |= lacking[0] & _inside(years, np.isfinite(values[0, :, 0, 0]))[past]
    if wanted.any():
        near = _national(values[0], years, years[past], standard)[np.nonzero(wanted)[1]]
        own = np.where(np.isnan(level[wanted]), life_table.from_rates(near).e0, level[wanted])
        alpha = brass.alpha_for(near, own)
        related = brass.related_table(near, np.nan_to_num(alpha)).mx
        related[np.isnan(alpha).any(axis=-1)] = np.nan
        _fill(values, past, wanted, related)
        baseline.report.note(
            Text(
                "For {years}, life tables with no deaths by age to match their level take the "
                "pattern of the country's nearest table."
            ),
            years=spans(years[past][wanted.any(axis=0)]),
        )
    return rates.dropna("year", how="all")


def _with_past(
    baseline: Baseline, rates: xr.DataArray, until: int
) -> tuple[xr.DataArray, np.ndarray, np.ndarray]:
    """The rates with a row for every past year; those years' positions; and which have people."""
    history = baseline.vital_rates.population
    counted = np.isfinite(history.values[:, :, 0, 0])
    first = np.where(counted, history["year"].values, until).min(axis=1)
    wanted = np.arange(first.min(), until)
    years = np.union1d(wanted, rates["year"].values).astype(int)
    rates = reindexed(rates, department=baseline.regions, year=years)
    return rates, np.searchsorted(years, wanted), wanted >= first[:, None]


def _inside(years: np.ndarray, known: np.ndarray) -> np.ndarray:
    return (years > years[known].min(initial=9999)) & (years < years[known].max(initial=0))


def _national(rates: Array, years: np.ndarray, wanted: np.ndarray, standard: Array | None) -> Array:
    if (known := np.isfinite(rates[:, 0, 0])).any():
        return between(rates[known], years[known], wanted)
    assert standard is not None
    return np.broadcast_to(standard, (len(wanted), *standard.shape))


def _fill(values: Array, past: np.ndarray, rows: np.ndarray, found: Array) -> None:
    regions, at = np.nonzero(rows)
    values[regions, past[at]] = found
