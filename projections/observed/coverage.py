"""Which places and years the inputs reach, for messages and for choosing a method."""

from collections.abc import Sequence

from projections.analysis import Context
from projections.naming import input_name
from projections.observed.baseline import Baseline
from projections.text import ProjectionError, Text


def refuse_missing_departments(baseline: Baseline, kinds: Sequence[str]) -> None:
    """Where the country has no figure, name the departments that keep theirs from making it."""
    inputs = baseline.context.inputs
    for kind in (kind for kind in kinds if kind in inputs):
        frame = inputs.frames[kind]
        if "department" not in frame or (frame["department"] == baseline.country).any():
            continue
        present = set(frame["department"][frame["year"] == frame["year"].max()])
        if lacking := [code for code in baseline.context.territory.codes if code not in present]:
            raise ProjectionError(
                Text(
                    "{name} has no rows for {places}, so the country's figure cannot be made from "
                    "its departments'. Add their rows or the country's own, or take them out of "
                    "{departments}."
                ),
                name=input_name(kind),
                places=baseline.names(lacking),
                departments=input_name("departments"),
            )


def given_to_the_horizon(context: Context, *kinds: str) -> bool:
    """At a glance at the country's own rows, which spares most such revisions the trial."""
    last_start = (context.settings.horizon or 0) - context.settings.step
    for frame in (context.inputs.frames[kind] for kind in kinds if kind in context.inputs):
        own = (
            frame[frame["department"] == context.territory.code] if "department" in frame else frame
        )
        if (own["year"] >= last_start).any():
            return True
    return False


def years_given(context: Context, *kinds: str) -> set[int]:
    """Those of any of these inputs, which count as read."""
    frames = (context.inputs.frame(kind) for kind in kinds if kind in context.inputs)
    return {int(year) for frame in frames for year in frame["year"].unique()}
