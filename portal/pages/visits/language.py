"""Words and numbers in the language of the page."""

from django.utils.translation import get_language

from portal.charts.numbers import number
from portal.pages.visits.office import office
from projections.text import Text, is_message


def language() -> str:
    return "en" if (get_language() or "").startswith("en") else "es"


def say(text: Text) -> str:
    return in_own_words(text).get(language())


def in_own_words(text: Text) -> Text:
    """A message of Cohorte's with the office's word for its territories. Data is left alone."""
    wording = office().wording
    if wording is None or not is_message(text):
        return text
    return Text(wording(text.en, "en"), wording(text.es, "es"))


def worded(message: str) -> str:
    """The same for one that is in the page's language already."""
    wording = office().wording
    return wording(str(message), language()) if wording else message


def written(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    return number(float(value), decimals, language(), signed=signed)


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]
