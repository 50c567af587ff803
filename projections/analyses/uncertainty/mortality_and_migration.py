"""Trajectories of the country's life expectancy and of its net migration per head."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.assembly import Assembly
from projections.analyses.projection.mortality.country import E0
from projections.analyses.uncertainty.calibration import calibration
from projections.analyses.uncertainty.forecasts import Central, checked_last_known, forecast
from projections.analysis import Context, Tables
from projections.arrays import known_values, total_over, with_country
from projections.catalogue.dimensions import PER_THOUSAND, SEXES, YEARS
from projections.catalogue.uncertainty import COMPONENTS, Uncertainty
from projections.methods import life_table
from projections.methods.calibrated import FEWEST_YEARS, REMEMBERED
from projections.naming import input_name, setting_name
from projections.observed.migration.international import age_pattern, department_weights, net_rates
from projections.observed.mortality.life_tables import national_e0
from projections.observed.registers.counts import occurred
from projections.text import ProjectionError, Text, listed

PREFIX = "levels:"
"""Of the arrays that this module hands on."""
OWN_SERIES = {
    "fertility": "tfr",
    "mortality": "life_expectancy",
    "migration": "net_migration_per_thousand",
}
_E0, _RATE = Text("Life expectancy"), Text("Net migration per head")
_E0_RANGE = (20, 110)
_MOBILE_AGES = 55


def last_registered(assembly: Assembly, kind: str) -> int:
    """The last year, from the base year on, with the country's births or deaths; or 0."""
    context = assembly.baseline.context
    if (events := occurred(context, kind)) is None:
        return 0
    national = with_country(total_over(events, "sex", "age"), context.territory)[0]
    return max(known_values(national).loc[assembly.baseline.timeline.base_year :].index, default=0)


@dataclass(frozen=True)
class LevelTrajectories:
    """`assembly` is None where the revision projects no population."""

    context: Context
    settings: Uncertainty
    assembly: Assembly | None

    def as_scratch(self, components: list[str]) -> Tables:
        """With a population, paths are deviations from the main scenario; without, levels."""
        arrays = {}
        if "mortality" in components:
            arrays["e0"] = self._life_expectancy()
        if "migration" in components:
            arrays["migration"] = self._migration()
        if self.assembly is not None:
            last = [last_registered(self.assembly, kind) for kind in ("births", "deaths")]
            arrays["registered"] = xr.DataArray(np.array(last, dtype=float))
            if "migration" in components:
                arrays |= self._who_migrates(self.assembly)
        return {PREFIX + name: array for name, array in arrays.items()}

    def _life_expectancy(self) -> xr.DataArray:
        centrals, settings = self._central_e0(), self.settings
        fit = calibration("mortality", self.context, settings, centrals[0].last_known)
        centred = settings.centre == "projection"
        lines = [central.line_to_centre_on(_E0) for central in centrals] if centred else None
        paths = [
            np.clip(p, *_E0_RANGE) for p in forecast("mortality", fit, centrals, settings, lines)
        ]
        self.context.report.note(
            Text(
                "Life expectancy is uncertain after {year}, when it is {male:.2f} for men and "
                "{female:.2f} for women. Their errors have a correlation of {together:.2f}."
            ),
            year=centrals[0].last_known,
            together=fit.together,
            **{s: float(c.values[c.last_known]) for s, c in zip(SEXES, centrals, strict=True)},
        )
        by_sex = [
            self._labelled(*own, YEARS) for own in zip(centrals, paths, E0.values(), strict=True)
        ]
        return xr.concat(by_sex, "sex").transpose("year", "sex", "trajectory")

    def _central_e0(self) -> list[Central]:
        context = self.context
        if self.assembly is None:
            e0 = national_e0(context)
            if e0.empty:
                raise ProjectionError(
                    Text("{name} needs both sexes of the whole country."),
                    name=input_name("life_expectancy"),
                )
            last = self._last_known(e0["male"], e0.index[-1], _E0)
        else:
            e0 = _projected_e0(self.assembly)
            registered = last_registered(self.assembly, "deaths")
            last = self._last_known(e0["male"], registered, _E0, at_least=registered)
        unusual = context.settings.mortality.exclude_years
        return [Central(e0[sex], last, self._horizon, unusual) for sex in SEXES]

    def _closed(self, assembly: Assembly) -> xr.DataArray:
        self.context.report.note(Text("The country is closed to migration in every trajectory."))
        rate = _projected_migration(assembly)
        last, years = self._last_known(rate, 0, _RATE), assembly.baseline.timeline.years
        none = np.zeros((len(years), self.settings.trajectories))
        return xr.DataArray(
            none, {"year": years}, ("year", "trajectory"), attrs={"last_known": last}
        )

    def _migration(self) -> xr.DataArray:
        context, settings = self.context, self.settings
        if self.assembly is not None and not context.settings.migration.international:
            return self._closed(self.assembly)
        past = net_rates(context)
        source, centred = input_name("net_migration_per_thousand"), settings.centre == "projection"
        if self.assembly is None:
            rate, last = past, self._last_known(past, past.index[-1], _RATE)
        else:
            rate = _projected_migration(self.assembly)
            last = self._last_known(rate.combine_first(past) if len(past) else rate, 0, _RATE)
            if past.empty or past.index[0] > last:
                # What past populations imply is too rough to set the median, but gives a size.
                past, centred = _implied_migration(self.assembly), True
                source = Text("the past populations")
                past[last] = rate[last]
        central, own = (Central(values, last, self._horizon) for values in (rate, past))
        lines = [central.line_to_centre_on(_RATE)] if centred else None
        fit = calibration("migration", context, settings, last)
        [paths] = forecast("migration", fit, [own], settings, lines)
        if len(own.history.loc[own.history.index[-1] - REMEMBERED + 1 :]) < FEWEST_YEARS:
            words = Text(
                "Net migration is uncertain after {year}. Its past is not known, so it swings as "
                "widely as in the median country. Give {name} for intervals "
                "that fit this country."
            )
        else:
            words = Text(
                "Net migration is uncertain after {year}. It swings as widely as in the countries "
                "whose past was like this one's, which comes from {source}."
            )
        context.report.note(
            words, year=last, name=input_name("net_migration_per_thousand"), source=source
        )
        return self._labelled(central, paths, _RATE, PER_THOUSAND)

    @property
    def _horizon(self) -> int:
        assert self.context.settings.horizon is not None
        return self.context.settings.horizon

    def _last_known(self, values: pd.Series, default: int, name: Text, at_least: int = 0) -> int:
        final = self._horizon
        if self.assembly is not None:
            timeline = self.assembly.baseline.timeline
            default, final = max(default, timeline.base_year), final + 1
        return max(checked_last_known(values, default, self.settings, final, name), at_least)

    def _labelled(self, central: Central, paths: Array, name: Text, unit: Text) -> xr.DataArray:
        report = self.context.report
        if len(apart := central.years_apart(paths, 95)):
            report.warn(
                Text(
                    "{name} in the main scenario lies outside the 95% interval in {years}. "
                    "Readers will see both: review the hypothesis, or centre the trajectories on "
                    "it with {centre}."
                ),
                about=("uncertainty.centre",),
                name=name,
                years=listed(apart),
                centre=setting_name("uncertainty.centre"),
            )
        report.charts.append(
            central.fan(paths, Text("{name}: percentiles").format(name=name), unit)
        )
        if self.assembly is None:
            years = np.arange(central.values.index[0], central.horizon + 1)
            values = central.with_known_years(paths, years)
        else:
            years = self.assembly.baseline.timeline.years
            values = central.with_known_years(paths, years) - central.values[years].values[:, None]
        attrs = {"last_known": central.last_known}
        return xr.DataArray(values, {"year": years}, ("year", "trajectory"), attrs=attrs)

    def _who_migrates(self, assembly: Assembly) -> Tables:
        baseline = assembly.baseline
        base = baseline.base.values
        arrays = {"ages": baseline.in_groups(age_pattern(baseline.context, base[0]))}
        if baseline.departments:
            arrays["shares"] = department_weights(baseline.context, base[1:])
        return {name: xr.DataArray(values) for name, values in arrays.items()}


