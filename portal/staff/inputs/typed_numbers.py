"""A figure as someone types it into an input."""

import re
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from portal.intake.labels.number_formats import written
from portal.staff.hypotheses.numbers import spell_number
from projections.catalogue.dimensions import BIRTHS, DEATHS, PERSONS
from projections.catalogue.specs import Column

_DIGITS = re.compile(r"[+\-−]?[0-9., '’]*[0-9]")


class Figure(NamedTuple):
    value: float
    remark: str = ""
    """How it was read, if there was another way."""


def read_figure(typed: str, column: Column) -> Figure:
    """`41.168` is taken only where the language and the unit agree on what it is."""
    text = " ".join(typed.split())
    values = {*written(text)} if _DIGITS.fullmatch(text) else set()
    if not (found := sorted((value for value in values if value is not None), key=abs)):
        raise ValidationError(_("“%(typed)s” is not a number.") % {"typed": typed})
    figure = Figure(found[0])
    if len(found) > 1:
        small, large = found
        is_count = column.unit in (PERSONS, BIRTHS, DEATHS)
        if is_count == (get_format("DECIMAL_SEPARATOR") in text):
            # A fourth decimal cannot be mistaken for thousands.
            ways = {"large": spell_number(large), "small": _unmistakable(small)}
            words = _("“%(typed)s” can be read in two ways. Write %(large)s or %(small)s.")
            raise ValidationError(words % (ways | {"typed": typed}))
        value = large if is_count else small
        words = _("“%(typed)s” was read as %(value)s.")
        figure = Figure(
            value, words % {"typed": typed, "value": spell_number(value)} if is_count else ""
        )
    if column.minimum is not None and figure.value < column.minimum:
        raise ValidationError(
            _("It cannot be under %(limit)s.") % {"limit": spell_number(column.minimum)}
        )
    if column.maximum is not None and figure.value > column.maximum:
        raise ValidationError(
            _("It cannot be over %(limit)s.") % {"limit": spell_number(column.maximum)}
        )
    return figure


def _unmistakable(value: float) -> str:
    return f"{value:.4f}".replace(".", get_format("DECIMAL_SEPARATOR"))
