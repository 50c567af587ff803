"""Recognise departments by name, code or number."""

import re
from collections import Counter

from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL, Aside, Member, Members
from portal.intake.tidy import unshielded
from portal.intake.words import fold, phrases
from projections.catalogue.specs import Dimension
from projections.territory import Department, Territory
from projections.text import Text, listed, same

NUMBERINGS = {
    "official": Text("the statistics office's numbering"),
    "alphabetical": Text("alphabetical order"),
}

_COUNTRY = phrases(
    "país, total país, total del país, todo el país, nacional, total nacional, country, "
    "whole country, national, todos los departamentos"
)
_ABROAD = phrases("extranjero, exterior, en el extranjero, en el exterior, otro país, abroad")
_PREFIX = re.compile(r"^(?:(?:departamento|depto|dpto|department) (?:de |of )?|[0-9]{1,4} )")
_NUMBER = re.compile(r"([0-9]{1,6})(?:[.,]0)?")


class Territories(Members):
    """The country's own code is a member. Its name, like `Total`, is a total to be checked."""

    expected = Text("a department's name, code or number")
    unknown_code = "99"

    def __init__(self, dimension: Dimension, territory: Territory) -> None:
        super().__init__(dimension)
        self.territory = territory
        self.totals = _COUNTRY | {fold(territory.name), fold(f"total {territory.name}")}
        self.shown = {code: same(name) for code, name in territory.names.items()}
        self.assumed_numbering = False
        parts = (*territory.departments, *territory.groups)
        self._name({part.code: {part.code.removeprefix(f"{territory.code}-")} for part in parts})
        self._name({code: {code} for code in territory.names})
        self._name({part.code: {part.name} for part in parts})
        self._numbers = {n for numbering in NUMBERINGS for n in self.numbered(numbering)}

    def numbered(self, numbering: str) -> dict[int, Department]:
        departments = self.territory.departments
        if numbering == "alphabetical":
            return dict(enumerate(sorted(departments, key=lambda d: fold(d.name)), 1))
        uses = Counter(department.number for department in departments)
        return {d.number: d for d in departments if d.number is not None and uses[d.number] == 1}

    def described(self, numbering: str) -> Text:
        first = [f"{n} = {d.name}" for n, d in sorted(self.numbered(numbering).items())[:3]]
        return Text("{name} ({first}…)").format(name=NUMBERINGS[numbering], first=listed(first))

    def ask_numbering(self, findings: Findings) -> str | None:
        return findings.ask(
            "numbering",
            Text("The departments are given by number. Which numbering does the file follow?"),
            {name: self.described(name) for name in NUMBERINGS if self.numbered(name)},
        )

    def _own(self, text: str) -> Member | None:
        if (code := unshielded(text)) in self.shown:
            return code
        if (number := _NUMBER.fullmatch(text)) and int(number[1]) in self._numbers:
            return Aside("undecided", number[1])
        if not (words := fold(text)) or words.isdigit():
            return None
        if words in _ABROAD:
            return Aside("abroad", text)
        return self.names.get(words) or self.names.get(_PREFIX.sub("", words))

    def settle(self, found: dict[str, Member], findings: Findings) -> dict[str, Member]:
        if self.dimension.name != "department":  # Nobody moves to or from the whole country.
            found = {t: TOTAL if m == self.territory.code else m for t, m in found.items()}
        numbers = {
            text: int(member.label)
            for text, member in found.items()
            if isinstance(member, Aside) and member.role == "undecided"
        }
        if not numbers:
            return found
        fits = set(numbers.values()) <= self.numbered("official").keys()
        self.assumed_numbering = fits and "numbering" not in findings.choices
        numbering = "official" if self.assumed_numbering else self.ask_numbering(findings)
        departments = self.numbered(numbering or "alphabetical")
        findings.note(
            Text("Departments given by number were read by {numbering}."),
            numbering=self.described(numbering or "alphabetical"),
        )
        named = {text: departments[n].code for text, n in numbers.items() if n in departments}
        return {text: member for text, member in found.items() if text not in numbers} | named
