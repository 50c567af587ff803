"""Births and deaths by calendar year: as registered, and else the rates times the years lived."""

import numpy as np
import xarray as xr

from projections.ages import Array, age_group
from projections.analysis import Context, Tables, table
from projections.arrays import to_single_ages, total_over
from projections.catalogue.dimensions import SEXES
from projections.catalogue.registry import INPUT_KINDS
from projections.labelled import reindexed
from projections.methods import lexis
from projections.methods.fertility import FERTILE_AGES, model_pattern
from projections.methods.graduation import OLDEST, repeat_rates, split_counts
from projections.methods.interpolation import at_mid_year, between
from projections.naming import input_name
from projections.observed.fertility import sex_ratio_at_birth
from projections.observed.registers.counts import first_supposed, occurred
from projections.observed.registers.fitting import Register
from projections.observed.vital_rates import VitalRates
from projections.text import Text, spans
from projections.timeline import CALENDAR_YEAR

_TINY = 1e-12
_APART = 0.01


class Events:
    """Arrays are by (region, year, sex, single age). Regions are the country and departments."""

    def __init__(self, context: Context, tables: Tables, offset: float) -> None:
        self.context, self.tables, self.offset = context, tables, offset
        population = tables["population"]
        self.ages = population["age"].values.tolist()
        self.stocks = population["year"].values
        self.regions = population["department"].values.tolist()
        single = to_single_ages(population.rename("published"), split_counts)
        self.vital = VitalRates(context, single, offset=offset)
        self.registered_until: dict[str, int] = {}
        """By kind of event, once its table is made."""
        firsts = [self.stocks[0]]
        for kind in ("births", "deaths"):
            if (register := occurred(context, kind)) is not None:
                firsts.append(register["year"].values[0])
        self.years = np.arange(min(firsts), self.stocks[-1] + 1)
        self.lived = at_mid_year(single.values, self.stocks + offset, self.years)

    def births(self) -> Tables:
        rates = np.zeros((len(self.regions), len(self.years), OLDEST + 1))
        published = self.tables.get("fertility-rates")
        if published is None:
            rates[:] = model_pattern(self.context.settings.fertility.mean_age, OLDEST + 1)
            rated = np.zeros(rates.shape[:2], dtype=bool)
        else:
            rates[..., FERTILE_AGES], rated = self._nearest(self._aligned(published))
        boys = sex_ratio_at_birth(self.context, self.years)[:, None]
        sexes = np.hstack([boys, np.ones_like(boys)]) / (1 + boys)
        born = rates * self._nearest(self.lived[:, :, 1])[0]
        born[..., FERTILE_AGES] += _TINY
        span = (FERTILE_AGES.start, FERTILE_AGES.stop - 1)
        counted = Register(self.vital, "births", self.years, span)
        events = self._settled("births", born[:, :, None] * sexes[..., None], rated, counted)
        ages = [str(age) for age in range(OLDEST)[FERTILE_AGES]]
        return self._table("births", events[..., FERTILE_AGES], ages, counted, published)

    def deaths(self) -> Tables:
        published = self.tables.get("life-table")
        if published is not None and published.attrs["period"] == CALENDAR_YEAR:
            mx = self._aligned(published.sel(column="mx", drop=True))
            rates = mx[..., np.minimum(np.arange(OLDEST + 1), mx.shape[-1] - 1)]
        elif "deaths" in self.tables:
            rates = self._from_steps()
        else:
            return {}
        rates, rated = self._nearest(rates)
        if self.context.settings.base_date:  # Survival ratios end a year before the horizon.
            rated[:, -1] |= rated[:, -2]
        rates *= self._nearest(self.lived)[0]
        counted = Register(self.vital, "deaths", self.years)
        events = self._settled("deaths", rates + _TINY, rated, counted)
        starts = [age_group(age).first for age in self.ages]
        grouped = np.add.reduceat(events, starts, axis=-1)
        return self._table("deaths", grouped, self.ages, counted, published)

    def _aligned(self, array: xr.DataArray) -> Array:
        return reindexed(array, department=self.regions, year=self.years).values

    def _nearest(self, values: Array) -> tuple[Array, np.ndarray]:
        """Each row from its region's nearest year, or the country's; and which were there."""
        exists = np.isfinite(values.reshape(*values.shape[:2], -1)[..., 0])
        away = np.abs(self.years[:, None] - self.years)
        source = np.where(exists.any(axis=1), np.arange(len(values)), 0)
        nearest = np.stack([np.where(exists[at], away, 9999).argmin(axis=1) for at in source])
        return values[source[:, None], nearest], exists

    def _from_steps(self) -> Array:
        """Death rates where only survival over each step is known."""
        steps = self.tables["deaths"].reindex(department=self.regions)
        starts, people = steps["year"].values, self.tables["population"]
        ends = self.stocks[np.searchsorted(self.stocks, starts) + 1]
        lived = (people.sel(year=starts).values + people.sel(year=ends).values) / 2
        lived *= (ends - starts)[:, None, None]
        rates = lexis.deaths_by_age(steps.values) / np.maximum(lived, _TINY)
        rates = repeat_rates(rates, [age_group(age) for age in self.ages], OLDEST)
        found = np.full(self.lived.shape, np.nan)
        for region, own in enumerate(rates):
            if (known := np.isfinite(own[:, 0, 0])).any():
                within = (self.years >= starts[known][0]) & (self.years <= ends[known][-1])
                middles = (starts + ends)[known] / 2 + self.offset
                found[region, within] = between(own[known], middles, self.years[within] + 0.5)
        return found

    def _settled(self, kind: str, expected: Array, rated: np.ndarray, counted: Register) -> Array:
        """The expected events where they rest on something, fitted to the register."""
        peopled = np.isfinite(self.lived[:, :, 0, 0])
        # A stock on 1 January says nothing of the departments in the year before it.
        peopled &= self.years >= self._first_stocks()[:, None]
        own = counted.known | (rated & peopled)
        exists = own.copy()
        if len(own) > 1:
            exists[0] |= own[1:].all(axis=0)
            exists[1:] |= exists[0] & peopled[1:].all(axis=0)
            self._share_as_the_steps(kind, expected, exists & ~own)
        expected[~exists] = np.nan
        settings = self.context.settings
        events = counted.fitted(expected, bottom_up=settings.consistency == "sum")
        self._report(kind, events, counted, exists & ~own)
        return events

    def _first_stocks(self) -> np.ndarray:
        counted = np.isfinite(self.vital.population.values[:, :, 0, 0])
        return np.where(counted, self.stocks, 9999).min(axis=1)

    def _share_as_the_steps(self, kind: str, expected: Array, shared: np.ndarray) -> None:
        """The estimates have already given each department its part of the country's events."""
        if kind not in self.tables or not shared.any():
            return
        steps = total_over(self.tables[kind], "age").reindex(department=self.regions)
        now, before = (steps.reindex(year=self.years - ago).values for ago in (0, 1))
        wanted = (1 - self.offset) * now + self.offset * before
        wanted = np.where(np.isnan(wanted), now, wanted)
        rows = shared & np.isfinite(wanted).all(axis=-1)
        expected[rows] *= ((wanted[rows] + _TINY) / expected[rows].sum(axis=-1))[..., None]

    def _report(self, kind: str, events: Array, counted: Register, shared: np.ndarray) -> None:
        report, name = self.context.report, INPUT_KINDS[kind].label
        if (ageless := counted.known[0] & ~counted.has_ages[0]).any():
            report.note(
                Text(
                    "“{name}” has no ages for {years}. The calendar-year table spreads its totals "
                    "by the rates of the year, or of the nearest that has them."
                ),
                name=name,
                years=spans(self.years[ageless]),
            )
        if shared[1:].any():
            report.note(
                Text(
                    "In {years}, departments with no “{name}” of their own share the country's by "
                    "their people and their nearest rates."
                ),
                name=name,
                years=spans(self.years[shared[1:].any(axis=0)]),
            )
        wanted = counted.totals.sum(axis=-1)
        gaps = np.nan_to_num(np.abs(events.sum(axis=(2, 3)) - wanted) / np.maximum(wanted, 100))
        if (apart := (gaps > _APART).any(axis=0)).any():
            report.warn(
                Text(
                    "In {years}, the departments' figures of {name} do not add up to the "
                    "country's. They were scaled to it, by up to {gap:.1%}."
                ),
                about=(kind,),
                name=input_name(kind),
                years=spans(self.years[apart]),
                gap=float(gaps.max()),
            )

    def _table(
        self,
        kind: str,
        events: Array,
        ages: list[str],
        counted: Register,
        rates: xr.DataArray | None,
    ) -> Tables:
        exists = np.isfinite(events[:, :, 0, 0]).any(axis=0)
        if not exists.any():
            return {}
        last = self.tables["population"].attrs["last_estimate"]
        if self.stocks[-1] > last:
            last = last - 1 if rates is None else rates.attrs["last_estimate"]
        registered = self.years[
            counted.known[0] & (self.years < first_supposed(self.context, kind))
        ]
        if len(registered):
            self.registered_until[kind] = int(registered[-1])
        period = CALENDAR_YEAR
        if (early := exists & (self.years < self.stocks[0]) & ~counted.has_ages[0]).any():
            period = Text(
                "Calendar years; up to {year} only the totals are known, and the ages are those "
                "of later years"
            ).format(year=self.years[early][-1])
        name = f"annual-{kind}"
        return {
            name: table(
                name,
                events[:, exists],
                last_estimate=int(last),
                period=period,
                department=self.regions,
                year=self.years[exists].tolist(),
                sex=SEXES,
                age=ages,
            )
        }
