"""Read dates, months and years as people write them."""

import datetime
import re
from contextlib import suppress

from portal.intake.words import fold, plain

MONTH_NAMES = (
    "enero january",
    "febrero february",
    "marzo march",
    "abril april",
    "mayo may",
    "junio june",
    "julio july",
    "agosto august",
    "setiembre septiembre september sept",
    "octubre october",
    "noviembre november",
    "diciembre december",
)
MONTHS = {
    spelling: number
    for number, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
YEARS = range(1700, 2301)

_TIME = re.compile(r"[ t][0-9]{1,2}:[0-9]{2}.*$")
_YEAR = re.compile(r"(?:(?:ano|anio|year|censo|census|x|y) ?)?([12]) ?([0-9]{3})(?: 0+| ?[pe])?")
_COMPACT = re.compile(r"([12][0-9]{3})([0-9]{2})([0-9]{2})")
_SERIAL = re.compile(r"[1-6][0-9]{4}")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


def date_words(text: str) -> list[str]:
    """The day, month and year, in the order written and without a time."""
    words = fold(_TIME.sub("", plain(text))).split()
    return [word for word in words if word not in ("de", "del", "of", "al")]


def dates_in(text: str) -> list[datetime.date]:
    """What a text can mean: two dates, day first and month first, for `01/06/2004`."""
    if _SERIAL.fullmatch(text):
        return [_EXCEL_EPOCH + datetime.timedelta(int(text))]
    compact = _COMPACT.fullmatch(text)
    words = list(compact.groups()) if compact else date_words(text)
    if len(words) != 3:
        return []
    first, second, third = words
    orders = [(third, second, first), (third, first, second)]
    dates = []
    for year, month, day in [(first, second, third)] if len(first) == 4 else orders:
        with suppress(ValueError, OverflowError):
            dates.append(datetime.date(int(year), MONTHS.get(month) or int(month), int(day)))
    return [date for date in dict.fromkeys(dates) if date.year in YEARS]


def year_in(text: str) -> int | None:
    """The year of `2011`, `2.011`, `2011 (p)`, `Año 2011` or a date in it."""
    if match := _YEAR.fullmatch(fold(text)):
        year = int(match[1] + match[2])
        return year if year in YEARS and not text.startswith("-") else None
    dates = [] if text.isdigit() else dates_in(text)
    return dates[0].year if dates else None
