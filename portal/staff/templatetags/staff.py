from datetime import datetime

from django import template
from django.urls import reverse
from django.utils.formats import date_format, get_format
from django.utils.timezone import localtime
from django.utils.translation import get_language

from portal.charts.numbers import number
from portal.revisions.models import Version
from portal.staff.language import say
from projections.catalogue.registry import INPUT_KINDS

register = template.Library()
register.filter("say", say)


@register.filter
def figure(value: float, decimals: int = 0) -> str:
    return number(value, decimals, get_language())


@register.filter
def signed(value: float, decimals: int = 0) -> str:
    return number(value, decimals, get_language(), signed=True)


@register.filter
def significant(value: float) -> str:
    """Three significant digits, for discrepancies of any size."""
    if 1000 <= abs(value) < 1e12:
        return figure(value)
    return f"{value:.3g}".replace(".", get_format("DECIMAL_SEPARATOR"))


@register.simple_tag
def at(version: Version, name: str, *more: object) -> str:
    """The address of one of a version's pages."""
    return reverse(f"staff:{name}", args=[version.revision.slug, version.number, *more])


@register.filter
def moment(value: datetime | None) -> str:
    """In the office's time zone, and with the month's name so that no one misreads its order."""
    return date_format(localtime(value), "j b Y, H:i") if value else ""


@register.filter
def kind_label(name: str) -> str:
    return say(INPUT_KINDS[name].label) if name in INPUT_KINDS else name
