"""Warn of what was given and did not count. Whoever uploads a file believes that it does."""

from collections.abc import Iterable, Mapping

import pandas as pd

from projections.analyses.unused.finding import Unused
from projections.analyses.unused.of_inputs import dropped_ages, unused_inputs
from projections.analyses.unused.of_settings import replaced_settings, unused_settings
from projections.analysis import Context
from projections.naming import input_name
from projections.settings import Settings
from projections.text import Text, same


def warn_of_unused(
    context: Context,
    frames: Mapping[str, pd.DataFrame],
    *,
    shared: Settings | None = None,
    others: Iterable[Context] = (),
) -> None:
    """`frames` and `shared` are the revision's, before any scenario's changes.

    What the scenarios share is told in the main one, if none of the `others` uses it either. They
    are computed only for as long as something is in doubt.
    """
    shared = shared or context.settings
    found = _found(context, shared)
    own = {key for key in found if _is_own(found[key], context.scenario, shared, frames)}
    common = found.keys() - own if context.scenario == shared.scenario_names[0] else set()
    for other in others if common else ():
        idle = _found(other, shared)
        wholly = {name for name, part in idle if part in ("", "shared")}
        wholly |= set(frames) - set(other.inputs)
        if not (common := {key for key in common if key in idle or key[0] in wholly}):
            break
    for key, unused in found.items():
        if key in own | common:
            context.report.warn(same("{said}"), about=[unused.name], said=unused.text)
    for kind, frame in frames.items():
        if dropped_ages(kind, frame, context.scenario):
            context.report.warn(
                Text(
                    "In {name}, the scenario's rows have fewer ages than the shared rows that "
                    "they replace. The other ages were left out, not taken from the shared rows."
                ),
                about=[kind],
                name=input_name(kind),
            )


def _found(context: Context, shared: Settings) -> dict[tuple[str, str], Unused]:
    found = (
        *replaced_settings(context, shared),
        *unused_settings(context),
        *unused_inputs(context),
    )
    return {(unused.name, unused.part): unused for unused in found}


def _is_own(
    unused: Unused, scenario: str, shared: Settings, frames: Mapping[str, pd.DataFrame]
) -> bool:
    if unused.name in frames:
        rows = frames[unused.name].get("scenario")
        return rows is not None and not unused.part and (rows == scenario).any()
    section, _, key = unused.name.partition(".")
    return unused.part != "shared" and key in shared.scenario.get(scenario, {}).get(section, {})
