"""Birth cohorts that nobody enters and only death leaves (Prieto 2016)."""

import numpy as np

from projections.ages import Array
from projections.methods.cohort_component import age_on


def mid_year_survivors(births: Array, survival: Array) -> Array:
    """By (year, age), from each year's births and its period survival ratios into each age.

    A cohort passes through each year's table at its own age, which turns period tables into cohort
    ones. Ages that the first year's births have not wholly reached are NaN.

        N(0, t + 1) = B(t)·S(0, t),   N(x, t + 1) = N(x − 1, t)·S(x, t)
        P(x, t) = (N(x, t) + N(x, t + 1)) / 2

    N is the stock on 1 January and P that at mid-year. The paper works with cohort probabilities of
    dying; survival ratios and the mean of two New Years are our way of applying them.

    Source: Prieto (2016), "Aspectos metodológicos".
    """
    stocks = [np.full(survival.shape[-1], np.nan)]
    for born, ratios in zip(births, survival, strict=True):
        at_risk = age_on(stocks[-1])
        at_risk[0] = born
        stocks.append(at_risk * ratios)
    new_years = np.stack(stocks)
    return (new_years[:-1] + new_years[1:]) / 2
