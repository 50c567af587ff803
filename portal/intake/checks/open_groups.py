"""Find the open age group where a file does not mark it, or cannot fill it."""

import math
from itertools import takewhile

from portal.intake.checks.age_groups import blocks_of
from portal.intake.checks.records import Figures
from portal.intake.findings import Findings
from portal.intake.labels.members import Aside
from portal.intake.layout.labelled_cells import Key
from projections.ages import AgeGroup
from projections.text import Text, listed

LAST_AGES = {
    "open": Text("Yes: it is the open group"),
    "error": Text("No: the older ages are missing by mistake"),
}
OLDEST_RATES = {
    "close": Text("End those years at a younger open group, with the same life expectancy there"),
    "error": Text("They are mistakes in the file"),
}
_OLD, _VERY_OLD, _CENTENARIAN = 60, 90, 100
_HEAP = 1.5
"""So many times the age before it, a last count holds more than one cohort."""


def _key(figures: Figures, row: Key, group: AgeGroup) -> Key:
    return figures.with_member(row, "age", str(group))


def name_the_rest(figures: Figures) -> None:
    """Eurostat's `Y_OPEN` starts where the ages that a block gives end."""
    rests = {m for m in figures.present("age") if isinstance(m, Aside) and m.role == "open"}
    blocks, block = blocks_of(figures) if rests else {}, figures.apart_from("age")
    for key in [key for key in figures.values if not rests.isdisjoint(key)]:
        stops = [group.stop for group in blocks[block(key)][1]]
        if stops and None not in stops:
            figures.rename(key, _key(figures, key, AgeGroup(max(filter(None, stops)), None)))
        else:  # Beside an open group it is a second one, or there is nothing for it to follow.
            figures.rename(key, figures.with_member(key, "age", Aside("unknown", "Y_OPEN")))


def open_last_age(figures: Figures, findings: Findings) -> None:
    """A last age with no `+` is the open group if the figures show it, or the user says so."""
    closed = {
        block: (row, groups)
        for block, (row, groups) in blocks_of(figures).items()
        if len(groups) > 1 and all(group.last is not None for group in groups)
    }
    if not closed or figures.rejected:
        return
    last = max(groups[-1] for _, groups in closed.values())
    ending = {block: own for block, own in closed.items() if own[1][-1] == last}
    if last.first < _OLD or _is_open_elsewhere(figures, closed):
        return
    if len(ending) < len(closed) and not figures.kind.additive:
        return
    question = Text("The last age is {age}, with no “+”. Does it take in everyone older?")
    is_evident = last.first >= _CENTENARIAN or (
        len(ending) == len(closed) and _is_evidently_open(last, ending, figures)
    )
    if findings.choices.get("last_age") == "error" or not (
        is_evident or findings.ask("last_age", question.format(age=str(last)), LAST_AGES) == "open"
    ):
        return
    opened = AgeGroup(last.first, None)
    for block, (row, _) in closed.items():
        if block in ending:
            figures.rename(_key(figures, row, last), _key(figures, row, opened))
        else:  # Nobody there is so old.
            figures.values[_key(figures, row, opened)] = 0.0
    findings.note(
        Text("The last age, {age}, was taken as the open group {group}."),
        age=str(last),
        group=str(opened),
    )


def _is_open_elsewhere(figures: Figures, closed: dict) -> bool:
    """Whether the same year has an open group elsewhere, so that these blocks only lost theirs."""
    year = figures.apart_from(*(n for n in figures.dimensions if figures.dimension(n).summable))
    years = {year(row) for row, _ in closed.values()}
    at = figures.dimensions.index("age")
    return any(str(key[at]).endswith("+") and year(key) in years for key in figures.values)


