"""Check total rows against their parts, and take them out so that nothing is counted twice."""

from collections import Counter

from portal.intake.checks.ageless_rows import keep_as_all_ages
from portal.intake.checks.records import Figures
from portal.intake.checks.sum_tolerance import Sums
from portal.intake.findings import Findings
from portal.intake.labels.members import TOTAL
from portal.intake.layout.labelled_cells import Key
from portal.intake.layout.unread_parts import places_text
from projections.catalogue.registry import INPUT_KINDS
from projections.text import Text, listed

UNDIVIDED = {
    "keep": Text("Keep every total, and add up the rest"),
    "drop": Text("Keep the detail, and leave those out"),
}


def drop_undivided_dimensions(figures: Figures, findings: Findings) -> None:
    """A file whose sex is only `total` has no sex."""
    for name in list(figures.dimensions):
        if figures.has_levels and len(figures.dimensions) == 1:
            return  # A bare figure would be no table, and could not be read back.
        present = figures.present(name)
        if (present == {"total"} and name in figures.kind.optional) or present == {""}:
            figures.drop_dimension(name)
        elif present != {TOTAL}:
            continue
        elif name in figures.kind.optional:
            figures.drop_dimension(name)
        elif name != "department" and not figures.rejected:
            text = Text(
                "The file has only totals for “{dimension}”, and “{kind}” needs its detail."
            )
            hint = Text(" A census with no ages is the input “{label}” (department_totals).")
            is_census = figures.kind.name in ("population", "censuses") and name in ("age", "sex")
            findings.problem(
                figures.place(next(iter(figures.values))),
                Text("{why}{again}"),
                why=text.format(dimension=figures.dimension(name).label, kind=figures.kind.label),
                again=hint.format(label=INPUT_KINDS["department_totals"].label)
                if is_census
                else "",
            )
            raise findings.error()


def set_aside_wholes(figures: Figures, findings: Findings) -> None:
    """Rates and means do not add up, so their totals cannot be checked."""
    name_the_country(figures)
    if figures.has_levels and "age" in figures.dimensions:
        _rename(figures, "age", "0+")
    if totals := [key for key in figures.values if TOTAL in key]:
        findings.note(
            Text(
                "Totals were left out unchecked, since these figures do not add up ({count}): "
                "{places}."
            ),
            count=len(totals),
            places=places_text([figures.place(key) for key in totals[:5]]),
        )
        figures.remove(totals)


def name_the_country(figures: Figures) -> None:
    """A total over the departments is the country's figure."""
    if "department" in figures.dimensions and not figures.vocabulary.main.is_text:
        _rename(figures, "department", figures.vocabulary.territory.code)


def _rename(figures: Figures, name: str, member: str) -> None:
    position = figures.dimensions.index(name)
    for key in [key for key in figures.values if key[position] == TOTAL]:
        figures.rename(key, figures.with_member(key, name, member))


def settle_totals(figures: Figures, sums: Sums, findings: Findings) -> None:
    """Leave only parts, and the country's rows beside its departments'."""
    while unmatched := _check_totals(figures, sums):
        lone = _without_detail(unmatched, figures, findings)
        if keep_as_all_ages(lone, figures, findings):
            continue
        if not lone or not _settle_lone_totals(lone, figures, findings):
            break
    figures.remove(key for key in figures.values if _summed_over(key, figures))


def _summed_over(key: Key, figures: Figures) -> tuple[str, ...]:
    """The dimensions in which a row is a total. The country's rows count as any department's."""
    if TOTAL not in key:
        return ()
    pairs = zip(figures.dimensions, key, strict=True)
    return tuple(name for name, member in pairs if member == TOTAL and name != "department")


def _check_totals(figures: Figures, sums: Sums) -> list[Key]:
    """Check and remove the totals that have parts; return the others."""
    patterns: dict[tuple[str, ...], list[Key]] = {}
    for key in figures.values:
        patterns.setdefault(_summed_over(key, figures), []).append(key)
    parts, unmatched, checked = patterns.pop((), []), [], []
    for over, totals in patterns.items():
        rest, groups = figures.apart_from(*over), figures.grouped(*over, keys=parts)
        national = _national_groups(figures, over, parts)
        rest_of_country = figures.apart_from(*over, "department")
        for total in totals:
            own = groups.get(rest(total))
            if not own and _is_country(total, figures) and "department" not in figures.omitted:
                own = None if figures.is_uneven(total) else national.get(rest_of_country(total))
            if not own:
                unmatched.append(total)
                continue
            sums.check(total, own, over)
            checked.append(total)
            if over == ("age",) and not sums.gap(total, own):
                figures.complete_ages.add(rest(total))
    figures.remove(checked)
    return unmatched


def _is_country(key: Key, figures: Figures) -> bool:
    if "department" not in figures.dimensions:
        return False
    return key[figures.dimensions.index("department")] in (TOTAL, figures.vocabulary.territory.code)


def _national_groups(figures: Figures, over: tuple[str, ...], parts: list[Key]) -> dict:
    if "department" not in figures.dimensions:
        return {}
    local = (key for key in parts if not _is_country(key, figures))
    return figures.grouped(*over, "department", keys=local)


def _without_detail(unmatched: list[Key], figures: Figures, findings: Findings) -> list[Key]:
    """The totals that stand in for their parts. Others only group their ages differently."""
    parts = [key for key in figures.values if not _summed_over(key, figures)]
    blocks: dict[tuple[str, ...], set[Key]] = {}
    lone, regrouped = [], []
    for total in unmatched:
        over = (*_summed_over(total, figures), "age")
        rest = figures.apart_from(*over)
        if over not in blocks:
            blocks[over] = set(map(rest, parts))
        if rest(total) not in blocks[over] and not figures.is_excused(total, *over):
            lone.append(total)
        elif figures.values[total]:
            regrouped.append(total)
    if regrouped:
        findings.warn(
            Text(
                "Totals with no parts of the same age were left out unchecked ({count}): {places}."
            ),
            count=len(regrouped),
            places=places_text([figures.place(key) for key in regrouped[:5]]),
        )
    figures.remove(set(unmatched) - set(lone))
    return lone if any(figures.values[total] for total in lone) else []


def _settle_lone_totals(lone: list[Key], figures: Figures, findings: Findings) -> bool:
    """Some rows are by sex, say, and others only totals. True if the detail was given up."""
    name = Counter(name for key in lone for name in _summed_over(key, figures)).most_common()[0][0]
    lone = [key for key in lone if name in _summed_over(key, figures)]
    rows = listed(dict.fromkeys(figures.described(key, name, "age") for key in lone[:200]), most=3)
    facts = {"dimension": figures.dimension(name).label, "rows": rows}
    if name not in figures.kind.optional:
        findings.problem(
            figures.place(lone[0]),
            Text("There is a total but no detail by “{dimension}” for: {rows}."),
            **facts,
        )
        return False
    question = Text(
        "Some rows have detail by “{dimension}”, and others only a total ({rows}). An input has "
        "one level of detail. Which should be kept?"
    ).format(**facts)
    if findings.ask("totals", question, UNDIVIDED) != "keep":
        findings.note(
            Text("Totals with no detail by “{dimension}” were left out: {rows}."),
            **facts,
        )
        return False
    figures.drop_dimension(name)
    findings.note(
        Text("The detail by “{dimension}” was added up, since some rows lack it: {rows}."),
        **facts,
    )
    return True
