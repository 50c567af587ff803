"""Refit the stored parameters of the calibrated model, of phase II and of the departments.

    .venv/bin/python -m scripts.stored_errors

It reads the reference data: the UN's panels, and the records of New Zealand's regions and Uruguay's
departments. Only fitted parameters and the back-tests' record are written, never a series.
"""

import json
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from projections.analyses.uncertainty.calibration import SOURCES, STORED, fit_errors
from projections.analyses.uncertainty.panel import read_panel, yearly_panel
from projections.analyses.uncertainty.phase2_parameters import falls_of
from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.methods.phase2 import fit_decline
from projections.methods.regional_errors import Straying, past_errors
from projections.settings import Settings
from tests.back_tests import every_back_test, record
from tests.paths import DATA
from tests.un_panels import panel_inputs


def _totals(*files: Path, only: str = "value == value") -> pd.DataFrame:
    rows = pd.concat(map(pd.read_csv, files)).query(only)
    return rows.groupby(["year", "department"])["value"].sum().unstack()


def _log_shares(counts: pd.DataFrame) -> pd.DataFrame:
    return counts.div(counts.sum(axis=1), axis=0).apply(np.log)


def departments(data: Path) -> dict[str, Straying]:
    """Growth: a share of the population, carried at its past pace. Fertility: births a head."""
    nz = data / "other-countries" / "new-zealand"
    regions = _totals(nz / "population.csv", data / "expected" / "new_zealand_population.csv")
    censuses = _totals(data / "censuses" / "department_totals.csv", only="sex == 'total'")
    between = censuses.reindex(range(censuses.index[0], censuses.index[-1] + 1)).interpolate()
    births = _totals(data / "vitals" / "births_by_department.csv")[censuses.columns]
    pairs = (_totals(nz / "births.csv"), regions), (births, between)
    fertility = [(_log_shares(b) - _log_shares(p)).dropna() for b, p in pairs]
    growth = [past_errors(_log_shares(people), trend_years=5) for people in (regions, censuses)]
    return {
        "fertility": Straying.fitted(chain(*map(past_errors, fertility))),
        "growth": Straying.fitted(chain(*growth)),
    }


def main(data: Path) -> None:
    context = Context(Settings(), panel_inputs(data / "un", 2024, every_component=True))
    stored: dict[str, object] = {
        "source": "World Population Prospects 2024 (United Nations, CC BY 3.0 IGO)"
    }
    for name, source in SOURCES.items():
        panels = yearly_panel(context, source.kind, source.columns, 2023)
        stored[name] = fit_errors(name, panels).as_plain()
    falls = falls_of(read_panel(context.inputs, Uncertainty(), context.report))
    assert falls is not None
    decline = fit_decline(falls, seed=1, iterations=30_000)
    stored["phase2"] = {name: v.round(3).tolist() for name, v in decline._asdict().items()}
    stored["departments"] = departments(data)
    stored["record"] = record(every_back_test())
    print(stored["phase2"], stored["departments"], sep="\n")
    Path(str(STORED)).write_text(json.dumps(stored, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(DATA)