def _is_evidently_open(last: AgeGroup, blocks: dict, figures: Figures) -> bool:
    if blocks.keys() <= figures.complete_ages:
        return True
    ends = [figures.values[_key(figures, row, last)] for row, _ in blocks.values()]
    if figures.kind.name == "death_probabilities":
        return set(ends) == {1}
    before = figures.total(_key(figures, row, groups[-2]) for row, groups in blocks.values())
    is_usual = last.first % 5 == 0 or last.first == 99
    return figures.kind.additive and is_usual and sum(ends) > _HEAP * before > 0


def close_oldest_rates(figures: Figures, findings: Findings) -> None:
    """Where a handful of people are left, observed death rates are absent, zero or impossible."""
    blocks = blocks_of(figures)
    year = figures.apart_from("sex", "age")
    has_open = any(groups and groups[-1].last is None for _, groups in blocks.values())
    sound = {block: _sound_ages(figures, *own) for block, own in blocks.items()}
    ends: dict[Key, int] = {}
    is_faulty = False
    for block, (row, groups) in blocks.items():
        ages = sound[block]
        is_short = has_open and groups and groups[-1].last is not None
        if ages and ages[-1].first >= _VERY_OLD and (len(ages) < len(groups) or is_short):
            is_faulty |= (
                bool(is_short)
                or len(ages) < len(groups) - 1
                or figures.values[_key(figures, row, groups[-1])] > 0
            )
            end = min(ages[-1].first // 5 * 5, _CENTENARIAN)
            ends[year(row)] = min(end, ends.get(year(row), end))
    # A last rate of zero alone has always been read as given.
    if not ends or not (is_faulty or "oldest" in findings.choices):
        return
    question = Text(
        "At the oldest ages, where hardly anyone is left, some death rates are absent or "
        "impossible. What should be done?"
    )
    if not (answer := findings.ask("oldest", question, OLDEST_RATES)):
        raise findings.error()
    if answer != "close":
        return
    for block, (row, groups) in blocks.items():
        tail = [age for age in sound[block] if age.first >= ends.get(year(row), math.inf)]
        if not tail or tail[0].first != ends[year(row)]:
            continue
        rates = {age: figures.values[_key(figures, row, age)] for age in sound[block]}
        # A rate of zero among three people is no guide to those who outlive them.
        beyond = max(list(rates.values())[-5:]) or math.inf
        rate = 1 / _life_expectancy([(age, rates[age]) for age in tail], beyond)
        first, opened = (
            _key(figures, row, tail[0]),
            _key(figures, row, AgeGroup(tail[0].first, None)),
        )
        figures.remove(_key(figures, row, age) for age in groups if age.first >= tail[0].first)
        figures.values[opened], figures.sources[opened] = rate, figures.sources[first]
    findings.warn(
        Text(
            "Where the oldest ages had no usable rates ({count} tables), they were replaced by an "
            "open group ({groups}) whose rate is one over the life expectancy that the rest imply."
        ),
        count=len(ends),
        groups=listed(f"{age}+" for age in sorted(set(ends.values()))),
    )


def _sound_ages(figures: Figures, row: Key, groups: tuple[AgeGroup, ...]) -> list[AgeGroup]:
    """The ages before the first hole or impossible rate."""
    most, starts = figures.vocabulary.main.maximum or math.inf, {0, *(g.stop for g in groups)}

    def is_sound(group: AgeGroup) -> bool:
        rate = figures.values[_key(figures, row, group)]
        return group.first in starts and rate <= most and (rate > 0 or group.last is not None)

    return list(takewhile(is_sound, groups))


def _life_expectancy(rates: list[tuple[AgeGroup, float]], beyond: float) -> float:
    """At the first age, with a constant hazard in each group and another beyond the last."""
    alive, lived = 1.0, 0.0
    for age, rate in rates:
        if age.stop is None:
            return lived + alive / rate
        surviving = math.exp(-rate * (age.stop - age.first))
        lived += alive * ((1 - surviving) / rate if rate else age.stop - age.first)
        alive *= surviving
    return lived + alive / beyond
