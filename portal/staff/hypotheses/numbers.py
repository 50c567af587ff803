"""Numbers as people type them, with a decimal comma or a decimal point."""

import re
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

_PLAIN = re.compile(r"[+-]?([0-9]{1,18}([.,][0-9]*)?|[.,][0-9]+)")


def spell_number(value: float) -> str:
    """Every digit, no thousands separator, and the language's decimal mark."""
    digits = format(Decimal(repr(value)), "f").removesuffix(".0")
    return digits.replace(".", get_format("DECIMAL_SEPARATOR"))


def read_number(typed: str, *, whole: bool = False) -> float:
    """Either decimal mark is taken, but `5.000` in Spanish could be two numbers and is refused."""
    text = re.sub(r"(?<=[0-9])\s(?=[0-9]{3}\b)", "", typed.strip()).replace("−", "-")
    decimal = get_format("DECIMAL_SEPARATOR")
    group = "." if decimal == "," else ","
    if re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{decimal}][0-9]+)?", text):
        if not whole and decimal not in text and text.count(group) == 1:
            raise ValidationError(
                _("“%(typed)s” can be read in two ways. Write %(large)s or %(small)s.")
                % {
                    "typed": typed,
                    "large": text.replace(group, ""),
                    "small": text.replace(group, decimal),
                }
            )
        text = text.replace(group, "")
    if not _PLAIN.fullmatch(text):
        raise ValidationError(_("“%(typed)s” is not a number.") % {"typed": typed})
    if not whole:
        return float(text.replace(",", "."))
    if not text.lstrip("+-").isdigit():
        raise ValidationError(_("“%(typed)s” is not a whole number.") % {"typed": typed})
    return int(text)
