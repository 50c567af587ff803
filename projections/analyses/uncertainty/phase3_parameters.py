"""The world's phase III parameters: fitted to the revision's panel, or as stored."""

import json
from importlib import resources
from typing import NamedTuple

import numpy as np
import xarray as xr

from projections.analyses.uncertainty.panel import Panel, read_panel
from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.methods.convergence import effective_size, r_hat
from projections.methods.phase3 import Transitions, World
from projections.methods.phase3_fit import fit_world
from projections.report import Chart, Report, Series
from projections.text import ProjectionError, Text, listed, same

FITTING = Text("Fit of the world's fertility")
STORED = resources.files(__package__) / "stored_world.json"
MOST_R_HAT = 1.05
LEAST_EFFECTIVE_SIZE = 400
_FEWEST_COUNTRIES = 5
_SYMBOLS = dict(zip(World._fields, ("μ", "σμ", "ρ", "σρ", "σε"), strict=True))
_PERIODS = {1: Text("yearly"), 5: Text("five-year")}


class Posterior(NamedTuple):
    world: World
    period: int

    def as_array(self) -> xr.DataArray:
        draws = np.array(self.world)
        return xr.DataArray(draws, dims=("parameter", "draw"), attrs={"period": self.period})

    @classmethod
    def of(cls, array: xr.DataArray) -> "Posterior":
        return cls(World(*array.values), array.attrs["period"])


def world_posterior(context: Context, settings: Uncertainty) -> Posterior:
    if "tfr_panel" in context.inputs:
        panel = read_panel(context.inputs, settings, context.report)
        chains = fit_panel(panel, settings, context)
        posterior = Posterior(World(*(draws.ravel() for draws in chains)), panel.period)
    else:
        posterior = _stored(settings.period or 1, context.report)
    summaries = [
        Text("{name} = {mean:.3f} ± {sd:.3f}").format(
            name=name, mean=float(draws.mean()), sd=float(draws.std())
        )
        for name, draws in zip(_SYMBOLS.values(), posterior.world, strict=True)
    ]
    context.report.note(
        Text(
            "The world's parameters in the {period} model, as mean ± standard deviation: {values}."
        ),
        period=_PERIODS[posterior.period],
        values=listed(summaries),
    )
    return posterior


def fit_panel(panel: Panel, settings: Uncertainty, context: Context) -> World:
    """Draws by (chain, iteration), with the checks of their convergence in the report."""
    countries = panel.in_phase3()
    if len(countries) < _FEWEST_COUNTRIES:
        raise ProjectionError(
            Text(
                "Of the panel's {all} usable countries, {found} have entered phase III (three "
                "five-year values under 2 that rise twice), and the fit needs {fewest}. Give a "
                "fuller panel, or none, to use the stored parameters."
            ),
            all=len(panel.countries),
            found=len(countries),
            fewest=_FEWEST_COUNTRIES,
        )
    chains = fit_world(
        Transitions.of(list(countries.values()), panel.period),
        iterations=settings.iterations,
        seed=settings.seed,
        pulse=lambda: context.stage(FITTING),
    )
    context.report.note(
        Text(
            "The world's parameters were fitted to the {count} countries of the panel that are in "
            "phase III, up to {last}: {names}."
        ),
        count=len(countries),
        last=max(tfr.index[-1] for tfr in countries.values()) + panel.period // 2,
        names=listed(sorted(_names(context).get(code) or code for code in countries), most=100),
    )
    for name, draws in zip(_SYMBOLS.values(), chains, strict=True):
        _check(context.report, name, r_hat(draws), effective_size(draws))
    context.report.charts.append(_trace(chains))
    return chains


def _names(context: Context) -> dict[str, str]:
    if not context.inputs.members("tfr_panel_countries", "name"):
        return {}
    countries = context.inputs.frame("tfr_panel_countries")
    return countries.set_index("country_code")["name"].dropna().to_dict()


def _check(report: Report, name: str, r_hat: float, size: float) -> None:
    label = Text("R-hat of {name}")
    report.check(label.format(name=name), value=r_hat, limit=MOST_R_HAT)
    label = Text(
        "Simulation error of {name}, in standard deviations (effective sample size {size}; "
        "{least} needed)"
    )
    report.check(
        label.format(name=name, size=int(size), least=LEAST_EFFECTIVE_SIZE),
        value=size**-0.5,
        limit=LEAST_EFFECTIVE_SIZE**-0.5,
    )


def _trace(chains: World) -> Chart:
    shown = np.linspace(0, chains.mu.shape[1] - 1, 100).astype(int)
    label = Text("Chain {number}")
    return Chart(
        title=Text("The world's long-run TFR in four of the chains"),
        x_label=Text("Iteration"),
        y_label=same("μ"),
        series=[
            Series.of(label.format(number=number), shown + 1, draws[shown])
            for number, draws in enumerate(chains.mu[:4], 1)
        ],
    )


def _stored(period: int, report: Report) -> Posterior:
    stored = json.loads(STORED.read_text(encoding="utf-8"))[str(period)]
    report.note(
        Text(
            "No panel was given, so the world's parameters are the stored ones: Cohorte's own fit "
            "to the {countries} countries in phase III in {source}, up to {last_year} (R-hat at "
            "most {r_hat:.3f}, effective sample size at least {effective_size})."
        ),
        **stored["origin"],
    )
    return Posterior(World(*(np.array(stored["draws"][name]) for name in World._fields)), period)
