"""Check that each block's age groups follow one another, with no gap or overlap."""

from collections import Counter
from functools import lru_cache
from itertools import pairwise
from math import inf

from portal.intake import causes
from portal.intake.checks.records import Figures
from portal.intake.checks.sum_tolerance import Sums
from portal.intake.findings import Findings
from portal.intake.labels.ages import OLDEST
from portal.intake.labels.members import Aside
from portal.intake.layout.labelled_cells import Key
from projections.ages import AgeGroup, age_group, first_break, sorted_ages
from projections.catalogue.dimensions import REGISTER_KINDS
from projections.text import Text, listed

CHILDBEARING_KINDS = ("fertility_rates", "births")
MISSING = {
    "zero": Text("They are zeros, which the file leaves out"),
    "error": Text("They are missing by mistake"),
}

_FEW_LEFT = 90
"""Past this age, a small territory may have nobody in its open group."""
YOUNGEST = {
    "absent": Text("Read the ages that it has, though a revision cannot be computed from them"),
    "error": Text("The younger ages are missing by mistake"),
}


def blocks_of(figures: Figures) -> dict[Key, tuple[Key, tuple[AgeGroup, ...]]]:
    """For each key without its age: one of its rows, and its age groups in order."""
    at = figures.dimensions.index("age")
    return {
        block: (keys[0], _in_order(tuple([key[at] for key in keys])))
        for block, keys in figures.grouped("age").items()
    }


@lru_cache(maxsize=256)
def _in_order(labels: tuple) -> tuple[AgeGroup, ...]:
    return tuple(map(age_group, sorted_ages(a for a in labels if not isinstance(a, Aside))))


def _stop(group: AgeGroup) -> float:
    return inf if group.stop is None else group.stop


def remove_subtotals(figures: Figures, sums: Sums) -> None:
    """`0-4` beside `0` and `1-4` is their total if it equals their sum, and else an overlap."""
    for row, groups in blocks_of(figures).values():
        if not first_break(groups) or len(groups) > 2 * OLDEST:  # More are no subtotals.
            continue
        finest = [g for g in groups if not any(o != g and _holds(g, o) for o in groups)]
        for group in set(groups) - set(finest):
            inside = [other for other in finest if _holds(group, other)]
            is_tiled = (inside[0].first, inside[-1].last) == group and not first_break(inside)
            total, *parts = (figures.with_member(row, "age", str(g)) for g in (group, *inside))
            if is_tiled and sums.agree(total, parts):
                figures.remove([total])


def _holds(outer: AgeGroup, inner: AgeGroup) -> bool:
    return outer.first <= inner.first and _stop(inner) <= _stop(outer)


def close_childbearing_ages(figures: Figures, findings: Findings) -> None:
    """Taken literally, a rate for `<15` would count fifteen years and one for `45+` no end."""
    changes: dict[str, None] = {}
    for row, groups in blocks_of(figures).values():
        if len(groups) < 3 or first_break(groups):
            continue
        ends, (first, second), (before, last) = {}, groups[:2], groups[-2:]
        if first.first == 0 and first.stop == second.first >= 10 and second.stop:
            ends[first] = AgeGroup(max(2 * second.first - second.stop, 0), first.last)
        if last.last is None and before.stop == last.first < 60:
            ends[last] = AgeGroup(last.first, 2 * last.first - before.first - 1)
        for old, new in ends.items():
            key, closed = (figures.with_member(row, "age", str(group)) for group in (old, new))
            figures.rename(key, closed)
            changes[f"{old} → {new}"] = None
    if changes:
        findings.note(
            Text(
                "The mothers' open age groups were given the width of their neighbours: {changes}."
            ),
            changes=listed(changes),
        )


def check_ages(figures: Figures, findings: Findings) -> None:
    blocks = blocks_of(figures)
    spans, filled = _expected_spans(blocks, figures), 0
    if youngest := _absent_until(blocks, figures, findings):
        spans = dict.fromkeys(blocks, (youngest, inf))
    for block, (row, groups) in blocks.items():
        for one, other in pairwise(groups):
            if _stop(one) > other.first:
                _report_overlap(figures, row, one, other, findings)
        if not (gaps := _gaps(groups, *spans[block])):
            continue
        may_be_zeros = figures.kind.additive and (
            gaps[-1].last is not None or not figures.kind.all_ages or groups[-1].first >= _FEW_LEFT
        )
        if may_be_zeros and (
            block in figures.complete_ages
            or findings.choices.get("missing", "zero" if "origin" in figures.dimensions else "")
            == "zero"  # Lists of flows leave out their empty cells, which are most.
        ):
            filled += _fill(figures, row, groups, gaps)
        elif not figures.is_excused(row, "age"):
            _report_gaps(figures, row, groups, gaps, findings)
    if filled:
        findings.note(
            Text(
                "Ages that the file leaves out for having no cases were taken as zero: {count} "
                "cells."
            ),
            count=filled,
        )
    _warn_of_short_spans(blocks, spans, figures, findings)


