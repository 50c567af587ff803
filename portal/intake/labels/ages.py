"""Read ages and age groups as people write them, and as Excel spoils them."""

import re

from portal.intake.labels.dates import MONTHS, date_words, dates_in
from portal.intake.words import plain
from projections.ages import AgeGroup

OLDEST = 130

_FILLER = re.compile(
    r"(?<![a-z])(?:anos?|anios?|years?|yrs?|old|edad(?:es)?|ages?|aged|cumplidos|de|of|entre|from"
    r"|ans?|jahren?|anni|anno|jaar|ar|vuotta|[xy](?=[0-9]))(?![a-z])"
)
_SIGNS = str.maketrans({"–": "-", "—": "-", "−": "-", "‐": "-", "_": " ", "≥": ">=", "≤": "<="})
_N = r"([0-9]{1,3})"
_SINGLE = re.compile(rf"{_N}(?:[.,]0+)?")
_RANGE = re.compile(rf"{_N} ?(?:-|a|al|to|y|hasta|t|bis|tot) ?{_N}")
_HALF_OPEN = re.compile(rf"\[{_N}[,;] ?{_N}\)")
_FROM = re.compile(
    rf"{_N} ?(?:\+|plus|(?:y|o|and|or|&|e|et|ou|und|oder|og|och|eller|en)? ?"
    r"(?:\+|mas|over|more|older|above|mayores|mais|plus|piu|oltre|mehr|alter|eldre|aldre|derover|ouder)"
    r"|en adelante)"
    rf"|(?:>=|\+) ?{_N}"
)
_OVER = re.compile(rf"(?:>|mas|mayor(?:es)?(?: a| que)?|over|more than) ?{_N}")
_UNDER = re.compile(rf"(?:<|menos|menor(?:es)?(?: a| que)?|under|less than|moins d?'?|unter) ?{_N}")
_UP_TO = re.compile(rf"(?:<=|hasta|up to) ?{_N}|{_N} ?(?:y|o|and|or) (?:menos|under|less|younger)")
_YEAR_OF_LIFE = re.compile(rf"in (?:the )?{_N}(?:st|nd|rd|th)(?: life)?")
_SDMX = re.compile(r"y[_ ]?(lt|le|ge|gt)(?=[0-9])")
_COMPARISONS = {"lt": "<", "le": "<=", "ge": ">=", "gt": ">"}
# The Human Fertility Database's first age takes in all the younger. At 85 it would be the older.
_AND_YOUNGER = re.compile(r"(1[0-9])-")
_AND_OLDER = re.compile(r"([6-9][05]|1[01][05]) ?-")
# The usual groups that can pass for a day and a month, or a month and a year.
_SPOILED = (AgeGroup(1, 4), AgeGroup(5, 9), AgeGroup(10, 14))


def age_in(text: str) -> AgeGroup | None:
    words = _SDMX.sub(lambda code: _COMPARISONS[code[1]], plain(text))
    words = re.sub(r"(?<=[0-9])-y(?=[0-9])", "-", words).replace("first year", "1st year")
    words = " ".join(_FILLER.sub(" ", words.translate(_SIGNS)).split())
    group = _group(re.sub(r"\bun\b|\bone\b", "1", words.removesuffix("()").rstrip(". ")))
    if group is None or max(group.first, group.last or 0) > OLDEST:
        return None
    return group if group.last is None or group.last >= group.first else None


def _group(words: str) -> AgeGroup | None:
    if match := _SINGLE.fullmatch(words):
        return AgeGroup(int(match[1]), int(match[1]))
    if match := _RANGE.fullmatch(words):
        return AgeGroup(int(match[1]), int(match[2]))
    if match := _HALF_OPEN.fullmatch(words):
        return AgeGroup(int(match[1]), int(match[2]) - 1)
    if match := _FROM.fullmatch(words):
        return AgeGroup(int(match[1] or match[2]), None)
    if match := _OVER.fullmatch(words):
        return AgeGroup(int(match[1]) + 1, None)
    if match := _UNDER.fullmatch(words):
        return AgeGroup(0, int(match[1]) - 1)
    if match := _UP_TO.fullmatch(words):
        return AgeGroup(0, int(match[1] or match[2]))
    if match := _YEAR_OF_LIFE.fullmatch(words):
        return AgeGroup(int(match[1]) - 1, int(match[1]) - 1) if int(match[1]) else None
    if match := _AND_YOUNGER.fullmatch(words):
        return AgeGroup(0, int(match[1]))
    if match := _AND_OLDER.fullmatch(words):
        return AgeGroup(int(match[1]), None)
    return None


def ages_by_numbers(text: str) -> list[AgeGroup]:
    """What a label in words that are not known may mean, the plainest first."""
    numbers = [int(number) for number in re.findall(r"[0-9]{1,4}", text)]
    if not numbers or len(numbers) > 2 or max(numbers) > OLDEST or numbers != sorted(numbers):
        return []
    first, last = numbers[0], numbers[-1]
    if first < last:
        return [AgeGroup(first, last), AgeGroup(first, last - 1)]
    single, older = AgeGroup(first, first), AgeGroup(first, None)
    younger = [AgeGroup(0, first - 1)] if first else []
    return [older, single, *younger] if "+" in text else [single, older, *younger]


def restored_age(text: str) -> AgeGroup | None:
    """The group that Excel took for this date: `5-sep` was `5-9`, and `oct-14` was `10-14`."""
    groups = {AgeGroup(min(pair), max(pair)) for pair in _typed_pairs(text)}
    return next((group for group in _SPOILED if group in groups), None)


def looks_like_a_date(text: str) -> bool:
    return bool(_typed_pairs(text))


def _typed_pairs(text: str) -> list[tuple[int, int]]:
    """The two numbers that may have been typed to get this date."""
    words = date_words(text)
    numbers = [int(word) for word in words if word.isdecimal() and len(word) <= 2]
    months = [MONTHS[word] for word in words if word in MONTHS]
    if len(words) == 2 and numbers and months:
        return [(numbers[0], months[0])]
    dates = dates_in(text)
    days = [(date.day, date.month) for date in dates]
    return days + [(date.month, date.year % 100) for date in dates if date.day == 1]
