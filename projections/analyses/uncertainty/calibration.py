"""The calibrated model's parameters: fitted to the revision's panels, or as stored."""

import json
from collections.abc import Callable
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.analyses.uncertainty.panel import yearly_panel
from projections.analysis import Context
from projections.catalogue.uncertainty import COMPONENTS, Uncertainty
from projections.methods import calibrated
from projections.methods.calibrated import Calibration, Rule, TooFewCasesError
from projections.naming import input_name, setting_name
from projections.text import ProjectionError, Text

STORED = resources.files(__package__) / "stored_errors.json"
LONG_LIFE = 70
"""The women's life expectancy at which the record of the back-tests is parted."""


class Source(NamedTuple):
    kind: str
    columns: tuple[str, ...]
    rule: Rule
    scale: Callable[[Array], Array] = np.asarray
    """On which the rule works."""


def _log(tfr: Array) -> Array:
    return np.log(np.where(tfr > 0, tfr, np.nan))


SOURCES = {
    "fertility": Source("tfr_panel", ("tfr",), calibrated.LOG_TFR, _log),
    "mortality": Source("e0_migration_panel", ("e0_male", "e0_female"), calibrated.LIFE_EXPECTANCY),
    "migration": Source(
        "e0_migration_panel", ("net_migration_per_thousand",), calibrated.NET_MIGRATION
    ),
}


class Fit(NamedTuple):
    """A component's calibration: one for each of its series, which for mortality are the sexes."""

    series: list[Calibration]
    together: float
    """The correlation of the first series' errors with the last's."""
    countries: int
    last_year: int

    def as_plain(self) -> dict[str, Any]:
        return self._asdict() | {"series": [one.as_plain() for one in self.series]}

    @classmethod
    def of(cls, plain: dict[str, Any]) -> "Fit":
        return cls(**plain | {"series": [Calibration.of(one) for one in plain["series"]]})


@cache
def stored() -> dict[str, Any]:
    return json.loads(STORED.read_text(encoding="utf-8"))


def fit_errors(component: str, panels: list[pd.DataFrame]) -> Fit:
    """From a table by (country, year) for each of the component's series."""
    source = SOURCES[component]
    fits, scores = zip(
        *(calibrated.calibrate(source.rule, source.scale(p.to_numpy())) for p in panels),
        strict=True,
    )
    first, last = (score[..., :5].ravel() for score in (scores[0], scores[-1]))
    both = np.isfinite(first + last)
    together = round(float(np.corrcoef(first[both], last[both])[0, 1]), 3)
    return Fit.of(Fit(list(fits), together, len(panels[0]), int(panels[0].columns[-1])).as_plain())


def _warn_of_later_years(context: Context, kind: str, origin: int) -> None:
    years = context.inputs.members(kind, "year")
    if max(years, default=0) > origin:
        context.report.warn(
            Text(
                "In {name}, the years from {first} to {last} were not used: a forecast must not "
                "see past its origin. {setting} says where to stop."
            ),
            about=(kind, "uncertainty.panel_until"),
            name=input_name(kind),
            first=origin + 1,
            last=int(max(years)),
            setting=setting_name("uncertainty.panel_until"),
        )


def calibration(component: str, context: Context, settings: Uncertainty, origin: int) -> Fit:
    """A panel's years after `origin` are left out, unless `panel_until` asks for them."""
    source, report, name = SOURCES[component], context.report, COMPONENTS[component]
    if source.kind not in context.inputs:
        fit = Fit.of(stored()[component])
        report.note(
            Text(
                "{component}: no panel was given, so the intervals come from Cohorte's stored fit "
                "to the forecasting errors of {countries} countries in {source}, up to {last}."
            ),
            component=name,
            countries=fit.countries,
            source=stored()["source"],
            last=fit.last_year,
        )
        return fit
    until = settings.panel_until or origin
    if not settings.panel_until:
        _warn_of_later_years(context, source.kind, origin)
    panels = yearly_panel(context, source.kind, source.columns, until)
    try:
        fit = fit_errors(component, panels)
    except TooFewCasesError:
        raise ProjectionError(
            Text(
                "{component}: up to {until}, {name} has too few countries and years to show how "
                "wrong forecasts have been. It takes about 20 countries with 30 years each. Give "
                "a fuller panel, or none, to use the stored parameters."
            ),
            component=name,
            until=until,
            name=input_name(source.kind),
        ) from None
    report.note(
        Text(
            "{component}: the intervals come from the forecasting errors of the panel's "
            "{countries} countries up to {last}, seen as far as {horizon} years ahead. No later "
            "year of the panel was used."
        ),
        component=name,
        countries=fit.countries,
        last=fit.last_year,
        horizon=fit.series[0].widths.shape[1],
    )
    return fit
