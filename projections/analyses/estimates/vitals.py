"""Births and deaths between any two times, by region, sex and age, corrected for omission."""

import datetime
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from math import ceil, floor

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.estimates.regions import baseline_on, options
from projections.analysis import Context
from projections.catalogue.registry import INPUT_KINDS
from projections.methods.consistency import share_out
from projections.methods.interpolation import between
from projections.naming import input_name, setting_name
from projections.observed.fertility import sex_ratio_at_birth
from projections.observed.mortality.life_tables import given_rates
from projections.observed.registers.by_year import YearlyRegister
from projections.text import ProjectionError, Text, listed, spans

_YOUNGEST = slice(3)
"""These ages show where births happen better than women do, since fertility differs by place."""
_BORROWED = Text("“{name}” lacks {years}, so the nearest years stand in.")
_ODD = Text(
    "The total of “{name}” for {years} is far from that of the years around. Check that it is "
    "complete."
)
_SHARED = Text(
    "“{name}” lacks some or all departments in {years}. They share the country's figure as in "
    "their nearest years, or else by their people's sex and age."
)
_FROM_RATES = Text("“{name}” lacks {years}, so they come from the given life tables.")
_FROM_INFANTS = Text(
    "No births were given. To move the census, those of {years} are taken to equal its infants."
)
_WARNINGS = (_BORROWED, _ODD, _FROM_INFANTS)


class Vitals:
    """Times are years with their fraction. `people` weights what the registers do not detail.

    A `brief` period, such as a census's move, may take a missing year from its neighbours.
    """

    def __init__(self, context: Context, census: Array) -> None:
        self.context, self._census = context, census
        self._births = YearlyRegister(context, "births")
        self._deaths = YearlyRegister(context, "deaths")
        self._assumed: dict[tuple[Text, str], set[int]] = defaultdict(set)

    def births(self, start: float, stop: float, people: Array, *, brief: bool = False) -> Array:
        """By (region, sex)."""
        return self._over(self._births, self._births_in, start, stop, people, brief)[..., 0]

    def deaths(self, start: float, stop: float, people: Array, *, brief: bool = False) -> Array:
        """By (region, sex, age at death)."""
        return self._over(self._deaths, self._deaths_in, start, stop, people, brief)

    def require(self, start: float, stop: float) -> None:
        """Refuse a period for which the registers lack years, naming them all."""
        years = set(calendar_years(start, stop))
        for register, also in ((self._births, set()), (self._deaths, self._table_years)):
            lacking = sorted(years - set(register.known) - also)
            if lacking and not len(register.known):
                self.context.inputs.require(register.kind)
            if lacking and (
                options(self.context).missing_vitals == "refuse" or not len(register.known)
            ):
                raise _missing_years(self.context, register, lacking)

    def too_few(self, start: float, stop: float) -> set[int]:
        """The years that they lack, unless those may be interpolated and are the lesser part."""
        years = set(calendar_years(start, stop))
        deaths = {*self._deaths.known, *self._table_years}
        lacking = years - (set(self._births.known) & deaths)
        may_borrow = options(self.context).missing_vitals == "interpolate"
        return set() if may_borrow and 2 * len(lacking) < len(years) else lacking

    def report(self) -> None:
        for (text, kind), years in self._assumed.items():
            values = {"name": INPUT_KINDS[kind].label, "years": spans(years)}
            if text in _WARNINGS:
                self.context.report.warn(text, about=(kind,), **values)
            else:
                self.context.report.note(text, **values)

    def _over(
        self,
        register: YearlyRegister,
        in_year: Callable[[int, Array], Array],
        start: float,
        stop: float,
        people: Array,
        brief: bool,
    ) -> Array:
        if not brief:
            self.require(start, stop)
        years = calendar_years(start, stop)
        return np.sum([register.share(y, start, stop) * in_year(y, people) for y in years], axis=0)

    def _births_in(self, year: int, people: Array) -> Array:
        if not len(self._births.known):
            self._assumed[_FROM_INFANTS, "births"].add(year)
            return people[..., :1]
        sexes = np.array([sex_ratio_at_birth(self.context, np.array([year]))[0], 1])
        expected = (people[..., _YOUNGEST].sum(axis=(1, 2))[:, None] + 1e-9) * sexes
        return self._registered(self._births, year, expected[..., None])

    def _deaths_in(self, year: int, people: Array) -> Array:
        register = self._deaths
        if year not in register.known and (year in self._table_years or not len(register.known)):
            self._assumed[_FROM_RATES, register.kind].add(year)
            return people * self._rates(year)
        ages = register.country_ages(year)
        if ages is not None and len(ages) == 2:
            expected = share_out(ages, people + 1e-9, axis=0)
        else:
            expected = (people + 1e-9) * self._rates(year)
        return self._registered(register, year, expected)

    def _registered(self, register: YearlyRegister, year: int, expected: Array) -> Array:
        if year not in register.known:
            self._assumed[_BORROWED, register.kind].add(year)
        else:
            if register.is_odd(year):
                self._assumed[_ODD, register.kind].add(year)
            if len(expected) > 1 and register.departments_lacking(year).any():
                self._assumed[_SHARED, register.kind].add(year)
        return register.fitted(year, expected)

    def _rates(self, year: int) -> Array:
        if self._tables is None:
            raise ProjectionError(
                Text(
                    "The estimates need mortality by sex and age for {year}: give deaths by sex "
                    "and age up to an open group, or {rates}."
                ),
                rates=input_name("mortality_rates"),
                year=year,
            )
        return between(self._tables.values, self._tables["year"].values, year)

    @cached_property
    def _tables(self) -> xr.DataArray | None:
        """The country's given death rates by (year, sex, age)."""
        if not {"mortality_rates", "death_probabilities"} & set(self.context.inputs):
            return None
        baseline = baseline_on(self.context, {2000: self._census}, datetime.date(2000, 1, 1), 2001)
        rates = given_rates(baseline)
        country = None if rates is None else rates[0].dropna("year")
        return country if country is not None and country.size else None

    @cached_property
    def _table_years(self) -> set[int]:
        """Those that the given life tables span."""
        if self._tables is None:
            return set()
        years = self._tables["year"].values
        return set(range(years[0], years[-1] + 1))


def calendar_years(start: float, stop: float) -> range:
    return range(floor(start + 1e-9), ceil(stop - 1e-9))


def _missing_years(context: Context, register: YearlyRegister, years: list[int]) -> ProjectionError:
    lacking = register.departments_lacking(years[0])
    where = Text("the country")
    if lacking.any() and not lacking.all():
        where = listed(
            context.territory.names[c] for c in np.array(context.territory.codes)[lacking]
        )
    return ProjectionError(
        Text(
            "“{name}” ({kind}) has no whole year, with both sexes and every age, for {where} in "
            "{years}, and the cohorts pass through that time. Add it, or set "
            "{setting} to take it from the neighbouring years."
        ),
        setting=setting_name("estimates.missing_vitals"),
        name=register.label,
        kind=register.kind,
        where=where,
        years=listed(years, most=15),
    )
