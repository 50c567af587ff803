"""How much a department's latest year of births should count for its future fertility.

From every year with four before it, each place's TFR against the country's is held for one to ten
years and compared with what followed.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd

from projections.ages import age_group
from projections.methods.fertility import model_pattern
from projections.methods.local_level import last_level
from tests.paths import DATA
from validation.measured import Figure, print_table

HISTORY, HORIZON = 5, 10
GRID = np.arange(1, 6) / 100
Rule = Callable[[np.ndarray, np.ndarray, np.ndarray], float]
FILES = {
    "New Zealand's regions": (
        "other-countries/new-zealand/births.csv",
        "other-countries/new-zealand/population.csv",
    ),
    "Uruguay's departments": (
        "vitals/births_by_department.csv",
        "expected/ine2013_population_by_department.csv",
    ),
}


@cache
def series(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By year and place: the log of the TFR over the country's, standardised, and the births."""
    born, people = (pd.read_csv(DATA / file, dtype={"age": str}) for file in FILES[name])
    women, pattern = people[people["sex"] == "female"], model_pattern(28, 121)
    groups = women["age"].map(age_group)
    weights = [pattern[group.first : group.stop].mean() for group in groups]
    at_risk = (women["value"] * weights).groupby([women["year"], women["department"]]).sum()
    births = born.groupby(["year", "department"])["value"].sum().reindex(at_risk.index).dropna()
    births, at_risk = births.unstack(), at_risk.reindex(births.index).unstack()
    country = births.sum(axis=1) / at_risk.sum(axis=1)
    return np.log((births / at_risk).div(country, axis=0)), births


def error(name: str, rule: Rule) -> float:
    """The mean absolute error of the forecasts, in per cent."""
    logs, births = series(name)
    years, errors = logs.index.to_numpy(), []
    for place, count in product(logs, range(HISTORY, len(years))):
        own, born = logs[place].to_numpy(), births[place].to_numpy()
        ahead = (years > years[count - 1]) & (years <= years[count - 1] + HORIZON)
        errors += [*np.abs(own[ahead] - rule(own[:count], born[:count], years[:count]))]
    return float(100 * np.mean(errors))


def best_weights(*names: str) -> tuple[float, float]:
    """The drift and the shock with the least error, each country counting alike."""

    def total(pair: tuple[float, float]) -> float:
        return sum(error(name, partial(last_level, drift=pair[0], shock=pair[1])) for name in names)

    return min(product(GRID.tolist(), [0.0, *GRID.tolist()]), key=total)


def back_test() -> Iterator[Figure]:
    for name, other in zip(FILES, reversed(FILES), strict=True):
        latest = error(name, lambda logs, *_: logs[-1])
        yield Figure(f"{name}: the latest year alone", latest)
        yield Figure(
            f"{name}: weighed against earlier years", error(name, last_level), round(latest, 2)
        )
        drift, shock = best_weights(other)
        apart = error(name, partial(last_level, drift=drift, shock=shock))
        yield Figure(f"{name}: with weights chosen on the other country", apart, round(latest, 2))


def main() -> None:
    print_table(back_test() if DATA.is_dir() else [])
    if DATA.is_dir():
        print("\nLeast error with drift {:g} and shock {:g}.".format(*best_weights(*FILES)))
