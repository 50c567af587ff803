"""Forecast every country from past origins, with nothing that came later, and see what held."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import pandas as pd

from projections.ages import Array
from projections.analyses.uncertainty.calibration import LONG_LIFE, SOURCES, fit_errors
from projections.analyses.uncertainty.forecasts import Central
from projections.analyses.uncertainty.panel import read_panel, yearly_panel
from projections.analyses.uncertainty.phase2_parameters import REPLACEMENT, falls_of
from projections.analyses.uncertainty.phase3_parameters import world_posterior
from projections.analyses.uncertainty.un_model import un_paths
from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.inputs import Inputs
from projections.methods import calibrated
from projections.methods.phase2 import fit_decline
from projections.report import Report
from projections.settings import Settings
from tests.paths import DATA
from tests.un_panels import panel_inputs

ORIGINS = {
    "fertility": (1998, 2003, 2008, 2013, 2018),
    "mortality": (1993, 1998, 2003, 2008, 2013),
    "migration": (1998, 2003, 2008, 2013, 2018),
}
LAST_YEAR = {"fertility": 2023, "mortality": 2019, "migration": 2023}
HORIZON = 15
BOUNDS = ["l95", "l80", "u80", "u95"]


@cache
def inputs() -> Inputs:
    return panel_inputs(DATA / "un", 2024, every_component=True)


@cache
def panels(component: str) -> list[pd.DataFrame]:
    source = SOURCES[component]
    context = Context(Settings(), inputs())
    return yearly_panel(context, source.kind, source.columns, LAST_YEAR[component])


def _rows(component: str, series: int, code: str, origin: int, bounds: Array) -> pd.DataFrame:
    """`usual` marks a TFR under replacement, or a women's life expectancy over 70."""
    level, years = panels(component)[-1].loc[code, origin], np.arange(1, len(bounds) + 1)
    return pd.DataFrame(bounds, columns=BOUNDS).assign(
        series=series,
        origin=origin,
        horizon=years,
        happened=panels(component)[series].loc[code, origin + years].to_numpy(),
        usual={"fertility": level < REPLACEMENT, "mortality": level > LONG_LIFE}.get(
            component, True
        ),
    )


def of_calibrated(component: str, origins: Sequence[int] = ()) -> pd.DataFrame:
    """The bounds that trajectories tend to as their number grows."""
    source, rows = SOURCES[component], []
    for origin in origins or ORIGINS[component]:
        known = [panel.loc[:, :origin] for panel in panels(component)]
        fit, years = fit_errors(component, known), min(HORIZON, LAST_YEAR[component] - origin)
        for series, (panel, own) in enumerate(zip(known, fit.series, strict=True)):
            for code, past in zip(panel.index, source.scale(panel.to_numpy()), strict=True):
                median, widths = calibrated.forecast(source.rule, own, past, years)
                bounds = median[:, None] + widths[:, [2, 1, 1, 2]] * [-1, -1, 1, 1]
                bounds = np.exp(bounds) if component == "fertility" else bounds
                rows.append(_rows(component, series, code, origin, bounds))
    return pd.concat(rows)


def of_the_un(trajectories: int = 1000) -> pd.DataFrame:
    rows = []
    for origin in ORIGINS["fertility"]:
        context = Context(Settings(), inputs())
        settings = Uncertainty(panel_until=origin, trajectories=trajectories, iterations=2000)
        posterior = world_posterior(context, settings)
        falls = falls_of(read_panel(context.inputs, settings, context.report))
        assert falls is not None
        decline = cache(lambda falls=falls: fit_decline(falls, seed=1))
        horizon = min(origin + HORIZON, LAST_YEAR["fertility"])
        for seed, (code, tfr) in enumerate(panels("fertility")[0].iterrows()):
            central = Central(tfr.loc[:origin], origin, horizon)
            own = settings.model_copy(update={"seed": seed})
            paths = un_paths(central, posterior, decline, own, Report())
            bounds = np.percentile(paths, [2.5, 10, 90, 97.5], axis=1).T
            rows.append(_rows("fertility", 0, str(code), origin, bounds))
    return pd.concat(rows)


def scored(rows: pd.DataFrame) -> pd.Series:
    """The score is the 80% interval's width plus ten times any miss."""
    miss = np.maximum(rows.l80 - rows.happened, 0) + np.maximum(rows.happened - rows.u80, 0)
    return pd.Series(
        {
            "values": len(rows),
            "held80": 100 * rows.happened.between(rows.l80, rows.u80).mean(),
            "held95": 100 * rows.happened.between(rows.l95, rows.u95).mean(),
            "score": (rows.u80 - rows.l80 + 10 * miss).mean(),
        }
    )


def in_parts(rows: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    yield "All", scored(rows)
    for origin, own in rows.groupby("origin"):
        yield f"From {origin}", scored(own)
    for horizon, own in rows.groupby("horizon"):
        yield f"Year {horizon}", scored(own)


def every_back_test() -> dict[str, pd.DataFrame]:
    """By model and component. `-other` is a high TFR, or a low life expectancy."""
    found = {f"calibrated:{name}": of_calibrated(name) for name in SOURCES}
    found["un:fertility"] = of_the_un()
    usual = {name: rows[rows.usual] for name, rows in found.items()}
    return usual | {f"{n}-other": r[~r.usual] for n, r in found.items() if not r.usual.all()}


def record(back_tests: dict[str, pd.DataFrame]) -> dict[str, dict[str, int]]:
    """What the public fan says of each model."""
    return {
        name: {key: round(value) for key, value in scored(rows).drop("score").items()}
        | {"first": int(rows.origin.min()), "last": int(rows.origin.max()), "years": HORIZON}
        for name, rows in back_tests.items()
    }
