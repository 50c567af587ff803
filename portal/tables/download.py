"""A selection with its provenance, and the words that every format says about it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from portal.tables import marks
from portal.tables.provenance import EXAMPLE, Provenance
from portal.tables.selection import STATUSES, Selection
from projections.catalogue.dimensions import BASIS, BASIS_DEFINITIONS
from projections.text import Text, spans

Naming = Literal["codes", "labels", "both"]

UNIT = Text("Unit")
PERIOD = Text("Period")
STATUS = Text("Kind of figure")
ROUNDING = Text(
    "Figures are shown rounded and stored at full precision, so totals may differ from the sum "
    "of what is shown. An empty cell does not exist."
)
IN_PERSONS = Text(
    "Counts are rounded to whole persons in such a way that the parts add up to their totals."
)
_HOLDS = Text("{meaning} Years with such figures: {years}.")
_ASK_FOR_BASIS = Text("Add basis=true to this file's address to see which figures they are.")


@dataclass(frozen=True)
class Download:
    selection: Selection
    provenance: Provenance
    language: str = "es"
    naming: Naming = "codes"
    with_status: bool = False
    """Whether tidy formats get a last column that tells estimates from projections."""
    with_basis: bool = False
    """Whether each figure's basis is written out beside it."""

    def __post_init__(self) -> None:
        if self.with_basis and not self.selection.cube.has_basis:
            raise marks.not_recorded()

    def say(self, text: Text) -> str:
        return text.get(self.language)

    def words(self, dim: str) -> list[str]:
        """A dimension's members, named as was asked."""
        codes = [str(member) for member in self.selection.members[dim]]
        if self.naming == "codes":
            return codes
        labels = self.selection.labels(dim, self.language)
        if self.naming == "labels":
            return labels
        return [c if c == label else f"{c} {label}" for c, label in zip(codes, labels, strict=True)]

    def heading(self, dim: str) -> str:
        return dim if self.naming == "codes" else self.say(self.selection.heading(dim))

    def statuses(self) -> list[str]:
        """For each year; one for the whole table if it has no years."""
        selection, example = self.selection, self.provenance.is_example
        codes = [selection.status(year) for year in selection.members.get("year", [0])]
        if self.naming == "codes":
            return [f"example_{code}" if example else code for code in codes]
        mark = f" ({self.say(EXAMPLE)})" if example else ""
        return [self.say(STATUSES[code]) + mark for code in codes]

    def bases(self) -> list[str]:
        """By level, named as was asked."""
        labels = [self.say(label) for label in marks.LABELS]
        both = [f"{code} {label}" for code, label in zip(marks.CODES, labels, strict=True)]
        return {"codes": list(marks.CODES), "labels": labels, "both": both}[self.naming]

    @property
    def basis_heading(self) -> str:
        return BASIS.name if self.naming == "codes" else self.say(BASIS.label)

    def units(self) -> list[str]:
        """For each member of the measure dimension; one for the whole table if it has none."""
        selection = self.selection
        measures = selection.members.get(selection.spec.measure_dimension or "", [None])
        return [self.say(selection.unit(measure)) for measure in measures]

    @property
    def title(self) -> str:
        parts = (self.selection.spec.label, self.selection.shown_as)
        title = ". ".join(self.say(part) for part in parts if part)
        return f"{title} ({self.say(EXAMPLE)})" if self.provenance.is_example else title

    @property
    def caption(self) -> list[str]:
        """What all the cells have in common."""
        selection = self.selection
        pairs = [(selection.heading(d), self.words(d)[0]) for d in selection.layout.fixed]
        if len(set(self.units())) == 1:
            pairs.append((UNIT, self.units()[0]))
        return [f"{self.say(name)}: {words}" for name, words in pairs]

    @property
    def table_notes(self) -> list[str]:
        selection, spec = self.selection, self.selection.spec
        period = selection.cube.period
        chosen = selection.members.get(spec.measure_dimension or "", [])
        measures = [spec.measures[code] for code in chosen if code in spec.measures]
        return [
            self.say(spec.definition),
            *([f"{self.say(PERIOD)}: {self.say(period).rstrip('.')}."] if period else []),
            self.say(selection.cube.horizon_note),
            *(
                f"{self.say(m.label)} ({self.say(m.unit)}): {self.say(m.definition)}"
                for m in measures
            ),
        ]

    @property
    def notes(self) -> list[str]:
        example = [self.say(EXAMPLE) + "."] if self.provenance.is_example else []
        empty = [self.say(why)] if (why := self.selection.why_empty) else []
        rounded = [IN_PERSONS] if self.selection.cube.is_rounded else []
        rest = map(self.say, (*rounded, *self.provenance.notes()))
        return [*example, *empty, *self.table_notes, *rest]

    @property
    def basis_notes(self) -> list[str]:
        """For a file that has notes and no marks: what each basis means, or where it is weak."""
        if self.with_basis:
            return [self.say(marks.meaning(level)) for level in range(len(marks.CODES))]
        selection, notes = self.selection, []
        for level in marks.used(selection.marks):
            note = marks.meaning(level)
            if "year" in selection.members:
                cells = np.nonzero(np.asarray(selection.marks) == level)
                at = cells[selection.spec.dims.index("year")]
                years = np.take(selection.members["year"], np.unique(at))
                note = _HOLDS.format(meaning=note, years=spans(years))
            notes.append(note)
        return [self.say(note) for note in (*notes, _ASK_FOR_BASIS)] if notes else []

    def basis_as_data(self) -> dict[str, dict[str, str]]:
        return {
            code: {"label": self.say(label), "definition": self.say(BASIS_DEFINITIONS[code])}
            for code, label in BASIS.members.items()
        }

    def as_data(self) -> dict[str, Any]:
        """For the formats that carry metadata as JSON."""
        selection = self.selection
        transform, period = selection.transform, selection.cube.period
        return self.provenance.as_data(self.language) | {
            "table": selection.spec.name,
            "title": self.title,
            "unit": self.say(selection.unit()),
            "period": self.say(period) if period else None,
            "last_estimate": selection.cube.last_estimate,
            "show": transform.show,
            "share_of": list(transform.share_of),
            "base": transform.base,
            "notes": self.notes,
            **({"basis": self.basis_as_data()} if self.with_basis else {}),
        }
