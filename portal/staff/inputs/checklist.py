"""The inputs of a version, laid out by analysis."""

from dataclasses import dataclass

from portal.revisions import status
from portal.revisions.models import Input, Version
from portal.revisions.storing import contents
from projections.analyses.projection.analysis import PROJECTION
from projections.catalogue.registry import INPUT_KINDS
from projections.catalogue.specs import InputKind
from projections.text import Text


@dataclass(frozen=True)
class Entry:
    kind: InputKind
    stored: Input | None

    @property
    def warnings(self) -> int:
        notes = status.notes_of(self.stored) if self.stored else []
        return sum(note.level == "warning" for note in notes)


@dataclass(frozen=True)
class Line:
    """A need, which any one of its entries meets."""

    purpose: Text
    required: bool
    entries: list[Entry]

    @property
    def present(self) -> bool:
        return any(entry.stored for entry in self.entries)


@dataclass(frozen=True)
class Checklist:
    analyses: dict[Text, list[Line]]
    others: list[Entry]
    """The kinds that no analysis asks for."""

    @property
    def others_in_use(self) -> list[Entry]:
        return [entry for entry in self.others if entry.stored]


def checklist(version: Version) -> Checklist:
    stored = {one.kind: one for one in version.inputs.all()}
    entries = {name: Entry(kind, stored.get(name)) for name, kind in INPUT_KINDS.items()}
    items = sorted(
        status.checklist(version) or _for_a_projection(version),
        key=lambda item: not item.need.required,
    )
    analyses: dict[Text, list[Line]] = {}
    for item in items:
        line = Line(item.need.purpose, item.need.required, [entries[k] for k in item.need.kinds])
        analyses.setdefault(item.analysis.label, []).append(line)
    asked = {kind for item in items for kind in item.need.kinds}
    return Checklist(analyses, [entry for name, entry in entries.items() if name not in asked])


def _for_a_projection(version: Version) -> list[status.ChecklistItem]:
    """What to show a draft that asks for nothing yet."""
    needs = PROJECTION.needs(contents.settings_of(version))
    return [status.ChecklistItem(PROJECTION, need, ()) for need in needs]
