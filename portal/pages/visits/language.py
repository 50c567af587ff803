"""Words and numbers in the language of the page."""

from django.utils.translation import get_language

from portal.charts.numbers import number
from projections.text import Text


def language() -> str:
    return "en" if (get_language() or "").startswith("en") else "es"


def say(text: Text) -> str:
    return text.get(language())


def written(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    return number(float(value), decimals, language(), signed=signed)


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]