def uncertain_components(context: Context, settings: Uncertainty, *, projected: bool) -> list[str]:
    """Without a population, only those whose own series is given."""
    chosen: list[str] = [name for name in COMPONENTS if name in settings.components]
    if projected:
        return chosen
    if context.settings.horizon is None:
        raise ProjectionError(Text("A probabilistic projection needs a horizon."))
    lacking = [name for name in chosen if OWN_SERIES[name] not in context.inputs]
    for name in lacking:
        context.report.warn(
            Text(
                "{component} is not uncertain in this run: with no population to project, its "
                "trajectories start from {name}, which is not given."
            ),
            about=("uncertainty.components", OWN_SERIES[name]),
            component=COMPONENTS[name],
            name=input_name(OWN_SERIES[name]),
        )
    return [name for name in chosen if name not in lacking]


def _projected_e0(assembly: Assembly) -> pd.DataFrame:
    """The country's, by (calendar year, sex), with the known years before the base."""
    timeline, mortality = assembly.baseline.timeline, assembly.survival.national
    if assembly.death_rates is None or mortality is None:
        lived = life_table.years_lived(assembly.model.survival[:, 0], timeline.step)
        by_step = pd.DataFrame(lived.sum(axis=-1), timeline.starts, list(SEXES))
        return by_step.reindex(timeline.years).interpolate()
    ahead = life_table.from_rates(assembly.death_rates[0]).e0
    known = mortality.known_e0.sel(department=assembly.baseline.country).transpose("year", "sex")
    return pd.DataFrame(ahead, timeline.years, list(SEXES)).combine_first(
        known.dropna("year").to_pandas()
    )


def _projected_migration(assembly: Assembly) -> pd.Series:
    """Per 1,000 and calendar year."""
    timeline, steps = assembly.baseline.timeline, [o.country for o in assembly.model.outcomes()]
    people = np.array([assembly.model.base[0].sum(), *(step.population.sum() for step in steps)])
    moved = np.array([step.international.sum() for step in steps]) / timeline.step
    middles = timeline.starts + timeline.offset + timeline.step / 2
    rate = np.interp(timeline.years + 0.5, middles, 2000 * moved / (people[1:] + people[:-1]))
    return pd.Series(rate, timeline.years)


def _implied_migration(assembly: Assembly) -> pd.Series:
    """Per 1,000 and year: how the younger cohorts grew from one known population to the next."""
    baseline, step = assembly.baseline, assembly.baseline.timeline.step
    known = baseline.history.sel(department=baseline.country).dropna("year")
    survival = np.repeat(assembly.model.survival[0, 0] ** (1 / step), step, axis=-1)
    rates: dict[int, float] = {}
    for before, after in pairwise(known["year"].values.tolist()):
        if (years := after - before) > 15:
            continue
        start, end = known.sel(year=[before, after]).transpose("year", "sex", "age").values
        ages = min(_MOBILE_AGES, survival.shape[-1] - years - step)
        alive = start[:, :ages] * np.prod(
            [survival[:, k : k + ages] for k in range(1, years + 1)], 0
        )
        gained = end[:, years : years + ages].sum() - alive.sum()
        rates |= dict.fromkeys(range(before, after), 1000 * gained / years / start.sum())
    return pd.Series(rates, dtype=float)
