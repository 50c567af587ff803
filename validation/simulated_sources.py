"""What the simulated country's statistics office would have: flawed censuses, and registers."""

from functools import cache

import numpy as np
import pandas as pd

from validation.simulated import (
    AGES,
    CENSUSES,
    END,
    PLACES,
    SEXES,
    UNREGISTERED_BIRTHS,
    country,
    emigration_level,
    omission,
    tidy,
    time_of,
)

YEARS = list(range(1985, END))
UNNOTICED_CHILDREN = 0.06
"""Missed under ten, beyond what the coverage survey finds."""
_ROUNDED = 0.12
_CELLS = np.ix_(range(3), range(2), range(101))


def counted(date: str, *, flawless: bool = False) -> np.ndarray:
    """With omission, lost children, and ages from 30 on rounded to a multiple of five."""
    people = country().people(time_of(date))
    if flawless:
        return people
    people = people * (1 - omission(*_CELLS))
    people[..., :10] *= 1 - UNNOTICED_CHILDREN
    for age in range(30, 90, 5):
        for neighbour in (age - 1, age + 1):
            people[..., age] += _ROUNDED * people[..., neighbour]
            people[..., neighbour] *= 1 - _ROUNDED
    return people


def censuses(*, flawless: bool = False) -> pd.DataFrame:
    counts = [counted(date, flawless=flawless) for date in CENSUSES]
    return tidy(np.stack(counts), date=CENSUSES, department=PLACES, sex=SEXES, age=AGES)


def coverage_survey() -> dict[str, pd.DataFrame]:
    """National rates by sex and age, and totals for the capital, the interior and the smallest."""
    rates, totals = [], []
    for date in CENSUSES:
        people = country().people(time_of(date))
        missed = people * omission(*_CELLS)
        by_age = [np.add.reduceat(a.sum(axis=0), [0, 20, 40], axis=-1) for a in (missed, people)]
        rates.append(100 * by_age[0] / by_age[1])
        regions = (slice(None), slice(0, 1), slice(1, 3), slice(2, 3))
        totals.append([100 * missed[region].sum() / people[region].sum() for region in regions])
    return {
        "territory_groups": pd.DataFrame(
            {"group": "INT", "department": ["B", "C"], "name": "Interior"}
        ),
        "census_omission": tidy(
            np.array(rates), date=CENSUSES, sex=SEXES, age=["0-19", "20-39", "40+"]
        ),
        "omission_totals": tidy(
            np.array(totals), date=CENSUSES, department=["SIM", "A", "INT", "C"]
        ),
    }


def by_year(times: np.ndarray) -> np.ndarray:
    """Events at these times by (year, place, sex, age)."""
    lives = country()
    place, years = lives.place(times), np.floor(times)
    return np.stack([lives.tally(years == year, place, times) for year in YEARS])


def flows() -> pd.DataFrame:
    """The moves of the five years before the last census."""
    lives, last = country(), time_of(CENSUSES[-1])
    recent = (lives.moves[1] > last - 5) & (lives.moves[1] <= last)
    who, when, origin, destination = (column[recent] for column in lives.moves)
    counts = np.zeros((3, 3, 2, 101))
    age = np.minimum(when - lives.born[who], 100).astype(int)
    np.add.at(counts, (origin, destination, lives.sex[who], age), 1)
    return tidy(counts, origin=PLACES, destination=PLACES, sex=SEXES, age=AGES)


@cache
def _frames() -> dict[str, pd.DataFrame]:
    lives = country()
    cells = {"year": YEARS, "department": PLACES, "sex": SEXES}
    births = by_year(lives.born).sum(axis=-1) * (1 - UNREGISTERED_BIRTHS / 100)
    deaths = by_year(np.where(np.isinf(lives.emigrates), lives.dies, np.inf))
    return coverage_survey() | {
        "departments": pd.DataFrame({"department": PLACES, "name": ["Alfa", "Beta", "Gama"]}),
        "censuses": censuses(),
        "births": tidy(births, **cells),
        "deaths": tidy(deaths, **cells, age=AGES),
        "net_migration": tidy(
            -by_year(lives.emigrates).sum(axis=1), year=YEARS, sex=SEXES, age=AGES
        ),
        "migration_flows": flows(),
        "migration_timing": tidy(emigration_level(np.array(YEARS)), year=YEARS),
    }


def frames() -> dict[str, pd.DataFrame]:
    return dict(_frames())


def settings(**estimates: object) -> dict:
    return {
        "title": "Simulated country",
        "country_code": "SIM",
        "country_name": "Simulated country",
        "estimates": {
            "rebuild_censuses": [int(date[:4]) for date in CENSUSES],
            "smooth_ages": [27, 90],
            "birth_omission": {2000: UNREGISTERED_BIRTHS},
        }
        | estimates,
    }
