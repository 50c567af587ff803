"""Recognise departments by name, code or number."""

import re
from collections import Counter

from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL, Aside, Member, Members
from portal.intake.tidy import unshielded
from portal.intake.words import fold, phrases
from projections.catalogue.specs import Dimension
from projections.naming import input_name
from projections.territory import URUGUAY, Department, Territory
from projections.text import Text, listed, same

FROM_FILE = "from-file"
MAKE_THE_LIST = Text("Make the list of territories from this file")
NUMBERINGS = {
    "official": Text("the statistics office's numbering"),
    "alphabetical": Text("alphabetical order"),
}

_COUNTRY = phrases(
    "país, total país, total del país, todo el país, nacional, total nacional, country, "
    "whole country, national, todos los departamentos"
)
_ABROAD = phrases("extranjero, exterior, en el extranjero, en el exterior, otro país, abroad")
_SORTS = "departamento|depto|dpto|department|provincia|province|region|municipio|estado|canton"
_PREFIX = re.compile(rf"^(?:{_SORTS}) (?:del? |of )?")
_SUFFIX = re.compile(rf" (?:{_SORTS}|county|district)$")
_ARTICLE_LAST = re.compile(r"(.+?)(?:, | \()(la|las|el|los|a|o|the|les|illes)\)?", re.I)
_CODE_FIRST = re.compile(r"([A-Z]{0,3}-?[0-9][0-9A-Z]{0,11})(?:\s*[-–.:_)]\s*|\s+)(?=[^\W\d])(.+)")
_NUMBER = re.compile(r"([0-9]{1,12})(?:[.,]0)?")


def code_and_name(text: str) -> tuple[str, str]:
    """The parts of `02-CABA` or `42001 Abejar`. The code is empty where there is none."""
    match = _CODE_FIRST.fullmatch(text)
    return (match[1], match[2]) if match else ("", text)


def _spellings(name: str) -> set[str]:
    """`Coruña, A` is also `A Coruña`, and `Araba/Álava` is either."""
    names = {*name.split("/"), _SUFFIX.sub("", _PREFIX.sub("", fold(name)))}
    if match := _ARTICLE_LAST.fullmatch(name):
        names.add(f"{match[2]} {match[1]}")
    return {name for name in names if len(name) > 2 and not name.strip().isdigit()}


