"""Say what each figure of the tables of people, events and rates rests on."""

from functools import reduce

import numpy as np
import xarray as xr

from projections.analyses.estimates.migration import INTERNATIONAL
from projections.analysis import Context, Tables
from projections.basis import ADJUSTED, GIVEN, MODELLED, PROJECTED, Basis, projected_after
from projections.indicators import INDICATORS
from projections.naming import input_name
from projections.observed.basis import REGISTERS, Known
from projections.observed.registers.counts import EVENTS
from projections.text import Text, spans
from projections.timeline import reference_offset

_LIFE_TABLES = ("mortality_rates", "death_probabilities")
_AT_CENSUSES = ("census-population", "closing-errors", "residual-migration")
_FIVE_YEARS = range(5, 85, 5)
_USUAL_LAG = 1
"""Years by which one register may well end before the other."""


def with_basis(context: Context) -> Tables:
    """The tables that an analysis did not mark itself. Any other's past counts as modelled."""
    if "population" not in context.tables:
        return {}
    found = _Bases(context).of_tables()
    for kind in EVENTS:
        _warn_of_unregistered(context, kind, found)
    return {name: context.tables[name].assign_attrs(basis=one) for name, one in found.items()}


def like_the_main_scenario(quantiles: Tables, main: Tables) -> Tables:
    """Percentiles of years that are not in doubt are the main scenario's figures."""
    found = dict(quantiles)
    for name, table in quantiles.items():
        source = main.get(name.removesuffix("-quantiles").replace("school-age", "population"))
        if source is not None and (basis := Basis.of(source)) is not None:
            past = basis.at_ages(*_FIVE_YEARS, by_sex=True)
            if set(past.dims) <= set(table.dims):
                found[name] = table.assign_attrs(basis=Basis(projected_after(table, past)))
    return found


class _Bases:
    def __init__(self, context: Context) -> None:
        self.context, self.tables = context, context.tables
        years = np.concatenate([t["year"].values for t in self.tables.values() if "year" in t.dims])
        self.known = Known(context, np.arange(years.min(), years.max() + 1))
        self.offset = reference_offset(context.settings)
        self.found: dict[str, Basis] = {}

    def of_tables(self) -> dict[str, Basis]:
        self._people()
        for kind in EVENTS:
            self._events(kind)
        self._rates()
        self._migration()
        if "components" in self.tables:
            self._components()
        if "indicators" in self.tables:
            self._indicators()
        return self.found

    def _mark(self, name: str, past: xr.DataArray) -> None:
        if name in self.tables:
            self.found[name] = Basis(projected_after(self.tables[name], past))

    def _level(self, name: str, *firsts: int, by_sex: bool = False) -> xr.DataArray:
        """Of a table's totals, or of some age groups, over every place and year."""
        if name not in self.found:
            return self.known.modelled
        levels = self.found[name].at_ages(*firsts, by_sex=by_sex)
        levels = levels.reindex(year=self.known.cells["year"], fill_value=MODELLED)
        levels = levels.where(levels["year"] <= self.found[name].cells["year"][-1], PROJECTED)
        return levels.reindex(self.known.cells, fill_value=MODELLED)

    def _people(self) -> None:
        known, population = self.known, self.tables["population"]
        past = known.stated("population").clip(min=ADJUSTED)
        for table in (self.tables[name] for name in _AT_CENSUSES if name in self.tables):
            is_census = table.notnull().any(table.dims[2:]).reindex(known.cells, fill_value=False)
            past = past.where(~is_census, ADJUSTED)
        if (censuses := self.tables.get("census-population")) is not None:
            counted = censuses.sel(stage="counted", drop=True)
            own = known.counted(
                counted, known.modelled.clip(max=ADJUSTED), ["censuses", "department_totals"]
            )
            assert own.given is not None
            is_counted = (censuses["stage"] == "counted").values[:, None, None]
            cells = own.cells.expand_dims(stage=censuses["stage"].values, axis=-1)
            self.found["census-population"] = Basis(
                cells, own.given[:, :, None] & is_counted, own.ages
            )
        levels = projected_after(population, past)
        self.found["population"] = known.counted(population, levels, ["population"])

    def _events(self, kind: str) -> None:
        if (annual := self.tables.get(f"annual-{kind}")) is None:
            return
        # A year completed from its first months is past, though it is not marked as an estimate.
        register = self.known.register(kind).reindex(year=annual["year"])
        levels = register.where(register != MODELLED, projected_after(annual))
        self.found[f"annual-{kind}"] = self.known.counted(annual, levels, REGISTERS[kind])
        if (steps := self.tables.get(kind)) is not None:
            levels = projected_after(steps, self._over_steps(self._level(f"annual-{kind}")))
            is_calendar = not self.offset and self.context.settings.step == 1
            inputs = REGISTERS[kind] if is_calendar else ()
            self.found[kind] = self.known.counted(steps, levels.clip(min=ADJUSTED), inputs)

    def _over_steps(self, yearly: xr.DataArray) -> xr.DataArray:
        """The weakest of the calendar years that the step from each year reaches."""
        settings = self.context.settings
        first = settings.base_date.year if settings.base_date else np.inf
        steps = xr.where(yearly["year"] >= first, settings.step, 1)
        reached = (
            yearly.shift(year=-later, fill_value=PROJECTED).where(
                later < steps + self.offset, GIVEN
            )
            for later in range(settings.step + 1)
        )
        levels = _weakest(*reached).clip(min=ADJUSTED if self.offset else GIVEN)
        # A step that ends by the base date is past, though the base's calendar year may not be.
        return levels.where(yearly["year"] >= first, levels.clip(max=MODELLED))

    def _rates(self) -> None:
        """Rates are given, or come from events by age. Any others borrow an age pattern."""
        known = self.known
        births, deaths = (known.register(kind, with_ages=True) for kind in EVENTS)
        fertility = known.stated("fertility_rates", in_single_ages=True)
        tfr = known.stated("tfr")
        if (rates := self.tables.get("fertility-rates")) is not None:
            self._mark("fertility-rates", _firmest(fertility, births))
            tfr = _firmest(tfr, known.stated("fertility_rates"), births)
            self.found["tfr"] = Basis(projected_after(tfr.assign_attrs(rates.attrs), tfr))
        tables = known.stated(*_LIFE_TABLES, in_single_ages=True)
        self._mark("life-table", _firmest(tables, deaths))
        self._mark("life-expectancy", _firmest(known.stated("life_expectancy"), tables, deaths))

    def _migration(self) -> None:
        """Only the country's past total can have been given. Its ages are split."""
        estimates, abroad = self.context.settings.estimates, self.known.modelled.copy()
        if estimates and estimates.method == "cohorts":
            abroad[0] = self._over_steps(self.known.stated(*INTERNATIONAL))[0].clip(
                ADJUSTED, MODELLED
            )
        self._mark("net-migration", abroad)
        for name in ("migration", "internal-migration", "adjustment"):
            self._mark(name, self.known.modelled)

    def _components(self) -> None:
        table = self.tables["components"]
        members = {
            "births": self._level("births", by_sex=True),
            "deaths": self._level("deaths", by_sex=True),
            "internal_migration": self._level("internal-migration"),
            "international_migration": self._level("net-migration"),
            "adjustment": self._level("adjustment"),
            "change": self._growth(),
        }
        self.found["components"] = _by_member(table, "component", members)

    def _growth(self) -> xr.DataArray:
        """The weaker of each population and the next."""
        people = self.found["population"].at_ages(by_sex=True)
        both = _weakest(people, people.shift(year=-1, fill_value=PROJECTED))
        return both.reindex(self.known.cells, fill_value=PROJECTED)

    def _indicators(self) -> None:
        table = self.tables["indicators"]
        people = self._level("population", *_FIVE_YEARS, by_sex=True)
        # Events make a rate what it is. Dividing by people who were not given only adjusts it.
        exposure = self._level("population").clip(max=ADJUSTED)
        sources = {"population": people, "growth": self._growth(), "exposure": exposure}
        for kind in EVENTS:  # Before the first step, these come from the calendar years.
            sources[kind] = self._over_steps(self._level(f"annual-{kind}"))
        rests_on = {code: INDICATORS[code].rests_on for code in table["indicator"].values.tolist()}
        sources |= {
            name: self._level(name) for name in set().union(*rests_on.values()) - {*sources}
        }
        members = {
            code: _weakest(*(sources[name] for name in names)) for code, names in rests_on.items()
        }
        self.found.pop("tfr", None)
        self.found["indicators"] = _by_member(table, "indicator", members)


