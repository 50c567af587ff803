"""The published percentiles. Every total is added up within each trajectory first."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array
from projections.analyses.timeline import CALENDAR_YEAR
from projections.analyses.uncertainty.departures import Departures, Figures
from projections.analyses.uncertainty.futures import Futures
from projections.analysis import Tables, table
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.catalogue.uncertainty import quantile_code
from projections.indicators import INDICATORS, Facts, indicator_values

_BROAD_AGES = (AgeGroup(0, 14), AgeGroup(15, 64), AgeGroup(65, None))
_IN_PROPORTION = ("tfr", "net_reproduction_rate")


def tfr_quantiles(futures: Futures, percentiles: Sequence[float], country: str) -> Tables:
    """For a revision that projects no population."""
    values = _percentiles(futures.tfr, percentiles)[None, :, None]
    quantiles = table(
        "indicators-quantiles",
        values,
        last_estimate=futures.last_known,
        period=CALENDAR_YEAR,
        department=[country],
        year=futures.years.tolist(),
        indicator=["tfr"],
        quantile=[quantile_code(p) for p in percentiles],
    )
    return {"indicators-quantiles": quantiles.dropna("year", how="all")}


class Quantiles:
    """`of_step` gives all the trajectories' departures in a step; `main` is the main scenario."""

    def __init__(
        self,
        departures: Departures,
        of_step: Callable[[int], Array],
        percentiles: Sequence[float],
        main: Tables,
    ) -> None:
        self.departures, self.of_step = departures, of_step
        self.percentiles, self.main = percentiles, main
        self.timeline, groups = departures.model.timeline, departures.five_years
        broad = [g for g in _BROAD_AGES if (g.stop or g.first) <= groups[-1].first]
        broad = [g for g in broad if g not in groups]
        self.sums = {str(g): slice(g.first // 5, g.stop and g.stop // 5) for g in broad}
        self.sums[TOTAL] = slice(None)
        self.ages = [*map(str, groups), *self.sums]

    def tables(self) -> Tables:
        population, births, indicators = [], [], []
        for now, then in pairwise(chain(self._figures(), [None])):
            assert now is not None
            population.append(self._population(now.population))
            indicators.append(self._indicators(now, then))
            if then is not None:
                births.append(self._quantiles(_with_total(then.births)))
        stocks, sexes = self.timeline.stocks, [*SEXES, TOTAL]
        by_age = self._table("population", population, stocks, sex=sexes, age=self.ages)
        summary = self._table("indicators", indicators, stocks, indicator=list(INDICATORS))
        self._add_fertility(summary)
        return {
            "population-quantiles": by_age,
            "births-quantiles": self._table("births", births, stocks[:-1], sex=sexes),
            "indicators-quantiles": summary.dropna("indicator", how="all"),
        }

    def _figures(self) -> Iterator[Figures]:
        """The base and then each step, with one trajectory until they start to differ."""
        departures = self.departures
        yield departures.at_base()
        for step, outcome in enumerate(departures.batch.central):
            central = departures.figures(outcome, outcome)
            if step not in departures.steps:
                yield central
                continue
            away = Figures.of(self.of_step(step))
            people = np.repeat(central.population, away.deaths.shape[-1], axis=-1)
            people[: len(away.population)] += away.population
            events = (fixed + own for fixed, own in zip(central[1:], away[1:], strict=True))
            # Rounding must not take an empty cell below zero.
            yield Figures(np.maximum(people, 0, out=people), *events)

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
            events = {name: _padded(cells, len(now.deaths)) for name, cells in yearly.items()}
        facts = Facts(
            people.transpose(2, 3, 1, 0),
            self.departures.five_years,
            step=self.timeline.step,
            **events,
        )
        values = indicator_values(facts) | {"median_age": now.median_age, "mean_age": now.mean_age}
        return np.stack([self._quantiles(cells) for cells in values.values()])

    def _add_fertility(self, indicators: xr.DataArray) -> None:
        """Measures that move in proportion to the country's TFR have its percentiles."""
        futures = self.departures.futures
        relative = self._quantiles(futures.relative(futures.tfr))[:: self.timeline.step]
        central = self.main["indicators"].reindex(
            {dim: indicators[dim].values for dim in ("department", "year", "indicator")}
        )
        for code in _IN_PROPORTION:
            indicators.loc[{"indicator": code}] = (
                central.sel(indicator=code).values[..., None] * relative
            )

    def _quantiles(self, cells: Array) -> Array:
        return _percentiles(cells, self.percentiles)

    def _table(
        self, name: str, by_year: list[Array], years: np.ndarray, **members: list[str]
    ) -> xr.DataArray:
        """From each year's array by (`members` in order, territory, quantile)."""
        territories = self.departures.territories
        values = np.stack([_padded(cells, len(territories)) for cells in by_year])
        return table(
            f"{name}-quantiles",
            np.moveaxis(values, -2, 0),
            last_estimate=self.main[name].attrs["last_estimate"],
            period=self.main[name].attrs["period"],
            department=territories,
            year=years.tolist(),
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


def _padded(cells: Array, territories: int) -> Array:
    """With NaN for the territories (the last axis but one) that are past their horizon."""
    widths = [(0, 0)] * cells.ndim
    widths[-2] = (0, territories - cells.shape[-2])
    return np.pad(cells, widths, constant_values=np.nan)
