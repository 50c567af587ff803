"""Death rates for the years that given life tables span."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array
from projections.arrays import years_of
from projections.methods import model_tables
from projections.methods.graduation import OLDEST
from projections.methods.interpolation import between


def given_in(
    given: xr.DataArray | None,
    region: str,
    years: np.ndarray,
    levels: xr.DataArray | None = None,
    excluded: Collection[int] = (),
) -> Array:
    """A region's given rates by (year, sex, age), filled in between them; NaN before and after.

    Where `levels`, by (department, year, sex), has a life expectancy between two tables, the
    tables between them meet it. A table of an `excluded` year stands for that year alone.
    """
    rates = np.full((len(years), 2, OLDEST + 1), np.nan)
    if given is None:
        return rates
    known, own = years_of(given, region)
    if not len(known):
        return rates
    usual = ~np.isin(known, list(excluded))
    usual[0] = True
    tables, dates = own[usual], known[usual]
    within = (years >= dates[0]) & (years <= dates[-1])
    rates[within] = between(tables, dates, years[within])
    if levels is not None:
        stated: pd.DataFrame = levels.sel(department=region).transpose("year", "sex").to_pandas()
        steady = stated[~stated.index.isin(excluded)]
        for index, (first, last) in enumerate(pairwise(dates)):
            inside = (years > first) & (years < last)
            says_more = steady.loc[first + 1 : last - 1].notna().any(axis=None)
            if inside.any() and (says_more or any(first <= year < last for year in excluded)):
                ends = stated.loc[[first, last]]
                path = steady.reindex(range(min(stated.index), last + 1)).interpolate()
                path = stated.combine_first(path).fillna(ends.mean())
                rates[inside] = model_tables.between_tables(
                    tables[index],
                    tables[index + 1],
                    path.loc[years[inside]].to_numpy(),
                    (years[inside, None] - first) / (last - first),
                )
    rates[np.isin(years, known)] = own[np.isin(known, years)]
    return rates