def _weakest(*levels: xr.DataArray) -> xr.DataArray:
    return levels[0].copy(data=reduce(np.maximum, (one.values for one in levels)))


def _firmest(*levels: xr.DataArray) -> xr.DataArray:
    return levels[0].copy(data=reduce(np.minimum, (one.values for one in levels)))


def _by_member(table: xr.DataArray, dim: str, levels: dict[str, xr.DataArray]) -> Basis:
    first = next(iter(levels.values()))
    coords = {name: first[name].values for name in first.dims} | {dim: list(levels)}
    cells = xr.DataArray(np.stack([one.values for one in levels.values()], axis=-1), coords)
    return Basis(cells.sel(year=table["year"].values))


def _warn_of_unregistered(context: Context, kind: str, found: dict[str, Basis]) -> None:
    """A reader takes a past year's births and deaths for a count."""
    levels = {
        k: found[f"annual-{k}"].cells[0].to_series() for k in EVENTS if f"annual-{k}" in found
    }
    if (own := levels.get(kind)) is None:
        return
    counted = {k: one.index[one < MODELLED] for k, one in levels.items()}
    base = context.settings.base_date
    past = own.index < base.year if base else own == MODELLED
    if len(counted[kind]):
        latest = max(years.max() for years in counted.values() if len(years))
        past |= (own == MODELLED) | (own.index < latest - _USUAL_LAG + 1) & (
            latest - counted[kind].max() > _USUAL_LAG
        )
    past &= own.index < context.inputs.supposed_from.get(kind, np.inf)
    if len(years := own.index[past & (own >= MODELLED)]):
        context.report.warn(
            Text(
                "No {events} are registered for {years}, so the figures published for those years "
                "are modelled or projected, and are marked so. If they were counted, add them to "
                "{name}: each year's total is enough."
            ),
            about=(kind,),
            events=EVENTS[kind],
            years=spans(years.tolist()),
            name=input_name(kind),
        )
