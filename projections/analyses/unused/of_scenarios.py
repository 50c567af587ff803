"""A scenario that was named and given nothing of its own."""

from projections.report import Report
from projections.revision import Revision
from projections.scenario_inputs import takeovers
from projections.text import Text


def warn_if_alike(revision: Revision, name: str, report: Report) -> None:
    settings = revision.settings
    earlier = settings.scenario_names[: settings.scenario_names.index(name)]
    with_rows = {
        own
        for frame in revision.frames.values()
        if "scenario" in frame
        for own in frame["scenario"].unique()
    }

    def hypotheses(scenario: str) -> tuple:
        return settings.for_scenario(scenario), {*takeovers(revision, scenario)}

    for other in earlier if name not in with_rows else ():
        if other not in with_rows and hypotheses(other) == hypotheses(name):
            report.warn(
                Text(
                    "The scenario “{name}” has the same hypotheses and inputs as “{other}”, and so "
                    "the same figures. Say in what it differs, or remove it."
                ),
                about=["scenarios"],
                name=name,
                other=other,
            )
            return
