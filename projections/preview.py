"""A hypothesis and its consequences in one place, by the projection's own steps and no others."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from projections import plan
from projections.ages import AgeGroup, Array, age_group
from projections.analyses.projection import assembly
from projections.analyses.projection.analysis import project
from projections.analyses.projection.count_tables import count_tables
from projections.analyses.projection.fertility.rates import Fertility
from projections.analyses.projection.hypotheses.proposals import assuming
from projections.analyses.projection.hypotheses.variants import varied
from projections.analyses.projection.mortality.country import Mortality
from projections.analyses.projection.mortality.survival import Survival
from projections.analyses.projection.registered_years import RegisteredYears
from projections.analysis import Context, Tables
from projections.arrays import after_earlier, overlay, total_over
from projections.catalogue.dimensions import SEXES
from projections.methods import life_table
from projections.observed.baseline import Baseline
from projections.observed.migration.international import net_totals
from projections.report import Note, Report
from projections.revision import Revision
from projections.settings import Settings
from projections.text import ProjectionError
from projections.timeline import year_fraction

TABLES_OF = {
    "fertility": "indicators",
    "mortality": "life-expectancy",
    "migration": "net-migration",
}
"""Where each component's level is published."""
_PYRAMID_TOP = 90
_SHIFTS = {"fertility": "tfr_shift", "mortality": "e0_shift"}
_MIGRATION_KINDS = ("net_migration", "immigration", "emigration")


@dataclass(frozen=True)
class Level:
    """A component's level by year: one series, or one for each sex."""

    series: dict[str, pd.Series]
    observed: dict[str, pd.Series]
    known_until: int
    """The last year that the inputs give, after which a hypothesis can apply."""
    shift: pd.Series
    """How much of the level is the scenario's shift."""
    proposed: dict[str, Any]
    notes: list[Note]
    places: list[str]
    """Those that are projected, the country first."""
    people: float
    """The country's, on the base date."""


@dataclass(frozen=True)
class Consequences:
    """Of one place, by year."""

    people: xr.DataArray
    """By (year, sex, age)."""
    births: pd.Series
    """A year, in the step that starts then."""
    notes: list[Note] = field(default_factory=list)

    @classmethod
    def of(
        cls, tables: Tables, place: str, notes: list[Note] | None = None
    ) -> "Consequences | None":
        """From published tables. None if they have no population for that place."""
        if "population" not in tables or place not in tables["population"].indexes["department"]:
            return None
        people = tables["population"].sel(department=place, drop=True).dropna("year", how="all")
        births = pd.Series(dtype=float)
        if "births" in tables and place in tables["births"].indexes["department"]:
            births = _yearly(tables["births"], place)
        return cls(people, births, notes or []) if people.size else None

    @property
    def groups(self) -> list[AgeGroup]:
        return [age_group(str(label)) for label in self.people["age"].values]

    @property
    def total(self) -> pd.Series:
        return pd.Series(np.nansum(self.people.values, axis=(1, 2)), self.people.indexes["year"])

    @property
    def aged_65(self) -> pd.Series:
        """Per cent. Empty if an age group straddles 65."""
        if not any(group.first == 65 for group in self.groups):
            return pd.Series(dtype=float)
        old = self.people.values[..., [group.first >= 65 for group in self.groups]]
        return 100 * np.nansum(old, axis=(1, 2)) / self.total.where(self.total > 0)

    def pyramid(self, year: int, starts: list[int]) -> Array:
        """By (sex, group), for groups that start at those ages."""
        which = np.searchsorted(starts, [group.first for group in self.groups], side="right") - 1
        return np.nan_to_num(self.people.sel(year=year).values) @ np.eye(len(starts))[which]


def shared_ages(*several: Consequences) -> list[int]:
    """Where the groups of five years, or wider, that they all can give start."""
    starts = set.intersection(*({group.first for group in one.groups} for one in several))
    return sorted(start for start in starts if start % 5 == 0 and start <= _PYRAMID_TOP)


def level(revision: Revision, scenario: str, component: str, place: str | None = None) -> Level:
    """As a run would publish it. A place that is not projected gives way to the country."""
    context = plan.before_projection(revision, scenario)
    baseline = Baseline(context)
    place = place if place in baseline.regions else baseline.country
    tables = _level_tables(baseline, component, place)
    series = level_in(tables, context.settings, component, place)
    observed = _observed(baseline, component, place, series, tables)
    shift, key = pd.Series(dtype=float), _SHIFTS.get(component, "")
    if getattr(getattr(context.settings, component), key, 0):
        settings = assuming(context.settings, {f"{component}.{key}": 0})
        plain = Baseline(replace(context, settings=settings, report=Report()))
        unshifted = level_in(_level_tables(plain, component, place), settings, component, place)
        shift = next((series[name] - one for name, one in unshifted.items()), shift)
    return Level(
        series,
        observed,
        _known_until(baseline, component),
        shift,
        context.report.proposed,
        context.report.notes,
        baseline.regions,
        float(baseline.base.values[0].sum()),
    )


