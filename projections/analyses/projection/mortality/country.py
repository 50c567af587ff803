"""The country's death rates for every calendar year (INE 2014, 4.1)."""

from functools import cached_property, partial

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.hypotheses.levels import Level, later_than, level_of
from projections.analyses.projection.hypotheses.named_years import NamedYears
from projections.analyses.projection.mortality.between_tables import given_in
from projections.analyses.projection.mortality.charts import level_chart, pattern_charts
from projections.analyses.projection.mortality.model_families import Families
from projections.arrays import known_values
from projections.catalogue.dimensions import SEXES
from projections.methods import life_table, model_tables, trend
from projections.methods.graduation import complete_rates
from projections.methods.life_table import LifeTable
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline
from projections.observed.coverage import refuse_missing_departments
from projections.observed.mortality import life_tables
from projections.report import Chart
from projections.text import ProjectionError, Text

E0 = {
    "male": Text("Men's life expectancy"),
    "female": Text("Women's life expectancy"),
}

_TABLE_SOURCES = ("mortality_rates", "death_probabilities", "deaths")


class Mortality:
    """Fitted once. `rates` can then be asked for again as registered deaths move the level."""

    def __init__(self, baseline: Baseline) -> None:
        self.baseline, self.settings = baseline, baseline.settings.mortality
        self.years = baseline.timeline.years
        self.named = NamedYears(baseline, "mortality")
        self.given = life_tables.given_rates(baseline)
        self._tables: dict[int, Array] = {}
        if self.given is not None:
            tables = self.given[0].dropna("year")
            self._tables = dict(zip(tables["year"].values.tolist(), tables.values, strict=True))
        self.known_e0 = life_tables.known_e0(baseline)
        self.levels = {sex: self._level(sex) for sex in SEXES}
        self.last_known = max([self.years[0] - 1, *self.levels["female"].known.index[-1:]])

    def rates(self, implied: xr.DataArray | None = None) -> Array:
        """By (year, sex, age). `implied` is the e0 of deaths registered since the base."""
        e0 = np.stack([self._path(sex, implied).loc[self.years].to_numpy() for sex in SEXES], -1)
        rates = self.given_for(self.baseline.country)
        if usual := self.named.usual_years(self._tables):
            # A level that stays where the last given table has it keeps that table.
            last = self._tables[usual[-1]]
            level = np.abs(e0 - life_table.from_rates(last).e0).max(axis=-1) < 1e-9
            rates[level & (self.years > usual[-1]) & np.isnan(rates[:, 0, 0])] = last
        if self._before_tables is not None:
            early = self.years < min(self._tables)
            elapsed = (self.years[early, None] - self.years[0]) / early.sum()
            rates[early] = self.recent_table(e0[early], elapsed)
        lacking = np.isnan(rates).any(axis=(1, 2))
        if lacking.any():
            rates[lacking] = self.table_for(e0[lacking])
        return rates

    def given_for(self, region: str) -> Array:
        return given_in(self.given, region, self.years, self.known_e0, self.named.excluded)

    def recent_table(self, e0: Array, elapsed: Array | float = 0) -> Array:
        """Death rates for an e0 of the years around the base, which no later table has shaped."""
        if self._before_tables is None:
            return self.table_for(e0)
        first = self._tables[min(self._tables)]
        return model_tables.between_tables(self._before_tables, first, e0, elapsed)

    @cached_property
    def _before_tables(self) -> Array | None:
        """Where every given table lies ahead, the rates from which the way to the first starts."""
        baseline = self.baseline
        if not self._tables or min(self._tables) <= self.years[0] or self.settings.pattern_years:
            return None
        years = self.named.base_period(None, self._registered_years, 3)
        if table := life_tables.pooled_table(baseline, None, baseline.country, years):
            return life_tables.smoothed(self.baseline.context, table)
        return self._tables[min(self._tables)] if len(self._tables) > 1 else None

    @property
    def _registered_years(self) -> list[int]:
        deaths = self.baseline.vital_rates.deaths
        return [] if deaths is None else deaths["year"].values.tolist()

    def table_for(self, e0: Array) -> Array:
        """Death rates on the way from the starting table to the model, for each e0 (..., sex)."""
        reach = life_table.from_rates(self.model).e0
        beyond = e0 > reach
        if beyond.any() and self._given_model() is None:
            # The model was chosen for the target year. A level that passes it later lowers it.
            within = self.table_for(np.where(beyond, reach - 1, e0))
            return np.where(beyond[..., None], model_tables.limit_table(self.model, e0), within)
        rates = (
            model_tables.toward_model(self.start, self.model, e0) if (e0 <= reach).all() else None
        )
        if rates is None or np.isnan(rates).any():
            sex = int(np.argmax((e0 - reach).reshape(-1, 2).max(axis=0)))
            raise ProjectionError(
                Text(
                    "{name} goes from {low:.1f} to {high:.1f}, which cannot be reached between "
                    "the starting table ({start:.1f}) and the model table ({model:.1f}). Give a "
                    "model table with a higher level."
                ),
                name=E0[SEXES[sex]],
                low=e0[..., sex].min(),
                high=e0[..., sex].max(),
                start=life_table.from_rates(self.start).e0[sex],
                model=reach[sex],
            )
        return rates

    @cached_property
    def observed_table(self) -> LifeTable:
        baseline = self.baseline
        given = self.named.usual_years(self._tables)
        if given and not self.settings.pattern_years:
            # Tables given years apart stand for different times, and the last is the start.
            span = 3 if given[-1] <= self.years[0] else 1
            years = [year for year in given if year > given[-1] - span]
        else:
            known = sorted({*self._tables, *self._registered_years})
            years = self.named.base_period(self.settings.pattern_years, known, 3)
        table = life_tables.pooled_table(baseline, self.given, baseline.country, years)
        if table is None:
            refuse_missing_departments(self.baseline, _TABLE_SOURCES)
            raise ProjectionError(
                Text(
                    "There is no starting life table for {first}-{last}. It needs death rates, "
                    "probabilities of dying, or deaths by sex and age with the population of "
                    "those years."
                ),
                first=years[0],
                last=years[-1],
            )
        return table

    @cached_property
    def start(self) -> Array:
        """The starting table's rates by (sex, age), smoothed as the settings say."""
        rates = complete_rates(self.observed_table)
        if (rates[:, 100] < rates[:, 80:100].max(axis=-1) * 0.8).any():
            self.baseline.report.warn(
                Text(
                    "The starting table's death rates fall at the oldest ages, which usually "
                    "means that ages are overstated or deaths are missing."
                )
            )
        return life_tables.smoothed(self.baseline.context, self.observed_table)

    @cached_property
    def model(self) -> Array:
        given = self._given_model()
        if given is not None:
            return life_tables.model_rates(self.baseline, given)
        highest = np.array(
            [level.path().loc[: self.named.target_year].max() for level in self.levels.values()]
        )
        level = np.maximum(np.maximum(highest, life_table.from_rates(self.start).e0) + 5, 92.5)
        if self.families:
            return self.families.model(level, needed=highest)
        self.baseline.report.note(
            Text(
                "No model life table was given, so a limit table (life expectancy {men:.1f} for "
                "men and {women:.1f} for women) was derived from the starting one."
            ),
            men=level[0],
            women=level[1],
        )
        return model_tables.limit_table(self.start, level)

    @cached_property
    def families(self) -> Families | None:
        if "model_life_tables" not in self.baseline.context.inputs:
            return None
        return Families(self.baseline, self.start)

    def _given_model(self) -> xr.DataArray | None:
        """A single table comes before the families, unless one of them is named."""
        inputs, report = self.baseline.context.inputs, self.baseline.report
        named = "mortality.model_family"
        if self.settings.model_family and self.families:
            return None
        if self.settings.model_family:
            report.warn(
                Text("{setting} was not used, because {input} was not given."),
                about=(named,),
                setting=setting_name(named),
                input=input_name("model_life_tables"),
            )
        if self.families and "model_life_table" in inputs:
            report.warn(
                Text(
                    "{table} was used, so the families of {families} were only compared. Name one "
                    "in {setting} to use it instead."
                ),
                about=("model_life_tables", "model_life_table"),
                table=input_name("model_life_table"),
                families=input_name("model_life_tables"),
                setting=setting_name(named),
            )
        return inputs.get("model_life_table")

    def charts(self, rates: Array) -> list[Chart]:
        charts = [level_chart(self.levels, self.years, rates)]
        if "start" in self.__dict__:
            charts += pattern_charts(self.observed_table, self.start, rates[-1], self.model)
            charts += self.families.charts() if self.families else []
        return charts

    def _path(self, sex: str, implied: xr.DataArray | None) -> pd.Series:
        updates = known_values(implied, department=self.baseline.country, sex=sex)
        return self.levels[sex].path(later_than(updates, self.last_known))

    def _level(self, sex: str) -> Level:
        return level_of(
            self.baseline,
            known_values(self.known_e0, department=self.baseline.country, sex=sex),
            named=self.named,
            name=E0[sex],
            sources=("life_expectancy", *_TABLE_SOURCES),
            method=self.settings.method,
            points=getattr(self.settings.e0_path, sex, {}),
            trend_years=self.settings.trend_years,
            fit=partial(self._fit, sex),
        )

    def _fit(self, sex: str, observed: pd.Series, years: np.ndarray) -> pd.Series:
        floors, targets = self.settings.e0_floor, self.settings.e0_target
        ceiling = self.settings.e0_ceiling
        if (floors is None) == (targets is None):
            raise ProjectionError(
                Text(
                    "The logistic trend of mortality needs either {floor} or {target}, "
                    "and not both."
                ),
                floor=setting_name("mortality.e0_floor"),
                target=setting_name("mortality.e0_target"),
            )
        if floors is not None:
            floor = getattr(floors, sex)
        else:
            floor = trend.floor_for_target(
                observed,
                year=self.named.target_year,
                target=getattr(targets, sex),
                ceiling=ceiling,
                name=E0[sex],
            )
        return trend.fit_logistic(observed, years, floor=floor, ceiling=ceiling, name=E0[sex])
