"""The published percentiles. Every total is added up within each trajectory first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.uncertainty.deviations import Detail, Deviations, Figures, padded
from projections.analyses.uncertainty.mortality_and_migration import PREFIX
from projections.analyses.uncertainty.questions import Thresholds, broad_sums, peak_chances
from projections.analyses.uncertainty.rate_factors import RateFactors
from projections.analysis import Tables, table
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.catalogue.school_age import LEVELS, SCHOOL_AGES
from projections.catalogue.uncertainty import quantile_code
from projections.indicators import INDICATORS, Facts, indicator_values
from projections.methods.summary_measures import both_sexes
from projections.timeline import CALENDAR_YEAR

_IN_PROPORTION = ("tfr", "net_reproduction_rate")
_BOYS = np.array(1.05 / 2.05)
_LEVELS = [level.ages for level in LEVELS.values()]


def series_quantiles(paths: Tables, percentiles: Sequence[float], country: str) -> Tables:
    """For a revision that projects no population, from the trajectories as they were handed on."""
    codes = [quantile_code(p) for p in percentiles]

    def of(name: str, arrays: dict[str, xr.DataArray], dim: str) -> xr.DataArray:
        joined = xr.concat(list(arrays.values()), dim, join="outer").transpose("year", dim, ...)
        return table(
            name,
            _percentiles(joined.values, percentiles)[None],
            last_estimate=min(array.attrs["last_known"] for array in arrays.values()),
            period=CALENDAR_YEAR,
            department=[country],
            year=joined["year"].values.tolist(),
            quantile=codes,
            **{dim: list(arrays)},
        ).dropna("year", how="all")

    tables, keys = {}, {"tfr": "tfr", "net_migration_rate": f"{PREFIX}migration"}
    if indicators := {code: paths[key] for code, key in keys.items() if key in paths}:
        tables["indicators-quantiles"] = of("indicators-quantiles", indicators, "indicator")
    if (e0 := paths.get(f"{PREFIX}e0")) is not None:
        both = e0[:, 0].copy(data=both_sexes(e0.values.swapaxes(1, 2), _BOYS))
        by_sex = dict(zip([*SEXES, TOTAL], [e0[:, 0], e0[:, 1], both], strict=True))
        tables["life-expectancy-quantiles"] = of("life-expectancy-quantiles", by_sex, "sex")
    return tables


class Quantiles:
    """`main` is the main scenario. There are `changes` where more than the country's TFR varies."""

    def __init__(
        self,
        deviations: Deviations,
        percentiles: Sequence[float],
        main: Tables,
        thresholds: Thresholds,
        changes: RateFactors | None = None,
    ) -> None:
        self.deviations, self.thresholds, self.changes = deviations, thresholds, changes
        self.percentiles, self.main = percentiles, main
        self.timeline, self.sums = deviations.model.timeline, broad_sums(deviations.five_years)
        self.ages = [*map(str, deviations.five_years), *self.sums]

    def tables(self, steps: Iterable[tuple[Figures, Detail]]) -> Tables:
        """From the base and then each step."""
        by_year: dict[str, list] = defaultdict(list)
        deaths_by = [TOTAL]
        for current, following in pairwise(chain(steps, [None])):
            assert current is not None
            (now, detail), (then, later) = current, following or (None, Detail())
            by_year["population"].append(self._population(now.population))
            by_year["indicators"].append(self._indicators(now, then))
            by_year["totals"].append(now.population.sum(axis=(0, 1)))
            by_year["thresholds"].append(self.thresholds.chances(now, detail))
            if detail.school is not None:
                by_year["school"].append(self._school(detail.school))
            if then is not None:
                deaths = then.deaths[None]
                if later.deaths is not None:
                    deaths, deaths_by = _with_total(later.deaths), [*SEXES, TOTAL]
                by_year["births"].append(self._quantiles(_with_total(then.births)))
                by_year["deaths"].append(self._quantiles(deaths))
        return self._assembled(by_year, deaths_by)

    def _assembled(self, by_year: dict[str, list], deaths_by: list[str]) -> Tables:
        stocks, sexes, people = self.timeline.stocks, [*SEXES, TOTAL], self.main["population"]
        summary = self._table("indicators", by_year["indicators"], indicator=list(INDICATORS))
        self._add_fertility(summary)
        tables = [
            self._table("population", by_year["population"], sex=sexes, age=self.ages),
            self._table("births", by_year["births"], sex=sexes),
            self._table("deaths", by_year["deaths"], sex=deaths_by),
            peak_chances(by_year["totals"], people, self.deviations),
        ]
        if by_year["school"]:
            ages = [*map(str, SCHOOL_AGES), *map(str, _LEVELS)]
            tables.append(self._table("school-age", by_year["school"], like="population", age=ages))
        if self.thresholds.asked:
            tables.append(self.thresholds.table(by_year["thresholds"], people.attrs["period"]))
        if self.changes and self.changes.e0 is not None:
            tables.append(e0 := self._life_expectancy(self.changes.e0))
            both = e0.sel(sex=TOTAL, drop=True).reindex(year=stocks)
            summary.loc[{"indicator": "life_expectancy_at_birth"}] = both
        return {str(t.name): t for t in (*tables, summary.dropna("indicator", how="all"))}

    def _school(self, single: Array) -> Array:
        first = SCHOOL_AGES.start
        levels = [single[g.first - first : (g.stop or 0) - first].sum(axis=0) for g in _LEVELS]
        return np.stack([self._quantiles(age) for age in (*single, *levels)])

    def _life_expectancy(self, gains: Array) -> xr.DataArray:
        """Every territory's moves as the country's does."""
        main, years = self.main["life-expectancy"], self.timeline.years
        boys = xr.DataArray(np.broadcast_to(main.attrs.get("boys", _BOYS), main["year"].shape))
        boys = np.interp(years, main["year"], boys)[:, None]
        own = main.reindex(department=self.deviations.territories, year=years).values
        own = np.dstack([own, both_sexes(own, boys[:, 0])])
        gains = np.hstack([gains, both_sexes(gains.swapaxes(1, 2), boys)[:, None]])
        return table(
            "life-expectancy-quantiles",
            own[..., None] + self._quantiles(gains),
            last_estimate=main.attrs["last_estimate"],
            period=main.attrs["period"],
            department=self.deviations.territories,
            year=years.tolist(),
            sex=[*SEXES, TOTAL],
            quantile=[quantile_code(p) for p in self.percentiles],
        ).dropna("year", how="all")

    def _population(self, people: Array) -> Array:
        sums = [people[groups].sum(axis=0) for groups in self.sums.values()]
        return np.stack([self._quantiles(_with_total(age)) for age in (*people, *sums)], axis=1)

    def _indicators(self, now: Figures, then: Figures | None) -> Array:
        people, events = now.population, {}
        if then is not None:
            yearly = {
                "next_total": then.population.sum(axis=(0, 1)),
                "births": then.births.sum(axis=0) / self.timeline.step,
                "deaths": then.deaths / self.timeline.step,
                "net_migration": then.net_migration / self.timeline.step,
            }
            events = {name: padded(cells, len(now.deaths)) for name, cells in yearly.items()}
        facts = Facts(
            people.transpose(2, 3, 1, 0),
            self.deviations.five_years,
            step=self.timeline.step,
            **events,
        )
        values = indicator_values(facts) | {"median_age": now.median_age, "mean_age": now.mean_age}
        return np.stack([self._quantiles(cells) for cells in values.values()])

    def _add_fertility(self, indicators: xr.DataArray) -> None:
        """Measures that move in proportion to the TFR have its percentiles."""
        paths, changes = self.deviations.tfr_trajectories, self.changes
        country = paths.relative(paths.tfr)
        relative = [
            self._quantiles(country[year] * (changes.relative_tfr(year) if changes else [[1]]))
            for year in range(0, len(paths.years), self.timeline.step)
        ]
        central = self.main["indicators"].reindex(
            {dim: indicators[dim].values for dim in ("department", "year", "indicator")}
        )
        # Reproduction would move with mortality too.
        for code in _IN_PROPORTION[: 1 if changes and changes.e0 is not None else None]:
            own = central.sel(indicator=code).values[..., None]
            indicators.loc[{"indicator": code}] = own * np.stack(relative, axis=1)

    def _quantiles(self, cells: Array) -> Array:
        return _percentiles(cells, self.percentiles)

    def _table(
        self, name: str, by_year: list[Array], *, like: str = "", **members: list[str]
    ) -> xr.DataArray:
        """From each year's array by (`members` in order, territory, quantile)."""
        territories = self.deviations.territories
        values = np.stack([padded(cells, len(territories)) for cells in by_year])
        return table(
            f"{name}-quantiles",
            np.moveaxis(values, -2, 0),
            last_estimate=self.main[like or name].attrs["last_estimate"],
            period=self.main[like or name].attrs["period"],
            department=territories,
            year=self.timeline.stocks[: len(by_year)].tolist(),
            quantile=[quantile_code(p) for p in self.percentiles],
            **members,
        )


def _percentiles(cells: Array, percentiles: Sequence[float]) -> Array:
    """Over the last axis, as `np.percentile` gives them. One sort is faster than its partitions."""
    same_in_all = (cells == cells[..., :1]).all()
    ordered = cells if same_in_all else np.sort(cells, axis=-1)
    place = np.array(percentiles) / 100 * (cells.shape[-1] - 1)
    low, high = ordered[..., np.floor(place).astype(int)], ordered[..., np.ceil(place).astype(int)]
    return np.where(np.isnan(ordered[..., -1:]), np.nan, low + (high - low) * (place % 1))


def _with_total(by_sex: Array) -> Array:
    return np.concatenate([by_sex, by_sex.sum(axis=0, keepdims=True)])
