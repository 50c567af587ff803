"""Find the members of a dimension laid across a row: years, sexes, ages, destinations."""

import re
from itertools import pairwise
from typing import NamedTuple

from portal.intake.labels.ages import age_in
from portal.intake.labels.members import Aside, Members
from portal.intake.labels.number_formats import is_number
from portal.intake.labels.vocabulary import Vocabulary
from portal.intake.words import fold, uncamel

_SEX_FIRST = re.compile(r"([^\W\d_]+)(?:[ _.:-]+|(?=[0-9<]))(.{1,30})")
_SEX_LAST = re.compile(r"(.{1,30})[ _.:-]([^\W\d_]+)")
_FEWEST_PAIRS = 4


class Run(NamedTuple):
    """Labels by column, and the dimensions that they could all belong to."""

    labels: dict[int, str]
    dimensions: list[str]
    is_bare: bool = False
    """Small numbers, which could as well be a row of figures."""


def runs_in(cells: dict[int, str], vocabulary: Vocabulary) -> list[Run]:
    """One run, or several where headings are compound: `Hombres 2011`."""
    if runs := _sex_and_age_runs(cells, vocabulary):
        return runs
    named = {
        heading.name
        for text in cells.values()
        if (heading := vocabulary.heading(text)) and heading.is_dimension
    }
    found = {
        name: run
        for name, members in vocabulary.members.items()
        if members.dimension.scale != "text"
        and (run := _run(cells, members, alone_will_do=bool(named - {name})))
    }
    if not found:
        return _compound_runs(cells, vocabulary)
    best = min(found.values(), key=lambda run: (run.is_bare, -len(run.labels)))
    return [best._replace(dimensions=[n for n, run in found.items() if run[::2] == best[::2]])]


def _run(cells: dict[int, str], members: Members, *, alone_will_do: bool) -> Run | None:
    hits = [column for column, text in cells.items() if members.member(text) is not None]
    parts = [c for c in hits if not _is_total_or_unknown(members, cells[c])]
    if not parts:
        return None
    first, last = _extent(cells, members, parts)
    labels = {column: text for column, text in cells.items() if first <= column <= last}
    recognised = sum(members.member(text) is not None for text in labels.values())
    after = [text for column, text in cells.items() if column > last]
    if recognised < len(labels) * 2 / 3 or any(map(is_number, after)):
        return None
    distinct = list(dict.fromkeys(cells[column] for column in parts))
    figures = [text for text in distinct if is_number(text)]
    is_bare = len(figures) == len(distinct) and members.dimension.scale != "year"
    if len(distinct) < (2 if is_bare or not alone_will_do else 1):
        return None
    if figures and not _could_be_headings(figures, distinct, members):
        return None
    return Run(labels, [], is_bare)


def _is_total_or_unknown(members: Members, text: str) -> bool:
    member = members.member(text)
    return isinstance(member, Aside) and member.role in ("total", "unknown")


def _extent(cells: dict[int, str], members: Members, parts: list[int]) -> tuple[int, int]:
    """Totals and misspelt members at either end belong to the run, but not a row's own label."""

    def belongs(column: int) -> bool:
        text = cells[column]
        return members.member(text) is not None or members.may_be(text)

    before = [column for column in reversed(cells) if 0 < column < parts[0]]
    after = [column for column in cells if column > parts[-1]]
    first, last = parts[0], parts[-1]
    for column in before:
        # A total further off may head several columns, as its neighbours do.
        width = parts[1] - parts[0] if len(parts) > 1 else 1
        if not belongs(column) or first - column > width:
            break
        first = column
    for column in after:
        if not belongs(column):
            break
        last = column
    return first, last


def _could_be_headings(figures: list[str], labels: list[str], members: Members) -> bool:
    """Numbers that head columns are in order, and only ages and years mix them with words."""
    scale = members.dimension.scale
    if len(figures) < len(labels) and scale not in ("age", "year"):
        return False
    if scale == "year":
        numbers = [year for text in figures if isinstance(year := members.member(text), int)]
    else:
        numbers = [age.first for text in figures if (age := age_in(text))]
    steps = [following - number for number, following in pairwise(numbers)]
    if scale == "year":
        return len(numbers) == len(labels) or len(steps) < 2 or abs(steps[0]) <= 10
    return (bool(numbers) or len(figures) < len(labels)) and all(step > 0 for step in steps)


def _sex_and_age_runs(cells: dict[int, str], vocabulary: Vocabulary) -> list[Run]:
    """Headings such as `Hombres_0`, `F85+` or `0-4 Males`."""
    if len(cells) < _FEWEST_PAIRS or not {"sex", "age"} <= vocabulary.members.keys():
        return []
    sexes, ages = vocabulary.members["sex"], vocabulary.members["age"]
    pairs: dict[int, tuple[str, str]] = {}
    for column, text in cells.items():
        splits = [(m[1], m[2]) for m in [_SEX_FIRST.fullmatch(text)] if m]
        splits += [(m[2], m[1]) for m in [_SEX_LAST.fullmatch(text)] if m]
        for sex, age in splits:
            if sexes.member(sex) is not None and ages.member(age) is not None:
                pairs.setdefault(column, (sex, age))
    parts = {pair for pair in pairs.values() if age_in(pair[1])}
    if len(parts) < _FEWEST_PAIRS or any(map(is_number, cells.values())):
        return []
    # One among them that is not understood must be asked about, and not passed over.
    for column in (c for c in cells if min(pairs) < c < max(pairs) and c not in pairs):
        if (match := _SEX_FIRST.fullmatch(cells[column])) and sexes.member(match[1]) is not None:
            pairs[column] = (match[1], match[2])
    return [
        Run({column: pair[at] for column, pair in sorted(pairs.items())}, [name])
        for at, name in enumerate(("sex", "age"))
    ]


def _compound_runs(cells: dict[int, str], vocabulary: Vocabulary) -> list[Run]:
    if any(map(is_number, cells.values())):
        return []
    runs: dict[str, dict[int, str]] = {}
    for column, text in cells.items():
        rest, mentions = f" {fold(uncamel(text))} ", {}
        for name, members in vocabulary.members.items():
            if mention := members.mention(rest):
                mentions[name], rest = mention, rest.replace(f" {mention} ", " ")
        heading = vocabulary.heading(rest.strip())
        if not rest.strip() or (heading and not heading.is_dimension and len(rest.split()) < 4):
            for name, mention in mentions.items():
                runs.setdefault(name, {})[column] = mention
    return [Run(labels, [name]) for name, labels in runs.items() if len(set(labels.values())) > 1]
