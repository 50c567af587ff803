"""A scenario's own setting beats an input that the scenarios share."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from projections.catalogue.projection_inputs import WIDEST_INTERVAL
from projections.inputs import Inputs
from projections.naming import input_name, setting_name
from projections.revision import Revision
from projections.settings import TRAITS, Settings
from projections.text import Text

_COUNTED = ("population", "births", "deaths", "department_births")
_HELD = "international_emigration_rates"
"""Its last figures hold for ever, and each year's depend on the next that is given."""


class Takeover(NamedTuple):
    setting: str
    kind: str
    since: int


def takeovers(revision: Revision, scenario: str) -> Iterator[Takeover]:
    """An input's years after the base may be observed, and nothing in it says which.

    So it gives way only if it runs to the horizon, which makes it a hypothesis, or to a path that
    types years which it has. A proposal does neither, so writing one out changes nothing.
    """
    settings = revision.settings
    if settings.base_date is None or settings.imported:
        return
    for path, value in _own_settings(settings, scenario):
        section = path.partition(".")[0]
        first = _first_open_year(revision, section)
        for kind in TRAITS[path].beats:
            frame = revision.frames.get(kind)
            if frame is None or scenario in set(frame.get("scenario", ())):
                continue
            years = _shared_years(revision, kind)
            if kind == _HELD or _reaches_the_horizon(years, settings, section):
                yield Takeover(path, kind, first)
            elif path.endswith("_path"):
                own = getattr(settings.for_scenario(scenario), section)
                usual = set(years) - set(getattr(own, "exclude_years", ()))
                if (since := max(_first_typed(value), first)) <= max(usual, default=0):
                    yield Takeover(path, kind, int(since))


def give_way(inputs: Inputs, revision: Revision, scenario: str) -> None:
    """Take out of a scenario's inputs the years that its settings decide."""
    base = revision.settings.base_date
    for path, kind, since in sorted(takeovers(revision, scenario), key=lambda one: one.since):
        if kind not in inputs or kind in inputs.replaced_from:
            continue
        frame = inputs.frames[kind]
        if kind == _HELD:
            rows = frame if base and since > base.year else frame[:0]
        else:
            if not path.startswith("migration."):  # A level needs somewhere to start.
                since = max(since, int(frame["year"].min()) + 1)
            rows = frame[frame["year"] < since]
        inputs.replace(kind, rows, since)
        inputs.remarks.note(
            Text("In this scenario, {setting} replaces {name} from {year}."),
            setting=setting_name(path),
            name=input_name(kind),
            year=since,
        )


def _own_settings(settings: Settings, scenario: str) -> Iterator[tuple[str, Any]]:
    for section, changes in settings.scenario.get(scenario, {}).items():
        for key, value in changes.items() if isinstance(changes, dict) else ():
            path = f"{section}.{key}"
            if path in TRAITS and TRAITS[path].beats and value not in (None, {}):
                yield path, value


def _shared_years(revision: Revision, kind: str) -> list[int]:
    frame = revision.frames.get(kind)
    if frame is None or "year" not in frame:
        return []
    shared = frame[frame["scenario"].fillna("") == ""] if "scenario" in frame else frame
    return sorted(shared["year"].unique().tolist())


def _reaches_the_horizon(years: list[int], settings: Settings, section: str) -> bool:
    # Migration's last year stands for its interval.
    gap = np.diff(years[-2:]).sum()
    interval = gap if section == "migration" and gap <= WIDEST_INTERVAL else 0
    return bool(years) and years[-1] + max(settings.step, interval) >= (settings.horizon or inf)


def _first_open_year(revision: Revision, section: str) -> int:
    """The first that is past the base and the registers, and so cannot have been observed."""
    settings = revision.settings
    assert settings.base_date is not None
    base = settings.base_date.year
    counted = [
        year
        for kind in _COUNTED
        if not _reaches_the_horizon(years := _shared_years(revision, kind), settings, "")
        for year in years
    ]
    last = max([base, *counted])
    # The base year's migrants are ahead, unless the estimates take some of them.
    is_ahead = section == "migration" and last == base and settings.estimates is None
    return base if is_ahead else last + 1


def _first_typed(path: Mapping[Any, Any]) -> float:
    years = (_first_typed(own) if isinstance(own, dict) else int(key) for key, own in path.items())
    return min(years, default=inf)
