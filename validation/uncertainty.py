"""The probabilistic TFR against bayesTFR, the UN's projection, and what happened."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from projections.analyses.uncertainty.panel import Panel, read_panel
from projections.analyses.uncertainty.phase3_parameters import (
    LEAST_EFFECTIVE_SIZE,
    MOST_R_HAT,
    fit_panel,
)
from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.methods.convergence import effective_size, r_hat
from projections.methods.phase3 import Transitions, World, simulate
from projections.plan import compute
from projections.revision import Revision
from projections.settings import Settings, read_settings
from tests.paths import DATA
from tests.un_panels import panel_inputs
from validation.measured import Figure, print_table

URUGUAY = "858"
TRAJECTORIES = 10_000


def fitted(edition: int, **settings: int) -> tuple[Panel, World]:
    """A panel of the UN's, and the chains fitted to it."""
    context, chosen = (
        Context(Settings(), panel_inputs(DATA / "un", edition)),
        Uncertainty(**settings),
    )
    panel = read_panel(context.inputs, chosen, context.report)
    return panel, fit_panel(panel, chosen, context)


def against_bayestfr() -> Iterator[Figure]:
    panel, chains = fitted(2019)
    expected = DATA / "expected"
    countries = pd.read_csv(expected / "bayestfr_phase3_countries_wpp2019_5y.csv", dtype=str)
    theirs = set(zip(countries["country_code"], countries["phase3_start"], strict=True))
    ours = {(code, str(tfr.index[0])) for code, tfr in panel.in_phase3().items()}
    check = (
        f"WPP 2019: of our {len(ours)} countries and their starts of phase III, unlike bayesTFR's"
    )
    yield Figure(check, len(ours ^ theirs), 0, "")
    world = pd.read_csv(expected / "bayestfr_phase3_hyper_wpp2019_5y.csv", index_col="parameter")
    for name, draws in chains._asdict().items():
        mean, sd = world.loc[name.replace("_", "."), ["mean", "sd"]]
        check = f"WPP 2019: `{name}` {draws.mean():.3f} against bayesTFR's {mean:.3f}"
        yield Figure(check, abs(draws.mean() - mean) / sd, 0.5, " s.d.")
    yield Figure("WPP 2019: largest R-hat, less 1", max(map(r_hat, chains)) - 1, MOST_R_HAT - 1, "")
    size = min(map(effective_size, chains))
    check = f"WPP 2019: simulation error at the least effective sample size, {size:.0f}"
    yield Figure(check, size**-0.5, LEAST_EFFECTIVE_SIZE**-0.5, " s.d.")


def uruguay_2050(*, stored: bool = False) -> Iterator[Figure]:
    frames = panel_inputs(DATA / "un", 2024).frames
    panel = frames["tfr_panel"]
    own = panel[panel["country_code"] == URUGUAY].rename(columns={"tfr": "value"})
    frames = {"tfr": own[["year", "value"]]} | ({} if stored else frames)
    settings = read_settings({"horizon": 2050, "uncertainty": {"trajectories": TRAJECTORIES}})
    quantiles = compute(Revision(settings, frames))["main"].tables["indicators-quantiles"]
    ours = quantiles.sel(department="UY", year=2050, indicator="tfr").to_series()
    un = pd.read_csv(DATA / "un" / "wpp2024_ury_indicators.csv", index_col="year").loc[2050]
    source = "stored parameters" if stored else "fit to WPP 2024"
    for code, column, limit in (
        ("p50", "tfr", 0.1),
        ("p10", "tfr_80l", 0.15),
        ("p90", "tfr_80u", 0.15),
    ):
        check = f"Uruguay 2050, {source}: {code} {ours[code]:.2f} against the UN's {un[column]:.2f}"
        yield Figure(check, abs(ours[code] - un[column]), limit, "")


def back_test(until: int = 2008, trajectories: int = TRAJECTORIES) -> Iterator[Figure]:
    """The fit, and the choice of countries, see nothing after `until`."""
    panel, chains = fitted(2024, panel_until=until)
    world = World(*(draws.ravel() for draws in chains))
    later = panel_inputs(DATA / "un", 2024).frame("tfr_panel").query(f"year > {until}")
    happened = later.pivot(index="year", columns="country_code", values="tfr")
    places = {}
    for seed, (code, tfr) in enumerate(panel.in_phase3().items()):
        own = Transitions.of([tfr], 1)
        paths = simulate(
            world, own, tfr.iloc[-1], periods=len(happened), count=trajectories, seed=seed
        )
        places[code] = (paths < happened[code].to_numpy()[:, None]).mean(axis=1)
    place = pd.DataFrame(places, happened.index)
    first, last = place.index[0], place.index[-1]
    name = f"Back-test from {until}, {len(places)} countries"

    def inside(years: pd.DataFrame, width: float) -> float:
        return 100 * float(np.mean(np.abs(years.to_numpy() - 0.5) <= width / 2))

    yield Figure(f"{name}, {first}-{last}: inside the 80% interval", inside(place, 0.8))
    yield Figure(f"{name}, {first}-{last}: below it", 100 * (place < 0.1).mean(axis=None))
    yield Figure(f"{name}, {first}-{last}: above it", 100 * (place > 0.9).mean(axis=None))
    for start in range(first, last, 5):
        years = place.loc[start : start + 4]
        yield Figure(
            f"{name}, {start}-{years.index[-1]}: inside the 80% interval", inside(years, 0.8)
        )
    yield Figure(f"{name}, {first}-{last}: inside the 95% interval", inside(place, 0.95))


def main() -> None:
    if not DATA.is_dir():
        print("These checks need the reference data in ../shared/data.")
        return
    print_table([*against_bayestfr(), *uruguay_2050(), *uruguay_2050(stored=True), *back_test()])
