"""Words for people, in both of the interface's languages."""

from collections.abc import Iterable
from typing import NamedTuple


class Text(NamedTuple):
    """A message in English and Spanish. As JSON it is a two-item list; `Text(*pair)` reads it."""

    en: str
    es: str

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


def same(words: object) -> Text:
    """A name or code, which reads alike in both languages."""
    return Text(str(words), str(words))


def listed(items: Iterable[object], *, most: int = 8) -> Text:
    """Items joined by commas, cut short after `most`."""
    texts = [item if isinstance(item, Text) else same(item) for item in items]
    shown, more = texts[:most], len(texts) - most
    en, es = ", ".join(t.en for t in shown), ", ".join(t.es for t in shown)
    return Text(f"{en} and {more} more", f"{es} y {more} más") if more > 0 else Text(en, es)


def either(choices: Iterable[Text]) -> Text:
    en, es = zip(*choices, strict=True)
    return Text(" or ".join(en), " o ".join(es))


class ProjectionError(ValueError):
    """A revision cannot be computed. `text` names the cause, in words for a demographer."""

    def __init__(self, text: Text, **values: object) -> None:
        self.text = text.format(**values) if values else text
        super().__init__(self.text)