def other_levels(
    revision: Revision, scenario: str, component: str, place: str
) -> dict[str, dict[str, pd.Series]]:
    """Those of the other scenarios that can be computed, leaving out any that repeats one."""
    settings = revision.settings
    found: dict[str, dict[str, pd.Series]] = {}
    own_rows = any("scenario" in frame for frame in revision.frames.values())
    hypotheses = []
    for name in dict.fromkeys((scenario, *settings.scenario_names)):
        section = dict(getattr(settings.for_scenario(name), component))
        if own_rows or section not in hypotheses:
            hypotheses.append(section)
            with suppress(ProjectionError):
                baseline = Baseline(plan.before_projection(revision, name))
                tables = _level_tables(baseline, component, place)
                series = level_in(tables, settings, component, place)
                if not any(all(series[k].equals(one[k]) for k in one) for one in found.values()):
                    found[name] = series
    return {name: series for name, series in found.items() if name != scenario}


def _known_until(baseline: Baseline, component: str) -> int:
    inputs, before = baseline.context.inputs, baseline.timeline.base_year - 1
    if component == "fertility":
        years = Fertility(baseline).level.known.index
    elif component == "mortality" and "survival_ratios" not in inputs:
        years = [Mortality(baseline).last_known]
    else:
        kinds = _MIGRATION_KINDS if component == "migration" else ("survival_ratios",)
        years = [year for kind in kinds for year in inputs.members(kind, "year")]
    return int(max([before, *years]))


def consequences(revision: Revision, scenario: str, place: str) -> Consequences | None:
    context = plan.before_projection(revision, scenario)
    return Consequences.of(_counts(context), place, context.report.notes)


def level_in(
    tables: Tables, settings: Settings, component: str, place: str
) -> dict[str, pd.Series]:
    """From published tables. Migration is by year, and is placed at the middle of its step."""
    table = tables.get(TABLES_OF[component])
    if table is None or place not in table.indexes["department"]:
        return {}
    if component == "migration":
        yearly = _yearly(table, place)
        offset = year_fraction(settings.base_date) if settings.base_date else 0
        return {"": yearly.set_axis(yearly.index + offset + (settings.step - 1) / 2)}
    own = table.sel(department=place)
    if component == "mortality":
        return {sex: own.sel(sex=sex).to_series().dropna() for sex in SEXES}
    return {"": own.sel(indicator="tfr").to_series().dropna()} if "tfr" in own["indicator"] else {}


def _yearly(events: xr.DataArray, place: str) -> pd.Series:
    totals = total_over(events.sel(department=place), "sex", "age").to_series().dropna()
    gaps = np.diff(totals.index)
    return totals / np.append(gaps, gaps[-1]) if len(gaps) else totals


def _counts(context: Context) -> Tables:
    built = assembly.assemble(context)
    tables = count_tables(built.baseline, built.model, list(built.model.outcomes()))
    return after_earlier(tables, context)


def _level_tables(baseline: Baseline, component: str, place: str) -> Tables:
    """The component alone, unless its published level depends on the projected population."""
    context, timeline = baseline.context, baseline.timeline
    if component == "migration":
        return _counts(context)
    national = place == baseline.country
    pooled = national and baseline.departments and context.settings.consistency == "sum"
    if pooled or "survival_ratios" in context.inputs or RegisteredYears(baseline).any:
        return project(context)
    before = {"year": slice(None, timeline.base_year - 1)}
    if component == "fertility":
        fertility = Fertility(baseline)
        known, ahead = fertility.known_tfr, fertility.rates().sum("age", skipna=False)
        last = fertility.level.last_estimate(timeline.base_year)
    else:
        mortality = Mortality(baseline)
        deaths = (
            varied(mortality, mortality.rates()[None]) if national else Survival(baseline).rates()
        )
        assert deaths is not None
        cells = {
            "department": baseline.regions[: len(deaths)],
            "year": timeline.years,
            "sex": list(SEXES),
        }
        known, ahead = mortality.known_e0, xr.DataArray(life_table.from_rates(deaths).e0, cells)
        last = min(one.last_estimate(timeline.base_year) for one in mortality.levels.values())
    if not national:
        ahead = ahead.sel(year=slice(None, timeline.department_horizon))
    table = overlay(ahead, known.sel(before)).assign_attrs(last_estimate=last)
    if component == "fertility":
        table = table.expand_dims(indicator=["tfr"], axis=-1)
    return {TABLES_OF[component]: table}


def _observed(
    baseline: Baseline, component: str, place: str, series: dict[str, pd.Series], tables: Tables
) -> dict[str, pd.Series]:
    if component != "migration":
        last = tables[TABLES_OF[component]].attrs["last_estimate"]
        return {name: one.loc[:last] for name, one in series.items()}
    start = baseline.timeline.base_year + baseline.timeline.offset
    past = series[""][series[""].index < start]
    if past.empty and place == baseline.country and len(given := net_totals(baseline.context)):
        past = given.loc[: int(start) - 1]
    return {"": past}