def _absent_until(blocks: dict, figures: Figures, findings: Findings) -> int:
    """The first age of a file that was filtered to adults, say, if the user takes it as it is."""
    youngest = min(groups[0].first for _, groups in blocks.values())
    if not (youngest and figures.kind.all_ages) or figures.rejected:
        return 0
    if findings.choices.get("missing") == "zero" or (
        blocks.keys() <= figures.complete_ages and youngest < 10
    ):
        return 0
    facts = {"age": youngest, "kind": figures.kind.label}
    question = Text(
        "The file starts at age {age}, and “{kind}” needs every age. What is to be done?"
    )
    if findings.ask("youngest", question.format(**facts), YOUNGEST) != "absent":
        figures.complete_ages.clear()  # The totals of a filtered table prove nothing.
        return 0
    findings.warn(
        Text("The file has no ages under {age}. A revision cannot be computed from it."), **facts
    )
    return youngest


def _expected_spans(blocks: dict, figures: Figures) -> dict[Key, tuple[int, float]]:
    """From birth to an open group, or as far as the same year's other sexes and departments go."""
    if figures.kind.all_ages:
        return dict.fromkeys(blocks, (0, inf))
    peers = [n for n in figures.dimensions if figures.dimension(n).summable]
    year, country = figures.apart_from(*peers), figures.vocabulary.territory.code
    # A register's row that is only a total has no peers among those with ages.
    is_register = figures.kind.name in REGISTER_KINDS
    levels = {
        block: (year(row), country in row, is_register and groups == (AgeGroup(0, None),))
        for block, (row, groups) in blocks.items()
    }
    spans: dict[tuple, tuple[int, float]] = {}
    for block, (_, groups) in blocks.items():
        first, stop = spans.get(levels[block], (groups[0].first, 0))
        spans[levels[block]] = (min(first, groups[0].first), max(stop, *map(_stop, groups)))
    return {block: spans[level] for block, level in levels.items()}


@lru_cache(maxsize=256)
def _gaps(groups: tuple[AgeGroup, ...], first: int, stop: float) -> list[AgeGroup]:
    gaps, reached = [], float(first)
    for group in groups:
        if group.first > reached:
            gaps.append(AgeGroup(int(reached), group.first - 1))
        reached = max(reached, _stop(group))
    if reached < stop:
        gaps.append(AgeGroup(int(reached), None if stop == inf else int(stop) - 1))
    return gaps


def _fill(figures: Figures, row: Key, groups: tuple[AgeGroup, ...], gaps: list[AgeGroup]) -> int:
    """Zeros, in groups as wide as the block's usual ones."""
    widths = Counter(group.stop - group.first for group in groups if group.stop).most_common()
    width, zeros = widths[0][0] if widths else 5, []
    for gap in gaps:
        if gap.stop is None:
            zeros.append(gap)
            continue
        starts = range(gap.first, gap.stop, width)
        zeros += [AgeGroup(start, min(start + width, gap.stop) - 1) for start in starts]
    figures.values |= {figures.with_member(row, "age", str(group)): 0.0 for group in zeros}
    return len(zeros)


def _report_overlap(
    figures: Figures, row: Key, one: AgeGroup, other: AgeGroup, findings: Findings
) -> None:
    findings.problem(
        figures.place(figures.with_member(row, "age", str(other))),
        Text("The age groups {one} and {other} overlap for {block}."),
        causes.GAPS,
        one=str(one),
        other=str(other),
        block=figures.described(row, "age"),
    )


def _report_gaps(
    figures: Figures,
    row: Key,
    groups: tuple[AgeGroup, ...],
    gaps: list[AgeGroup],
    findings: Findings,
) -> None:
    for gap in gaps:
        beside = next((group for group in groups if group.first > gap.first), groups[-1])
        if gap.last is None:
            text = Text(
                "The open age group is missing for {block}: the last is {beside}. Expected one "
                "such as {gap}, or {open} if that row includes everyone older."
            )
        else:
            text = Text("Age {gap} is missing for {block}.")
        findings.problem(
            figures.place(figures.with_member(row, "age", str(beside))),
            text,
            causes.GAPS,
            gap=str(gap),
            beside=str(beside),
            open=f"{beside.first}+",
            block=figures.described(row, "age"),
        )
    offer_zeros(
        figures,
        findings,
        is_sparse=(gaps[-1].last is not None or groups[-1].first >= _FEW_LEFT)
        and "youngest" not in findings.questions,
    )


def offer_zeros(figures: Figures, findings: Findings, *, is_sparse: bool = False) -> None:
    """A tabulation of events may leave out its empty rows, as may one of few people."""
    if figures.kind.additive and (not figures.kind.all_ages or is_sparse):
        question = Text("Some rows are missing. What do they stand for?")
        findings.ask("missing", question, MISSING)


def _warn_of_short_spans(blocks: dict, spans: dict, figures: Figures, findings: Findings) -> None:
    # A row that is only a total says nothing of the ages that the others should have.
    spans = {b: span for b, span in spans.items() if blocks[b][1] != (AgeGroup(0, None),)} or spans
    usual = Counter(spans.values()).most_common()[0][0]
    short = [b for b, (first, stop) in spans.items() if first > usual[0] or stop < usual[1]]
    if short and not figures.kind.by_cohort:
        peers = [n for n in figures.dimensions if figures.dimension(n).summable]
        names = dict.fromkeys(figures.described(blocks[block][0], *peers) for block in short[:500])
        findings.warn(
            Text("These cover fewer ages than most of the file: {names}."),
            names=listed(names),
        )
