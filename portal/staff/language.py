"""The engine's words in the language of the request."""

from collections.abc import Sequence

from django.conf import settings
from django.utils.translation import get_language

from projections.text import Text


def active_language() -> str:
    return get_language() or settings.LANGUAGE_CODE


def say(text: Sequence[str]) -> str:
    """A `Text`, or the pair that JSON makes of one."""
    return Text(*text).get(active_language())
