"""Phase II's world parameters: fitted to the revision's panel, or as stored."""

import numpy as np

from projections.analyses.uncertainty.calibration import stored
from projections.analyses.uncertainty.panel import Panel, read_panel
from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.methods.phase2 import Decline, Falls, fit_decline
from projections.methods.phase3 import five_year_means
from projections.text import Text

REPLACEMENT = 2.1
_FEWEST_COUNTRIES = 10


def falls_of(panel: Panel) -> Falls | None:
    """None where too few countries have been seen in the transition."""
    series = [
        tfr if panel.period == 5 else five_year_means(tfr, ending=tfr.index[-1])
        for tfr in panel.countries.values()
    ]
    series = [tfr for tfr in series if len(tfr) > 1]
    high = sum(tfr.iloc[:-1].max() > REPLACEMENT for tfr in series)
    return Falls.of(series) if high >= _FEWEST_COUNTRIES else None


def world_decline(context: Context, settings: Uncertainty) -> Decline:
    if "tfr_panel" in context.inputs:
        if falls := falls_of(read_panel(context.inputs, settings, context.report)):
            context.report.note(
                Text("Phase II was fitted to {count} countries of the panel."),
                count=len(falls.start),
            )
            return fit_decline(falls, seed=settings.seed)
        context.report.warn(
            Text(
                "Fewer than {fewest} countries of the panel have been above replacement, so phase "
                "II could not be fitted to it."
            ),
            about=("tfr_panel",),
            fewest=_FEWEST_COUNTRIES,
        )
    context.report.note(
        Text("Phase II has the stored parameters: Cohorte's own fit to {source}."),
        source=stored()["source"],
    )
    return Decline(**{name: np.array(values) for name, values in stored()["phase2"].items()})
