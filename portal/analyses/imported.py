"""Finished figures, published as they were supplied."""

from collections.abc import Iterator

from portal.pages.about.facts import Facts
from portal.pages.registry import MethodSection, Presentation
from projections.text import Text


def _method(facts: Facts) -> Iterator[Text | str]:
    if facts.settings.imported:
        yield Text(
            "The population was published as it was supplied, with no projection made here. "
            "The indicators are computed from it."
        )
        yield facts.source.cube("population").horizon_note


PRESENTATION = Presentation(method=[MethodSection(Text("Origin of the figures"), _method)])