class Territories(Members):
    """The country's own code is a member. Its name, like `Total`, is a total to be checked."""

    expected = Text("a department's name, code or number")
    unknown_code = "99"

    def __init__(self, dimension: Dimension, territory: Territory) -> None:
        super().__init__(dimension)
        self.territory = territory
        # A list with no name for its whole may be of Uruguay's regions.
        country = territory.name if territory.is_named else URUGUAY.name
        self.totals = _COUNTRY | {fold(country), fold(f"total {country}")}
        self.shown = {code: same(name) for code, name in territory.names_ever.items()}
        self.assumed_numbering = False
        self.may_be_others = False
        """Whether a heading speaks of another sort of territory than the list has."""
        self.may_have_ended = territory.departments != URUGUAY.departments
        parts = (*territory.departments, *territory.groups, *territory.former)
        self._name({part.code: _spellings(part.name) for part in parts})
        self._name({part.code: {part.code.removeprefix(f"{territory.code}-")} for part in parts})
        self._name({code: {code} for code in territory.names_ever})
        self._name({part.code: {part.name} for part in parts})
        self._official = self.numbered("official")
        self._numbers = {n for numbering in NUMBERINGS for n in self.numbered(numbering)}

    def complaint(self, text: str) -> Text:
        why = super().complaint(text)
        if self.dimension.name != "department" or self.nearest(text) or not self.may_have_ended:
            return why
        return Text("{why} If it has since been merged or split, name it in {changes}.").format(
            why=why, changes=input_name("territory_changes")
        )

    def numbered(self, numbering: str) -> dict[int, Department]:
        departments = self.territory.departments
        if numbering == "alphabetical":
            return dict(enumerate(sorted(departments, key=lambda d: fold(d.name)), 1))
        numbers = [department.number for department in departments]
        if set(numbers) == {None}:  # A spreadsheet makes 1 of the code 01.
            numbers = [
                int(d.code) if _NUMBER.fullmatch(d.code) and d.code.isdecimal() else None
                for d in departments
            ]
        uses = Counter(numbers)
        return {
            n: d
            for n, d in zip(numbers, departments, strict=True)
            if n is not None and uses[n] == 1
        }

    def described(self, numbering: str) -> Text:
        first = [f"{n} = {d.name}" for n, d in sorted(self.numbered(numbering).items())[:3]]
        return Text("{name} ({first}…)").format(name=NUMBERINGS[numbering], first=listed(first))

    def ask_numbering(self, findings: Findings) -> str | None:
        return findings.ask(
            "numbering",
            Text("The departments are given by number. Which numbering does the file follow?"),
            {name: self.described(name) for name in NUMBERINGS if self.numbered(name)}
            | ({FROM_FILE: MAKE_THE_LIST} if self.may_be_others else {}),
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
        if member := self.names.get(words) or self.names.get(_PREFIX.sub("", words)):
            # DEPARTAMENTO_UY is a heading.
            return None if member == self.territory.code and words not in self.names else member
        code, name = code_and_name(text)
        if code and not code.isdigit() and code in self.shown:
            return code
        if code and fold(name) in {*self.totals, "total"}:
            return TOTAL
        name = name if code else re.sub(r"^[0-9]{1,6} ", "", words)  # A title's words come folded.
        if "/" in text:  # Not "Salto/Resto".
            halves = {self.names.get(fold(half)) for half in (name if code else text).split("/")}
            return self.names.get(fold(name)) or (halves.pop() if len(halves) == 1 else None)
        spellings = {fold(name), *map(fold, _spellings(name if code else text))}
        members = {self.names[one] for one in spellings if len(one) > 2 and one in self.names}
        return members.pop() if len(members) == 1 else None

    def _by_code(self, code: str) -> Member | None:
        """`RO: Romania` is not Rocha."""
        return code if code in self.shown else TOTAL if code in ("_T", "TOTAL") else None

    def by_number(self, code: str) -> str | None:
        """The department that has a code as its own, or as its number."""
        if code in self.territory.codes:
            return code
        department = self._official.get(int(code)) if code.isdecimal() else None
        return department.code if department else None

    def infer(
        self, texts: set[str], found: dict[str, Member], findings: Findings
    ) -> dict[str, Member]:
        """`02-CABA` is the list's number 2 if the file's other numbers and names agree with it."""
        coded = {text: code for text in (*found, *texts) if (code := code_and_name(text)[0])}
        named = {text: found[text] for text in coded if isinstance(found.get(text), str)}
        agree = all(self.by_number(coded[text]) == member for text, member in named.items())
        if not agree or 2 * len(named) <= len(coded):
            return {}
        inferred: dict[str, Member] = {}
        uses = Counter(coded[text] for text in texts & coded.keys())
        for text in sorted(texts & coded.keys()):
            member = self.by_number(coded[text])
            if member and member not in named.values() and uses[coded[text]] == 1:
                inferred[text] = member
            elif not member and coded[text] == self.unknown_code:
                inferred[text] = Aside("unknown", text)
        if known := [f"{t} → {self.shown[m]}" for t, m in inferred.items() if m in self.shown]:
            findings.note(
                Text("These names are not in the list, and were read by their number: {labels}."),
                labels=listed(known),
            )
        return inferred

    def candidates(self, text: str, found: set[Member]) -> list[Member]:
        """The nearest name, and those that the file lacks."""
        near = self.member(self.nearest(code_and_name(text)[1]) or "")
        absent = [code for code in self.territory.codes if code not in found and code != near]
        return [*([near] if isinstance(near, str) else []), *absent]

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
        if self.may_be_others and len(set(numbers.values())) < len(self.territory.departments):
            fits = False
        self.assumed_numbering = fits and "numbering" not in findings.choices
        numbering = "official" if self.assumed_numbering else self.ask_numbering(findings)
        departments = self.numbered(numbering or "alphabetical")
        findings.note(
            Text("Departments given by number were read by {numbering}."),
            numbering=self.described(numbering or "alphabetical"),
        )
        named = {text: departments[n].code for text, n in numbers.items() if n in departments}
        return {text: member for text, member in found.items() if text not in numbers} | named
