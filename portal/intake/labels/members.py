"""Recognise the labels of a dimension. This is what all scales have in common."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from portal.intake.findings import Findings
from portal.intake.words import fold, nearest, phrases, quote, slug, suggestion
from projections.catalogue.specs import Dimension
from projections.text import Text


class Aside(NamedTuple):
    """A label that a file may have and a tidy frame may not."""

    role: Literal["total", "unknown", "abroad", "undecided", "omitted", "period", "open"]
    label: str = ""


Member = str | int | Aside
TOTAL = Aside("total")
OMITTED = Aside("omitted")
LEAVE_OUT = "leave-out"

TOTAL_WORDS = phrases(
    "total, totales, totals, todos, todas, all, suma, total general, grand total, totalt, totale, "
    "totaal, i alt, insgesamt, ensemble, yhteensä"
)
_UNKNOWN_WORDS = phrases(
    "unknown, not stated, not specified, unspecified, undetermined, missing, ignorado, ignorada, "
    "ignorados, desconocido, desconocida, indeterminado, indeterminada, no indicado, no indicada, "
    "no especificado, no especificada, sin especificar, sin indicar, sin dato, sin datos, "
    "sin información, no declarado, no declarada, no sabe, no relevado, s/d, n/d, ns/nc, unk"
)
_BARE = re.compile(r"[0-9., ]+|[A-Za-z]{1,2}")
_SDMX_CODES = ("_T", "_U")
_CODE_AND_LABEL = re.compile(r"([A-Z0-9_+-]{1,20}): ?([^:]+)")
_LONGEST_NAME = 5


class Members:
    """Maps labels to a dimension's members. One is made for each file, and remembers its labels."""

    expected = Text("", "")
    totals: frozenset[str] = frozenset()
    """Words for the total of this dimension alone."""
    unknown_code: str | None = None

    def __init__(self, dimension: Dimension) -> None:
        self.dimension = dimension
        self.names: dict[str, Member] = {}
        """By folded name."""
        self.shown: dict[Member, Text] = {}
        self.answered: dict[str, Member] = {}
        """What the user said of labels of this file, by their slug. It comes before all else."""
        self.remembered: dict[str, Member] = {}
        """What the office said of labels of earlier files. It comes after all else."""
        self.recalled: set[str] = set()
        """The slugs among those that this file has."""
        self._seen: dict[str, Member | None] = {}

    def member(self, text: str) -> Member | None:
        if text not in self._seen:
            self._seen[text] = self._told_or_recognised(text) if text else None
        return self._seen[text]

    def meant_by(self, answer: str) -> Member | None:
        """The member that an answer about a label names."""
        return OMITTED if answer == LEAVE_OUT else self._recognise(answer)

    def is_told(self, text: str) -> bool:
        """Whether a label has its meaning from the user."""
        if not (self.answered or self.remembered):
            return False
        name = slug(text)
        if name not in self.answered and name in self.remembered and not self._recognise(text):
            self.recalled.add(name)
            return True
        return name in self.answered

    def may_be(self, text: str) -> bool:
        """Whether a label that is not understood is near enough to belong among those that are."""
        return bool(self.nearest(text, cutoff=0.8))

    def infer(
        self, texts: set[str], found: dict[str, Member], findings: Findings
    ) -> dict[str, Member]:
        """The labels that are not understood alone, but that the file's other labels explain."""
        return {}

    def candidates(self, text: str, found: set[Member]) -> list[Member]:
        """What a label that is not understood may stand for, the likeliest first."""
        near = self.member(self.nearest(text) or "")
        members = [member for member in self.shown if member != "total"]
        return sorted(members, key=lambda member: (member != near, member in found))

    def is_distinctive(self, text: str) -> bool:
        """Whether a label tells its dimension, as `Mujeres` does and `2` or `Total` does not."""
        if self.member(text) is None or _BARE.fullmatch(text):
            return False
        return fold(text) not in TOTAL_WORDS and fold(text) not in _UNKNOWN_WORDS

    def mention(self, text: str) -> str | None:
        """The words of the only member that a title names."""
        mentions = self.mentions(text)
        return mentions[0] if len(mentions) == 1 else None

    def mentions(self, text: str) -> list[str]:
        """The words of each member that a title names; a total counts only where it is alone."""
        words, found = fold(text).split(), {}
        for start in range(len(words)):
            for stop in range(start + 1, min(start + _LONGEST_NAME, len(words)) + 1):
                if self._is_name(phrase := " ".join(words[start:stop])):
                    found[self.member(phrase)] = phrase
        parts = [phrase for member, phrase in found.items() if member != TOTAL]
        return parts or list(found.values())

    def settle(self, found: dict[str, Member], findings: Findings) -> dict[str, Member]:
        """Decide what depends on all of a file's labels, and say what was assumed."""
        return found

    def label(self, member: Member) -> Text:
        if member in self.shown:
            return self.shown[member]
        words = (member.label or "total") if isinstance(member, Aside) else str(member)
        return Text(quote(words), quote(words))

    def nearest(self, text: str, cutoff: float = 0.6) -> str | None:
        known = {name: self.label(m).es for name, m in self.names.items() if len(name) > 2}
        return nearest(text, known, cutoff)

    def complaint(self, text: str) -> Text:
        return Text(
            "“{text}” is not understood under “{dimension}”. Expected: {expected}.{hint}"
        ).format(
            text=quote(text),
            dimension=self.dimension.label,
            expected=self.expected,
            hint=suggestion(self.nearest(text)),
        )

    def _name(self, spellings: Mapping[Member, set[str]]) -> None:
        """Register names, leaving out any that two members share."""
        owners: dict[str, set[Member]] = {}
        for member, names in spellings.items():
            for name in names:
                owners.setdefault(fold(name), set()).add(member)
        self.names |= {name: m.pop() for name, m in owners.items() if name and len(m) == 1}

    def _is_name(self, phrase: str) -> bool:
        return (phrase in self.names or phrase in self.totals) and self.is_distinctive(phrase)

    def _told_or_recognised(self, text: str) -> Member | None:
        if self.is_told(text):
            return self.answered.get(slug(text)) or self.remembered[slug(text)]
        return self._recognise(text)

    def _recognise(self, text: str) -> Member | None:
        if (member := self._own(text)) is not None:
            return member
        if text in _SDMX_CODES:
            return TOTAL if text == "_T" else Aside("unknown", text)
        if both := _CODE_AND_LABEL.fullmatch(text):
            by_code, by_label = self._by_code(both[1]), self._recognise(both[2])
            is_decided = by_code is not None and by_code != Aside("undecided")
            return by_label if by_label is not None and not is_decided else by_code
        words = fold(text)
        if words in TOTAL_WORDS or words in self.totals:
            return TOTAL
        unnamed = words.removeprefix(fold(self.dimension.label.es)).strip()
        if unnamed in _UNKNOWN_WORDS or text == self.unknown_code:
            return Aside("unknown", text)
        # A pivot table's subtotals: "Total Artigas", "Artigas Total".
        rest = words.removeprefix("total ").removesuffix(" total")
        return self._own(rest) if rest != words else None

    def _by_code(self, code: str) -> Member | None:
        """Before a colon, a bare number may be anything: `1: Under 5`."""
        return None if code.isdigit() and len(code) != 4 else self._recognise(code)

    def _own(self, text: str) -> Member | None:
        return self.names.get(fold(text))
