from collections.abc import Sequence
from datetime import datetime

from django import template
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.timezone import localtime

from portal.charts.numbers import decimals_needed, number
from portal.pages.about.sentences import day
from portal.revisions.models import Version
from portal.staff.language import active_language, say
from projections.catalogue.registry import INPUT_KINDS
from projections.naming import ANSWER, without_keys

register = template.Library()
register.filter("say", say)
register.filter("day", day)


@register.filter
def remark(text: Sequence[str]) -> str:
    """A message in the forms' own words."""
    return without_keys(say(text))


@register.filter
def names_an_answer(text: Sequence[str]) -> bool:
    return bool(ANSWER.search(say(text)))


@register.filter
def figure(value: float, decimals: int = 0) -> str:
    return number(value, decimals, active_language())


@register.filter
def signed(value: float, decimals: int = 0) -> str:
    return number(value, decimals, active_language(), signed=True)


@register.filter
def significant(value: float) -> str:
    """Three significant digits of a discrepancy, with no exponent for a reader to decode."""
    if abs(value) < 1e-8:
        return "≈ 0" if value else "0"
    if abs(value) > 1e15:
        return "∞"
    rounded = float(f"{value:.3g}")
    return figure(rounded, decimals_needed([rounded], most=11))


@register.simple_tag
def at(version: Version, name: str, *more: object) -> str:
    """The address of one of a version's pages."""
    return reverse(f"staff:{name}", args=[version.revision.slug, version.number, *more])


@register.filter
def moment(value: datetime | None) -> str:
    """In the office's time zone, and with the month's name so that no one misreads its order."""
    month = "M" if active_language() == "en" else "b"
    return date_format(localtime(value), f"j {month} Y, H:i") if value else ""


@register.filter
def kind_label(name: str) -> str:
    return say(INPUT_KINDS[name].label) if name in INPUT_KINDS else name
