"""Choose among families of model life tables by their likeness to the observed one (INE 2014)."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.arrays import groups_of
from projections.catalogue.dimensions import AGE, SEX, SEXES
from projections.methods import life_table, model_tables
from projections.methods.graduation import complete_rates
from projections.methods.life_table import LifeTable
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline
from projections.report import Chart, Series
from projections.text import ProjectionError, Text, listed, same

KIND = "model_life_tables"
_COMPARED_TO = 85
_DRAWN = 4


@dataclass(frozen=True)
class Family:
    name: str
    tables: list[LifeTable]
    """For each sex, its levels from the lowest e0 to the highest."""
    ages: np.ndarray
    log_ratios: Array
    """Of its qx at the observed e0 to the observed qx, by (sex, age group)."""

    @property
    def misfit(self) -> Array:
        """By sex, the root mean square of the log ratios."""
        return np.sqrt(np.nanmean(self.log_ratios**2, axis=-1))


class Families:
    """Every family in the input, the most like the starting table first."""

    def __init__(self, baseline: Baseline, start: Array) -> None:
        self.report, self.named = baseline.report, baseline.settings.mortality.model_family
        given = baseline.context.inputs.array(KIND).reindex(sex=list(SEXES))
        given = given.transpose("family", "sex", "e0", "age")
        observed = life_table.from_rates(start)
        self.ranked = sorted(
            (_compared(rates, observed) for rates in given), key=lambda f: (f.misfit**2).sum()
        )
        self.chosen = self._named(self.named) if self.named else self.ranked[0]
        line = Text("{name} {men:.2f} / {women:.2f}")
        fits = (line.format(name=f.name, men=f.misfit[0], women=f.misfit[1]) for f in self.ranked)
        self.report.note(
            Text(
                "How far each family's probabilities of dying are from the starting table's, at "
                "the same life expectancy (root mean square of log ratios, men / women): {fits}."
            ),
            fits=listed(fits, most=30),
        )

    def model(self, e0: Array, *, needed: Array) -> Array:
        """The chosen family's lowest tables that reach an e0 by sex, or else its highest."""
        rates = []
        for sex, tables, level in zip(SEXES, self.chosen.tables, e0, strict=True):
            # Published levels are rounded.
            at = min(int(np.searchsorted(tables.e0, level - 0.25)), len(tables.e0) - 1)
            table = LifeTable(tables.starts, tables.lx[at], tables.Lx[at])
            rates.append(complete_rates(table, male=sex == "male"))
        reach = life_table.from_rates(np.stack(rates)).e0
        text = (
            Text(
                "The model life table is from the family named, {name}, at a life expectancy of "
                "{men:.1f} for men and {women:.1f} for women."
            )
            if self.named
            else Text(
                "The model life table is from the family that fits best, {name}, at a life "
                "expectancy of {men:.1f} for men and {women:.1f} for women."
            )
        )
        self.report.note(text, name=self.chosen.name, men=reach[0], women=reach[1])
        if (reach < needed).any():
            self.report.warn(
                Text(
                    "The family {name} has no table as high as the projected life expectancy. "
                    "Its highest was lowered further, most in youth."
                ),
                about=(KIND,),
                name=self.chosen.name,
            )
            return model_tables.limit_table(np.stack(rates), np.where(reach < needed, e0, reach))
        return np.stack(rates)

    def charts(self) -> list[Chart]:
        drawn = [self.chosen, *(f for f in self.ranked if f is not self.chosen)][:_DRAWN]
        return [
            Chart(
                title=Text("Model families against the starting table: {sex}").format(
                    sex=SEX.members[sex]
                ),
                x_label=AGE.label,
                y_label=Text("ratio of the probabilities of dying"),
                series=[
                    Series.of(
                        same(family.name),
                        family.ages,
                        np.exp(family.log_ratios[index]),
                        "line" if family is self.chosen else "dashed",
                    )
                    for family in drawn
                ],
            )
            for index, sex in enumerate(SEXES)
        ]

    def _named(self, name: str) -> Family:
        """`west` names `CD_West`, if no other family has that word."""
        wanted = _words(name)
        found = [f for f in self.ranked if _words(f.name) == wanted] or [
            f for f in self.ranked if wanted and set(wanted) <= set(_words(f.name))
        ]
        if len(found) != 1:
            raise ProjectionError(
                Text("{setting} is “{name}”, which is not one of the families given: {names}."),
                setting=setting_name("mortality.model_family"),
                name=name,
                names=listed(sorted(family.name for family in self.ranked), most=30),
            )
        return found[0]


def _words(name: str) -> list[str]:
    return "".join(c if c.isalnum() else " " for c in name.casefold()).split()


def _compared(rates: xr.DataArray, observed: LifeTable) -> Family:
    name, ages = str(rates["family"].item()), rates.notnull().any(["sex", "e0"]).values
    starts = [group.first for group in groups_of(rates, ages)]
    tables = []
    for sex, levels in zip(SEXES, rates.values[..., ages], strict=True):
        levels = levels[np.isfinite(levels).any(axis=-1)]
        if not len(levels) or np.isnan(levels).any() or starts[0] or starts[-1] < 60:
            raise ProjectionError(
                Text(
                    "In {input}, the family {name} needs tables for both sexes, all with the same "
                    "ages, from 0 to 60 or more."
                ),
                input=input_name(KIND),
                name=name,
            )
        order = life_table.from_rates(levels, starts, male=sex == "male").e0.argsort()
        tables.append(life_table.from_rates(levels[order], starts, male=sex == "male"))
    compared = np.array([age for age in starts if age <= _COMPARED_TO and (age < 2 or not age % 5)])
    ratios = [
        model_tables.log_ratios(
            family.abridged(compared),
            LifeTable(observed.starts, observed.lx[sex], observed.Lx[sex]).abridged(compared),
        )
        for sex, family in enumerate(tables)
    ]
    return Family(name, tables, compared[:-1], np.stack(ratios))
