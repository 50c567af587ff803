"""Compare people's words whatever their case, accents, punctuation or footnote marks."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache

from projections.text import Text

Cell = str | float


class Percentage(float):
    """A cell that holds 0.052 and shows 5.2%."""


_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_FOOTNOTE = re.compile(r"(?<=\S) ?(?:[*†¹²³⁴⁵]{1,3}|[(\[][0-9a-z*]{1,2}[)\]]| [0-9a-z]/)$")
_NOT_A_WORD = re.compile(r"[\W_]+")
_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]*")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LONGEST_QUOTE = 60


def as_text(cell: Cell) -> str:
    """A cell as it reads, with its spaces tidied."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    text = " ".join(cell.split())
    # ="5-9" is how exports keep Excel from making a date of it.
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def plain(text: str) -> str:
    """Lower case with no accent and no closing footnote mark; punctuation stays."""
    if not text.isascii():
        # UTF-8 that was opened as Windows-1252 and saved again: "AÃ±o".
        with suppress(UnicodeError):
            text = text.encode("cp1252").decode()
    decomposed = unicodedata.normalize(
        "NFKD", _FOOTNOTE.sub("", text.casefold().replace("\xad", ""))
    )
    return "".join(c for c in decomposed if not unicodedata.combining(c)).strip().lstrip("'")


@lru_cache(maxsize=16384)
def fold(text: str) -> str:
    """The words alone: `Río_Negro (1)` gives `rio negro`."""
    return _NOT_A_WORD.sub(" ", plain(text[:500])).strip()


def phrases(listing: str) -> frozenset[str]:
    """A comma-separated vocabulary, folded."""
    return frozenset(fold(phrase) for phrase in listing.split(","))


def quote(text: str) -> str:
    """A user's text, short enough for a message."""
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


def nearest(text: str, known: Mapping[str, str], cutoff: float = 0.6) -> str | None:
    """What to show for the closest of `known`'s folded keys."""
    matches = difflib.get_close_matches(fold(quote(text)), known, n=1, cutoff=cutoff)
    return known[matches[0]] if matches else None


def suggestion(match: str | None) -> Text:
    """A sentence to append to a message, if there is a match."""
    ask = Text(" Did you mean “{match}”?")
    return ask.format(match=match) if match else Text("", "")


def slug(text: str) -> str:
    """A text as it stands in a question's key or an answer, where it needs no quotes."""
    signed = re.sub(r"^-(?=[0-9])", "minus ", text).replace("+", " plus ").replace("<", " under ")
    return "-".join(fold(signed).split()) or "blank"


def slugs(texts: Iterable[str]) -> dict[str, str]:
    """Texts by the answer that names each. A code such as `AT` is its own."""
    named: dict[str, str] = {}
    uses: Counter[str] = Counter()
    for text in texts:
        name = text if _CODE.fullmatch(text) else slug(text)
        uses[slug(name)] += 1
        named[name if uses[slug(name)] == 1 else f"{name}-{uses[slug(name)]}"] = text
    return named


def uncamel(text: str) -> str:
    """`PopMale` as `Pop Male`."""
    return _HUMP.sub(" ", text)
