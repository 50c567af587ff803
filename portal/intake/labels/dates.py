"""Read dates, months and years as people write them."""

import datetime
import re
from contextlib import suppress
from itertools import groupby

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
_YEAR = re.compile(
    r"(?:(?:ano|anio|year|censo|census|mid|mid year|mediados de|yr|[axy]) ?)?([12]) ?([0-9]{3})"
    r"(?: 0+| ?[per]| prov| provisional| provisorio| prelim| preliminar| preliminary| yr\1\2)?"
)
_PROVISIONAL = re.compile(r"[0-9] ?[(\[]?(?:p|prov\w*|prelim\w*)\.?[)\]]?$", re.I)
_PERIOD = re.compile(r"([12][0-9]{3}) ?(?:[-–—/_]|a|al|to) ?((?:[12][0-9])?[0-9]{2})")
_MONTH_OF_YEAR = re.compile(r"([12][0-9]{3})(?:-?m|-)(0[1-9]|1[0-2])")
_LONGEST_PERIOD = 10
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


def is_provisional(text: str) -> bool:
    """`2022 (p)`."""
    return bool(_PROVISIONAL.search(text))


def period_in(text: str) -> tuple[int, int] | None:
    """The two years of `1950-1955` or `2019/20`."""
    if not (match := _PERIOD.fullmatch(plain(text))):
        return None
    first, last = int(match[1]), int(match[2])
    last = last if last >= 100 else first + (last - first) % 100
    return (first, last) if first in YEARS and 0 < last - first <= _LONGEST_PERIOD else None


def month_in(text: str) -> tuple[int, int] | None:
    """The year and month of `2020M03`, `2020-03` or `marzo de 2020`."""
    if match := _MONTH_OF_YEAR.fullmatch(plain(text)):
        return (int(match[1]), int(match[2])) if int(match[1]) in YEARS else None
    words = sorted(date_words(text))
    if len(words) == 2 and words[1] in MONTHS and (year := year_in(words[0])):
        return year, MONTHS[words[1]]
    return None


def years_chosen(answer: str) -> set[int] | None:
    """The years of `2011`, `1997-`, `-2019` or `1997-2019,2022-`. None if it is none of these."""
    years: set[int] = set()
    for part in answer.replace(" ", "").split(","):
        if not (
            match := re.fullmatch(r"([0-9]{4})?(-)?([0-9]{4})?", "-" if part == "all" else part)
        ):
            return None
        first, dash, last = match.groups()
        if not dash and (not first or last):
            return None
        years.update(range(int(first or YEARS[0]), int(last or (YEARS[-1] if dash else first)) + 1))
    return years or None


def years_answer(chosen: set[int], present: set[int]) -> str:
    """The answer that keeps some of a file's years. It stays open for those of later files."""
    spans = []
    for is_chosen, group in groupby(sorted(present), chosen.__contains__):
        years = list(group)
        if is_chosen and years[-1] == max(present):
            spans.append(f"{years[0]}-")
        elif is_chosen:
            spans.append(f"{years[0]}-{years[-1]}" if len(years) > 1 else str(years[0]))
    return ",".join(spans)
