"""Every warning about a version, from intake and from its run: what approving acknowledges."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from portal.revisions import status
from portal.revisions.models import RELEASED, Run, Version, this_release
from portal.revisions.storing import blobs, contents
from projections.corrections import explaining
from projections.text import Text, listed

_SINCE_CORRECTED = Text(
    "These results were computed by Cohorte {release}, with faults that have since been corrected "
    "({names}). Run the revision again, as a draft, to get the corrected figures."
)


@dataclass(frozen=True)
class Alert:
    text: Text
    about: tuple[str, ...] = ()
    """Its causes: kinds of input, and settings by their dotted paths."""
    filename: str = ""
    """Of the input whose reading raised it. Empty if the run did."""
    scenarios: tuple[str, ...] = ()
    """Those that raised it. Empty if the main one did."""


def of(version: Version) -> list[Alert]:
    run = status.results(version)
    return [*from_intake(version), *([*_outdated(version, run), *_from_run(run)] if run else ())]


def digest(alerts: Sequence[Alert]) -> str:
    """Tells whether a page showed these very warnings."""
    return blobs.checksum(json.dumps([[a.text, a.filename, a.scenarios] for a in alerts]).encode())


def from_intake(version: Version) -> list[Alert]:
    return [
        Alert(note.text, tuple(dict.fromkeys((stored.kind, *note.about))), stored.filename)
        for stored in version.inputs.all()
        for note in status.notes_of(stored)
        if note.level == "warning"
    ]


def _from_run(run: Run) -> Iterator[Alert]:
    """What several scenarios say is said once."""
    reports = status.reports(run)
    raised: dict[Text, list[str]] = {}
    causes: dict[Text, dict[str, None]] = {}
    for scenario, report in reports.items():
        for note in report.notes:
            if note.level == "warning":
                raised.setdefault(note.text, []).append(scenario)
                causes.setdefault(note.text, {}).update(dict.fromkeys(note.about))
    for text, scenarios in raised.items():
        own = () if next(iter(reports)) in scenarios else tuple(dict.fromkeys(scenarios))
        yield Alert(text, tuple(causes[text]), scenarios=own)


def _outdated(version: Version, run: Run) -> Iterator[Alert]:
    """Results that waited through an upgrade may be wrong in a way that is known by now."""
    if run.release == this_release() or version.state in RELEASED:
        return
    try:
        revision = contents.revision_of(version)
    except blobs.CorruptTable:
        return
    names = {
        correction.name
        for scenario, table in run.tables.values_list("scenario", "name")
        if scenario in revision.settings.scenario_names
        for correction in explaining(revision, made_by=run.release, scenario=scenario, table=table)
    }
    if names:
        yield Alert(_SINCE_CORRECTED.format(release=run.release, names=listed(sorted(names))))
