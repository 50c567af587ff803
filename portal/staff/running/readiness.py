"""Whether a draft would run, and if not, all that stands in its way and where to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from portal.pages.visits.problems import Link
from portal.revisions.alerts import Alert
from portal.revisions.models import Version
from portal.revisions.running import previews
from portal.revisions.storing import blobs, contents
from portal.staff.review.warnings import LinkedMessage, with_links
from portal.staff.templatetags.staff import at
from portal.staff.workbench.benches import BENCHES
from projections import plan
from projections.naming import KEY
from projections.obstacles import notes_of
from projections.report import Note
from projections.text import ProjectionError


@dataclass(frozen=True)
class Readiness:
    obstacles: list[LinkedMessage] = field(default_factory=list)
    proposed: dict[str, Any] = field(default_factory=dict)
    """For the main scenario, by dotted path."""


def readiness(version: Version) -> Readiness:
    """By a rehearsal with the real engine. A revision too large for that is only looked over."""
    try:
        if version.inputs.exclude(problem=[]).exists():
            return Readiness()
        if previews.is_small(version):
            notes, proposed = previews.ask("rehearse", version)
        else:
            notes, proposed = plan.obstacles(contents.revision_of(version)), {}
    except ProjectionError as error:
        notes, proposed = notes_of(error), {}
    except (previews.Unavailable, blobs.CorruptTable):
        return Readiness()
    return Readiness(remarks(version, notes), proposed)


def remarks(version: Version, notes: Iterable[Note]) -> list[LinkedMessage]:
    """In the form's own words. A whole component is mended in the workbench."""
    found = []
    for note in notes:
        causes = dict.fromkeys([*KEY.findall(note.text.en), *note.about])
        alert = Alert(note.text, tuple(cause for cause in causes if cause not in BENCHES))
        [one] = with_links(version, [alert])
        benches = [
            Link(str(BENCHES[c].label), at(version, "workbench", c)) for c in causes if c in BENCHES
        ]
        found.append(LinkedMessage("", one.text, [*one.links, *benches]))
    return found
