"""Where figures come from, as every download states it."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from portal import __version__
from projections.text import Text

EXAMPLE = Text("EXAMPLE: not official figures")


@dataclass(frozen=True)
class Provenance:
    slug: str
    number: int
    title: Text
    published: datetime.date
    is_example: bool
    office: str
    """May be empty."""
    licence_name: str
    licence_url: str
    url: str
    """The address of this very version."""
    scenario: str = "main"
    scenario_label: Text | None = None
    """None where the revision has no other scenario."""
    correction_note: Text | str = ""
    made_by: str = __version__
    """The release that computed it, whose files keep their bytes."""

    @cached_property
    def edition(self) -> Text:
        text = Text("{title}, version {number}")
        if self.scenario_label:
            text = Text("{title}, version {number}, scenario “{label}”")
        return text.format(title=self.title, number=self.number, label=self.scenario_label)

    @cached_property
    def source(self) -> Text:
        return self._marked("{office}. {edition}" if self.office else "{edition}")

    @cached_property
    def citation(self) -> Text:
        lead = "{office} ({year}). {edition}" if self.office else "{edition} ({year})"
        return Text(*(f"{words}. {self.url}" for words in self._marked(lead)))

    def _marked(self, template: str) -> Text:
        template += " [{example}]" if self.is_example else ""
        return Text(template, template).format(
            office=self.office, edition=self.edition, year=self.published.year, example=EXAMPLE
        )

    def notes(self) -> list[Text]:
        lines = [
            Text("Source: {source}."),
            Text("Published on {date}."),
            *([Text("Correction: {note}")] if self.correction_note else []),
            Text("Licence: {licence} ({url})."),
            Text("Cite as: {citation}"),
        ]
        words = {
            "source": self.source,
            "date": self.published.isoformat(),
            "note": self.correction_note,
            "licence": self.licence_name,
            "url": self.licence_url,
            "citation": self.citation,
        }
        return [line.format(**words) for line in lines]

    def as_data(self, language: str) -> dict[str, Any]:
        return {
            "revision": self.slug,
            "version": self.number,
            "scenario": self.scenario,
            "example": self.is_example,
            "source": self.source.get(language),
            "citation": self.citation.get(language),
            "licence": {"name": self.licence_name, "url": self.licence_url},
        }

    def filename(self, what: str, extension: str, language: str) -> str:
        """Made of codes alone, so that it is safe in any header and on any disk."""
        mark = Text("EXAMPLE-not-official").get(language)
        scenario = self.scenario if self.scenario_label else ""
        parts = (self.slug, f"v{self.number}", scenario, what, mark if self.is_example else "")
        return "_".join(filter(None, parts)) + "." + extension
