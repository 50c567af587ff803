"""Words for people: written in English, with their Spanish in a catalogue."""

import gettext
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import NamedTuple, Self

DOMAIN = "text"
_spanish = gettext.NullTranslations()


def add_catalogue(locale: Path) -> None:
    """Look for messages in a package's `locale` folder too."""
    _spanish.add_fallback(gettext.translation(DOMAIN, locale, ["es"], fallback=True))


add_catalogue(Path(__file__).parent / "locale")


class _Pair(NamedTuple):
    en: str
    es: str


class Text(_Pair):
    """A message in both languages. As JSON it is a two-item list; `Text(*pair)` reads it.

    `Text("English")` takes its Spanish from the catalogues, where `context` tells apart messages
    that are alike only in English. `Text(en, es)` is for words that are data, such as a title.
    """

    __slots__ = ()

    def __new__(cls, en: str, es: str | None = None, *, context: str = "") -> Self:
        if es is None:
            es = _spanish.pgettext(context, en) if context else _spanish.gettext(en)
        return super().__new__(cls, en, es)

    def __str__(self) -> str:
        return self.en

    def get(self, language: str | None) -> str:
        return self.en if (language or "").startswith("en") else self.es

    def format(self, **values: object) -> "Text":
        """Fill `{fields}`. A `Text` follows the language; Spanish floats get a decimal comma."""
        english = {k: v.en if isinstance(v, Text) else v for k, v in values.items()}
        spanish = {k: _in_spanish(v) for k, v in values.items()}
        return Text(self.en.format(**english), self.es.format(**spanish))


class _SpanishNumber(float):
    def __format__(self, spec: str) -> str:
        return format(float(self), spec).translate(str.maketrans(",.", ".,"))


def _in_spanish(value: object) -> object:
    if isinstance(value, Text):
        return value.es
    return _SpanishNumber(value) if isinstance(value, float) else value


def is_message(text: Text) -> bool:
    """Whether it is in a catalogue as it stands, unlike people's words or a filled-in message."""
    return _spanish.gettext(text.en) != text.en


def same(words: object) -> Text:
    """A name or code, which reads alike in both languages."""
    return Text(str(words), str(words))


def joined(separator: Text | str, texts: Iterable[Text]) -> Text:
    between = separator if isinstance(separator, Text) else same(separator)
    parts = list(texts)
    return Text(between.en.join(t.en for t in parts), between.es.join(t.es for t in parts))


def listed(items: Iterable[object], *, most: int = 8) -> Text:
    """Items joined by commas, cut short after `most`."""
    texts = [item if isinstance(item, Text) else same(item) for item in items]
    shown, more = joined(", ", texts[:most]), len(texts) - most
    return Text("{shown} and {more} more").format(shown=shown, more=more) if more > 0 else shown


def spans(years: Iterable[int]) -> str:
    """Years in order, with runs shortened: 1997-2001, 2005."""
    ordered = sorted(map(int, years))
    runs = [[y for _, y in run] for _, run in groupby(enumerate(ordered), lambda p: p[1] - p[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def either(choices: Iterable[Text]) -> Text:
    return joined(Text(" or "), choices)


class ProjectionError(ValueError):
    """A revision cannot be computed. `text` names the cause, in words for a demographer."""

    def __init__(self, text: Text, **values: object) -> None:
        self.text = text.format(**values) if values else text
        super().__init__(self.text)
