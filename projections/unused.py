"""Warn of what was given and did not count. Whoever uploads a file believes that it does."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from projections.ages import age_group
from projections.analyses.uncertainty.parts import UNCERTAINTY
from projections.analysis import Context
from projections.catalogue.projection_inputs import INPUTS
from projections.catalogue.registry import INPUT_KINDS
from projections.inputs import block_keys
from projections.naming import input_name
from projections.text import Text, listed


def warn_of_unused(context: Context, frames: Mapping[str, pd.DataFrame]) -> None:
    """`frames` are the revision's, with every scenario's rows."""
    _warn_of_unread(context)
    _warn_of_groups(context)
    for kind, frame in frames.items():
        if {"scenario", "age", "value"} <= set(frame) and _drops_ages(
            kind, frame, context.scenario
        ):
            context.report.warn(
                Text(
                    "In {name}, the scenario's rows have fewer ages than the shared rows that "
                    "they replace. The other ages were left out, not taken from the shared rows."
                ),
                name=input_name(kind),
            )


def _warn_of_unread(context: Context) -> None:
    unread = set(context.inputs.unread)
    if context.settings.uncertainty:  # Its inputs are read by parts of its own.
        unread -= {kind for need in UNCERTAINTY.needs(context.settings) for kind in need.kinds}
    if len(context.settings.scenario_names) > 1:  # Another scenario may have migrants to spread.
        unread -= {"international_shares", "migration_age_pattern"}
    if unread:
        context.report.warn(
            Text("These inputs were not used, given the settings and the other inputs: {names}."),
            names=listed((INPUT_KINDS[kind].label for kind in sorted(unread)), most=30),
        )


def _warn_of_groups(context: Context) -> None:
    groups = [group.code for group in context.territory.groups]
    for kind in INPUTS:
        frame = context.inputs.frames.get(kind.name, pd.DataFrame())
        places = [d.name for d in kind.dimensions if d.scale == "territory" and d.name in frame]
        if frame[places].isin(groups).any(axis=None):
            context.report.warn(
                Text(
                    "The rows of {name} for groups of territories were not used. A group's "
                    "figures come from its departments'."
                ),
                name=input_name(kind.name),
            )


def _drops_ages(kind: str, frame: pd.DataFrame, scenario: str) -> bool:
    """Whether shared figures lie wholly outside the ages of the scenario's that replace them."""
    groups = {label: age_group(label) for label in frame["age"].unique()}
    rows = frame.assign(
        first=frame["age"].map({label: group.first for label, group in groups.items()}),
        stop=frame["age"].map({label: group.stop or np.inf for label, group in groups.items()}),
        block=0,
    )
    keys, owner = ["block", *block_keys(kind, frame)], frame["scenario"].fillna("")
    own = rows[owner == scenario].groupby(keys).agg(start=("first", "min"), end=("stop", "max"))
    shared = rows[(owner == "") & (rows["value"] != 0)].merge(own.reset_index(), on=keys)
    return bool(((shared["stop"] <= shared["start"]) | (shared["first"] >= shared["end"])).any())
