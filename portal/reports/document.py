"""A report's contents, in its reader's language and in no file format. All its text is plain."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    number: str = ""
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    is_small: bool = False
    start: int | None = None
    """The first item's number, if they are numbered."""
    depth: int = 0
    """How many lists it lies within."""


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Chart:
    title: str
    subtitle: str
    svg: str
    alt: str
    note: str = ""
    source: str = ""


@dataclass(frozen=True)
class ReportTable:
    title: str
    """Without one, it has no caption and no number."""
    subtitle: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    source: str = ""
    strong: Sequence[int] = ()
    """Rows that are totals or headings."""
    is_text: bool = False
    """Words in every column, where the others have figures after the first."""

    @property
    def widths(self) -> list[float]:
        """Each column's share of the page, by what it holds."""
        needs = []
        for heading, *cells in zip(self.head, *self.rows, strict=True):
            longest = min(max(map(len, cells), default=0), 46)
            needs.append(max(longest, *map(len, heading.split() or [""])) + 3)
        if not self.is_text:
            needs[1:] = [max(needs[1:])] * (len(needs) - 1)
        return [need / sum(needs) for need in needs]

    @property
    def is_short(self) -> bool:
        """Whether it stays on one page."""
        return len(self.rows) <= 25 and not self.is_text


Block = Heading | Paragraph | Bullets | KeyFigures | Chart | ReportTable


@dataclass(frozen=True)
class Document:
    language: str
    office: str
    logo: bytes
    """A PNG, or nothing."""
    colour: str
    series: str
    """What kind of publication it is, above the title."""
    title: str
    subtitle: str
    edition: str
    warning: str
    """On the cover and on every page."""
    imprint: Sequence[str]
    words: dict[str, str]
    """For `contents`, `chart` and `table`."""
    date: tuple[int, int, int]
    blocks: Sequence[Block]
