"""Hold an earlier revision's projection against what was later estimated or counted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import age_group
from projections.analysis import Tables
from projections.observed.populations.census_totals import People
from projections.settings import Settings
from projections.timeline import reference_offset

CENSUS_KINDS = ("censuses", "department_totals")
CAUSES = ("start", "births", "deaths", "migration")
_LONGEST_STEP = 5


def _yearly(population: xr.DataArray, settings: Settings) -> dict[int, People]:
    firsts = [age_group(str(label)).first for label in population["age"].values]
    both = population.sum("sex", skipna=False).transpose("year", ...)
    found, places = {}, both["department"].values.tolist()
    for year, cells in zip(both["year"].values.tolist(), both.values, strict=True):
        by_age = pd.DataFrame(cells, places, firsts).dropna()
        found[year] = People(year + reference_offset(settings), by_age.sum(axis=1), by_age)
    return found


def estimates(population: xr.DataArray, settings: Settings) -> dict[int, People]:
    """The years that a revision does not project."""
    last = population.attrs["last_estimate"] or 0
    return _yearly(population.sel(year=population["year"] <= last), settings)


@dataclass(frozen=True)
class Hindsight:
    """By year: the projection, brought in a straight line to the moment of what was observed."""

    projected: dict[int, People]
    observed: dict[int, People]

    @classmethod
    def of(
        cls, population: xr.DataArray, settings: Settings, observed: dict[int, People]
    ) -> "Hindsight":
        """From the projection's base year on. It is empty unless something came after that."""
        base = population.attrs["last_estimate"] or 0
        years = population["year"].values
        wanted = (years >= base) & (years <= max(observed, default=0) + _LONGEST_STEP)
        path = list(_yearly(population.isel(year=wanted), settings).values())
        at = {year: _between(path, people.moment) for year, people in observed.items()}
        projected = {year: people for year, people in at.items() if people is not None}
        if max(projected, default=0) <= base:
            return cls({}, {})
        return cls(projected, {year: observed[year] for year in projected})

    def totals(self) -> pd.DataFrame:
        """By (year, territory), where both have a figure."""
        sides = {
            side: pd.concat({year: people.totals for year, people in own.items()})
            for side, own in (("projected", self.projected), ("observed", self.observed))
        }
        return pd.DataFrame(sides).dropna().rename_axis(["year", "department"])

    def by_age(self, year: int, place: str) -> pd.DataFrame:
        """In five-year groups, or wider ones if either needs them, by their first ages."""
        tables = {"projected": self.projected[year].by_age, "observed": self.observed[year].by_age}
        if any(place not in table.index for table in tables.values()):
            return pd.DataFrame()
        sides = {side: table.loc[place].dropna().sort_index() for side, table in tables.items()}
        shared = set.intersection(*(set(own.index) for own in sides.values()))
        if 0 not in (firsts := sorted(age for age in shared if age % 5 == 0)):
            return pd.DataFrame()
        sums = {
            side: np.add.reduceat(own.to_numpy(), own.index.get_indexer(firsts))
            for side, own in sides.items()
        }
        return pd.DataFrame(sums, firsts)


def _between(path: list[People], moment: float) -> People | None:
    before = [people for people in path if people.moment <= moment]
    if before and before[-1].moment == moment:
        return before[-1]
    if not 0 < len(before) < len(path):
        return None
    start, end = before[-1], path[len(before)]
    part = (moment - start.moment) / (end.moment - start.moment)
    by_age = (start.by_age * (1 - part) + end.by_age * part).dropna()
    return People(moment, by_age.sum(axis=1), by_age)


def causes(earlier: Tables, later: Tables, place: str, year: int) -> pd.Series | None:
    """A year's error as the sum of that at the start and those in each component since.

    The start, which is the result's name, is the earlier one's base, or else the first year from
    which both have births and deaths. Migration is what the rest leave unexplained.
    """
    one, other = (tables["population"].attrs for tables in (earlier, later))
    if one["period"] != other["period"] or "births" not in later:
        return None
    for start in range(max(one["last_estimate"], int(later["births"]["year"][0])), year):
        accounts = [_account(tables, place, start, year) for tables in (earlier, later)]
        if not np.isnan(accounts).any():
            return pd.Series(np.subtract(accounts[0], accounts[1]), CAUSES, name=start)
    return None


def _account(tables: Tables, place: str, start: int, end: int) -> list[float]:
    def totals(name: str, years: list[int]) -> np.ndarray:
        if name not in tables:
            return np.array([np.nan])
        own = tables[name].reindex(department=[place], year=years).transpose("year", ...)
        return own.values.reshape(len(years), -1).sum(axis=1)

    steps = [year for year in tables["population"]["year"].values.tolist() if start <= year < end]
    first, last = totals("population", [start, end])
    births, deaths = (totals(name, steps or [start]).sum() for name in ("births", "deaths"))
    return [first, births, -deaths, last - first - births + deaths]
