"""Recognise the labels of a dimension. This is what all scales have in common."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from portal.intake.findings import Findings
from portal.intake.words import fold, nearest, phrases, quote, suggestion
from projections.catalogue.specs import Dimension
from projections.text import Text


class Aside(NamedTuple):
    """A label that a file may have and a tidy frame may not."""

    role: Literal["total", "unknown", "abroad", "undecided"]
    label: str = ""


Member = str | int | Aside
TOTAL = Aside("total")

TOTAL_WORDS = phrases("total, totales, totals, todos, todas, all, suma, total general, grand total")
_UNKNOWN_WORDS = phrases(
    "unknown, not stated, not specified, unspecified, undetermined, missing, ignorado, ignorada, "
    "ignorados, desconocido, desconocida, indeterminado, indeterminada, no indicado, no indicada, "
    "no especificado, no especificada, sin especificar, sin indicar, sin dato, sin datos, "
    "sin información, no declarado, no declarada, no sabe, no relevado, s/d, n/d, ns/nc"
)
_BARE = re.compile(r"[0-9., ]+|[A-Za-z]{1,2}")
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
        self._seen: dict[str, Member | None] = {}

    def member(self, text: str) -> Member | None:
        if text not in self._seen:
            self._seen[text] = self._recognise(text) if text else None
        return self._seen[text]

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

    def _recognise(self, text: str) -> Member | None:
        if (member := self._own(text)) is not None:
            return member
        words = fold(text)
        if words in TOTAL_WORDS or words in self.totals:
            return TOTAL
        unnamed = words.removeprefix(fold(self.dimension.label.es)).strip()
        if unnamed in _UNKNOWN_WORDS or text == self.unknown_code:
            return Aside("unknown", text)
        # A pivot table's subtotals: "Total Artigas", "Artigas Total".
        rest = words.removeprefix("total ").removesuffix(" total")
        return self._own(rest) if rest != words else None

    def _own(self, text: str) -> Member | None:
        return self.names.get(fold(text))
