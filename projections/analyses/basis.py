"""Say what each figure of the tables of people, events and rates rests on."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from projections.analyses.estimates.migration import INTERNATIONAL
from projections.analysis import Context, Tables
from projections.basis import (
    ADJUSTED,
    GIVEN,
    MODELLED,
    PROJECTED,
    Basis,
    levels_over,
    projected_after,
)
from projections.indicators import INDICATORS
from projections.labelled import labelled
from projections.naming import input_name
from projections.observed.basis import REGISTERS, Known
from projections.observed.registers.counts import EVENTS
from projections.text import Text, spans
from projections.timeline import reference_offset, year_fraction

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
    """Levels are arrays by (place, year), over every place and year that `known` has."""

    def __init__(self, context: Context) -> None:
        self.context, self.tables = context, context.tables
        years = np.concatenate([t["year"].values for t in self.tables.values() if "year" in t.dims])
        self.years = np.arange(years.min(), years.max() + 1)
        self.known = Known(context, self.years)
        self.offset = reference_offset(context.settings)
        self.found: dict[str, Basis] = {}
        self._tfr = self.known.modelled()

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

    def _until(self, name: str, past: np.ndarray) -> np.ndarray:
        """Projected after a table's last estimate."""
        return np.where(
            self.years > (self.tables[name].attrs["last_estimate"] or 0), PROJECTED, past
        )

    def _mark(self, name: str, past: np.ndarray) -> None:
        if name in self.tables:
            self.found[name] = Basis(labelled(self._until(name, past), self.known.cells))

    def _level(self, name: str, *firsts: int, by_sex: bool = False) -> np.ndarray:
        """Of a table's totals, or of some age groups."""
        if name not in self.found:
            return self.known.modelled()
        levels = self.found[name].at_ages(*firsts, by_sex=by_sex)
        later = self.years > levels.get_index("year")[-1]
        return np.where(later, PROJECTED, levels_over(levels, MODELLED, **self.known.cells))

    def _people(self) -> None:
        known = self.known
        past = np.maximum(known.stated("population"), ADJUSTED)
        for name in self.tables.keys() & _AT_CENSUSES:
            past[known.has(self.tables[name])] = ADJUSTED
        if (censuses := self.tables.get("census-population")) is not None:
            counted, kinds = (
                censuses.sel(stage="counted", drop=True),
                ["censuses", "department_totals"],
            )
            own = known.counted(counted, np.full(past.shape, ADJUSTED), kinds)
            assert own.given is not None
            is_counted = (censuses["stage"] == "counted").values[:, None, None]
            cells = own.cells.expand_dims(stage=censuses["stage"].values, axis=-1)
            self.found["census-population"] = Basis(
                cells, own.given[:, :, None] & is_counted, own.ages
            )
        levels = self._until("population", past)
        self.found["population"] = known.counted(self.tables["population"], levels, ["population"])

    def _events(self, kind: str) -> None:
        if (annual := f"annual-{kind}") not in self.tables:
            return
        # A year completed from its first months is past, though it is not marked as an estimate.
        register = self.known.register(kind)
        levels = np.where(register == MODELLED, self._until(annual, register), register)
        self.found[annual] = self.known.counted(self.tables[annual], levels, REGISTERS[kind])
        if kind in self.tables:
            levels = self._until(kind, np.maximum(self._over_steps(self._level(annual)), ADJUSTED))
            is_calendar = not self.offset and self.context.settings.step == 1
            inputs = REGISTERS[kind] if is_calendar else ()
            self.found[kind] = self.known.counted(self.tables[kind], levels, inputs)

    def _over_steps(self, yearly: np.ndarray) -> np.ndarray:
        """The weakest of the calendar years that the step from each year reaches."""
        settings = self.context.settings
        ahead = self.years >= (settings.base_date.year if settings.base_date else np.inf)
        ends = np.where(ahead, settings.step, 1) + self.offset
        padded = np.pad(yearly, [(0, 0), (0, settings.step)], constant_values=PROJECTED)
        reached = sliding_window_view(padded, settings.step + 1, axis=1)
        levels = np.where(np.arange(settings.step + 1) < ends[:, None], reached, GIVEN).max(axis=-1)
        levels = np.maximum(levels, ADJUSTED if self.offset else GIVEN)
        # A step that ends by the base date is past, though the base's calendar year may not be.
        return np.where(ahead, levels, np.minimum(levels, MODELLED))

    def _rates(self) -> None:
        """Rates are given, or come from events by age. Any others borrow an age pattern."""
        known = self.known
        births, deaths = (known.register(kind, with_ages=True) for kind in EVENTS)
        if "fertility-rates" in self.tables:
            given = known.stated("fertility_rates", in_single_ages=True)
            self._mark("fertility-rates", np.minimum(given, births))
            tfr = np.minimum(known.stated("tfr", "fertility_rates"), births)
            self._tfr = self._until("fertility-rates", tfr)
        tables = np.minimum(known.stated(*_LIFE_TABLES, in_single_ages=True), deaths)
        self._mark("life-table", tables)
        self._mark("life-expectancy", np.minimum(known.stated("life_expectancy"), tables))

    def _migration(self) -> None:
        """Only the country's past total can have been given. Its ages are split."""
        estimates, abroad = self.context.settings.estimates, self.known.modelled()
        if estimates and estimates.method == "cohorts":
            abroad[0] = self._over_steps(self.known.stated(*INTERNATIONAL))[0].clip(
                ADJUSTED, MODELLED
            )
        self._mark("net-migration", abroad)
        for name in ("migration", "internal-migration", "adjustment"):
            self._mark(name, self.known.modelled())

    def _components(self) -> None:
        members = {
            "births": self._level("births", by_sex=True),
            "deaths": self._level("deaths", by_sex=True),
            "internal_migration": self._level("internal-migration"),
            "international_migration": self._level("net-migration"),
            "adjustment": self._level("adjustment"),
            "change": self._growth(),
        }
        self._mark_members("components", "component", members)

    def _growth(self) -> np.ndarray:
        """The weaker of each population and the next."""
        people = self._level("population", by_sex=True)
        at = self.tables["population"]["year"].values - self.years[0]
        following = np.full(people.shape, PROJECTED)
        following[:, at[:-1]] = people[:, at[1:]]
        return np.maximum(people, following)

    def _indicators(self) -> None:
        sources = {
            "population": self._level("population", *_FIVE_YEARS, by_sex=True),
            # Events make a rate what it is. Dividing by people who were not given only adjusts it.
            "exposure": np.minimum(self._level("population"), ADJUSTED),
            "growth": self._growth(),
            "tfr": self._tfr,
            # Before the first step, these come from the calendar years.
            **{kind: self._over_steps(self._level(f"annual-{kind}")) for kind in EVENTS},
        }
        codes = self.tables["indicators"]["indicator"].values.tolist()
        rests_on = {code: INDICATORS[code].rests_on for code in codes}
        sources |= {
            name: self._level(name) for name in set().union(*rests_on.values()) - {*sources}
        }
        members = {
            code: np.max([sources[n] for n in names], axis=0) for code, names in rests_on.items()
        }
        self._mark_members("indicators", "indicator", members)

    def _mark_members(self, name: str, dim: str, levels: dict[str, np.ndarray]) -> None:
        cells = np.stack(list(levels.values()), axis=-1)
        self.found[name] = Basis(labelled(cells, self.known.cells | {dim: list(levels)}))


def _warn_of_unregistered(context: Context, kind: str, found: dict[str, Basis]) -> None:
    """A reader takes a past year's births and deaths for a count."""
    if f"annual-{kind}" not in found:
        return
    cells = {k: found[f"annual-{k}"].cells for k in EVENTS if f"annual-{k}" in found}
    last = {
        k: one["year"].values[one.values[0] < MODELLED].max(initial=0) for k, one in cells.items()
    }
    years, own, base = cells[kind]["year"].values, cells[kind].values[0], context.settings.base_date
    past = years < base.year if base else own == MODELLED
    if last[kind] and max(last.values()) - last[kind] > _USUAL_LAG:
        past |= years <= max(last.values()) - _USUAL_LAG
    if last[kind] and base and year_fraction(base):  # Part of the base's year has gone by.
        past |= (years == base.year) & (last[kind] < base.year - _USUAL_LAG)
    past &= years < context.inputs.supposed_from.get(kind, np.inf)
    if len(years := years[past & (own >= MODELLED)]):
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
