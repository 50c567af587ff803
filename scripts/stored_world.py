"""Refit the stored phase III world parameters.

    .venv/bin/python -m scripts.stored_world FOLDER

FOLDER holds wpp2024_tfr_annual_all.csv and wpp2019_tfr_5y_all.csv (country_code, year or period,
tfr), and wpp2024_countries.csv and wpp2019_countries.csv (country_code, bayestfr_include_code).
"""

import json
import sys
from pathlib import Path

import numpy as np

from projections.analyses.uncertainty.panel import read_panel
from projections.analyses.uncertainty.phase3_parameters import STORED, fit_panel
from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.methods.convergence import effective_size, r_hat
from projections.settings import Settings
from tests.un_panels import PANELS, panel_inputs

KEPT = 1000


def main(folder: Path) -> None:
    stored, settings = {}, Uncertainty(iterations=20_000)
    for edition in PANELS:
        context = Context(Settings(), panel_inputs(folder, edition))
        panel = read_panel(context.inputs, settings, context.report)
        chains, countries = fit_panel(panel, settings, context), panel.in_phase3()
        kept = np.linspace(0, chains.mu.size - 1, KEPT).astype(int)
        stored[panel.period] = {
            "origin": {
                "source": f"World Population Prospects {edition} (United Nations, CC BY 3.0 IGO)",
                "countries": len(countries),
                "last_year": int(max(s.index[-1] for s in countries.values())) + panel.period // 2,
                "r_hat": round(max(map(r_hat, chains)), 4),
                "effective_size": int(min(map(effective_size, chains))),
            },
            "draws": {
                name: [float(f"{value:.5g}") for value in draws.ravel()[kept]]
                for name, draws in chains._asdict().items()
            },
        }
        print(stored[panel.period]["origin"])
    Path(str(STORED)).write_text(json.dumps(stored, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
